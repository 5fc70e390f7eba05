"""``Spline`` and what it computes, the elements that it is made of, and ``Space``."""
