"""The pythreejs geometries of a scene, kept so that the browser is sent no array twice."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from ipywidgets import Widget

from ..components.closing import close_all
from ..drawing.arrays import field_array, lattice_arrays, mark_arrays, split_points
from ..drawing.panels import Panel
from .three import BufferAttribute, BufferGeometry

MAX_ENTRIES = 24
MAX_BYTES = 2**26

# A trait of a widget and its next value.
Change = tuple[Widget, str, Any]


@dataclass
class _Entry:
    """Geometries, by panel, that share an index and the attributes that never change."""

    fixed: dict[str, BufferAttribute]
    geometries: dict[int, BufferGeometry] = field(default_factory=dict)
    # Kept alive because its id is in the key.
    mesh: object = None

    def size(self) -> int:
        parts = {id(a): a for g in self.geometries.values() for a in g.attributes.values()}
        return sum(attribute.array.nbytes for attribute in parts.values())


def _attributes(arrays: dict[str, np.ndarray]) -> dict[str, BufferAttribute]:
    return {name: BufferAttribute(array, normalized=False) for name, array in arrays.items()}


class Geometries:
    """A bounded cache. Changes to arrays already sent are listed, for the caller to make."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, _Entry] = {}

    def surface(self, number: int, panel: Panel, changes: list[Change]) -> BufferGeometry:
        surface = panel.surface
        key = (id(surface.mesh), surface.level, split_points(surface).tobytes())
        entry = self._entries.pop(key, None)
        self._entries[key] = entry = entry or _Entry(
            _attributes(lattice_arrays(panel)), mesh=surface.mesh
        )
        return _fill(entry, number, str(surface.level), {"field": field_array(panel)}, changes)

    def marks(self, number: int, panel: Panel, changes: list[Change]) -> BufferGeometry:
        arrays = mark_arrays(panel)
        index = arrays.pop("index")
        entry = self._entries.pop(len(index), None)
        self._entries[len(index)] = entry = entry or _Entry(_attributes({"index": index}))
        return _fill(entry, number, "marks", arrays, changes)

    def trim(self, in_use: list[BufferGeometry]) -> None:
        """Close the least recently shown geometries until the cache is within its bounds."""
        sizes = {key: entry.size() for key, entry in self._entries.items()}
        for key, entry in list(self._entries.items()):
            if len(sizes) <= MAX_ENTRIES and sum(sizes.values()) <= MAX_BYTES:
                return
            if not any(geometry in in_use for geometry in entry.geometries.values()):
                del sizes[key]
                close_all(self._entries.pop(key).geometries)

    def close(self) -> None:
        close_all([[entry.geometries, entry.fixed] for entry in self._entries.values()])
        self._entries.clear()


def _fill(
    entry: _Entry, number: int, name: str, arrays: dict[str, np.ndarray], changes: list[Change]
) -> BufferGeometry:
    if number not in entry.geometries:
        attributes = entry.fixed | _attributes(arrays)
        entry.geometries[number] = BufferGeometry(attributes=attributes, name=name)
    geometry = entry.geometries[number]
    for key, array in arrays.items():
        attribute = geometry.attributes[key]
        # As integers, so that NaN equals NaN.
        if not np.array_equal(attribute.array.view(np.int32), array.view(np.int32)):
            changes.append((attribute, "array", array))
    return geometry
