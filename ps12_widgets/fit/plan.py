"""What a fit was asked to do, and the work on its points that other values can use again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Complex, Real
from typing import Any

import numpy as np

from ..geometry.triangulation import Triangulation
from .extension.mesh import Extension
from .inputs import Rows, Sites, settle
from .inputs.numbers import listed
from .progress import Progress
from .solve import Setup, Solution, solve

METHODS = ("auto", "smooth", "rough", "energy")


@dataclass(frozen=True)
class Options:
    """The checked options of `interpolate`. `domain` holds the corners of a polygon."""

    method: str
    smoothing: float | str
    rescale: bool
    duplicates: str
    progress: bool | None
    fill_value: complex = np.nan
    domain: np.ndarray | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("method", METHODS), ("duplicates", ("error", "mean"))):
            if not isinstance(given := getattr(self, name), str) or given not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {given!r}")
        amount = self.smoothing
        is_size = isinstance(amount, Real) and not isinstance(amount, bool) and 0 <= amount < np.inf
        if not is_size and not (isinstance(amount, str) and amount == "auto"):
            raise ValueError(
                f'smoothing must be "auto" or the size of the noise, 0 or more, not {amount!r}'
            )
        if not isinstance(self.fill_value, Complex):
            raise ValueError(
                f"fill_value must be one number, not {self.fill_value!r}. To carry the surface "
                "on beyond the points, pass domain=(xmin, xmax, ymin, ymax)"
            )


class Plan:
    """The points, the options and the rows that are `missing`; all else is worked out from them."""

    def __init__(self, sites: Sites, options: Options, missing: np.ndarray) -> None:
        if options.domain is not None and sites.triangles is not None:
            raise ValueError(
                "domain makes its own triangles, so it cannot be used with given ones: pass the "
                "points alone, or leave domain out"
            )
        self.sites, self.options, self.missing = sites, options, missing
        self._extensions: dict[bytes, Extension] = {}

    @cached_property
    def rows(self) -> Rows:
        return settle(self.sites, self.missing)

    @cached_property
    def setup(self) -> Setup:
        return Setup(self.rows.sites.points, self.rows.sites.triangles, self.options.rescale)

    def solve(self, values: np.ndarray, gradients: np.ndarray) -> Solution:
        """Fit values (N, C) and gradients (N, 2, C), which have a row for each row of the input."""
        options, progress = self.options, Progress(self.options.progress)
        values = self.rows.merged(values, "values", options.duplicates)
        gradients = self.rows.merged(
            gradients.reshape(len(gradients), -1), "gradients", options.duplicates
        ).reshape(len(values), 2, -1)
        arguments = self.setup, values, gradients, options.method, options.smoothing, progress
        if (polygon := options.domain) is None:
            return solve(*arguments)
        known = self._extensions
        made: dict[bytes, Extension] = {}

        def extend(metric: np.ndarray) -> Triangulation:
            key, points = metric.tobytes(), self.rows.sites.points
            made[key] = made.get(key) or known.get(key) or Extension(points, polygon, metric)
            return made[key].whole

        solution = solve(*arguments, extend=extend)
        self._extensions = made  # Older ones go, as each set of values may bring a new metric.
        return self._cut(solution, next(e for e in made.values() if e.whole is solution.mesh))

    def _cut(self, solution: Solution, extension: Extension) -> Solution:
        """The part of a solution that is inside the domain."""
        mesh, vertex = extension.inside, self.rows.vertex
        components = [
            replace(
                part,
                vertex_data=part.vertex_data[: len(mesh.points)],
                edge_data=part.edge_data[extension.edges],
            )
            for part in solution.components
        ]
        notes = list(solution.warnings)
        if len(outside := np.flatnonzero((vertex >= 0) & ~np.isin(vertex, mesh.triangles))):
            notes.append(
                f"{len(outside)} of {len(vertex)} points lie outside the domain (rows counted from "
                f"0: {listed(outside)}). They shape the surface, but it does not reach them"
            )
        return Solution(mesh, components, notes)

    def as_plain_data(self) -> dict[str, Any]:
        """The plan as arrays, numbers and text, so that a pickle names none of our classes."""
        return {"sites": vars(self.sites), "options": vars(self.options), "missing": self.missing}

    @staticmethod
    def from_plain_data(data: dict[str, Any]) -> Plan:
        return Plan(Sites(**data["sites"]), Options(**data["options"]), data["missing"])
