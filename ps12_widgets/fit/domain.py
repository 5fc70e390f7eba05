"""Only for old pickles. The mesh for ``domain=`` is made in extension/."""

from __future__ import annotations

from ..numerics.immutable import Immutable


class Domain(Immutable):
    """The mesh of a fitted spline, as old pickles hold it. Loading drops it."""
