"""A worksheet's feedback, hints and pictures, as a student meets them in JupyterLab."""

START = "from ps12_widgets.worksheets import Worksheet\nsheet = Worksheet(2, 'ada')\n"


def test_hints_come_one_at_a_time_from_the_keyboard(lab):
    lab.show(START + "sheet.check(1, '<b>$x$</b>')", ready=".ps12-card-wrong", dark=True)
    card = lab.page.locator(".ps12-card")
    assert "'<b>$x$</b>' is not understood" in card.inner_text()
    for hint, words in (("Hint 1 of 2", "already right at 0"), ("Hint 2 of 2", "two linear")):
        assert words not in card.inner_text()
        card.get_by_text(hint).press("Space")
        lab.wait(lambda words=words: words in card.inner_text(), "the hint")


def test_a_wrong_rule_is_seen_on_the_surface(lab):
    lab.show(START + "e = sheet.watch(5, lambda A, B: ((A.f + B.f) / 2, 0, 0)); e")
    assert "your rule's values are off by up to" in lab.card.inner_text()
    wrong = lab.pixels()
    lab.drag("Level", 0.2)
    lab.changed(wrong)
    assert lab.value("e.level") == 1


def test_a_rule_draws_a_curve(lab):
    rule = "lambda f0, d0, f1, d1, h: ((f0 + f1) / 2, (d0 + d1) / 2)"
    lab.show(START + f"e = sheet.watch(3, {rule}); e", ready=".ps12-plot svg")
    before = lab.pixels(".ps12-plot")
    lab.drag("Level", 0)
    lab.changed(before, part=".ps12-plot")
    assert lab.value("e.level") == 0
