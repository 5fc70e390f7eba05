"""A polyharmonic spline through the points of one neighbourhood, and how far to trust it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import blas, lapack
from scipy.spatial.distance import cdist

from ...geometry.plane import EPSILON
from ...scheme.jets import exponents, jet_size
from ..holes import Holes
from .kernels import Kernel

# What is smaller than this share of its natural size is taken for rounding.
_RANK_TOLERANCE = 1e-10
# Sites are needed if they carry this share of some polynomial's sum of squares.
_NEEDED = 1 - 10 * _RANK_TOLERANCE
_X_POWERS, _Y_POWERS = np.array(exponents(5)).T
_ORDERS = _X_POWERS + _Y_POWERS


def _differentiation(lowered: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The matrix that takes monomial coefficients to those of a partial derivative."""
    return lowered * ((lowered[:, None] == lowered - 1) & (other[:, None] == other))


_PARTIALS = np.array(
    [_differentiation(_X_POWERS, _Y_POWERS), _differentiation(_Y_POWERS, _X_POWERS)], dtype=float
)


class Frame:
    """Coordinates in which some points have unit size, centred on the first `core` of them.

    Distances are only scaled. For monomials, a narrow set is also widened to a round one.
    """

    def __init__(self, points: np.ndarray, core: int) -> None:
        self.core, self.centre = core, points[:core].mean(axis=0)
        self.radius = np.abs(points - self.centre).max()
        self.sites = self.local(points)
        _, spread, axes = np.linalg.svd(self.sites, full_matrices=False)
        self.squeeze = axes.T * [spread[0] / s if s > 1e-12 * spread[0] else 0 for s in spread]

    def local(self, points: np.ndarray) -> np.ndarray:
        return (points - self.centre) / self.radius

    def radial(self, kernel: Kernel, local: np.ndarray) -> np.ndarray:
        """The kernel's values (points, sites), with its width scaled as the distances are."""
        scaled = replace(kernel, width=kernel.width / self.radius)
        return scaled(cdist(local, self.sites, "sqeuclidean"))

    def monomials(self, local: np.ndarray, degree: int) -> np.ndarray:
        powers = np.ones((degree + 1, 2, len(local)))
        powers[1:] = self.squeeze.T @ local.T
        np.multiply.accumulate(powers, out=powers)
        terms = slice(jet_size(degree))
        return (powers[_X_POWERS[terms], 0] * powers[_Y_POWERS[terms], 1]).T

    def polynomials(self, degree: int) -> tuple[np.ndarray, np.ndarray]:
        """Polynomials that are orthonormal on the sites: their values and their coefficients.

        Where the sites cannot tell polynomials apart, as on a few lines, the lowest degree wins.
        """
        monomials = self.monomials(self.sites, degree)
        count, terms = monomials.shape
        values, factor = np.linalg.qr(monomials)
        floors = _RANK_TOLERANCE * np.linalg.norm(monomials, axis=0)
        if count >= terms:
            inverse, failed = lapack.dtrtri(factor)
            if not failed and np.abs(inverse.T * floors).max() < 1:
                return values, inverse
        values, coefficients = np.empty((count, 0)), np.empty((terms, 0))
        for d in range(degree + 1):
            block = slice(jet_size(d - 1), jet_size(d))
            new, mix = monomials[:, block], np.eye(terms)[:, block]
            for _ in range(2):
                overlap = values.T @ new
                new, mix = new - values @ overlap, mix - coefficients @ overlap
            left, sizes, right = np.linalg.svd(new, full_matrices=False)
            keep = sizes > floors[block].max()
            values = np.hstack([values, left[:, keep]])
            coefficients = np.hstack([coefficients, mix @ right[keep].T / sizes[keep]])
        return values, coefficients


