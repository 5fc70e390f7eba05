"""The key to worksheet 6: a surface from real data."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y
from ps12_widgets.view.drawing.terrain import terrain_sample
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers

_BUILT_ON, _KEPT_BACK = 200, 100


@lru_cache(maxsize=1)
def _survey(student: str) -> tuple[np.ndarray, ...]:
    """The points and heights to build on, and those to test with."""
    terrain = terrain_sample()
    rows = Draw(student, "survey").sample(range(len(terrain.values)), _BUILT_ON + _KEPT_BACK)
    parts = rows[:_BUILT_ON], rows[_BUILT_ON:]
    return tuple(column[part] for part in parts for column in (terrain.points, terrain.values))


def _terraces(points: np.ndarray, heights: np.ndarray) -> ps.Spline:
    """The spline with these heights at the vertices, and 0 for all its other data."""
    mesh = ps.Triangulation(points)
    return ps.Spline(mesh, np.outer(heights, np.eye(10)[0]), np.zeros((len(mesh.edges), 3)))


def _rms(predicted: np.ndarray, measured: np.ndarray) -> float:
    errors = (predicted - measured)[~np.isnan(predicted)]
    return float(np.linalg.norm(errors) / np.sqrt(len(errors)))


def what_is_estimated(draw: Draw) -> Numbers:
    survey = _survey(draw.student)
    land = _terraces(*survey[:2])
    at_vertices = land.vertex_data.size - _BUILT_ON
    estimated = at_vertices + land.edge_data.size
    return Numbers(
        estimated,
        tolerance=0,
        given=dict(zip(("points", "heights", "test_points", "test_heights"), survey, strict=True)),
        mistakes={
            "That counts all the data. The heights are measured, and need no estimate.": (
                estimated + _BUILT_ON
            ),
            "The edges have data too.": at_vertices,
            "V − E + T = 2 counts the outside as a face. Without it, the sum is 1.": estimated - 3,
        },
        hints=[
            "There are ten data at each vertex, and three on each edge. Which are known?",
            "Euler's formula, for a mesh with no holes, is V − E + T = 1.",
        ],
        moral="That is some 18 estimates for each measurement, so how they are made matters.",
    )


def root_mean_square(draw: Draw) -> Function:
    def trial(count: int, outside: int = 0) -> tuple[np.ndarray, np.ndarray]:
        measured = np.array(draw.numbers(count, 10, 30), float)
        predicted = measured + draw.numbers(count, -4, 6)
        predicted[1 : 1 + outside] = np.nan
        return predicted, measured

    return Function(
        _rms,
        trials=[trial(2), trial(4), trial(4, 1), trial(6, 2)],
        mistakes={
            "One NaN spoils the whole mean. Leave those points out.": (
                lambda p, m: np.sqrt(np.mean((p - m) ** 2))
            ),
            "The square root is missing.": lambda p, m: _rms(p, m) ** 2,
            "That is the mean size of the errors. Square, then average, then take the root.": (
                lambda p, m: np.nanmean(np.abs(p - m))
            ),
            "Divide by the number of points that you used, and not by all of them.": (
                lambda p, m: np.sqrt(np.nansum((p - m) ** 2) / len(p))
            ),
            "A standard deviation forgives an error that is the same everywhere.": (
                lambda p, m: np.nanstd(p - m)
            ),
        },
        hints=[
            "Read the name backwards: square, mean, root.",
            "np.nanmean takes a mean that skips NaN.",
        ],
        moral="It is in the units of the data, and weighs large errors most.",
    )


def errors_at_unseen_points(draw: Draw) -> Numbers:
    points, heights, test_points, test_heights = _survey(draw.student)
    plain = np.full(_KEPT_BACK, heights.mean())
    guesses = plain, _terraces(points, heights)(*test_points.T)
    return Numbers(
        tuple(_rms(guess, test_heights) for guess in guesses),
        mistakes={
            "Those are the errors at the points that the surfaces were built on. Use the others.": (
                (heights.std(), 0)
            ),
            "Those are the largest errors. Use your function from exercise 2.": (
                tuple(np.nanmax(np.abs(guess - test_heights)) for guess in guesses)
            ),
        },
        hints=[
            "The plain predicts heights.mean() at every test point.",
            "Give rms_error each surface's values at the test points, and test_heights.",
        ],
        moral="Now try land. Whatever it gains on the terraces, it owes to its estimates.",
    )


def angle_of_the_slope(draw: Draw) -> Function:
    def slope(surface: ps.Spline, x: float, y: float) -> Any:
        return np.linalg.norm(surface.jet(x, y)[1:3])

    land = ps.Spline.from_function(ps.meshes.square(1), "x^2 y - y^3")
    plane = ps.Spline.from_function(ps.meshes.square(1), "0.3x - 0.4y")
    places = [(draw.randint(1, 9) / 10, draw.randint(1, 9) / 10) for _ in range(3)]
    return Function(
        lambda *place: np.degrees(np.arctan(slope(*place))),
        trials=[(plane, 0.5, 0.5), *((land, *place) for place in places)],
        mistakes={
            "That angle is in radians.": lambda *place: np.arctan(slope(*place)),
            "That is the slope, a rise over a run. Turn it into an angle.": slope,
            "A slope is the tangent of the angle, so np.arctan is missing.": (
                lambda *place: np.degrees(slope(*place))
            ),
            "That is the slope towards the east. The steepest way up is along the gradient.": (
                lambda surface, x, y: np.degrees(np.arctan(surface(x, y, "x")))
            ),
        },
        hints=[
            "The steepest slope is the length of the gradient. The first trial is z = 0.3x − 0.4y.",
            "np.hypot, np.arctan and np.degrees do the rest.",
        ],
        moral="On a C² surface, the lines of steepest descent have no kinks.",
    )


def mean_height(draw: Draw) -> Function:
    ramp = ps.Spline.from_function(ps.meshes.triangle(), f"{3 * draw.randint(1, 9)} x")
    bowl = ps.Spline.from_function(ps.meshes.hexagon(), "x^2 + y^2")
    points, measured, *_ = _survey(draw.student)
    return Function(
        lambda surface: surface.integral() / surface.mesh.areas.sum(),
        trials=[(ramp,), (bowl,), *((_terraces(points[:n], measured[:n]),) for n in (5, 12))],
        mistakes={
            "That is the mean at the vertices, in which crowded points count too much.": (
                lambda surface: surface.vertex_data[:, 0].mean()
            ),
            "That is the volume. Spread it over the area.": ps.Spline.integral,
            "The mesh covers less than the rectangle round it.": (
                lambda surface: surface.integral() / np.ptp(surface.mesh.points, axis=0).prod()
            ),
        },
        hints=[
            "Levelling keeps the volume, which is the integral of the height.",
            "surface.mesh.areas has one area for each triangle.",
        ],
        moral="The integral takes no sampling: a piece's mean is the mean of its B-coefficients.",
    )


def curvature_of_a_patch(draw: Draw) -> Exact:
    a, b, c = draw.numbers(3, -4, 4)
    f = a * X**2 + b * X * Y + c * Y**2
    top, bottom = 4 * a * c - b * b, 1 + f.diff(X) ** 2 + f.diff(Y) ** 2
    shape = "pass" if top < 0 else "hollow" if a > 0 else "summit"
    return Exact(
        top / bottom**2,
        given={"f": f},
        mistakes={
            "That is K at the origin. Away from it the slopes are not 0.": top,
            "The denominator is squared.": top / bottom,
            "The second derivative of x² is 2.": (a * c - b * b) / bottom**2,
        },
        hints=[
            "The three second derivatives are constants, and the two slopes are linear.",
            "Put them into the formula as they are. There is no need to multiply out.",
        ],
        moral=f"K is {'negative' if top < 0 else 'positive'}, and this is a {shape}.",
    )


EXERCISES = (
    what_is_estimated,
    root_mean_square,
    errors_at_unseen_points,
    angle_of_the_slope,
    mean_height,
    curvature_of_a_patch,
)
