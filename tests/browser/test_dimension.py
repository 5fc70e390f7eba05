"""DimensionExplorer in JupyterLab, with the real mouse and keyboard."""

from browser.harness import colourful

MAP = ".ps12-domain-map > svg"


def place(lab, point):
    """Where a domain point is on the page. The first ones are the vertices."""
    return lab.point(*lab.value(f"(e._map._diagram.places[{point}] / e._map._side).tolist()"), MAP)


def counts_become(lab, **expected):
    def agree():
        names, figures = (lab.card.locator(tag).all_inner_texts() for tag in ("dt", "dd"))
        shown = {n.split()[-1].lower(): f.split()[0] for n, f in zip(names, figures, strict=True)}
        return all(shown[name] == str(figure) for name, figure in expected.items())

    lab.wait(agree, f"the counts {expected}")


def test_points_are_chosen_by_mouse_and_keys(lab):
    lab.show("e = ps.DimensionExplorer(level=3); e")
    mouse, keyboard, before = lab.page.mouse, lab.page.keyboard, lab.pixels()
    assert colourful(before) > 0.05
    counts_become(lab, dimension=39, bound=39, chosen=0)

    lab.click("Disc")
    mouse.move(*place(lab, 0))
    mouse.click(*place(lab, "e.space._net.ring(0, 3)[0]"))
    counts_become(lab, chosen=10, determined=16)
    lab.changed(before)
    lab.click("Ring")
    mouse.move(*place(lab, 1))
    mouse.down()
    mouse.move(*place(lab, "e.space._net.ring(1, 3)[0]"), steps=2)
    mouse.up()
    counts_become(lab, chosen=14, determined=23)

    lab.click("Point")
    mouse.move(*place(lab, "min(set(e.determined) - set(e.chosen))"))
    lab.card.get_by_text("follows from").wait_for()
    assert lab.count(".ps12-domain-conditions path") > lab.count(".ps12-key") > 0
    mouse.click(*place(lab, 2))
    counts_become(lab, chosen=15)
    for key, chosen in [
        ("ArrowDown", 15),
        ("Enter", 16),
        ("c", 39),
        ("Control+z", 16),
        ("Delete", 15),
    ]:
        keyboard.press(key)
        counts_become(lab, chosen=chosen)

    lab.click("Smoothness")
    mouse.click(*place(lab, 2))
    counts_become(lab, dimension=38)
    keyboard.down("Shift")
    mouse.click(*place(lab, 2))
    keyboard.up("Shift")
    counts_become(lab, dimension=39)
    lab.click("Start")
    counts_become(lab, chosen=30, determined=57)
    assert lab.card.get_by_role("button", name="Move", exact=True).is_disabled()
    mouse.click(*place(lab, 9))
    lab.card.get_by_text("Point 9 has not been reached").wait_for()
    assert lab.value("[e.proof_step, e.error]") == [1, ""]
    assert lab.card.bounding_box()["height"] <= 640


def test_the_bar_of_chosen_points_shows_beside_a_data_explorer(lab):
    """Style sheets apply to the whole page, so one explorer's must not match another's parts."""
    lab.show("display(ps.DimensionExplorer(degree=1, level=0), ps.DataExplorer())")
    lab.page.get_by_text("Drop your data here").first.wait_for()
    assert lab.card.locator(".ps12-counts [style*='--share']").is_visible()


def test_a_drag_makes_morgan_scott_jump_from_6_to_7(lab):
    lab.show("e = ps.DimensionExplorer(ps.meshes.morgan_scott(), level=2); e")
    mouse, lit = lab.page.mouse, ".ps12-domain-diagonals path[stroke*='red']"
    counts_become(lab, dimension=7, bound=6)
    lab.click("Move")
    (x, y), (outer_x, outer_y) = place(lab, 3), place(lab, 0)
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + 10, y + 25, steps=3)
    mouse.up()
    counts_become(lab, dimension=6, bound=6)
    assert lab.count(lit) == 0

    # To another place on its diagonal, which the pointer misses by three pixels.
    mouse.move(*place(lab, 3))
    mouse.down()
    mouse.move(x + 0.08 * (x - outer_x), y + 0.08 * (y - outer_y) + 3, steps=3)
    counts_become(lab, dimension=7, bound=6)
    mouse.up()
    assert lab.count(lit) == 3
    assert lab.value("e.mesh.points[3, 0]") > 0.63

    for key, dimension in [("Shift+ArrowDown", 6), ("Control+z", 7)]:
        lab.page.keyboard.press(key)
        counts_become(lab, dimension=dimension)
