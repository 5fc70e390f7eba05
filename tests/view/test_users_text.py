"""Names from a user's file stay text in every still picture."""

from xml.etree import ElementTree

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.view.components.plot import Curve, Plot
from ps12_widgets.view.components.upload import Placard
from ps12_widgets.view.drawing.panels import Panel
from ps12_widgets.view.drawing.surfaces import spline_surface
from ps12_widgets.view.scene.scene import Scene
from ps12_widgets.view.still import figures
from ps12_widgets.view.still.bitmap import Bitmap

TYPED = "$\\oops{$ \\$ <b>--&\x00\x0b\x1b\udce9\uffff"
DRAWN = "$\\oops{$ \\$ <b>--&\ufffd \ufffd\ufffd\ufffd"


def drawn_texts(path):
    """The texts of an SVG file, which must be valid. matplotlib puts each in a comment."""
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    comments = ElementTree.parse(path, parser).iter(ElementTree.Comment)
    return [comment.text.strip() for comment in comments]


def test_every_label_of_a_scene_and_a_plot(tmp_path):
    scene, plot = Scene(), Plot()
    surface = spline_surface(ps.Spline.basis(ps.meshes.hexagon(), vertex=0), 0)
    scene.show(Panel(surface, title=f"a{TYPED}", note=f"b{TYPED}", labels=[f"c{TYPED}"] * 3))
    plot.show(Curve([1, 2], [1, 2], f"d{TYPED}"), title=f"e{TYPED}", x_label=f"f{TYPED}")
    figures.save([[scene], [plot]], tmp_path / "all.svg")
    figures.save([[scene], [plot]], tmp_path / "all.pdf")
    scene.close(), plot.close()
    texts = [text for text in drawn_texts(tmp_path / "all.svg") if "oops" in text]
    assert {text[0] for text in texts} == set("abcdef")
    assert {text[1:] for text in texts} == {
        "$\\oops{$ \\$ &lt;b&gt;- -&amp;\ufffd \ufffd\ufffd\ufffd"
    }


def test_a_wrapped_text_looks_like_one_that_is_not_parsed():
    class Unwrapped(Placard):
        def paint(self, figure):
            figure.text(0.5, 0.5, DRAWN, ha="center", va="center", color="0.3", parse_math=False)

    assert figures.notebook_picture([[Placard(TYPED)]]) == figures.notebook_picture(
        [[Unwrapped("")]]
    )


def test_the_quick_picture_draws_the_same_characters():
    typed, drawn = Bitmap((3, 0.3)), Bitmap((3, 0.3))
    typed.text(TYPED, (150, 15), 13)
    drawn.text(DRAWN, (150, 15), 13)
    assert np.array_equal(typed.picture, drawn.picture) and np.ptp(typed.picture) > 100


@pytest.mark.parametrize("cell", ["14", "$14"], ids=["a surface", "a question"])
def test_a_table_with_dollars_and_a_control_character(cell, tmp_path):
    table = tmp_path / "$a^$.csv"
    table.write_text(f"x,y,$ #\x1b$\n0,0,1\n1,0,{cell}\n0,1,15\n")
    explorer = ps.DataExplorer(table)
    explorer.save_figure(tmp_path / "table.svg")
    explorer.close()
    assert any("$ #" in text for text in drawn_texts(tmp_path / "table.svg"))
