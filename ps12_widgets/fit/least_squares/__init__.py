"""Penalised least squares: a small spline near many noisy values."""

from __future__ import annotations

from .surface import LeastSquaresFit, least_squares

__all__ = ["LeastSquaresFit", "least_squares"]
