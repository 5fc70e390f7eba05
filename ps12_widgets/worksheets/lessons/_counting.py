"""The grid of squares that several worksheets count on."""

from __future__ import annotations

from typing import NamedTuple

from ps12_widgets.worksheets import Draw


class Grid(NamedTuple):
    """Rows and columns of squares, each cut by a diagonal."""

    rows: int
    columns: int

    @classmethod
    def drawn(cls, draw: Draw) -> Grid:
        return cls(*draw.numbers(2, 2, 9))

    @property
    def vertices(self) -> int:
        return (self.rows + 1) * (self.columns + 1)

    @property
    def triangles(self) -> int:
        return 2 * self.rows * self.columns

    @property
    def edges(self) -> int:
        return self.vertices + self.triangles - 1
