"""Several splines on one mesh, evaluated together as a vector or a complex number."""

from __future__ import annotations

import math
from collections.abc import Sequence
from os import PathLike
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.triangulation import Triangulation
from ..numerics.immutable import Immutable
from .spline import Spline

Component = TypeVar("Component", bound=Spline, covariant=True)


class VectorSpline(Immutable, Generic[Component]):
    """A surface with several values at each point, or complex ones.

    ``ps.interpolate`` and ``ps.load`` make these. Index one as you would index the array of its
    values at one point: ``s[i]`` is the surface of the i-th value, and ``s[i, j]`` that of one
    entry of a matrix. ``s.real`` and ``s.imag`` are the parts of a complex surface. A part with
    one real value is a ``Spline``, which can be refined, plotted and exported.

    Attributes
    ----------
    components : tuple of Spline
        All the real splines in order, with each imaginary part after its real part.
    shape : tuple of int
        The shape of the value at one point: (k,) for k values, (2, 2) for a 2 × 2 matrix, and ()
        for one complex number.
    is_complex : bool
        Whether the values are complex.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> corners = [(0, 0), (1, 0), (0, 1)]
    >>> wind = ps.interpolate(corners, [(0, 4), (2, 4), (0, 8)])
    >>> wind(0.5, 0.25).round(6).tolist()
    [1.0, 5.0]
    >>> u, v = wind
    >>> isinstance(u, ps.Spline)
    True
    """

    def __init__(
        self, components: Sequence[Component], shape: tuple[int, ...], is_complex: bool
    ) -> None:
        self.components, self.shape, self.is_complex = tuple(components), shape, is_complex

    @property
    def mesh(self) -> Triangulation:
        """The mesh that all the components share."""
        return self.components[0].mesh

    @property
    def real(self) -> Component | Self:
        """The real part."""
        return self._part(self.components[::2], self.shape, False) if self.is_complex else self

    @property
    def imag(self) -> Component | Self:
        """The imaginary part of a complex surface."""
        if not self.is_complex:
            raise AttributeError("the values are real, so the surface has no imaginary part")
        return self._part(self.components[1::2], self.shape, False)

    def __getitem__(self, index: Any) -> Component | Self:
        if not self.shape:
            raise TypeError("the surface has one complex value; its parts are .real and .imag")
        count = math.prod(self.shape)
        picked = np.arange(count).reshape(self.shape)[index]
        if not picked.size:
            raise IndexError(f"the index picks none of the surface's {count} values")
        parts = np.arange(len(self.components)).reshape(count, -1)[picked]
        return self._part([self.components[k] for k in parts.flat], picked.shape, self.is_complex)

    def __call__(
        self, x: ArrayLike, y: ArrayLike | None = None, derivative: str | None = None
    ) -> np.ndarray:
        """Evaluate the values, or one derivative of them, at points.

        Parameters
        ----------
        x, y : float or array
            The points, in any form that a ``Spline`` takes: also ``s(points)`` and ``s((X, Y))``.
        derivative : str, optional
            One letter for each differentiation, up to three: "x", "xy" or "xxy", for example.

        Returns
        -------
        (..., k) array
            The axes of the points, followed by those of ``shape``.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.interpolate([(0, 0), (1, 0), (0, 1)], [1, 3, 1 + 4j])
        >>> complex(s(0.5, 0.25).round(6))
        (2+1j)
        """
        return self._joined([spline(x, y, derivative) for spline in self.components])

    def gradient(self, x: ArrayLike, y: ArrayLike | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Evaluate the two first derivatives at points.

        Parameters
        ----------
        x, y : float or array
            The points, as for calling the surface.

        Returns
        -------
        fx, fy : (..., k) array

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.interpolate([(0, 0), (1, 0), (0, 1)], [(0, 4), (2, 5), (3, 8)])
        >>> [part.round(6).tolist() for part in s.gradient(0.25, 0.25)]
        [[2.0, 1.0], [3.0, 4.0]]
        """
        fx, fy = zip(*(spline.gradient(x, y) for spline in self.components), strict=True)
        return self._joined(fx), self._joined(fy)

    def jet(self, x: ArrayLike, y: ArrayLike | None = None) -> np.ndarray:
        """Evaluate the values and all their derivatives up to the third at points.

        Parameters
        ----------
        x, y : float or array
            The points, as for calling the surface.

        Returns
        -------
        (..., k, 10) array
            For each component, f, fx, fy, fxx, fxy, fyy, fxxx, fxxy, fxyy, fyyy.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.interpolate([(0, 0), (1, 0), (0, 1)], [(0, 4), (2, 5), (3, 8)])
        >>> s.jet([0.1, 0.2, 0.3], 0.25).shape
        (3, 2, 10)
        """
        jets = self._joined([spline.jet(x, y) for spline in self.components])
        return np.moveaxis(jets, -1 - len(self.shape), -1)

    def integral(self) -> np.ndarray:
        """Integrate each component over the mesh.

        Returns
        -------
        (k,) array

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.interpolate([(0, 0), (1, 0), (0, 1)], [(2, 0), (2, 6), (2, 12)])
        >>> s.integral().round(6).tolist()
        [1.0, 3.0]
        """
        return self._joined([spline.integral() for spline in self.components])

    def save(self, path: str | PathLike[str]) -> None:
        """Write all the components to one file, which ``ps.load`` reads.

        Parameters
        ----------
        path : str or path
            The file to write; ``.ps12`` is the usual suffix.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.interpolate([(0, 0), (1, 0), (0, 1)], [1, 3, 4j]).save("wave.ps12")
        >>> ps.load("wave.ps12").is_complex
        True
        """
        from ..io.saved.store import save

        save(self, path)

    def _part(
        self, components: Sequence[Component], shape: tuple[int, ...], is_complex: bool
    ) -> Component | Self:
        return type(self)(components, shape, is_complex) if shape or is_complex else components[0]

    def _joined(self, results: Sequence[Any]) -> Any:
        """One array from a result for each component, with the axes of the values last."""
        stacked = np.empty((*np.shape(results[0]), len(results)))
        for index, result in enumerate(results):
            stacked[..., index] = result
        values = stacked.view(complex) if self.is_complex else stacked
        return values.reshape(stacked.shape[:-1] + self.shape)[()]

    def __repr__(self) -> str:
        count, kind = math.prod(self.shape), "complex" if self.is_complex else "real"
        return (
            f"VectorSpline({count} {kind} value{'s' * (count != 1)} at each point; "
            f"{len(self.mesh.points)} vertices, {len(self.mesh.triangles)} triangles)"
        )
