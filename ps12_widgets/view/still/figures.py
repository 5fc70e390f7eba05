"""Lay views out in a matplotlib figure, and write it. No pyplot, so no window and no state."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from numbers import Real
from os import PathLike
from pathlib import Path
from threading import RLock
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np
from PIL import Image

from ...io.files import replacing, writable_file
from ...spline.size import check_size
from .bitmap import Bitmap
from .canvas import PIXELS_PER_INCH, printable

# matplotlib takes long to import, so it is imported only where it is used.
if TYPE_CHECKING:
    from matplotlib.figure import Figure, FigureBase

_BORDER_INCHES = 0.08
# Views can make do with this share of the width and height that they ask for.
_TIGHTEST = 0.8
_BYTES_PER_DOT = 100
FORMATS = ("png", "svg", "pdf")
# Labels are users' text, never TeX; and a notebook's own style must not leak into the pictures.
_STYLE: dict[Any, Any] = {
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
    from matplotlib import rc_context, rcParamsDefault

    skipped = ("backend", "interactive")
    defaults = {k: v for k, v in rcParamsDefault.items() if not k.startswith(skipped)}
    with _STYLE_LOCK, rc_context(defaults | _STYLE):
        yield


@runtime_checkable
class Paintable(Protocol):
    """A view that can also draw itself with matplotlib."""

    @property
    def inches(self) -> tuple[float, float]: ...

    def paint(self, figure: FigureBase) -> None: ...


def natural_size(rows: Sequence[Sequence[Paintable]]) -> tuple[float, float]:
    """The inches that rows of views ask for."""
    width = max(sum(view.inches[0] for view in row) for row in rows)
    return width, sum(max(view.inches[1] for view in row) for row in rows)


def checked_size(size: Any, dpi: Any) -> tuple[float, float]:
    """A picture's width and height in inches, if those and its dots per inch make sense."""
    if not (isinstance(dpi, Real) and 10 <= float(dpi) <= 2400):
        raise ValueError(f"dpi must be a number from 10 to 2400, not {dpi!r}")
    is_pair = np.shape(size) == (2,) and all(isinstance(side, Real) for side in size)
    if not (is_pair and all(0.5 <= side <= 100 for side in size)):
        raise ValueError(f"size must be (width, height) in inches from 0.5 to 100, not {size!r}")
    width, height = map(float, size)
    what = f"A picture of {width * float(dpi):,.0f} × {height * float(dpi):,.0f} dots"
    check_size(width * height * float(dpi) ** 2 * _BYTES_PER_DOT, what, "Lower the size or dpi. ")
    return width, height


def compose(
    rows: Sequence[Sequence[Paintable]], dpi: float = 100, size: tuple[float, float] | None = None
) -> Figure:
    """A figure with each row of views side by side.

    Text and lines keep their size in points, unless the figure is too small to hold them so.
    """
    from matplotlib.figure import Figure

    widths = [[view.inches[0] for view in row] for row in rows]
    heights = [max(view.inches[1] for view in row) for row in rows]
    inches = np.array(size or natural_size(rows))
    scale = min(1, *(inches / natural_size(rows) / _TIGHTEST))
    with own_style():
        figure = Figure(tuple(inches / scale), dpi=dpi * scale)
        gaps: dict[str, Any] = {"squeeze": False, "wspace": 0, "hspace": 0}
        bands = figure.subfigures(len(rows), height_ratios=heights, **gaps)
        for row, band, ratios in zip(rows, bands.flat, widths, strict=True):
            parts = band.subfigures(1, len(row), width_ratios=ratios, **gaps)
            for view, part in zip(row, parts.flat, strict=True):
                # A clear background, so that the part does not cover what overhangs from another.
                band.set_facecolor("none")
                part.set_facecolor("none")
                view.paint(part)
        _keep_as_text(figure)
        if scale < 1:
            _shrink(figure, scale)
            figure.set(dpi=dpi, size_inches=tuple(inches))
    return figure


def _shrink(figure: Figure, scale: float) -> None:
    """Scale all that is measured in points."""
    for artist in set(figure.findobj()):
        for name in ("fontsize", "linewidth", "markersize", "markeredgewidth"):
            if setter := getattr(artist, f"set_{name}", None):
                setter(np.multiply(scale, getattr(artist, f"get_{name}")()))


def _keep_as_text(figure: Figure) -> None:
    """Make every label safe to draw, whichever view painted it and whoever typed it."""
    from matplotlib.text import Text

    for label in figure.findobj(Text):
        label.set_text(printable(label.get_text()))
        if label.get_wrap() and not label.get_parse_math():
            # To wrap a text, matplotlib measures it as TeX even if told not to parse it. Escaped
            # dollar signs are safe, and it draws them without the backslash only if it may parse.
            label.set(text=label.get_text().replace("$", r"\$"), parse_math=True)


def rendered(figure: Figure) -> np.ndarray:
    """The figure's dots, as RGBA."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    with own_style():
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def png(figure: Figure) -> bytes:
    """The picture in full colour, cut down to what is drawn and a narrow border."""
    return _cropped_png(rendered(figure), figure.dpi)


def notebook_picture(rows: Sequence[Sequence[Paintable]]) -> bytes:
    """The PNG that an output stores. A lone view with a ``draw`` method needs no matplotlib."""
    views = [view for row in rows for view in row]
    if len(views) != 1 or not hasattr(view := views[0], "draw"):
        return png(compose(rows))
    bitmap = Bitmap(views[0].inches)
    view.draw(bitmap)
    return _cropped_png(np.asarray(bitmap.picture.convert("RGBA")), PIXELS_PER_INCH)


def _cropped_png(pixels: np.ndarray, dpi: float) -> bytes:
    drawn = pixels.view(np.uint32)[..., 0] != 0xFFFFFFFF
    border = round(_BORDER_INCHES * dpi)
    (top, bottom), (left, right) = (
        (hit.argmax() - border, len(hit) - hit[::-1].argmax() + border)
        for hit in (drawn.any(axis=1), drawn.any(axis=0))
    )
    image = Image.new("RGB", (right - left, bottom - top), "white")
    image.paste(Image.fromarray(pixels), (-left, -top))
    data = BytesIO()
    image.save(data, "png", compress_level=2)
    return data.getvalue()


def save(
    rows: Sequence[Sequence[Paintable]],
    path: str | PathLike[str],
    size: tuple[float, float] | None = None,
    dpi: float = 200,
) -> None:
    """Write views in the format that the suffix names. ``size`` is in inches."""
    kind = writable_file(path).suffix[1:].lower()
    if kind not in FORMATS:
        raise ValueError(f"{Path(path).name!r} must end in .png, .svg or .pdf")
    figure = compose(rows, dpi, checked_size(natural_size(rows) if size is None else size, dpi))
    with replacing(path) as scratch, own_style():
        figure.savefig(scratch, format=kind, dpi=dpi)
