def test_sliders_and_a_drag_change_the_picture(lab):
    lab.show("e = ps.MultilevelExplorer(); e")
    assert lab.card.bounding_box()["height"] <= 640
    picture, size = lab.settled(), lab.value("e.surface.size")
    lab.drag("Tolerance", 1)
    picture = lab.changed(picture)
    assert lab.value("e.surface.size") > 2 * size
    lab.drag("Level", 0.2)
    picture = lab.changed(picture)
    assert lab.value("e.surface.depth") == 1
    lab.card.locator(".ps12-surface").focus()
    for _ in range(5):
        lab.page.keyboard.press("Shift+ArrowUp")
    lab.changed(picture)
    assert lab.value("e.lifts[4]") > 0
