from base64 import b64decode
from io import BytesIO

import nbformat
import numpy as np
import pytest
from browser.harness import colourful
from PIL import Image

import ps12_widgets as ps

X, Y = np.random.default_rng(0).random((2, 60))
RAIN = np.sin(4 * X) * np.cos(3 * Y)
ROWS = [
    f"{x};{y};{n};{z}".replace(".", ",") for n, (x, y, z) in enumerate(zip(X, Y, RAIN, strict=True))
]
TABLE = "\r\n".join(["Mai 2020", "X;Y;ID;Höhe", *ROWS])


def choose_file(lab, path):
    with lab.page.expect_file_chooser() as chooser:
        lab.click("Choose a file…")
    chooser.value.set_files(path)


def assert_fits_a_laptop(lab):
    box = lab.card.bounding_box()
    assert box["width"] <= 940
    assert box["height"] <= 640


def test_upload_choose_a_column_and_compare(lab, tmp_path):
    lab.show("e = ps.DataExplorer(); e", ready=".ps12-drop")
    (tmp_path / "rain.csv").write_text(TABLE, encoding="utf-16")
    assert_fits_a_laptop(lab)
    choose_file(lab, tmp_path / "rain.csv")
    lab.card.get_by_text("choose the column for z").wait_for()
    assert_fits_a_laptop(lab)
    lab.choose("z", "Höhe")
    lab.card.get_by_role("cell", name="Clough-Tocher").wait_for()
    assert np.allclose(lab.value("e.spline.vertex_data[:, 0].tolist()"), RAIN)
    picture = lab.settled()
    assert colourful(picture) > 0.05
    assert_fits_a_laptop(lab)

    lab.drag("Level", 0)
    picture = lab.changed(picture)
    assert lab.value("e.level") == 0
    lab.click("Clough-Tocher")
    picture = lab.changed(picture)
    assert all(colourful(half) > 0.05 for half in np.array_split(picture, 2, axis=1))
    assert_fits_a_laptop(lab)

    (tmp_path / "broken.ply").write_text("ply\nformat ascii 1.0\n")
    choose_file(lab, tmp_path / "broken.ply")
    lab.card.get_by_role("alert").get_by_text("broken.ply").wait_for()
    assert_fits_a_laptop(lab)
    assert colourful(lab.settled()) > 0.05


def test_a_file_too_large_for_one_message_and_a_dropped_one(lab, tmp_path):
    lab.show("e = ps.DataExplorer(); e", ready=".ps12-drop")
    comments = ("#" + "-" * 999 + "\n") * 12_000
    (tmp_path / "long.txt").write_text(f"0 0 1\n{comments}1 0 2\n0 1 3\n")
    choose_file(lab, tmp_path / "long.txt")
    lab.card.get_by_text("long.txt: 3 points").wait_for()

    files = lab.page.evaluate_handle(
        """() => {
          const transfer = new DataTransfer();
          transfer.items.add(new File(["0 0 1\\n1 0 2\\n0 1 3\\n1 1 9"], "dropped.txt"));
          return transfer;
        }"""
    )
    lab.card.locator(".ps12-scene").dispatch_event("drop", {"dataTransfer": files})
    lab.card.get_by_text("dropped.txt: 4 points").wait_for()
    lab.click("Undo")
    lab.card.get_by_text("long.txt: 3 points").wait_for()
    with lab.page.expect_download() as download:
        lab.card.get_by_label("Save surface…").select_option(".ps12")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    assert ps.load(tmp_path / "long-surface.ps12")(0.25, 0.5) == pytest.approx(2.25)


def test_a_saved_notebook_has_the_picture_of_an_upload_and_the_text_of_its_cell(jupyter, tmp_path):
    tab, name = jupyter.new_tab(), jupyter.write("")
    with tab.page:
        tab.page.goto(jupyter.address(name))
        tab.wait_for_kernel()
        tab.show("ps.DataExplorer()", ready=".ps12-drop")
        (tmp_path / "plane.txt").write_text("0 0 1\n1 0 2\n0 1 3\n")
        choose_file(tab, tmp_path / "plane.txt")
        tab.card.get_by_text("Too few points: none lies inside").wait_for()

        def is_saved_with_a_surface():
            tab.command("docmanager:save")
            (output,) = nbformat.read(jupyter.folder / name, 4).cells[0].outputs
            assert output.data["text/plain"] == "DataExplorer: no data yet"
            picture = Image.open(BytesIO(b64decode(output.data["image/png"]))).convert("RGB")
            return colourful(np.asarray(picture, int)) > 0.02

        tab.wait(is_saved_with_a_surface, "the new picture")
        tab.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")


def test_the_offer_of_a_bound_and_the_shape_tab(lab):
    code = "x, y = np.random.default_rng(0).random((2, 40))\n"
    lab.show(code + "e = ps.DataExplorer((x, y), np.maximum(0, x - 0.5)); e")
    assert_fits_a_laptop(lab)
    lab.click("Keep it at least 0")
    lab.control("At least").wait_for()
    assert lab.control("At least").locator("input").input_value() == "0"
    assert lab.value("e.spline.control_points()[..., 2].min()") > -1e-10
    assert_fits_a_laptop(lab)
    lab.type("At most", "0.1")
    lab.card.get_by_role("alert").get_by_text("at most 0.1").wait_for()
    assert_fits_a_laptop(lab)
