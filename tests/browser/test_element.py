"""ElementExplorer in JupyterLab."""

from browser.harness import colourful

ON_THE_LINE = """(path) => {
  const middle = path.getPointAtLength(path.getTotalLength() / 2);
  const {x, y} = middle.matrixTransform(path.getScreenCTM());
  return [x, y];
}"""


def test_every_symbol_takes_its_own_click_and_changes_the_surface(lab):
    lab.show("e = ps.ElementExplorer(level=3); e")
    before = lab.pixels()
    assert colourful(before) > 0.05
    targets = lab.card.locator(".ps12-target")
    assert targets.count() == 39
    places = [target.evaluate(ON_THE_LINE) for target in targets.all()]
    under = "(all) => all.map(([x, y]) => document.elementFromPoint(x, y).dataset.name)"
    assert lab.page.evaluate(under, places) == [t.get_attribute("data-name") for t in targets.all()]

    lab.page.mouse.click(*places[14])
    before = lab.changed(before)
    assert lab.value("[e.dof, e.spline.vertex_data[1, 4]]") == [14, 1]
    lab.page.keyboard.press("ArrowRight")
    before = lab.changed(before)
    assert lab.value("e.dof") == 15

    lab.click("Control net")
    before = lab.changed(before)
    lab.drag("Level", 0.17)
    lab.changed(before)
    assert lab.value("[e.show_net, e.level]") == [True, 1]

    lab.choose("Element", "C¹ quadratic, 12-split")
    lab.wait(lambda: targets.count() == 12)
    lab.choose("Datum", "9: fⁿ at v₄")
    lab.wait(lambda: lab.value("e.dof") == 9)
    assert lab.value("e.error") == ""
