"""The live scene's camera, for still pictures."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ..drawing.arrays import AZIMUTH, eye_at

_DISTANCE = float(np.linalg.norm(eye_at(AZIMUTH)))


class Camera:
    """Looks at a box from the direction ``eye``, and fits it between two corners of a picture.

    Places in the box run from -1 to 1 along each axis; ``box`` is half its true size.
    """

    def __init__(self, eye: np.ndarray, box: np.ndarray, low: ArrayLike, high: ArrayLike) -> None:
        toward = eye / np.linalg.norm(eye)
        azimuth = np.arctan2(toward[1], toward[0])
        right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
        self.box, self.axes = box, np.array([right, np.cross(toward, right), toward])
        self._focal, self._centre = 1.0, np.zeros(2)
        outline = self.project(list(product((-1, 1), repeat=3)))[:, :2]
        self._focal = (np.subtract(high, low) / np.ptp(outline, axis=0)).min()
        middle = (outline.min(axis=0) + outline.max(axis=0)) / 2
        self._centre = np.add(low, high) / 2 - self._focal * middle

    def turned(self, places: ArrayLike) -> np.ndarray:
        """Places (..., 3) along the camera's right, up and backward axes."""
        return np.asarray(places) * self.box @ self.axes.T

    def project(self, places: ArrayLike) -> np.ndarray:
        """Places (..., 3) as x and y in the picture, and a nearness that is linear in those."""
        seen = self.turned(places)
        away = _DISTANCE - seen[..., 2:]
        plane = self._centre + self._focal * seen[..., :2] / away
        return np.concatenate([plane, _DISTANCE**2 / away], axis=-1)

    def directions_to_eye(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """From what is seen at places in the picture, as (3, n) and of any length."""
        return np.array([self._centre[0] - x, self._centre[1] - y, np.full(len(x), self._focal)])
