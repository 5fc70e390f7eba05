"""Levels of detail: a coarse spline plus sparse details on the refinements of its mesh."""
