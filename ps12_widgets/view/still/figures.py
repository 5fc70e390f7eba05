"""Lay views out in a matplotlib figure, and write it. No pyplot, so no window and no state."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from os import PathLike
from pathlib import Path
from threading import RLock
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np
from matplotlib import rc_context, rcParamsDefault
from PIL import Image

from ...io.files import replacing

# Figures take long to import, so that waits until the browser is busy loading the live scene.
if TYPE_CHECKING:
    from matplotlib.figure import Figure, FigureBase

_BORDER_INCHES = 0.08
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
_STYLE_LOCK = RLock()


@contextmanager
def own_style() -> Iterator[None]:
    """Use our settings for a while. Of two threads at once, the later would make them stay."""
    with _STYLE_LOCK, rc_context(_STYLE):
        yield


@runtime_checkable
class Paintable(Protocol):
    """A view that can also draw itself with matplotlib."""

    @property
    def inches(self) -> tuple[float, float]: ...

    def paint(self, figure: "FigureBase") -> None: ...


def compose(rows: Sequence[Sequence[Paintable]], dpi: int = 100) -> "Figure":
    """A figure with each row of views side by side."""
    from matplotlib.figure import Figure

    widths = [[view.inches[0] for view in row] for row in rows]
    heights = [max(view.inches[1] for view in row) for row in rows]
    with own_style():
        figure = Figure((max(map(sum, widths)), sum(heights)), dpi=dpi)
        gaps: dict[str, Any] = {"squeeze": False, "wspace": 0, "hspace": 0}
        bands = figure.subfigures(len(rows), height_ratios=heights, **gaps)
        for row, band, ratios in zip(rows, bands.flat, widths, strict=True):
            parts = band.subfigures(1, len(row), width_ratios=ratios, **gaps)
            for view, part in zip(row, parts.flat, strict=True):
                # A clear background, so that the part does not cover what overhangs from another.
                band.set_facecolor("none")
                part.set_facecolor("none")
                view.paint(part)
    return figure


def png(figure: "Figure") -> bytes:
    """The picture in full colour, cut down to what is drawn and a narrow border."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    with own_style():
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    drawn = pixels.view(np.uint32)[..., 0] != 0xFFFFFFFF
    border = round(_BORDER_INCHES * figure.dpi)
    (top, bottom), (left, right) = (
        (hit.argmax() - border, len(hit) - hit[::-1].argmax() + border)
        for hit in (drawn.any(axis=1), drawn.any(axis=0))
    )
    image = Image.new("RGB", (right - left, bottom - top), "white")
    image.paste(Image.fromarray(pixels), (-left, -top))
    data = BytesIO()
    image.save(data, "png")
    return data.getvalue()


def save(rows: Sequence[Sequence[Paintable]], path: str | PathLike[str]) -> None:
    """Write views at print resolution, in the format that the suffix names."""
    kind = Path(path).suffix[1:].lower()
    if kind not in FORMATS:
        raise ValueError(f"{Path(path).name!r} must end in .png, .svg or .pdf")
    figure = compose(rows, dpi=200)
    with replacing(path) as scratch, own_style():
        figure.savefig(scratch, format=kind, dpi=200)
