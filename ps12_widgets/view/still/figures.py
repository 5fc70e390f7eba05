"""Lay views out in a matplotlib figure, and write it. No pyplot, so no window and no state."""

from collections.abc import Sequence
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np
from matplotlib import rc_context, rcParamsDefault
from matplotlib.figure import Figure, FigureBase
from PIL import Image
from scipy.spatial import KDTree

_SHADES = 244
FORMATS = ("png", "svg", "pdf")
# Labels are users' text, never TeX; and a notebook's own style must not leak into the pictures.
_STYLE = {
    **{k: v for k, v in rcParamsDefault.items() if not k.startswith(("backend", "interactive"))},
    "text.parse_math": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "pdf.fonttype": 42,
}


@runtime_checkable
class Paintable(Protocol):
    """A view that can also draw itself with matplotlib."""

    @property
    def inches(self) -> tuple[float, float]: ...

    def paint(self, figure: FigureBase) -> None: ...


def compose(rows: Sequence[Sequence[Paintable]], dpi: int = 100) -> Figure:
    """A figure with each row of views side by side."""
    widths = [[view.inches[0] for view in row] for row in rows]
    heights = [max(view.inches[1] for view in row) for row in rows]
    with rc_context(_STYLE):
        figure = Figure((max(map(sum, widths)), sum(heights)), dpi=dpi, layout="constrained")
        bands = figure.subfigures(len(rows), squeeze=False, height_ratios=heights)
        for row, band, ratios in zip(rows, bands.flat, widths, strict=True):
            parts = band.subfigures(1, len(row), squeeze=False, width_ratios=ratios)
            for view, part in zip(row, parts.flat, strict=True):
                view.paint(part)
    return figure


def _encoded(figure: Figure, kind: str) -> BytesIO:
    data = BytesIO()
    with rc_context(_STYLE):
        figure.savefig(data, format=kind)
    return data


def _small_png(image: Image.Image) -> bytes:
    """The image in 256 colours, which takes about a third of the bytes."""
    data = BytesIO()
    pixels = np.asarray(image.convert("RGB").convert("RGBX")).view(np.uint32)[..., 0]
    shades, places, counts = np.unique(pixels, return_inverse=True, return_counts=True)
    rgb = shades.view(np.uint8).reshape(-1, 4)[:, :3]
    # Most of the palette is spread over the colours that occur; the commonest few stay exact.
    cells = np.unique(shades & 0xFCFCFCFC).view(np.uint8).reshape(1, -1, 4)[..., :3]
    spread = Image.fromarray(cells + 1).quantize(_SHADES).getpalette() or []
    palette = np.vstack([np.reshape(spread, (-1, 3)), rgb[np.argsort(-counts)[: 256 - _SHADES]]])
    numbers = KDTree(palette).query(rgb)[1].astype(np.uint8)
    result = Image.fromarray(numbers[places].reshape(pixels.shape))
    result.putpalette(palette.ravel().tolist())
    result.save(data, "png")
    return data.getvalue()


def png(figure: Figure) -> bytes:
    """A picture small enough to store in a notebook."""
    return _small_png(Image.open(_encoded(figure, "png")))


def save(rows: Sequence[Sequence[Paintable]], path: str | PathLike[str]) -> None:
    """Write views at print resolution, in the format that the suffix names."""
    kind = Path(path).suffix[1:].lower()
    if kind not in FORMATS:
        raise ValueError(f"{Path(path).name!r} must end in .png, .svg or .pdf")
    # Drawn in memory first, so that a failure leaves an earlier file whole.
    Path(path).write_bytes(_encoded(compose(rows, dpi=200), kind).getvalue())
