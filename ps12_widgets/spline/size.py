"""Limits on the size of a result."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..geometry.lattice import MAX_LEVEL, point_count
from ..numerics.arrays import whole_number

BYTES_PER_POINT = 12 * 8  # x, y and a jet


@dataclass(slots=True)
class Settings:
    """Limits that stop a call before it fills the memory.

    Change one as in ``ps.settings.max_bytes = 8 * 2**30``, or set it to ``math.inf`` for no limit.

    Attributes
    ----------
    max_bytes : int
        The most memory that one result may take. ``Spline.refine`` needs 96 bytes for each point.
    max_exact_points : int
        The most points that ``Spline.refine`` computes with exact numbers, which are far slower.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.settings.max_bytes
    2147483648
    """

    max_bytes: float = 2 * 2**30
    max_exact_points: float = 100_000

    def __setattr__(self, name: str, value: float) -> None:
        if name not in self.__dataclass_fields__:
            known = " and ".join(self.__dataclass_fields__)
            raise AttributeError(f"there is no setting {name!r}: the settings are {known}")
        if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real):
            raise TypeError(f"{name} must be a number, or math.inf for no limit, not {value!r}")
        if not value >= 0:
            raise ValueError(f"{name} must be 0 or more, or math.inf for no limit, not {value}")
        object.__setattr__(self, name, value.item() if isinstance(value, np.generic) else value)


settings = Settings()


def _in_units(size: float) -> str:
    for unit in ("bytes", "KiB", "MiB", "GiB"):
        if size < 1000:
            return f"{size:.3g} {unit}"
        size /= 1024
    return f"{size:,.1f} TiB"


def check_size(n_bytes: float, what: str, advice: str = "") -> None:
    if n_bytes > settings.max_bytes:
        raise ValueError(
            f"{what} would take {_in_units(n_bytes)}, over the limit of "
            f"{_in_units(settings.max_bytes)}. {advice}The limit is ps.settings.max_bytes"
        )


def check_level(level: int, triangles: int, is_exact: bool) -> int:
    """The level as an int, if refining so many triangles to it is within the limits."""
    level = whole_number(level, "level")
    if level > 2 * MAX_LEVEL:
        raise ValueError(
            f"level {level} would make 4^{level} triangles in each triangle of the mesh, over the "
            f"limit of any memory; the highest level is {MAX_LEVEL}"
        )
    points = triangles * point_count(level)
    what = f"level {level} ({points:,} points)"
    check_size(points * BYTES_PER_POINT, what, "Lower the level, or use Spline.blocks(level). ")
    if level > MAX_LEVEL:
        raise ValueError(f"{what} is past the highest level, {MAX_LEVEL}")
    if is_exact and points > settings.max_exact_points:
        raise ValueError(
            f"{what} is over the limit of {settings.max_exact_points:,} points in exact "
            "arithmetic. Use to_float(), or raise ps.settings.max_exact_points"
        )
    return level
