"""Elements from a description: whether the data determine a spline, and how the pieces join."""
