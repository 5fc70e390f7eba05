"""The data explorer's kinds of trait."""

from __future__ import annotations

from os import PathLike
from typing import Any

import numpy as np

from ...fit.extension.polygon import read_polygon
from ...fit.inputs import read_sites, read_values
from ...fit.request import Domain
from ...fit.shape.wishes import Wishes
from ...geometry.triangulation import Triangulation
from ...io.dataset import Dataset, TableSource, from_mesh, open_file
from ...io.tables.false_points import Codes, read_codes
from ...io.tables.frames import frame_table, is_frame
from ..shared.traits import TraitType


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


class Bounds(TraitType[tuple[float | None, float | None] | None, Any]):
    """A trait that takes a pair (low, high), either of which may be None."""

    allow_none, default_value = True, None

    def validate(self, obj: Any, value: Any) -> tuple[float | None, float | None] | None:
        return Wishes(bounds=value).bounds