@dataclass(frozen=True)
class LocalFit:
    """Kernel weights and monomial coefficients, with one column for each set of values."""

    frame: Frame
    kernel: Kernel
    nugget: float
    weights: np.ndarray
    coefficients: np.ndarray
    counts: np.ndarray | int

    def __call__(self, points: np.ndarray) -> np.ndarray:
        """Values of shape (points, columns)."""
        local = self.frame.local(points)
        radial = self.frame.radial(self.kernel, local)
        monomials = self.frame.monomials(local, self.kernel.degree)
        return radial @ self.weights + monomials @ self.coefficients

    def jets(self, points: np.ndarray, blur: np.ndarray, order: int) -> np.ndarray:
        """The derivatives of orders 1 to 2 or 3, after a 0 for the value: (points, ·, columns).

        A kernel with a tip is rounded off within the distance `blur` of each point, if not already.
        """
        local, w = self.frame.local(points), self.weights
        widths = np.maximum(blur[:, None] * (self.kernel.power <= 3), self.kernel.width)
        squares = cdist(local, self.frame.sites, "sqeuclidean")
        squares += (widths / self.frame.radius) ** 2 + 1e-40
        slopes = self.kernel.slopes(squares, order)

        def sums(terms: np.ndarray) -> np.ndarray:
            """The weighted sums over the sites of some terms, and of those times u and times v."""
            moments = terms @ (self.frame.sites.T[..., None] * w)
            return np.vstack([[plain := terms @ w], 2 * (local.T[..., None] * plain - moments)])

        # The derivatives of the squared distance along x and y. Its second derivatives are 2 and 0.
        u, v = (np.subtract.outer(2 * local[:, k], 2 * self.frame.sites[:, k]) for k in (0, 1))
        (one, x, y), (two_u, xx, xy), (two_v, _, yy) = map(
            sums, (slopes[0], slopes[1] * u, slopes[1] * v)
        )
        found = [0 * one, x, y, xx + 2 * one, xy, yy + 2 * one]
        if order == 3:
            (_, xxx, xxy), (_, xyy, yyy) = sums(slopes[2] * u * u), sums(slopes[2] * v * v)
            found += [xxx + 6 * two_u, xxy + 2 * two_v, xyy + 2 * two_u, yyy + 6 * two_v]
        trends = self.frame.monomials(local, self.kernel.degree) @ self._differentiated()
        jets = np.array(found) + trends[: len(found)]
        return jets.swapaxes(0, 1) / self.frame.radius ** _ORDERS[: len(found), None]

    def errors_at(self, points: np.ndarray) -> np.ndarray:
        """The RMS error to expect of a new value at each of some points."""
        system = LocalSystem(self.frame, self.kernel, self.nugget, self.counts)
        return np.sqrt(system.errors(self, self.frame.core, points)[1])

    def _differentiated(self) -> np.ndarray:
        """The monomial coefficients of the nine derivatives, after zeros for the value."""
        size = len(self.coefficients)
        by = (self.frame.squeeze @ _PARTIALS.reshape(2, -1)).reshape(_PARTIALS.shape)[
            :, :size, :size
        ]
        first = by @ self.coefficients
        second = by[[0, 0, 1]] @ first[[0, 1, 1]]
        return np.concatenate(
            [0 * first[:1], first, second, by[[0, 0, 0, 1]] @ second[[0, 1, 2, 2]]]
        )


