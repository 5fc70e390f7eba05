import numpy as np


def share(picture, colour):
    return (np.abs(picture - colour).max(axis=2) < 12).mean()


def test_the_tear_its_lips_and_the_section_follow_the_controls(lab):
    lab.show("e = ps.JumpExplorer(level=4); e")
    four = lab.pixels()
    lab.click("fᵐᵐᵐ")
    single = lab.changed(four, least=0.05)
    assert share(single, (0, 158, 115)) > 5e-4
    assert share(single, (230, 159, 0)) > 5e-4
    section = lab.card.locator(".ps12-plot").last
    curves = lab.pixels(section)
    lab.drag("Position", 0.2)
    lab.changed(curves, section)
    moved = lab.changed(single, least=0.001)
    lab.drag("Level", 1 / 7)
    lab.changed(moved, least=0.01)
    assert lab.value("e.level") == 1
    lab.click("Edge and jumps")
    assert lab.card.locator(".ps12-current").inner_text().split() == ["fᵐᵐᵐ", "281.7"]


def test_an_edge_is_picked_on_the_map(lab):
    lab.show("e = ps.JumpExplorer(ps.Spline.basis(ps.meshes.hexagon(), vertex=0), level=2); e")
    before = lab.pixels()
    lab.click("Edge and jumps")
    lab.page.mouse.click(*lab.point(0.25, 0.5, ".ps12-map svg"))
    lab.changed(before)
    assert lab.value("e.edge") == [0, 3]
