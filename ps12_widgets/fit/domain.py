"""A class that pickles of earlier versions name."""

from ..numerics.immutable import Immutable


class Domain(Immutable):
    """The mesh of a fitted spline, as earlier versions pickled it."""
