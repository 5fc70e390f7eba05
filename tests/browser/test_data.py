import numpy as np
from browser.harness import colourful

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
    lab.card.locator(".ps12-drop:visible").dispatch_event("drop", {"dataTransfer": files})
    lab.card.get_by_text("dropped.txt: 4 points").wait_for()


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
    lab.card.get_by_role("alert").get_by_text("at most 0.1: rows").wait_for()
    assert_fits_a_laptop(lab)
