"""Fit a surface to your own data, and see how far to trust it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from ipywidgets import Widget
from numpy.typing import ArrayLike
from traitlets import Bool, Enum, Float, Instance, Unicode, Union

from ...fit.request import ALL_METHODS
from ...fit.scattered import Points, Triangles
from ...fit.shape.wishes import Wishes
from ...fit.validation import Errors
from ...io.dataset import open_uploads
from ...io.tables.false_points import read_codes
from ...notices import collecting
from ...spline.spline import Spline
from ...view.components.download import Download
from ...view.components.stock import VBox, set_visible
from ...view.components.text import Note
from ...view.components.upload import Placard, Upload
from ...view.drawing.fitted import Fitted
from ...view.drawing.labels import number
from ...view.drawing.panels import Panel, SceneLevels
from ...view.drawing.surfaces import QUANTITIES
from ...view.drawing.terrain import terrain_sample
from ...view.scene.scene import Hit, Readout
from ...view.still.figures import Paintable
from ..shared import controls
from ..shared.state import Change, State
from ..shared.surface import SurfaceExplorer
from ..shared.traits import WholeNumber
from .columns import ColumnMenus
from .errors import ErrorTable, error_summary, is_quick
from .form import FitForm
from .report import Report, headline
from .state import SETTINGS, next_state
from .traits import ReadBy, read_data, read_domain

_COLOURS = {"height": "Height", "mean": QUANTITIES["mean"], "gaussian": QUANTITIES["gaussian"]}
_FORMATS = {
    ".ps12": "The spline, for ps.load",
    ".html": "A page that turns it",
    ".obj": "Triangles for graphics",
    ".ply": "Triangles for MeshLab",
    ".stl": "Triangles for CAD",
    ".vtu": "Triangles for ParaView",
}


def _name_or_number() -> Any:
    return Union([Unicode(), WholeNumber()], default_value=None, allow_none=True)


class DataExplorer(SurfaceExplorer):
    """Fit a surface to your own data, from an upload, a file, a data frame or arrays.

    You can pass any attribute except ``spline`` as a keyword, or set, observe or link it later.

    Parameters
    ----------
    data : path, data frame, array or Triangulation, optional
        The path of a table or a mesh, a data frame, an (N, 3) array, a mesh with values, or the
        points that ``values`` belong to. Without it the explorer asks for a file.
    values : (N,) array, optional
        One real value for each point.
    triangles : (T, 3) array of int, optional
        The default is a Delaunay triangulation.
    **traits
        Any of the attributes below.

    Attributes
    ----------
    data
        Set it to any of the above, or to a tuple (points, values) or (points, values, triangles).
        New data reset the attributes from ``x`` to ``convex``, and a number in ``smoothing``. A
        table that cannot be fitted yet leaves the surface as it is, and waits for ``x`` to
        ``nodata`` to be set.
    x, y, z : str, int or None
        A table's columns, by name or by number from 0. None guesses where that is safe. Another
        column resets the settings that were about the one before, such as ``bounds`` for z.
    sheet : str, int or None
        The sheet of a workbook.
    decimal : {".", ",", None}
        The decimal mark, where the file leaves it in doubt.
    nodata : float, list of float or None
        A table's codes for "no data", whose rows are dropped. Well-known codes such as -9999 are
        dropped too if they stand apart, unless this is an empty list.
    domain : (xmin, xmax, ymin, ymax), corners (M, 2), "box" or None
        The region to cover in place of the points' hull; "box" is their bounding box.
    bounds : (low, high) or None
        The surface stays between these. Either may be None.
    increasing, decreasing : {"x", "y", "xy", None}
        The axes along which the surface never falls, and those along which it never rises.
    convex : bool
        Whether the surface must be shaped as a bowl. This needs the method "least_squares".
    method : {"auto", "smooth", "rough", "energy", "least_squares"}
        A method of ``ps.interpolate``, or ``ps.least_squares``.
    smoothing : float or "auto"
        The size of the noise in the values. With 0 the surface passes through them, except that
        least squares then estimates the noise.
    robust : bool
        Whether outliers are set aside, and marked in red. This turns smoothing on if it is off.
    rescale : bool
        Whether to fit as if x and y had the same extent.
    duplicates : {"error", "mean"}
        What to do where a point is repeated with different values.
    colour : {"height", "mean", "gaussian"}
        The height, or a curvature.
    compare : bool
        Whether SciPy's Clough-Tocher surface is shown too. It is never smoothed.
    show_points, show_contours, show_mesh : bool
        Whether the data, lines of equal height and the triangles are drawn on the surface.
    vertical_scale : float
        How tall the surface is drawn, from 0.1 to 5.
    level : int
        The number of subdivision steps that are drawn. The default looks smooth.
    spline : Spline or None
        The result, which can be observed but not set.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.DataExplorer([(0, 0, 1), (2, 0, 3), (0, 2, 5)], level=1)
    >>> print(explorer.spline(0.5, 0.5).round(6))
    2.5
    """

    data = ReadBy(read_data)
    x, y, z, sheet = (_name_or_number() for _ in range(4))
    decimal = Enum([".", ","], None, allow_none=True)
    nodata = ReadBy(lambda codes: tuple(read_codes(codes)))
    domain = ReadBy(read_domain)
    bounds = ReadBy(lambda pair: Wishes(bounds=pair).bounds)
    increasing, decreasing = (Enum(["x", "y", "xy"], None, allow_none=True) for _ in range(2))
    convex = Bool(False)
    method = Enum(ALL_METHODS, "auto")
    smoothing = Union([Float(min=0), Enum(["auto"])], default_value=0.0)
    robust = Bool(False)
    rescale = Bool(False)
    duplicates = Enum(["error", "mean"], "error")
    colour = Enum(list(_COLOURS), "height")
    compare = Bool(False)
    show_points = Bool(True)
    show_contours = Bool(True)
    show_mesh = Bool(False)
    vertical_scale = Float(0.6, min=0.1, max=5.0)
    spline = Instance(Spline, allow_none=True, read_only=True)
    _edits = SETTINGS
    _pictures: Fitted | None = None
    # Beside Clough-Tocher the controls go under the scene. A single surface stretches further.
    _scene_height = 295

    def __init__(
        self,
        data: str | PathLike[str] | Points | None = None,
        values: ArrayLike | None = None,
        triangles: Triangles | None = None,
        **traits: Any,
    ) -> None:
        if values is None and triangles is not None:
            raise ValueError("triangles need points and values")
        super().__init__(data=data if values is None else (data, values, triangles), **traits)
        self._report = Report(self._keep_nonnegative)
        self._errors = ErrorTable(self._cross_validate)
        self._form = FitForm(self._bind, self._change)
        self._menus = ColumnMenus(self._bind, self._change)
        self._keep = controls.button(
            "Keep the present data", "Forget the new data", lambda: self._change(data=self.data)
        )
        upload = Upload(self._uploaded, lambda reason: self._amend(refusal=reason))
        sample = controls.button(
            "Try a sample terrain", "600 real heights", lambda: self._change(data=terrain_sample())
        )
        offer = controls.row(Note("No file at hand?"), sample)
        self._welcome = VBox([upload, offer]).add_class("ps12-welcome")
        # It holds the scene while there is a surface.
        self._holder = VBox([self._message]).add_class("ps12-holder")
        source = controls.row(Note("Data", "heading"), upload)
        self._follow(self._show_controls)
        self.add_class("ps12-data")
        self._compose(
            toolbar=self._view_controls(),
            main=[self._holder, self._report, self._welcome],
            side=[controls.section("", source, self._menus, self._keep), self._form, self._errors],
            start={"waiting": None, "errors": {}},
        )
        self._form.bar.value = "Shape" if self._state.work.request.wishes or self.robust else "Fit"

    def _view_controls(self) -> list[Widget]:
        overlays = controls.row(
            self._option("show_points", controls.toggle("Points", "The data"), "show_marks"),
            self._option("show_contours", controls.toggle("Contours", "Lines of equal height")),
            self._option("show_mesh", controls.toggle("Mesh", "The triangles between the points")),
            self._bind("compare", controls.toggle("Clough-Tocher", "SciPy's surface beside this")),
        )
        colour = self._bind("colour", controls.menu("Colour", _COLOURS))
        last = [self._undo_buttons(), Download(_FORMATS, self._write)]
        return [self._level_control(), self._scale_control(), colour, overlays, *last]

    @property
    def cross_validation(self) -> dict[str, Errors]:
        """For each method and "clough-tocher": ``rms`` and ``worst`` at ``count`` unseen points."""
        with self._lock:
            work = self._state.work
            if work.spline and not self._state.errors:
                with self._report.busy("Fitting each method to parts of the data…"):
                    data = work.dataset
                    errors = work.request.cross_validate(data.points, data.values, data.triangles)
                self._amend(errors=errors)
            return dict(self._state.errors)

    def _cross_validate(self) -> None:
        with self._guard():
            _ = self.cross_validation

    def _keep_nonnegative(self) -> None:
        self._change(bounds=(0, self.bounds and self.bounds[1]))
        self._form.bar.value = "Shape"

    def _uploaded(self, files: Mapping[str, bytes]) -> None:
        with self._guard():
            self._change(data=open_uploads(files))

    def _write(self, folder: Path, suffix: str) -> None:
        """Write the surface for a download. A warning about the file is shown as a refusal is."""
        with self._guard(), collecting() as notices:
            spline, name = self._state.spline, self._state.work.dataset.name
            write = {".ps12": spline.save, ".html": self.save_html}.get(suffix, spline.export)
            write(folder / f"{Path(name).stem}-surface{suffix}")
            self._amend(refusal="\n".join(map(str, notices)))

    def _next(self, change: Change) -> State:
        return next_state(change, self._report.busy)

    def _show_controls(self) -> None:
        """The menus are those of the data that wait, if any do."""
        self._menus.show(self._state.waiting or self._state.work)
        self._form.show(self._state.work.request)
        set_visible(self._keep, bool(self._state.waiting))

    def _draw(self, changed: set[str]) -> None:
        work, has_surface = self._state.work, self.spline is not None
        if "work" in changed:
            self._pictures = work.spline and Fitted(
                work.dataset, work.request, work.spline, work.outliers
            )
            self._report.show(work)
        if has_surface and changed & {"work", "errors"}:
            self._errors.show(work, self._state.errors)
            if is_quick(work):
                self._when_settled(self._cross_validate)
        super()._draw(changed)
        self._holder.children = [self._message, *[self._scene] * has_surface]
        set_visible(self._errors, has_surface)
        set_visible(self._report, self.data is not None)
        set_visible(self._welcome, self.data is None)
        (self.add_class if has_surface and self.compare else self.remove_class)("ps12-paired")

    def _panels(self, level: int) -> list[Panel]:
        colour, pictures = "value" if self.colour == "height" else self.colour, self._pictures
        return pictures.panels(level, self.max_level, colour, self.compare) if pictures else []

    def _drop_arrays(self) -> None:
        super()._drop_arrays()
        if self._pictures:
            self._pictures.drop_arrays()

    def _describe(self, hit: Hit) -> Readout:
        ours = None if hit.panel else self._pictures
        return ours.readout(hit.triangle, hit.barycentric) if ours else []

    def _summary(self) -> str:
        work = self._state.work
        if not self._pictures:
            return work.question or "no data yet"
        data = self._pictures.data
        low, high = (number(end(data.values), 4) for end in (np.nanmin, np.nanmax))
        curvature = "" if self.colour == "height" else " curvature"
        beside = ", beside Clough-Tocher" if self.compare else ""
        shape = f", {wishes}" if (wishes := work.request.wishes) else ""
        shape += f", outliers set aside: {len(work.outliers):,}" if self.robust else ""
        errors = self.cross_validation if is_quick(work) else self._state.errors
        return (
            f"{headline(work)}\n{data.labels[2]} from {low} to {high}, "
            f"method {work.spline.method}{shape}\nlevel {self.level} of {self.max_level}, "
            f"coloured by {self.colour}{curvature}{beside}{error_summary(work, errors)}"
        )

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._scene if self._pictures else Placard(f"DataExplorer: {self._summary()}")]]

    def _scene_levels(self) -> SceneLevels:
        if not self._pictures:
            raise ValueError("There is no surface to save yet")
        return super()._scene_levels()
