"""Typeset mathematics as MathML while the site is built, so that no script has to do it."""

import re
from importlib.metadata import distribution
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator


def _typeset(node: nodes.Element, display: str) -> str:
    # The converter knows align* but not aligned, and no extra space after a row.
    latex = node.astext().replace("{aligned}", "{align*}")
    latex = re.sub(r"\\\\\[[\d.]+\w\w\]", r"\\\\", latex)
    markup = convert(latex, display=display)
    if unknown := re.search(r">(\\[A-Za-z]+|&)<", markup):
        logging.getLogger(__name__).warning("%s cannot be typeset", unknown[1], location=node)
    return markup


def _inline(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(_typeset(node, "inline"))
    raise nodes.SkipNode


def _block(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="formula">{_typeset(node, "block")}</div>')
    raise nodes.SkipNode


def _copy_font(app: Sphinx) -> None:
    """Ship STIX Two Math, which ziamath holds: without such a font, brackets do not stretch."""
    font = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    Path(app.outdir, "_static").mkdir(parents=True, exist_ok=True)
    Path(app.outdir, "_static", "math.ttf").write_bytes(font.read_bytes())


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _copy_font)
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
