"""RefinementExplorer, and the frame that all scenes share, in JupyterLab."""

import re

import numpy as np
import pytest
from browser.harness import colourful, difference
from PIL import Image

HEXAGON = "e = ps.RefinementExplorer({}); e"


def test_dragging_the_level_refines_and_a_cached_level_looks_the_same(lab):
    lab.show("s = ps.Spline.basis(ps.meshes.hexagon(), vertex=0); s")
    fourth = lab.pixels()
    assert colourful(fourth) > 0.08
    lab.drag("Level", 0)
    coarse = lab.changed(fourth, least=0.02)
    assert lab.card.locator(".ps12-current").inner_text().split()[:2] == ["0", "7"]
    lab.drag("Level", 4 / 7)
    assert difference(lab.changed(coarse), fourth) < 0.001


def test_flat_and_phong_panels_differ_and_turn_together(lab):
    lab.show(HEXAGON.format("level=2, shading='both', colour='none'"))
    before = lab.pixels()
    half = before.shape[1] // 2
    assert difference(before[40:-40, :half], before[40:-40, half : 2 * half]) > 0.01
    lab.page.mouse.move(*lab.point(0.25, 0.5))
    lab.page.mouse.down()
    lab.page.mouse.move(*lab.point(0.3, 0.6), steps=2)
    lab.page.mouse.up()
    lab.page.mouse.move(0, 0)
    turned = lab.changed(before)
    assert difference(before[:, half:], turned[:, half:]) > 0.05
    assert lab.value("e.selected") == []
    lab.click("Reset view")
    assert difference(lab.changed(turned)[:-40], before[:-40]) < 0.001


def test_scale_colour_range_and_overlays_need_no_kernel(lab):
    lab.show(HEXAGON.format("level=2"))
    # With the messages to the kernel cut off, only the browser can change the picture.
    lab.page.evaluate(
        """() => {
          const send = WebSocket.prototype.send, held = [];
          WebSocket.prototype.send = function (data) { held.push(() => send.call(this, data)); };
          window.release = () => { WebSocket.prototype.send = send; held.forEach((go) => go()); };
        }"""
    )
    try:
        picture = lab.pixels()
        for name in ("Mesh", "Split", "Wireframe", "New points"):
            lab.click(name)
            picture = lab.changed(picture, least=0.0005)
        for label in ("Vertical scale", "Colour range"):
            lab.drag(label, 0.5)
            picture = lab.changed(picture, least=0.02)
    finally:
        lab.page.evaluate("release()")
    lab.wait(lambda: lab.value("e.show_split and e.vertical_scale > 2 and e.colour_range[0] > 0.4"))


def test_hover_reads_out_and_a_click_opens_sliders_that_the_surface_follows(lab):
    lab.show("e = ps.RefinementExplorer(ps.Spline.from_function(ps.meshes.square(2), 'x y')); e")
    lab.page.mouse.move(*lab.point(0.48, 0.58))
    readout = lab.card.locator(".ps12-readout")
    lab.wait(lambda: "fˣʸ 1" in readout.inner_text())
    texts = [
        text.replace("−", "-").rpartition(" ") for text in readout.locator("span").all_inner_texts()
    ]
    shown = {name: float(value) for name, _, value in texts}
    assert shown["f"] == pytest.approx(shown["x"] * shown["y"], abs=0.005)
    assert shown["fˣ"] == pytest.approx(shown["y"], abs=0.002)

    lab.page.mouse.click(*lab.point(0.48, 0.58))
    lab.wait(lambda: 4 in lab.value("e.selected"))
    lab.page.mouse.click(*lab.point(0.5, 0.5, ".ps12-map svg"))
    lab.wait(lambda: lab.value("e.selected") == [4])
    before = lab.settled()
    assert lab.value("e.spline.vertex_data[4, 0]") == 0.25
    lab.page.mouse.move(*lab.point(0.5, 0.5, "[type=range]"))
    lab.page.mouse.down()
    lab.page.mouse.move(*lab.point(0.77, 0.5, "[type=range]"), steps=3)
    lab.changed(before, least=0.01)
    lab.page.mouse.up()
    assert lab.value("e.spline(0.5, 0.5)") == pytest.approx(0.85, abs=0.05)
    assert lab.card.bounding_box()["height"] <= 620
    lab.click("View")
    lab.wait(lambda: "…" not in lab.card.locator(".ps12-table").inner_text(), "the gaps")