class LocalSystem:
    """The equations of one kernel on the points of a frame.

    With a `nugget`, the variance of the noise in units of the kernel, the spline smooths the values
    in place of passing through them. Each value may be the mean of some `counts` of measurements.
    """

    def __init__(
        self, frame: Frame, kernel: Kernel, nugget: float = 0, counts: np.ndarray | int = 1
    ) -> None:
        self.frame, self.kernel, self.nugget, self.counts = frame, kernel, nugget, counts
        # The kernel's value at the distance that the frame calls 1.
        self.unit = frame.radius**kernel.power
        self.ridge = nugget / self.unit
        self.basis, self.to_monomials = frame.polynomials(kernel.degree)
        gram = frame.radial(kernel, frame.sites)
        self._at_zero = gram[0, 0]
        gram.flat[:: len(gram) + 1] += self.ridge * (1 / counts - 1)
        self.gram_basis = gram @ self.basis
        # The Gram matrix on the complement of the polynomials, and the identity on them.
        identity = np.eye(self.basis.shape[1])
        half = self.gram_basis - self.basis @ (self.basis.T @ self.gram_basis + identity) / 2
        gram -= np.hstack([self.basis, half]) @ np.hstack([half, self.basis]).T
        self.matrix = gram

    @cached_property
    def factor(self) -> tuple[np.ndarray, float]:
        """The Cholesky factor, and the least shift of the diagonal that let it be found."""
        for shift in EPSILON * 10.0 ** np.arange(1, 20):
            shifted = self.matrix.copy()
            shifted.flat[:: len(shifted) + 1] += shift + self.ridge
            factor, failed = lapack.dpotrf(shifted.T, lower=True, clean=False, overwrite_a=True)
            if not failed:
                return factor, shift
        raise np.linalg.LinAlgError("a local interpolation system is not positive definite")

    def fit(self, values: np.ndarray) -> LocalFit:
        """The spline through values of shape (sites, columns)."""
        rest = self._deflated(self._deflated(values))
        # What rounding leaves of a polynomial is not worth interpolating.
        rounding = 16 * EPSILON * np.abs(values).max(axis=0)
        rest *= np.abs(rest).max(axis=0) > rounding
        weights = self._deflated(lapack.dpotrs(self.factor[0], rest, lower=True)[0])
        trend = self.basis.T @ values - self.gram_basis.T @ weights
        trend *= np.abs(trend) > rounding * len(values) ** 0.5
        return LocalFit(
            self.frame, self.kernel, self.nugget, weights, self.to_monomials @ trend, self.counts
        )

    def errors(
        self, fit: LocalFit, count: int, probes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, float]:
        """Squared errors of prediction, at each of the first `count` sites and at each probe.

        At a site it is the error made when that site is left out (Rippa's formula), or NaN if the
        polynomials cannot do without it. Those errors also calibrate the kriging variance, which
        gives the error to expect of a new value at a probe. That is infinite if no site can be
        left out. The third result is the factor of that calibration.
        """
        at_sites = np.full(count, np.nan)
        spare = np.flatnonzero(np.sum(self.basis[:count] ** 2, axis=1) < _NEEDED)
        if not len(spare):
            return at_sites, np.full(len(probes), np.inf), np.inf
        local = self.frame.local(probes)
        radial = self.frame.radial(self.kernel, local)
        trend = self.frame.monomials(local, self.kernel.degree) @ self.to_monomials
        rest = radial - trend @ self.gram_basis.T
        rows = np.vstack([self.basis[spare], rest @ self.basis]) @ -self.basis.T
        rows[np.arange(len(spare)), spare] += 1
        rows[len(spare) :] += rest
        rows = self._whitened(rows.T).T
        precision, explained = np.split(np.einsum("ij,ij->i", rows, rows), [len(spare)])
        left_out = (fit.weights[spare, 0] / precision) ** 2 + EPSILON**2
        variance = -np.sum(trend * ((radial + rest) @ self.basis), axis=1) - explained
        variance += self._at_zero
        at_sites[spare] = left_out + self._unmet(fit.weights[spare, 0])
        scale = float(np.mean(left_out * precision))
        return at_sites, scale * (np.abs(variance) + self.ridge), scale

    def errors_in_holes(self, fit: LocalFit, holes: Holes) -> tuple[np.ndarray, np.ndarray]:
        """The squared error at the centre of each hole, when all the sites in it are left out.

        It is NaN if the polynomials cannot do without them. The second result is the kriging
        variance there, before it is calibrated.
        """
        whitened = self._whitened(self._deflated(np.eye(len(self.matrix))[:, holes.rows]))
        inverse, place = whitened.T @ whitened, np.zeros(len(self.matrix), np.intp)
        place[holes.rows] = np.arange(len(holes.rows))
        weights = fit.weights[:, 0]
        errors, variances = holes.errors(
            lambda k: inverse[place[k][..., None], place[k][:, None]], weights
        )
        for k, part in enumerate(self.basis[rows] for rows in holes.members):
            if np.vdot(part, part) > _NEEDED and np.linalg.norm(part, 2) ** 2 > _NEEDED:
                errors[k] = np.nan
        return errors**2 + self._unmet(weights[holes.centres]), variances

    def _unmet(self, weights: np.ndarray) -> np.ndarray:
        """A system too ill-conditioned to interpolate smooths instead, which would flatter it.

        So what it misses at the sites counts heavily against it, as this squared error.
        """
        return 10 * (self.factor[1] * weights) ** 2

    def _whitened(self, columns: np.ndarray) -> np.ndarray:
        return blas.dtrsm(1.0, self.factor[0], columns, lower=True, overwrite_b=True)

    def _deflated(self, columns: np.ndarray) -> np.ndarray:
        """The columns less their least-squares polynomials."""
        return columns - self.basis @ (self.basis.T @ columns)
