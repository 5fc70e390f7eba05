"""Only for pickles made by release 0.1. The mesh for ``domain=`` is made in extension/."""

from __future__ import annotations

from ..numerics.immutable import Immutable


class Domain(Immutable):
    """The mesh of a fitted spline, as release 0.1 pickled it. Loading drops it."""
