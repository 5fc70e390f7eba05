"""What the data explorer is given: the traits that take it, and the menus for a table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any

import numpy as np

from ...fit.extension.polygon import read_polygon
from ...fit.inputs import read_sites, read_values
from ...fit.recipe import Domain
from ...geometry.triangulation import Triangulation
from ...io.dataset import Dataset, TableSource, from_mesh, from_table, open_file
from ...io.tables.cells import DecimalMarkError
from ...io.tables.columns import Column, choose_columns
from ...io.tables.false_points import Codes, read_codes
from ...io.tables.frames import frame_table, is_frame
from ...view.components.stock import Box, Dropdown, Text
from ..shared.traits import TraitType

_DECIMALS = [("As found", ""), ("Point: 1.5", "."), ("Comma: 1,5", ",")]


class DataTrait(TraitType[Dataset | TableSource | None, Any]):
    """A trait that reads a path, a data frame, a mesh with values, or a tuple of arrays."""

    allow_none, default_value = True, None

    def validate(self, obj: Any, value: Any) -> Dataset | TableSource:
        if isinstance(value, Dataset | TableSource):
            return value
        if isinstance(value, str | PathLike):
            return open_file(value)
        if isinstance(value, Triangulation):
            return from_mesh("The mesh", value)
        if is_frame(value):
            return TableSource("Data frame", frame_table(value))
        if not isinstance(value, tuple):
            if np.shape(value)[1:] != (3,):
                raise ValueError("give points and values, an (N, 3) array, a data frame or a path")
            rows = np.asanyarray(value)
            value = rows[:, :2], rows[:, 2]
        if len(value) not in (2, 3):
            raise ValueError("a tuple of data is (points, values) or (points, values, triangles)")
        sites = read_sites(value[0], value[2] if len(value) == 3 else None, value[1])
        values = read_values(value[1], sites)
        return Dataset("Arrays", sites.points, values, sites.triangles)


class NoDataCodes(TraitType[tuple[float, ...] | None, Codes | None]):
    """A trait that takes one code or several, and holds a tuple."""

    allow_none, default_value = True, None

    def validate(self, obj: Any, value: Any) -> tuple[float, ...]:
        return tuple(read_codes(value))


class Region(TraitType[Domain, Any]):
    """A trait that takes "box", bounds or corners, and holds the numbers as tuples."""

    allow_none, default_value = True, None

    def validate(self, obj: Any, value: Any) -> Domain:
        if isinstance(value, str) and value == "box":
            return value
        corners = read_polygon(value)
        if np.shape(value) == (4,):
            return tuple(map(float, value))
        return tuple((x, y) for x, y in corners.tolist())


class ColumnsNeededError(ValueError):
    """The user has yet to choose some columns in the menus."""


class ColumnMenus(Box):
    """Menus for a table's sheet, columns and decimal mark, with the box for its ``nodata``.

    ``on_choice`` gets the traits to set.
    """

    def __init__(self, on_choice: Callable[[dict[str, Any]], None], nodata: Text) -> None:
        self._nodata = nodata
        self._menus = {name: Dropdown(description=name) for name in "xyz"}
        self._menus["sheet"] = Dropdown(description="Sheet")
        self._menus["decimal"] = Dropdown(description="Decimals", options=_DECIMALS)
        super().__init__(_dom_classes=["ps12-columns"])
        self._on_choice, self._showing = on_choice, False
        self._doubted: TableSource | None = None  # The file whose decimal mark had to be asked for.
        for menu in self._menus.values():
            menu.observe(self._chosen, "value")

    def show(
        self,
        file: TableSource,
        sheet: Column | None,
        decimal: str | None,
        columns: Sequence[Column | None],
    ) -> None:
        """Show these choices, with the columns that are None guessed where that is safe."""
        self._file, self._table = file, file.table(sheet, decimal)
        self._choice = choose_columns(self._table, *columns)
        self._columns = self._choice.columns
        names = [(name[:40] or f"column {i}", i) for i, name in enumerate(self._table.names)]
        states: dict[str, tuple[Any, Any]] = {"decimal": (_DECIMALS, decimal or "")}
        for axis in "xyz":
            unchosen = [] if axis in self._columns else [("Choose…", -1)]
            states[axis] = [*unchosen, *names], self._columns.get(axis, -1)
        states["sheet"] = (
            file.sheets,
            self._table.sheet if self._table.sheet in file.sheets else None,
        )
        self._showing = True
        try:
            for name, (options, value) in states.items():
                self._menus[name].options = options
                self._menus[name].value = value
        finally:
            self._showing = False
        in_doubt = bool(decimal) or file is self._doubted
        extra = ["sheet"] * bool(file.sheets) + ["decimal"] * in_doubt
        self.children = [*map(self._menus.get, "xyz"), self._nodata, *map(self._menus.get, extra)]

    def dataset(self, nodata: Codes | None) -> Dataset:
        """The data that the menus describe, or a ValueError that says what to choose."""
        missing = [axis for axis in "xyz" if axis not in self._columns]
        if missing and len(self._table.names) > 2:
            raise ColumnsNeededError(f"choose the column for {' and for '.join(missing)}")
        try:
            return from_table(self._file.name, self._table, self._choice, nodata)
        except DecimalMarkError:
            if self._menus["decimal"] not in self.children:
                self._doubted = self._file
                self.children = [*self.children, self._menus["decimal"]]
            raise

    def _chosen(self, change: Any) -> None:
        if self._showing:
            return
        name = next(name for name, menu in self._menus.items() if menu is change.owner)
        if name in ("sheet", "decimal"):
            self._on_choice({name: change.new or None})
            return
        # Taking another axis's column swaps the two.
        columns = {axis: self._menus[axis].value for axis in "xyz"}
        columns = {axis: change.old if at == change.new else at for axis, at in columns.items()}
        columns[name] = change.new
        self._on_choice({axis: None if at == -1 else at for axis, at in columns.items()})
