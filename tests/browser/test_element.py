"""ElementExplorer in JupyterLab."""

import numpy as np
import pytest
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


def test_a_control_point_is_dragged_and_moved_by_keys_while_the_camera_stays(lab):
    lab.show("e = ps.ElementExplorer(element='quadratic', level=3); e")
    lab.click("Simplex splines")
    dot = lab.card.locator(".ps12-target[data-name='3/4 Q[110111]']")
    lab.page.mouse.click(*dot.evaluate(ON_THE_LINE))
    lab.wait(lambda: lab.value("[e.mode, e.dof]") == ["simplex", 9])
    lab.click("Control points")
    lab.card.get_by_role("slider", name="Height").wait_for()
    assert lab.card.bounding_box()["height"] <= 620

    def chosen_point():
        """The middle of the one red dot."""
        picture = lab.settled()
        rows, columns = np.nonzero(np.abs(picture - [213, 94, 0]).max(axis=2) < 12)
        return np.add(lab.point(0, 0), [np.median(columns), np.median(rows)])

    eye, start = lab.value("e._scene.eye.tolist()"), chosen_point()
    lab.page.mouse.move(*start)
    lab.page.mouse.down()
    lab.page.mouse.move(start[0] + 20, start[1] + 60, steps=3)
    lab.wait(lambda: abs(chosen_point()[1] - start[1] - 60) < 4, "the point to follow")
    lab.page.mouse.up()
    lowered = lab.value("e.control_heights[9]")
    assert lowered < 0.8
    assert lab.value("e.spline.control_points()[0, 9, 2]") == pytest.approx(lowered)

    for key in ("Shift+ArrowRight", "Shift+ArrowDown", "Shift+ArrowDown"):
        lab.page.keyboard.press(key)
    lab.wait(lambda: lab.value("e.control_heights[9:]") == [lowered, pytest.approx(0.93), 1])
    assert lab.value("[e.dof, e._scene.eye.tolist()]") == [10, eye]
    lab.page.mouse.move(*lab.point(0.1, 0.2))
    lab.page.mouse.down()
    lab.page.mouse.move(*lab.point(0.2, 0.2))
    lab.page.mouse.up()
    lab.wait(lambda: lab.value("e._scene.eye.tolist()") != eye, "the camera to turn again")
