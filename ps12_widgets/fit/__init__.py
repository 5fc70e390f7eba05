"""Surfaces from scattered values: interpolation, smoothing and least squares."""
