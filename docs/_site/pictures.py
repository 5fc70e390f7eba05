"""Run a page's Python blocks, and show under each block the pyplot figures that it drew.

A page runs as far as its last block that calls ``.plot(`` or ``plt.show()``, so most do not run.
"""

import re
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import BytesIO, StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any
from unittest.mock import patch

import matplotlib.pyplot as plt

if TYPE_CHECKING:
    from sphinx.application import Sphinx

_BLOCK = re.compile(r"^```python\n(.*?)^```\n", re.MULTILINE | re.DOTALL)
_DRAWS = re.compile(r"\.plot\(|plt\.show\(")
# A picture has two dots for each pixel of the page, to be sharp on any screen.
_DOTS_PER_INCH, _DOTS_PER_PIXEL = 180, 2
_STYLE: dict[Any, Any] = {
    "figure.figsize": (5.6, 3.8),
    "axes.edgecolor": "0.6",
    "axes.titlesize": "medium",
    "xtick.color": "0.3",
    "ytick.color": "0.3",
    "savefig.bbox": "tight",
    "savefig.pad_inches": 0.15,
}


def _run(blocks: list[str], name: str) -> Iterator[list[bytes]]:
    """Run blocks as a notebook runs its cells, and yield the PNG files that each one drew."""
    variables: dict[str, Any] = {}
    plt.switch_backend("agg")
    with (
        TemporaryDirectory() as folder,
        chdir(folder),
        redirect_stdout(StringIO()),
        redirect_stderr(StringIO()),  # progress bars, and the warnings that a page demonstrates
        plt.rc_context(_STYLE),
        patch.object(plt, "show"),
    ):
        for block in blocks:
            exec(compile(block, f"{name}.md", "exec"), variables)  # noqa: S102
            files = {number: BytesIO() for number in plt.get_fignums()}
            for number, file in files.items():
                plt.figure(number).savefig(file, format="png", dpi=_DOTS_PER_INCH)
            plt.close("all")
            yield [file.getvalue() for file in files.values()]


def with_pictures(page: str, name: str, docs: Path) -> str:
    """Write a page's pictures to docs/generated, and return its text with them in place."""
    blocks = list(_BLOCK.finditer(page))
    while blocks and not _DRAWS.search(blocks[-1][1]):
        blocks.pop()
    drawn = list(_run([block[1] for block in blocks], name))
    # From the end, so that what is added does not move the blocks that are still to come.
    for number, block in reversed(list(enumerate(blocks))):
        before, images = page[: block.end()], ""
        for part, picture in enumerate(drawn[number]):
            path = f"generated/{name}-{number}-{part}.png"
            (docs / path).write_bytes(picture)
            width = plt.imread(docs / path).shape[1] // _DOTS_PER_PIXEL
            options = f":alt: What the code above draws\n:class: drawn\n:width: {width}px"
            images += f"\n```{{image}} {path}\n{options}\n```\n"
        page = before + images + page[block.end() :]
    return page


def _read_page(app: "Sphinx", name: str, source: list[str]) -> None:
    if "/" not in name:
        source[0] = with_pictures(source[0], name, Path(app.srcdir))


def setup(app: "Sphinx") -> None:
    app.connect("source-read", _read_page, priority=600)
