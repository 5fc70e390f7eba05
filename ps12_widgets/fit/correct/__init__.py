"""Correcting the data of a spline by minimizing quadratic forms over its mesh."""
