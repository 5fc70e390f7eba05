"""The pythreejs geometries of a scene, kept so that the browser is sent no array twice."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from ipywidgets import Widget

from ..components.closing import close_all
from ..drawing.arrays import field_array, is_twelve_split, lattice_arrays, mark_arrays, split_points
from ..drawing.panels import Panel
from .three import BufferAttribute, BufferGeometry

MAX_ENTRIES = 24
MAX_BYTES = 2**26

# A trait of a widget and its next value.
Change = tuple[Widget, str, Any]


@dataclass
class _GeometrySet:
    """Geometries, by panel, that share an index and the attributes that no datum changes."""

    fixed: dict[str, BufferAttribute]
    geometries: dict[int, BufferGeometry] = field(default_factory=dict)
    # The vertices and split points that ``fixed`` was made for.
    placing: tuple[bytes, ...] = ()
    # The bytes of all the arrays.
    size: int = 0


def _attributes(arrays: dict[str, np.ndarray]) -> dict[str, BufferAttribute]:
    return {name: BufferAttribute(array, normalized=False) for name, array in arrays.items()}


class Geometries:
    """A bounded cache. Changes to arrays already sent are listed, for the caller to make."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, _GeometrySet] = {}

    def surface(self, number: int, panel: Panel, changes: list[Change]) -> BufferGeometry:
        """Meshes with the same triangles share a geometry, so moving a vertex makes no widget."""
        surface, split = panel.surface, split_points(panel.surface)
        key = (surface.mesh.triangles.tobytes(), surface.level, is_twelve_split(split))
        entry = self._entries.pop(key, None)
        placing = (surface.mesh.points.tobytes(), split.tobytes())
        if entry is None:
            entry = _GeometrySet(_attributes(lattice_arrays(panel)))
        elif entry.placing != placing:
            _update(entry.fixed, lattice_arrays(panel), changes)
        self._entries[key], entry.placing = entry, placing
        return _fill(entry, number, str(surface.level), {"field": field_array(panel)}, changes)

    def marks(self, number: int, panel: Panel, changes: list[Change]) -> BufferGeometry:
        arrays = mark_arrays(panel)
        index = arrays.pop("index")
        entry = self._entries.pop(len(index), None)
        self._entries[len(index)] = entry = entry or _GeometrySet(_attributes({"index": index}))
        return _fill(entry, number, "marks", arrays, changes)

    def trim(self, shown: Iterable[BufferGeometry]) -> None:
        """Close the least recently shown geometries until the cache is within its bounds."""
        in_use = set(shown)
        for key, entry in list(self._entries.items()):
            size = sum(kept.size for kept in self._entries.values())
            if len(self._entries) <= MAX_ENTRIES and size <= MAX_BYTES:
                return
            if in_use.isdisjoint(entry.geometries.values()):
                close_all(self._entries.pop(key).geometries)

    def close(self) -> None:
        close_all([[entry.geometries, entry.fixed] for entry in self._entries.values()])
        self._entries.clear()


def _fill(
    entry: _GeometrySet,
    number: int,
    name: str,
    arrays: dict[str, np.ndarray],
    changes: list[Change],
) -> BufferGeometry:
    if number not in entry.geometries:
        attributes = entry.fixed | _attributes(arrays)
        entry.geometries[number] = BufferGeometry(attributes=attributes, name=name)
        parts = {a for geometry in entry.geometries.values() for a in geometry.attributes.values()}
        entry.size = sum(attribute.array.nbytes for attribute in parts)
    _update(entry.geometries[number].attributes, arrays, changes)
    return entry.geometries[number]


def _update(
    attributes: Mapping[str, BufferAttribute], arrays: dict[str, np.ndarray], changes: list[Change]
) -> None:
    for name, array in arrays.items():
        # As bytes, so that NaN equals NaN.
        if attributes[name].array.tobytes() != array.tobytes():
            changes.append((attributes[name], "array", array))
