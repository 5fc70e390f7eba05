"""How the data explorer's traits read what they are given."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import Any

import numpy as np

from ...fit.extension.polygon import read_polygon
from ...fit.request import Domain
from ...fit.scattered import read_sites, read_values
from ...geometry.triangulation import Triangulation
from ...io.dataset import Dataset, TableSource, from_mesh, open_file
from ...io.tables.frames import frame_table, is_frame
from ..shared.traits import TraitType


class ReadBy(TraitType[Any, Any]):
    """A trait that holds None, or what a function makes of the value that it is given."""

    def __init__(self, read: Callable[[Any], Any]) -> None:
        super().__init__(None, allow_none=True)
        self._read = read

    def validate(self, obj: Any, value: Any) -> Any:
        return self._read(value)


def read_data(value: Any) -> Dataset | TableSource:
    """Read a path, a data frame, a mesh with values, an (N, 3) array or a tuple of arrays."""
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
    return Dataset("Arrays", sites.points, read_values(value[1], sites), sites.triangles)


def read_domain(value: Any) -> Domain:
    """Read "box", bounds or corners, and give the numbers as tuples."""
    if isinstance(value, str) and value == "box":
        return value
    corners = read_polygon(value).tolist()
    return tuple(map(float, value)) if np.shape(value) == (4,) else tuple(map(tuple, corners))
