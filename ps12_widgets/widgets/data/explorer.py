"""Fit a surface to your own data, and see how far to trust it."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from ipywidgets import Widget
from traitlets import Bool, Enum, Float, Instance, Unicode, Union

from ...fit.interpolate import METHODS, Interpolant, interpolate
from ...fit.validation import Errors, clough_tocher
from ...geometry.lattice import vertex_count
from ...io.dataset import Dataset, TableSource, open_uploads, smoothing_from_text
from ...view.components.stock import Button, Text, VBox, set_visible
from ...view.components.text import Note
from ...view.components.upload import Placard, Upload
from ...view.drawing.fitted import Fitted, Function
from ...view.drawing.labels import number
from ...view.drawing.panels import Panel, SceneLevels
from ...view.drawing.surfaces import QUANTITIES
from ...view.drawing.terrain import terrain_sample
from ...view.scene.scene import Hit, Readout
from ...view.still.figures import Paintable
from ..shared import controls
from ..shared.surface_explorer import MAX_MESH_TRIANGLES, SurfaceExplorer
from ..shared.traits import WholeNumber
from .errors import ErrorTable
from .source import ColumnMenus, Data

_COLOURS = {"height": "Height", "mean": QUANTITIES["mean"], "gaussian": QUANTITIES["gaussian"]}
_READING = {"data", "x", "y", "z", "sheet", "decimal"}
_FITTING = {"method", "smoothing", "rescale", "duplicates"}
_TOP_LEVEL = 5
_AVERAGE = "Average repeats"


def _name_or_number() -> Any:
    return Union([Unicode(), WholeNumber()], default_value=None, allow_none=True)


class DataExplorer(SurfaceExplorer):
    """A surface through your own data, from an upload, a file or arrays.

    Each attribute down to ``level`` is a trait, to pass as a keyword, set, observe or link.

    Parameters
    ----------
    data : optional
        The path of a table or a mesh, a data frame, an (N, 3) array, a mesh with values, or the
        points that ``values`` belong to. Without it the explorer asks for a file.
    values, triangles : optional
        As for ``ps.interpolate``.

    Attributes
    ----------
    data
        Set it to any of the above, or to a tuple (points, values) or (points, values, triangles).
    x, y, z, sheet, decimal
        As for ``ps.read_points``. New data resets them.
    method, smoothing, rescale, duplicates
        As for ``ps.interpolate``.
    colour : {"height", "mean", "gaussian"}
        The height, or a curvature.
    compare : bool
        Whether SciPy's Clough-Tocher surface is shown too.
    show_points, show_contours, show_mesh : bool
    vertical_scale : float
    level : int
    spline : Spline or None
        The result, which can be observed but not set.
    """

    data = Data()
    x, y, z, sheet = (_name_or_number() for _ in range(4))
    decimal = Enum([".", ","], None, allow_none=True)
    method = Enum(METHODS, "auto")
    smoothing = Union([Float(min=0), Enum(["auto"])], default_value=0.0)
    rescale = Bool(False)
    duplicates = Enum(["error", "mean"], "error")
    colour = Enum(list(_COLOURS), "height")
    compare = Bool(False)
    show_points = Bool(True)
    show_contours = Bool(True)
    show_mesh = Bool(False)
    vertical_scale = Float(0.6, min=0.1, max=5.0)
    spline = Instance(Interpolant, allow_none=True, read_only=True)

    def __init__(
        self, data: Any = None, values: Any = None, triangles: Any = None, **traits: Any
    ) -> None:
        if values is None and triangles is not None:
            raise ValueError("triangles need points and values")
        data = data if values is None else (data, values, triangles)
        super().__init__(data=data, **traits)
        self._fitted: Fitted | None = None
        self._fitted_for: list[Any] = []
        self._about, self._reason = Note(), Note()
        self._question = Note().add_class("ps12-question")
        self._menus, self._errors = ColumnMenus(self._set), ErrorTable(self._validate_now)
        self._smoothing = Text(description="Smoothing", continuous_update=False)
        self._smoothing.placeholder = "size of the noise, or auto"
        self._smoothing.observe(self._smoothing_typed, "value")
        self._average = controls.toggle(_AVERAGE, "Use the mean where a point has several values")
        self._average.observe(
            lambda on: self._set({"duplicates": "mean" if on.new else "error"}), "value"
        )
        upload = Upload(self._uploaded, self._report)
        sample = Button(description="Try a sample terrain")
        sample.on_click(lambda _: self._set({"data": terrain_sample()}))
        offer = controls.row(Note("No file at hand?"), sample)
        self._welcome = VBox([upload, offer]).add_class("ps12-welcome")
        self._holder = VBox().add_class("ps12-holder")  # Holds the scene while there is a surface.
        rescale = controls.toggle("Rescale axes", "For x and y in unlike units")
        fit = controls.section(
            "Fit",
            self._bind("method", controls.menu("Method", {name: name for name in METHODS})),
            self._smoothing,
            controls.row(self._bind("rescale", rescale), self._average),
            self._reason,
        )
        source = controls.section("Data", upload, self._menus, self._about)
        self._compose(
            toolbar=self._view_controls(),
            main=[self._welcome, self._question, self._holder],
            below=[source.add_class("ps12-form"), fit.add_class("ps12-form"), self._errors],
        )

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

    def _uploaded(self, files: Mapping[str, bytes]) -> None:
        with self._guard():
            self.data = open_uploads(files)

    def _smoothing_typed(self, change: Any) -> None:
        with self._guard():
            self._set({"smoothing": smoothing_from_text(change.new)})

    def _validate_now(self) -> None:
        with self._guard():
            if self._fitted:
                self._errors.compute()

    def _draw(self, changed: set[str]) -> None:
        fresh = self.data is not self._good.get("data", self.data)
        if fresh or self.sheet != self._good.get("sheet", self.sheet):
            for name in (_READING if fresh else {*"xyz"}) - changed:
                setattr(self, name, None)
        if changed & (_READING | _FITTING):
            self._smoothing.value = str(self.smoothing or "").removesuffix(".0")
            self._average.value = self.duplicates == "mean"
            self._refit(may_ask=not self._fitted or fresh or "sheet" in changed)
        if self._fitted:
            self._limit_level(self._fitted.spline.mesh, 1 + self.compare, _TOP_LEVEL)
            super()._draw(changed)
        else:
            self._scene.show()
        self._reason.show(self._fitted.spline.reason.partition(". ")[0] if self._fitted else "")
        self.set_trait("spline", self._fitted and self._fitted.spline)
        self._holder.children = [self._scene] if self._fitted else []
        toolbar = self.children[1]
        for part in (toolbar, self._errors):
            set_visible(part, bool(self._fitted))
        set_visible(self._question, bool(self._question.text))
        set_visible(self._menus, isinstance(self.data, TableSource))
        set_visible(self._welcome, self.data is None)
        set_visible(self._below, self.data is not None)

    def _refit(self, may_ask: bool) -> None:
        """Fit again. New data that cannot be fitted yet stay, if the controls may mend them."""
        source, question = self.data, ""
        if isinstance(source, TableSource):
            self._menus.show(source, self.sheet, self.decimal, (self.x, self.y, self.z))
        inputs = [getattr(self, name) for name in sorted(_READING | _FITTING)]
        if inputs == self._fitted_for:  # A refused change has been undone.
            return
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                data = self._menus.dataset() if isinstance(source, TableSource) else source
                self._fitted = self._fit(data) if data else None
            except ValueError as error:
                question = str(error).replace('Pass duplicates="mean"', f"Press “{_AVERAGE}”")
                if not (may_ask and (isinstance(source, TableSource) or _AVERAGE in question)):
                    raise ValueError(question) from None
                self._fitted = None
        self._question.show(f"{source.name}: {question}" if source and question else "")
        self._fitted_for = inputs
        notes = [str(warning.message) for warning in caught if warning.category is UserWarning]
        self._about.show("; ".join([self._heading(), *notes]) if self._fitted else "")

    def _fit(self, data: Dataset) -> Fitted:
        if len(data.points) > MAX_MESH_TRIANGLES // 2:
            raise ValueError(
                f"The explorer takes up to {MAX_MESH_TRIANGLES // 2:,} points, not "
                f"{len(data.points):,}; use ps.interpolate"
            )
        cleaning: dict[str, Any] = {"rescale": self.rescale, "duplicates": self.duplicates}
        options = {**cleaning, "smoothing": self.smoothing, "progress": False}
        self._reason.show(f"Fitting {len(data.points):,} points…")
        spline = interpolate(data.points, data.values, data.triangles, self.method, **options)
        self._errors.show(data, options, self.method)
        if self._errors.is_quick:
            self._when_settled(self._validate_now)

        def peer() -> Function:
            used = slice(None) if data.triangles is None else np.unique(data.triangles)
            with warnings.catch_warnings(action="ignore"):  # The fit has given the same ones.
                return clough_tocher(data.points[used], data.values[used], **cleaning)

        return Fitted(data, spline, peer)

    def _heading(self) -> str:
        assert self._fitted
        data, mesh = self._fitted.data, self._fitted.spline.mesh
        return f"{data.name}: {vertex_count(mesh, 0):,} points, {len(mesh.triangles):,} triangles"

    def _panels(self, level: int) -> list[Panel]:
        colour = "value" if self.colour == "height" else self.colour
        assert self._fitted
        return self._fitted.panels(level, self.max_level, colour, self.compare)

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
            return self._question.text or "no data yet"
        data = self._fitted.data
        low, high = (number(end(data.values), 4) for end in (np.nanmin, np.nanmax))
        curvature = "" if self.colour == "height" else " curvature"
        beside = ", beside Clough-Tocher" if self.compare else ""
        return (
            f"{self._about.text}\n{data.labels[2]} from {low} to {high}, "
            f"method {self._fitted.spline.method}\nlevel {self.level} of {self.max_level}, "
            f"coloured by {self.colour}{curvature}"
            f"{beside}{self._errors.summary()}"
        )

    def _pictured(self) -> Sequence[Sequence[Paintable]]:
        return [[self._scene if self._fitted else Placard(f"DataExplorer: {self._summary()}")]]

    def _scene_levels(self) -> SceneLevels:
        if not self._fitted:
            raise ValueError("There is no surface to save yet")
        return super()._scene_levels()