def test_a_drag_drops_the_steps_that_a_slow_kernel_misses(lab):
    lab.show(
        "import time; steps = []\ne = ps.RefinementExplorer(level=1, selected=(0,))\n"
        "e.observe(lambda change: (steps.append(1), time.sleep(0.2)), 'spline'); e"
    )
    lab.card.get_by_role("slider", name="f", exact=True).evaluate(
        """async (slider) => {
          for (let step = 1; step <= 60; step++) {
            slider.value = -step;
            slider.dispatchEvent(new Event("input"));
            await new Promise((done) => setTimeout(done));
          }
        }"""
    )
    lab.wait(lambda: lab.value("e.spline(0, 0)") == pytest.approx(0.4))
    assert lab.value("len(steps)") < 30


def test_the_keyboard_works_and_controls_are_named(lab):
    lab.show(HEXAGON.format("level=1"))
    picture = lab.pixels()
    lab.card.get_by_role("slider", name="Level").press("ArrowRight")
    picture = lab.changed(picture)
    assert lab.value("e.level") == 2
    lab.card.get_by_role("button", name="Wireframe").press("Space")
    picture = lab.changed(picture)
    lab.card.get_by_role("application", name="Surface plot").press("ArrowUp")
    lab.changed(picture, least=0.03)
    lab.card.get_by_role("button", name="Edit data").press("Enter")
    lab.card.get_by_role("application", name="Map of the mesh").press("ArrowDown")
    lab.wait(lambda: lab.value("e.selected") == [1])
    lab.card.get_by_role("button", name="Play").press("Enter")
    lab.wait(lambda: lab.value("e.level") != 2)
    lab.click("Pause")
    for page, own in (("Edit data", "spinbutton"), ("View", "combobox")):
        lab.click(page)
        lab.card.get_by_role(own).first.wait_for()
        for role in ("slider", own, "button"):
            named = lab.card.get_by_role(role, name=re.compile(r"\w"))
            assert named.count() == lab.card.get_by_role(role).count() > 0


