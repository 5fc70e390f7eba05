"""Areas and sides in the plane, with the size of their rounding error."""

from __future__ import annotations

import numpy as np

EPSILON = float(np.finfo(float).eps)


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def left(vector: np.ndarray) -> np.ndarray:
    """The vector turned a quarter anticlockwise."""
    return np.stack([-vector[..., 1], vector[..., 0]], axis=-1)


def doubled_areas(corners: np.ndarray) -> np.ndarray:
    """Twice the signed area of triangles (..., 3, 2); positive when anticlockwise."""
    a, b, c = np.moveaxis(corners, -2, 0)
    return cross(b - a, c - a)


def bounds(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    a, b, c = np.moveaxis(corners, -2, 0)
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


def cross_noise(vector: np.ndarray, magnitude: np.ndarray) -> np.ndarray:
    """How far ``cross(vector, p)`` moves when coordinates of this magnitude are rounded."""
    return EPSILON * dot(np.abs(vector), magnitude[..., ::-1])


def is_flat(corners: np.ndarray, roundings: float) -> np.ndarray:
    """Whether a triangle's area is within the error of so many roundings of its coordinates."""
    low, high = bounds(corners)
    noise = cross_noise(high - low, np.maximum(high, -low))
    return np.abs(doubled_areas(corners)) <= roundings * noise
