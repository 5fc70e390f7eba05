def test_the_verdict_turns_under_the_degree_slider_and_errors_show(lab):
    lab.show("e = ps.ReproductionExplorer(level=3); e")
    assert "rounding noise" in lab.card.locator(".ps12-good").inner_text()
    flat = lab.pixels()
    lab.drag("Degree", 6 / 7)
    picture = lab.changed(flat, least=0.05)
    assert "degree 6 is not reproduced" in lab.card.locator(".ps12-bad").inner_text()
    assert lab.card.locator(".ps12-plot .ps12-legend span").count() == 4

    lab.type("or type", "x <img src=nowhere>")
    assert "unknown name 'img'" in lab.card.locator(".ps12-message .ps12-bad").inner_text()
    assert lab.value("e.polynomial") == ""
    lab.type("or type", "x^5 - 2x y")
    lab.changed(picture, least=0.05)
    lab.click("Exact")
    lab.wait(lambda: "exactly 0" in lab.card.locator(".ps12-good").inner_text())
    assert lab.card.locator(".ps12-message .ps12-bad").count() == 0