def test_the_frame_follows_theme_and_width_saves_a_png_and_closes(lab):
    lab.show(HEXAGON.format(""))
    light = lab.pixels()
    lab.theme(dark=True)
    dark = lab.changed(light, least=0.5)
    assert light[2, 2].min() > 240
    assert dark[2, 2].max() < 40
    # The labels of the left axis are now light.
    assert dark[:, : dark.shape[1] // 4].min(axis=2).max() > 150
    with lab.page.expect_download() as download:
        lab.click("Save PNG")
    saved = np.asarray(Image.open(download.value.path()).convert("RGB"), int)
    assert colourful(saved) == pytest.approx(colourful(lab.settled()), rel=0.1)
    lab.resize(560, 1300)
    lab.wait(lambda: 400 < lab.card.bounding_box()["width"] < 520, "the card to narrow")
    narrow = lab.settled()
    assert colourful(narrow) > 0.08
    assert lab.card.evaluate("(card) => card.scrollWidth <= card.clientWidth")
    lab.run("e.close()")
    lab.card.wait_for(state="detached")


def test_a_new_level_is_drawn_once_and_the_browser_says_nothing_back(lab):
    lab.show("e = ps.RefinementExplorer(level=1); e._scene.send_ahead = lambda _: None; e")
    before = lab.settled()
    lab.page.evaluate(
        """() => {
          const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
          const gl = WebGL2RenderingContext.prototype, draw = gl.drawElements;
          window.heard = [];
          const hear = (_, {msg, direction}) => {
            const state = msg.content.data?.state ?? {};
            if (direction === "send" && "version" in state) heard.push("version");
            if (state._model_name === "BufferGeometryModel") heard.push("geometry");
          };
          kernel.anyMessage.connect(hear);
          gl.drawElements = function (...args) {
            if (args[1] === 3 * 6 * 4 ** 4) heard.push("draw");
            draw.apply(this, args);
          };
          window.stopHearing = () => (kernel.anyMessage.disconnect(hear), (gl.drawElements = draw));
        }"""
    )
    lab.run("e.level = 4")
    lab.changed(before)
    assert lab.page.evaluate("() => (stopHearing(), heard)") == ["geometry", "draw"]


def test_a_typed_formula_follows_its_sliders_while_the_camera_stays(lab):
    lab.show(HEXAGON.format("level=2"))
    lab.card.get_by_role("application", name="Surface plot").press("ArrowUp")
    lab.wait(lambda: lab.value("bool(e._scene.eye[2] > 4)"))
    eye, before = lab.value("e._scene.eye.tolist()"), lab.settled()
    lab.click("Formula")
    lab.type("f(x, y) =", "a sin(k x) y")
    before = lab.changed(before)
    slider = lab.card.get_by_role("slider", name="k", exact=True)
    box = slider.bounding_box()
    lab.page.mouse.move(box["x"] + 0.59 * box["width"], box["y"] + 11)
    lab.page.mouse.down()
    lab.page.mouse.move(box["x"] + box["width"], box["y"] + 11, steps=3)
    lab.changed(before, least=0.02)
    lab.page.mouse.up()
    slider.press("ArrowLeft")
    number = lab.card.get_by_role("spinbutton", name="Value of a")
    number.select_text()
    number.press_sequentially("-12.5")
    number.press("Enter")
    lab.wait(lambda: lab.value("e.parameters") == {"a": -12.5, "k": 4.95})
    lab.click("Undo")
    lab.wait(lambda: number.input_value() == "1")
    assert lab.value("e._scene.eye.tolist()") == eye


def test_each_drag_is_one_step_and_a_refusal_covers_no_control(lab):
    lab.show(HEXAGON.format("'a x y', level=2"))
    ends = [1]
    for share in (0.7, 0.9):
        lab.page.mouse.move(*lab.point(share - 0.1, 0.5, "[type=range]"))
        lab.page.mouse.down()
        lab.page.mouse.move(*lab.point(share, 0.5, "[type=range]"), steps=3)
        lab.page.mouse.up()
        ends.append(float(lab.card.get_by_role("spinbutton").input_value()))
        lab.wait(lambda: lab.value("e.parameters['a']") == ends[-1])
    for keys, end in [("Control+z", 1), ("Control+z", 0), ("Control+Shift+z", 1)]:
        lab.page.keyboard.press(keys)
        lab.wait(lambda end=end: lab.value("e.parameters['a']") == ends[end])

    height = lab.card.bounding_box()["height"]
    lab.type("f(x, y) =", "a sin(x")
    message = lab.card.locator(".ps12-message .ps12-bad").bounding_box()
    scene = lab.card.locator(".ps12-scene").bounding_box()
    assert scene["x"] < message["x"] < message["x"] + message["width"] < scene["x"] + scene["width"]
    assert scene["y"] < message["y"] < scene["y"] + scene["height"] / 2 - message["height"]
    assert lab.card.bounding_box()["height"] == height
    lab.drag("Level", 0)
    lab.wait(lambda: lab.value("e.level") == 0)
    assert lab.control("f(x, y) =").locator("input").input_value() == "a sin(x"
    assert "cannot read" in lab.card.locator(".ps12-message").inner_text()


def test_the_map_edits_the_mesh_by_mouse_and_keys(lab):
    lab.show(HEXAGON.format("ps.meshes.square(2), level=2"))
    mouse, keys, before = lab.page.mouse, lab.page.keyboard, lab.pixels()
    assert lab.card.bounding_box()["height"] <= 620

    def at(x, y):
        return lab.point(0.12 + 0.76 * x, 0.88 - 0.76 * y, ".ps12-mesh-editor svg")

    def until(expression, expected):
        lab.wait(lambda: lab.value(expression) == expected, f"{expression} to be {expected}")

    mouse.move(*at(0.5, 0.5))
    mouse.down()
    mouse.move(*at(0.7, 0.6), steps=3)
    lab.changed(before, least=0.01)
    until("e.mesh.points[4].round(2).tolist()", [0.7, 0.6])
    mouse.move(*at(1.1, 0.6), steps=2)
    mouse.up()
    until("e.mesh.points[4].round(2).tolist()", [0.99, 0.6])
    lab.click("Undo")
    until("e.mesh.points[4].tolist()", [0.5, 0.5])
    for tool, place, counts in [
        ("Flip", (0.25, 0.25), [9, False]),
        ("Add", (0.9, 0.65), [10, False]),
        ("Remove", (1, 0), [9, False]),
    ]:
        lab.click(tool)
        mouse.click(*at(*place))
        until("[len(e.mesh.points), [0, 4] in e.mesh.edges.tolist()]", counts)

    lab.choose("Start from", "Two triangles")
    until("len(e.mesh.points)", 4)
    editor = lab.card.get_by_role("application", name="Mesh editor")
    lab.click("Move")
    editor.focus()
    while "vertex 3" not in editor.get_attribute("aria-label"):
        keys.press("n")
    keys.press("Shift+ArrowLeft")
    keys.press("ArrowUp")
    until("e.mesh.points[3].round(2).tolist()", [0.94, 1.01])
    lab.click("Flip")
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
        editor.press(key)
    until("[0, 3] in e.mesh.edges.tolist()", True)
    keys.press("Control+z")
    until("[0, 3] in e.mesh.edges.tolist()", False)
    lab.click("Add")
    editor.press("ArrowRight")
    keys.press("Enter")
    until("e.mesh.points[4:].tolist()", [[0.5, 0]])
    lab.wait(lambda: editor.locator("text").count() == 5)
    lab.click("Remove")
    editor.press("p")
    keys.press("Delete")
    until("[len(e.mesh.points), e.error]", [4, ""])
