"""SchemeExplorer and ConvergenceExplorer in JupyterLab."""

from browser.harness import colourful, difference


def test_the_blend_slider_changes_the_second_surface_and_the_evidence(lab):
    lab.show("e = ps.SchemeExplorer(level=5); e")
    before, table = lab.pixels(), lab.card.locator(".ps12-table")
    assert colourful(before) > 0.03
    assert "diverges" not in table.inner_text()
    lab.drag("Blend weight", 0.5, steps=1)
    lab.wait(lambda: "diverges" in table.inner_text())
    after = lab.changed(before)
    assert lab.value("e.weight") == 0.5
    left = before.shape[1] // 3
    assert difference(before[:, :left], after[:, :left]) == 0
    lab.click("Reflection lines")
    stripes = lab.changed(after, least=0.03)
    assert (stripes.max(axis=2) < 70).mean() > 0.02


def test_a_weight_snaps_and_the_surface_and_the_verdicts_follow(lab):
    lab.show("e = ps.SchemeExplorer(level=4, tab='Rules'); e")
    before, table = lab.pixels(), lab.card.locator(".ps12-table")
    slider = lab.card.get_by_role("slider", name="Weight", exact=True)
    slider.press("ArrowRight")
    lab.wait(lambda: "does not converge" in table.inner_text())
    lab.changed(before)
    assert "9/50 f^t(A-B)" in lab.value("e.call")
    assert lab.card.bounding_box()["height"] <= 640

    def drag(to):
        box = slider.bounding_box()
        lab.page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 10)
        lab.page.mouse.down()
        lab.page.mouse.move(box["x"] + box["width"] / 2 + to, box["y"] + 10, steps=3)
        lab.page.mouse.up()

    drag(1)
    lab.wait(lambda: lab.value("e.element.name") == "quintic")
    lab.click("Undo")
    lab.wait(lambda: slider.get_attribute("aria-valuetext") == "9/50")
    lab.click("Weight 1/40 of f^tt_A+B")
    lab.wait(lambda: slider.get_attribute("aria-valuetext") == "1/40")
    lab.type("Type it", "1/2 f_A+B + a f^t_A-B + a/7 f^tt_A+B + 1/640 f^ttt_A-B")
    value = lab.card.get_by_role("textbox", name="Value of a")
    lab.wait(lambda: value.input_value() == "7/40")
    value.fill("0.14")
    value.press("Enter")
    lab.wait(lambda: "7/50 f^t(A-B) + 1/50 f^tt" in lab.value("e.call"))


def test_a_typed_function_and_an_element_give_new_slopes(lab):
    lab.show("e = ps.ConvergenceExplorer(); e")
    before, legend = lab.pixels(), lab.card.locator(".ps12-legend")
    assert "order 0: 5.9" in legend.inner_text()
    lab.drag("Level", 0.2, steps=1)
    lab.changed(before, least=0.02)
    lab.choose("Element", "C¹ quadratic, 12-split")
    lab.wait(lambda: "order 0: 3.0" in legend.inner_text())
    lab.type("f(x, y) =", "x^2 - x y/3")
    lab.wait(lambda: legend.inner_text() == "rounding noise")
    lab.type("f(x, y) =", "1/x")
    lab.wait(lambda: "singular" in lab.card.get_by_role("alert").inner_text())
    assert lab.value("[e.function, e.level]") == ["x^2 - x y/3", 1]
