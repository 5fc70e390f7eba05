"""Penalised least squares: a small spline near many noisy values."""

from .surface import LeastSquaresFit, least_squares

__all__ = ["LeastSquaresFit", "least_squares"]
