"""Fit a surface to your own data, and see how far to trust it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from ipywidgets import Widget
from numpy.typing import ArrayLike
from traitlets import Bool, Enum, Float, Instance, Unicode, Union

from ...fit.inputs import Points, RepeatedPointsError, Triangles
from ...fit.outliers import OutlierWarning
from ...fit.recipe import ALL_METHODS, Recipe, describe_outliers
from ...fit.shape.wishes import Wishes
from ...fit.validation import LEAST_SQUARES, Errors
from ...io.dataset import (
    Dataset,
    TableSource,
    domain_from_text,
    nodata_from_text,
    numbers_as_text,
    open_uploads,
    smoothing_from_text,
)
from ...notices import collecting
from ...spline.spline import Spline
from ...view.components.stock import Button, Text, VBox, set_visible
from ...view.components.text import Note
from ...view.components.upload import Placard, Upload
from ...view.drawing.fitted import Fitted
from ...view.drawing.labels import number
from ...view.drawing.panels import Panel, SceneLevels, points
from ...view.drawing.surfaces import QUANTITIES
from ...view.drawing.terrain import terrain_sample
from ...view.scene.scene import Hit, Readout
from ...view.still.figures import Paintable
from ..shared import controls
from ..shared.surface_explorer import MAX_MESH_TRIANGLES, SurfaceExplorer
from ..shared.traits import WholeNumber
from .errors import ErrorTable
from .report import Report
from .shape import Bounds, ShapeControls
from .source import ColumnMenus, ColumnsNeededError, DataTrait, NoDataCodes, Region

_COLOURS = {"height": "Height", "mean": QUANTITIES["mean"], "gaussian": QUANTITIES["gaussian"]}
# The traits that new data reset, and the others that change the fit.
_OF_THE_DATA = {"data", "x", "y", "z", "sheet", "decimal", "nodata", "domain", *vars(Wishes())}
_OF_THE_FIT = {"method", "smoothing", "rescale", "duplicates", "robust"}
_TOP_LEVEL = 5
_MOST_POINTS = MAX_MESH_TRIANGLES // 2
_AVERAGE = "Average repeats"
# A dip below 0 is mentioned if it is this share of the largest value, which rounding never reaches.
_DIP = 1e-6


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
        New data reset the attributes from ``x`` to ``convex``.
    x, y, z : str, int or None
        A table's columns, by name or by number from 0. None guesses where that is safe.
    sheet : str, int or None
        The sheet of a workbook.
    decimal : {".", ",", None}
        The decimal mark, where the file leaves it in doubt.
    nodata : float, list of float or None
        A table's codes for "no data", such as -9999, whose rows are dropped.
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
        Whether outliers are set aside, and marked in red. This needs smoothing or least squares.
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
        The number of subdivision steps that are drawn.
    spline : Spline or None
        The result, which can be observed but not set.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> explorer = ps.DataExplorer([(0, 0, 1), (2, 0, 3), (0, 2, 5)], level=1)
    >>> print(explorer.spline(0.5, 0.5).round(6))
    2.5
    """

    data = DataTrait()
    x, y, z, sheet = (_name_or_number() for _ in range(4))
    decimal = Enum([".", ","], None, allow_none=True)
    nodata = NoDataCodes()
    domain = Region()
    bounds = Bounds()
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
        self._first_traits = set(traits)
        self._fitted: Fitted | None = None
        self._fitted_for: list[Any] = []
        self._outliers = np.empty((0, 3))
        self._notes, self._errors = Report(self._keep_nonnegative), ErrorTable(self._validate_now)
        self._nodata = self._box("No data", "code", "nodata", nodata_from_text)
        self._menus = ColumnMenus(self._set, self._nodata)
        upload = Upload(self._uploaded, self._report)
        sample = Button(description="Try a sample terrain")
        sample.on_click(lambda _: self._set({"data": terrain_sample()}))
        offer = controls.row(Note("No file at hand?"), sample)
        self._welcome = VBox([upload, offer]).add_class("ps12-welcome")
        self._holder = VBox().add_class("ps12-holder")  # Holds the scene while there is a surface.
        source = controls.section("", controls.row(Note("Data", "heading"), upload), self._menus)
        self.add_class("ps12-data")
        self._compose(
            toolbar=self._view_controls(),
            main=[self._welcome, self._holder, self._notes],
            side=[source, self._fit_controls(), self._errors],
        )

    def _box(self, label: str, hint: str, trait: str, parse: Callable[[str], object]) -> Text:
        """A box whose text is parsed and given to a trait."""
        box = Text(description=label, placeholder=hint, continuous_update=False)

        def typed(change: Any) -> None:
            if not (self._drawing or self._restoring):
                with self._guard():
                    self._report("")
                    self._set({trait: parse(change.new)})

        box.observe(typed, "value")
        return box

    def _fit_controls(self) -> Widget:
        methods = {name: name.replace("_", " ") for name in ALL_METHODS}
        self._smoothing = self._box(
            "Smoothing", "size of the noise, or auto", "smoothing", smoothing_from_text
        )
        self._domain = self._box("Domain", "x₀, x₁, y₀, y₁, or box", "domain", domain_from_text)
        self._rescale = controls.toggle("Rescale axes", "Fit as if x and y had the same extent")
        self._average = controls.toggle(_AVERAGE, "Use the mean where a point has several values")
        self._average.observe(
            lambda on: self._set({"duplicates": "mean" if on.new else "error"}), "value"
        )
        self._shape = ShapeControls(self._set, self._box)
        fit = controls.section(
            "",
            self._bind("method", controls.menu("Method", methods)),
            self._smoothing,
            self._domain,
            controls.row(self._bind("rescale", self._rescale), self._average),
        ).add_class("ps12-form")
        self._tabs = controls.tabs({"Fit": fit, "Shape": self._shape})
        if self._recipe().wishes or self.robust:
            self._tabs.bar.value = "Shape"
        return self._tabs

    def _view_controls(self) -> list[Widget]:
        overlays = controls.row(
            self._option("show_points", controls.toggle("Points", "The data"), "show_marks"),
            self._option("show_contours", controls.toggle("Contours", "Lines of equal height")),
            self._option("show_mesh", controls.toggle("Mesh", "The triangles between the points")),
            self._bind("compare", controls.toggle("Clough-Tocher", "SciPy's surface beside this")),
        )
        colour = self._bind("colour", controls.menu("Colour", _COLOURS))
        return [self._level_control(), self._scale_control(), colour, overlays]

    @property
    def cross_validation(self) -> dict[str, Errors]:
        """For each method and "clough-tocher": ``rms`` and ``worst`` at ``count`` unseen points."""
        return self._errors.compute() if self._fitted else {}

    def _set(self, traits: Mapping[str, Any]) -> None:
        if not (self._drawing or self._restoring):
            with self._guard(), self.hold_trait_notifications():
                for name, value in traits.items():
                    setattr(self, name, value)

    def _keep_nonnegative(self) -> None:
        self._set({"bounds": (0, self.bounds and self.bounds[1])})
        self._tabs.bar.value = "Shape"

    def _recipe(self) -> Recipe:
        wishes = Wishes(self.bounds, self.increasing, self.decreasing, self.convex)
        options = self.method, self.smoothing, self.rescale, self.duplicates, self.domain
        return Recipe(*options, wishes, self.robust)

    def _uploaded(self, files: Mapping[str, bytes]) -> None:
        with self._guard():
            self.data = open_uploads(files)

    def _validate_now(self) -> None:
        with self._guard():
            if self._fitted:
                self._errors.compute()

    def _draw(self, changed: set[str]) -> None:
        fresh = self.data is not self._good.get("data", self.data)
        given = changed if self._good else self._first_traits
        level_is_given = self._restoring or "level" in given
        if fresh or self.sheet != self._good.get("sheet", self.sheet):
            for name in (_OF_THE_DATA if fresh else {*"xyz"}) - changed:
                setattr(self, name, self.trait_defaults(name))
        if is_refitted := changed & (_OF_THE_DATA | _OF_THE_FIT):
            self._show_settings()
            self._refit(may_ask=not self._fitted or fresh or "sheet" in changed)
        if self._fitted:
            if self.compare and self._fitted.data.count > _MOST_POINTS:
                raise ValueError(f"Clough-Tocher is drawn for up to {_MOST_POINTS:,} points")
            self._limit_level(self._fitted.spline.mesh, 1 + self.compare, _TOP_LEVEL)
            if self.method == LEAST_SQUARES and "method" in changed and not level_is_given:
                # Its few large triangles would show their facets at the usual level.
                self.level = self.max_level
            super()._draw(changed)
            if is_refitted:
                self._look_for_dip(self._fitted)
        else:
            self._scene.show()
        self._notes.show_progress("")
        self.set_trait("spline", self._fitted and self._fitted.spline)
        self._holder.children = [self._scene] if self._fitted else []
        _skin, toolbar, _error, body = self._own_children
        for part in (toolbar, self._holder, self._errors):
            set_visible(part, bool(self._fitted))
        for part in (self._notes, body.children[-1]):
            set_visible(part, self.data is not None)
        set_visible(self._menus, isinstance(self.data, TableSource))
        set_visible(self._welcome, self.data is None)
        (self.add_class if self._fitted and self.compare else self.remove_class)("ps12-paired")

    def _look_for_dip(self, fitted: Fitted) -> None:
        values = fitted.data.values
        if np.nanmin(values) >= 0 and np.nanmax(values) > 0:
            lowest = fitted.panels(self.level, self.max_level, self._colouring, False)[0].ranges[
                2, 0
            ]
            if lowest < -_DIP * np.nanmax(values):
                self._notes.offer_bound(lowest)

    def _show_settings(self) -> None:
        """Bring the controls that are not bound to a trait up to date."""
        domain, nodata = self.domain or (), self.nodata
        self._smoothing.value = str(self.smoothing or "").removesuffix(".0")
        self._domain.value = domain if isinstance(domain, str) else numbers_as_text(domain)
        self._nodata.value = "" if nodata is None else numbers_as_text(nodata) or "none"
        self._average.value = self.duplicates == "mean"
        self._rescale.disabled = self._average.disabled = self.method == LEAST_SQUARES
        self._shape.show(self._recipe())

    def _refit(self, may_ask: bool) -> None:
        """Fit again. New data that cannot be fitted yet stay, if the controls may mend them."""
        source = self.data
        if isinstance(source, TableSource):
            self._menus.show(source, self.sheet, self.decimal, (self.x, self.y, self.z))
        elif source and self.nodata:
            raise ValueError("nodata applies to a table; in arrays, write NaN for a missing value")
        inputs = [getattr(self, name) for name in sorted(_OF_THE_DATA | _OF_THE_FIT)]
        if inputs == self._fitted_for:  # A refused change has been undone.
            return
        with collecting() as notices:
            try:
                data = (
                    self._menus.dataset(self.nodata) if isinstance(source, TableSource) else source
                )
                self._fitted = self._fit(data, notices) if data else None
                outliers = describe_outliers(self._outliers[:, :2], self._outliers[:, 2])
                self._notes.show_fit(self._fitted, notices, outliers if self.robust else "")
            except ValueError as error:
                question, may_mend = str(error), isinstance(source, TableSource)
                if isinstance(error, RepeatedPointsError):
                    question, may_mend = (
                        f"{error.problem}. Press “{_AVERAGE}” to average them",
                        True,
                    )
                if not (source and may_ask and may_mend):
                    raise ValueError(question) from None
                self._fitted = None
                self._notes.ask(f"{source.name}: {question}", notices)
                if isinstance(error, ColumnsNeededError):
                    self._notes.text += " below"  # Stored notebooks hold this wording.
        self._fitted_for = inputs

    def _fit(self, data: Dataset, notices: Sequence[Warning]) -> Fitted:
        if len(data.points) > _MOST_POINTS and self.method != LEAST_SQUARES:
            raise ValueError(
                f"The explorer takes up to {_MOST_POINTS:,} points, not {len(data.points):,}; "
                "use ps.interpolate, or the method least squares"
            )
        recipe = self._recipe()
        self._notes.show_progress(f"Fitting {len(data.points):,} points…")
        spline = recipe.fit(data.points, data.values, data.triangles)
        self._errors.show(data, recipe)
        if self._errors.is_quick:
            self._when_settled(self._validate_now)
        suspects = [notice.rows for notice in notices if isinstance(notice, OutlierWarning)]
        rows = recipe.data_rows(np.concatenate([spline.outliers, *suspects]), data.triangles)
        self._outliers = np.column_stack([data.points[rows], data.values[rows]])
        if recipe.robust:  # A wild value would stretch the axis until the surface looked flat.
            is_outlier = np.isin(np.arange(len(data.values)), rows)
            data = replace(data, values=np.where(is_outlier, np.nan, data.values))
        return Fitted(data, recipe, spline)

    @property
    def _colouring(self) -> str:
        return "value" if self.colour == "height" else self.colour

    def _panels(self, level: int) -> list[Panel]:
        assert self._fitted
        ours, *others = self._fitted.panels(level, self.max_level, self._colouring, self.compare)
        if len(self._outliers):
            places = np.column_stack(
                [self._outliers[:, :2], self._outliers[:, 2].clip(*ours.ranges[2])]
            )
            ours = replace(ours, marks=[*ours.marks, points(places, "red", size=10, on_top=True)])
        return [ours, *others]

    def _drop_arrays(self) -> None:
        super()._drop_arrays()
        if fitted := getattr(self, "_fitted", None):
            fitted.drop_arrays()

    def _describe(self, hit: Hit) -> Readout:
        if hit.panel or not self._fitted:
            return []
        return self._fitted.readout(hit.triangle, hit.barycentric)

    def _summary(self) -> str:
        if not self._fitted:
            return self._notes.text or "no data yet"
        data = self._fitted.data
        low, high = (number(end(data.values), 4) for end in (np.nanmin, np.nanmax))
        curvature = "" if self.colour == "height" else " curvature"
        beside = ", beside Clough-Tocher" if self.compare else ""
        shape = f", {wishes}" if (wishes := self._fitted.recipe.wishes) else ""
        shape += f", outliers set aside: {len(self._outliers):,}" if self.robust else ""
        return (
            f"{self._notes.text}\n{data.labels[2]} from {low} to {high}, "
            f"method {self._fitted.spline.method}{shape}\nlevel {self.level} of {self.max_level}, "
            f"coloured by {self.colour}{curvature}"
            f"{beside}{self._errors.summary()}"
        )

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._scene if self._fitted else Placard(f"DataExplorer: {self._summary()}")]]

    def _scene_levels(self) -> SceneLevels:
        if not self._fitted:
            raise ValueError("There is no surface to save yet")
        return super()._scene_levels()
