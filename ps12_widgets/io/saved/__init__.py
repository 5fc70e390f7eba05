"""The ``.ps12`` format, which holds a spline whole."""
