"""The fit of one column of values, from the choice of its metric to the data of its spline."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .build import build_spline
from .local.kernels import CUBIC, LADDER, Kernel
from .local.layout import Layout
from .local.metric import Metric
from .local.neighbourhoods import Cover
from .model.choice import Contest
from .model.distance import MOST_STRETCH, likeliest_metric
from .model.evidence import CLEAR, has_like_extents
from .model.lines import closing_of_gaps
from .model.reason import describe_error, describe_method, describe_metric, describe_spike
from .model.setup import Setup
from .model.smoothing import denoise
from .progress import Progress


@dataclass(frozen=True)
class Component:
    """The spline for one column of values, and how it was made."""

    vertex_data: np.ndarray
    edge_data: np.ndarray
    method: str
    reason: str
    expected_error: float


class ColumnFit:
    """A fit in two steps, as columns share a mesh that depends on the metrics of them all.

    Making it chooses the `metric`, and `finish` does the rest once the mesh is known.
    """

    def __init__(self, setup: Setup, values: np.ndarray, method: str, progress: Progress) -> None:
        self.setup, self.values, self.method, self.progress = setup, values, method, progress
        # The work is done on heights between -1 and 1.
        given = values[setup.used]
        self.middle = given.max() / 2 + given.min() / 2
        self.size = np.abs(given - self.middle).max() or 1.0
        self.heights = (given - self.middle) / self.size
        self.metric, self._kernels = setup.plain, list(LADDER)
        self._contest: Contest | None = None
        # The error found between lines of points, before they were moved together.
        self._error_in_gaps = 0.0
        if method != "energy":
            self.metric, self._contest = self._choose_metric()
        if method == "auto" and self._contest:
            unslanted = replace(self.metric, matrix=setup.plain.matrix)
            closing = closing_of_gaps(self._contest, unslanted(setup.points[setup.used]))
            if closing is not None:
                self.metric = replace(unslanted, matrix=unslanted.matrix @ closing)
                self._error_in_gaps = self._contest.model.in_gaps**0.5
                self._kernels, self._contest = [CUBIC], None

    def _choose_metric(self) -> tuple[Metric, Contest]:
        """The metric, and the contest of kernels in it.

        Likelihood proposes a metric, and cross-validation must confirm it, as a few wild values
        can mislead the likelihood.
        """
        setup, plain = self.setup, self.setup.plain
        usual = self._hold_contest(plain, plain) if has_like_extents(setup.box) else None
        if usual and not usual.winner.is_singular:
            return plain, usual  # Nothing suggests that distances mislead.
        metric = likeliest_metric(setup.points[setup.used], self.heights, plain)
        contest = usual if usual and metric is plain else self._hold_contest(metric, metric)
        # Face value gets the benefit of the doubt, unless the data are narrower than any map.
        if metric is not plain and np.linalg.cond(plain.matrix) <= MOST_STRETCH:
            usual = usual or self._hold_contest(plain, metric)
            if not contest.clearly_beats(usual):
                metric, contest = plain, usual
        return metric, contest

    def _hold_contest(self, metric: Metric, metric_of_mesh: Metric) -> Contest:
        layout, cover = self.setup.mesh_for([metric_of_mesh])
        moved = self.setup.on(layout, metric)
        return Contest(cover, moved, self.heights[:, None], self.method, self.progress)

    def finish(
        self, layout: Layout, cover: Cover, gradients: np.ndarray, smoothing: float | str
    ) -> tuple[Component, str]:
        """The component on a layout, and a warning about it or else an empty string."""
        setup, size, method = self.setup, self.size, self.method
        metric, values = setup.on(layout, self.metric), np.nan_to_num(self.values)
        heights, kernels = self.heights, self._kernels
        notes = [] if self.metric is setup.plain else [describe_metric(self.metric)]
        if smoothing:
            misfit = None if isinstance(smoothing, str) else smoothing / size
            points = metric(cover.mesh.points) if metric else cover.mesh.points
            smoothed = denoise(cover, points, heights, misfit, self.progress)
            moved = np.std(smoothed.values - heights)
            is_slight = CLEAR**2 * moved < smoothed.left_out
            notes.append(f"Smoothing moved the values by {size * moved:.3g} RMS.")
            heights, values[setup.used] = smoothed.values, self.middle + size * smoothed.values
            # Smoothed values look smoother than the field that they stand for.
            is_rough = smoothed.kernel.is_singular and method in ("auto", "rough")
            if misfit is None and is_rough and not is_slight:
                kernels = [k for k in kernels if k.power <= smoothed.kernel.power] or kernels

        # Where only some slopes are known, a fit to the heights alone supplies the others.
        slopes = gradients[setup.used] / layout.scale / size
        is_known = ~np.isnan(slopes)
        if not is_known.all():
            choice = self._contest_for(cover, metric, heights[:, None], kernels).choose()
            spline, spike = build_spline(
                layout.mesh, choice, np.zeros_like(is_known), method, self.progress
            )
            slopes = np.where(is_known, slopes, spline.vertex_data[: len(slopes), 1:3])
        if is_known.any():
            columns = np.column_stack([heights, slopes])
            choice = self._contest_for(cover, metric, columns, kernels).choose()
            spline, spike = build_spline(layout.mesh, choice, is_known, method, self.progress)

        vertex_data, edge_data = (size * table for table in layout.to_user(spline))
        vertex_data[:, 0] += self.middle
        vertex_data[: len(values), 0] = values
        expected = np.maximum(choice.expected_error, self._error_in_gaps)
        if smoothing:
            # The fit to the smoothed values knows of the gaps, and the smoothing of the noise.
            expected = np.hypot(expected, moved)
            expected = expected if is_slight else np.fmax(expected, smoothed.left_out)
        warning = ""
        if spike:
            point, height = spike.point / layout.scale + layout.offset, size * spike.height
            warning = describe_spike(point, self.middle + height, spike.count, values[setup.used])
        method, why = describe_method(method, choice)
        reason = " ".join([why, *notes, describe_error(size * expected), warning]).strip()
        component = Component(vertex_data, edge_data, method, reason, float(size * expected))
        # Whoever asks for "smooth" asks for its swings, as the terrain worksheet does.
        return component, "" if self.method == "smooth" else warning

    def _contest_for(
        self, cover: Cover, metric: Metric | None, columns: np.ndarray, kernels: list[Kernel]
    ) -> Contest:
        """A contest for these columns: the one already held, if it was the same."""
        held = self._contest
        if held and held.data.cover is cover and np.array_equal(held.data.values, columns):
            return held
        return Contest(cover, metric, columns, self.method, self.progress, kernels)
