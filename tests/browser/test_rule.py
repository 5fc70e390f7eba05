"""RuleExplorer in JupyterLab."""

MAIN = ".ps12-main .ps12-diagram"


def pick(lab, name):
    box = lab.card.locator(f"[data-name='{name}']").bounding_box()
    lab.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def orange(picture):
    """The share of pixels in the colour of data off the edge."""
    return (picture[..., 0] - picture[..., 2] > 15).mean()


def test_rules_are_picked_lit_and_typeset_with_no_network(lab):
    requested = []

    def note(request):
        requested.append(request.url)

    lab.page.on("request", note)
    lab.show("e = ps.RuleExplorer(); e")
    before = lab.pixels(MAIN)
    lab.click("fᵐᵐᵐ")
    lit = lab.changed(before, MAIN)
    assert orange(lit) > 5 * orange(before)
    above, below = (n.bounding_box() for n in lab.card.locator("mfrac").first.locator("mn").all())
    assert above["y"] + above["height"] <= below["y"]

    lab.drag("Step", 0.33)
    lab.changed(lit, MAIN)
    pick(lab, "New point (1/4, 1/4, 1/2)")
    lab.card.get_by_text("Subdivision, step 2: fᵐᵐᵐ at (1/4, 1/4, 1/2)").wait_for()
    assert lab.value("str(e.weights['m', 'C'])") == "-48"
    lab.page.remove_listener("request", note)
    assert [url for url in requested if url.startswith("http") and "//127.0.0.1:" not in url] == []


def test_stencils_slide(lab):
    lab.show("e = ps.RuleExplorer(); e")
    before = lab.pixels(MAIN)
    lab.click("Stencils")
    lab.click("C³")
    lab.card.get_by_text("C³ across ⟨v₆, v₁₀⟩, position 0").wait_for()
    before = lab.changed(before, MAIN)
    lab.drag("Position", 1)
    before = lab.changed(before, MAIN)
    pick(lab, "Edge ⟨v₁, v₇⟩")
    lab.changed(before, MAIN)
    assert lab.value("[e.edge, e.order, e.position, e.error]") == [[1, 7], 3, 2, ""]


def test_the_notebooks_keys_do_not_act_while_a_control_has_the_focus(lab):
    lab.show("ps.RuleExplorer()")
    cells = "jupyterapp.shell.currentWidget.content.widgets.map((cell) => cell.model.type)"
    before = lab.page.evaluate(cells)
    for key in "bm":  # for a new cell below, and for Markdown
        lab.card.get_by_role("button", name="Stencils").press(key)
    lab.page.wait_for_timeout(300)
    assert lab.page.evaluate(cells) == before
