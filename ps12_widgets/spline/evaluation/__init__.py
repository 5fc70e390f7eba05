"""Evaluating a spline: at arrays of points, at a single point, and from both sides of an edge."""
