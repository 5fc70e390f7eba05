"""Choosing the kernel of the local fits by cross-validation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..local.hermite import LocalFits
from ..local.kernels import LADDER, QUINTIC, THIN_PLATE, Kernel
from ..local.metric import Metric
from ..local.neighbourhoods import Cover
from ..progress import Progress
from .evidence import CLEAR, sample
from .gaps import Gaps
from .spectrum import LEAST_SQUARE
from .trials import Measured, Trial, inner_mean

# Each method's kernels, with a factor on their mean squared errors. The first wins a tie.
CANDIDATES: dict[str, Mapping[Kernel, float]] = {
    # Of two kernels that predict alike, the smoother gives the better derivatives.
    "auto": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER)},
    "rough": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER) if kernel.is_singular},
    # Only the last kernel reproduces quintics, so it is given up only where it fails outright.
    "smooth": {LADDER[-1]: 1} | dict.fromkeys(LADDER[3:-1], 1e3),
    "energy": {THIN_PLATE: 1},
}


@dataclass(frozen=True)
class Model:
    """A kernel, its nugget, and its mean squared error in the gaps, or 0 if that was not needed."""

    kernel: Kernel
    nugget: float
    in_gaps: float


@dataclass(frozen=True)
class Choice:
    """Local fits to some columns, the kernel of most of them, and their RMS error at a new point.

    If `is_noisy`, the fits pass near the values and not through them. If `is_shapely`, they
    predict so much better than the roughest kernel that their peaks and pits can be believed.
    """

    fits: LocalFits
    columns: np.ndarray
    kernel: Kernel
    expected_error: float
    is_noisy: bool
    is_shapely: bool


class Contest:
    """Those kernels of a method that are among `kernels`, compared on a sample of neighbourhoods.

    `values` has shape (V, columns). `winner` is the best kernel to pass through them, and `typical`
    holds each kernel's mean squared error in a typical neighbourhood, times its factor.
    """

    def __init__(
        self,
        cover: Cover,
        metric: Metric | None,
        values: np.ndarray,
        method: str,
        progress: Progress,
        kernels: Sequence[Kernel] = LADDER,
    ) -> None:
        self.metric, self.method, self.progress = metric, method, progress
        self.data = Measured(
            cover, metric(cover.mesh.points) if metric else cover.mesh.points, values
        )
        self._factors = {k: factor for k, factor in CANDIDATES[method].items() if k in kernels}
        self._trials = {
            i: self._try_all(i) for i in progress(sample(len(cover)), "Comparing kernels")
        }
        # The geometric mean picks the best kernel for most regions, whatever a few others need.
        self.typical = np.exp(np.log([self._scores(t) for t in self._trials.values()]).mean(axis=0))
        self.winner = list(self._factors)[self.typical.argmin()]

    @cached_property
    def gaps(self) -> Gaps:
        return Gaps(self.data)

    @cached_property
    def model(self) -> Model:
        """The winner, unless the quintic kernel with a nugget does better in the gaps.

        Along a line of close points, even the rounding of the values makes a rough kernel win,
        though it sags between the lines. A smoother kernel than the quintic would swing there.
        """
        if not self.metric and not self.gaps.are_wide:
            return Model(self.winner, 0.0, 0.0)
        own = Model(self.winner, 0.0, self.gaps.error(self.winner))
        if (
            self.method != "auto"
            or QUINTIC not in self._factors
            or self.winner.power > QUINTIC.power
        ):
            return own
        noisy = Model(QUINTIC, *self.gaps.with_noise(QUINTIC))
        # Only the plain model gets the benefit of the doubt, and one with a metric is not that.
        return noisy if (1 if self.metric else CLEAR) * noisy.in_gaps < own.in_gaps else own

    def clearly_beats(self, other: Contest) -> bool:
        """Whether the model predicts clearly better than that of a contest in another metric."""
        if self.model.nugget:
            theirs = other.model.in_gaps or other.gaps.error(other.winner)
            return CLEAR * self.model.in_gaps < theirs
        return CLEAR * self.typical.min() < other.typical.min()

    def choose(self) -> Choice:
        """Fit the model to every neighbourhood."""
        cover, model = self.data.cover, self.model
        trials = [self._fit(i) for i in self.progress(range(len(cover)), "Fitting neighbourhoods")]
        scores = np.array([trial.score for trial in trials])
        fits = LocalFits(cover, self.metric, [trial.fit for trial in trials], np.sqrt(scores))

        left_out = np.empty(len(self.data.points))
        for neighbourhood, trial in zip(cover.neighbourhoods, trials, strict=True):
            left_out[neighbourhood.core] = trial.left_out
        expected = inner_mean(cover, left_out)
        if self.gaps.are_wide:
            expected = max(expected, model.in_gaps)
            if not model.kernel.is_singular:
                # Such a kernel may bridge a hole in a line far better than the gap beside it.
                expected = max(expected, np.nan_to_num(scores, posinf=0).mean())

        is_noisy = model.nugget > 0
        is_shapely = is_noisy or self.method in ("smooth", "energy")
        is_shapely |= bool(CLEAR**2 * self.typical.min() < self.typical[0])
        error = float(np.sqrt(expected))
        return Choice(fits, self.data.values, model.kernel, error, is_noisy, is_shapely)

    def _fit(self, index: int) -> Trial:
        """The model's fit, unless it is a smooth kernel that rings here, as it does at a cliff.

        The sign of that is an error larger than the worst kernel makes in a typical region.
        """
        kernel, nugget, known = self.model.kernel, self.model.nugget, self._trials.get(index)
        trial = known[kernel] if known and not nugget else self.data.trial(index, kernel, nugget)
        worst = (self.typical / list(self._factors.values())).max()
        if kernel.is_singular or trial.score <= CLEAR * worst:
            return trial
        trials = known or self._try_all(index)
        best = list(trials.values())[self._scores(trials).argmin()]
        return best if CLEAR * best.score < trial.score else trial

    def _try_all(self, index: int) -> dict[Kernel, Trial]:
        return {kernel: self.data.trial(index, kernel) for kernel in self._factors}

    def _scores(self, trials: dict[Kernel, Trial]) -> np.ndarray:
        found = np.array([trials[k].score * factor for k, factor in self._factors.items()])
        # With too few points to judge a kernel, "smooth" takes it and other methods pass it over.
        unjudged = LEAST_SQUARE if self.method == "smooth" else 1e200
        return np.nan_to_num(found, posinf=unjudged, nan=1e200)
