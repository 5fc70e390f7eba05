"""The key to worksheet 7: control points and least squares."""

from __future__ import annotations

from fractions import Fraction
from math import exp, sqrt

import numpy as np

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers

_DUAL_POINTS = ((1, 2, 2, 4, 5), (2, 2, 2, 4, 5), (2, 2, 3, 4, 5), (2, 2, 3, 5, 5))
_MEASUREMENTS, _NOISE = 400, 0.1


def place_of_a_control_point(draw: Draw) -> Exact:
    corners, numbers = draw.triangle(), draw.choice(_DUAL_POINTS)
    a, b, c = draw.numbers(3, -5, 5)
    f = a * X + b * Y + c
    v1, v2, v3 = np.array(corners) * Fraction(1)
    places = v1, v2, v3, (v1 + v2) / 2, (v2 + v3) / 2
    place, once = (np.mean([places[k - 1] for k in ks], axis=0) for ks in (numbers, set(numbers)))
    point = (*place, place @ [a, b] + c)
    return Exact(
        point,
        given=dict(zip(("v1", "v2", "v3"), corners, strict=True), dual_points=numbers, f=f),
        mistakes={
            "A dual point that is listed twice counts twice in the mean.": (
                (*once, once @ [a, b] + c)
            ),
            "The place is right. The height is the plane's there, with its constant term.": (
                (*point[:2], point[2] - c)
            ),
        },
        hints=[
            "Work out v4 and v5. Then add up the five points, and divide by 5.",
            "The control points of a plane lie in that plane.",
        ],
        moral="So the control points are a rough picture of the surface, and exact for a plane.",
    )


def moving_control_points(draw: Draw) -> Numbers:
    lift, share, wanted = draw.randint(2, 9), draw.randint(11, 39) / 100, draw.randint(2, 9)
    rise = round(lift * share, 2)
    return Numbers(
        (wanted / share, lift - rise),
        given={"lift": lift, "rise": rise, "wanted": wanted},
        mistakes={
            "The surface moves less than the control point, so the lift must be the larger.": (
                (wanted * share, lift - rise)
            ),
            "The other 38 functions do not each have this one's value at p. What is their sum?": (
                (wanted / share, 38 * rise)
            ),
            "The second is the other functions' sum at p. Their heights go up by lift.": (
                (wanted / share, 1 - share)
            ),
        },
        hints=[
            "Raising c_j by d adds d S_j to the surface. So what is S_j at p?",
            "If you raise all 39 control points by lift, the whole surface goes up by lift.",
        ],
        moral="The surface never moves further than its control points do.",
    )


def line_through_four_values(draw: Draw) -> Exact:
    z = draw.numbers(4)
    places = np.array([Fraction(i, 3) for i in range(4)])
    # The line of least squares passes through the mean, with the slope cov(x, z) / var(x).
    mean, offsets = Fraction(sum(z), 4), places - places.mean()
    slope = np.dot(offsets, z) / np.dot(offsets, offsets)
    sums = np.dot(places[::-1], z), np.dot(places, z)
    return Exact(
        (mean - slope / 2, mean + slope / 2),
        given={"z": z},
        mistakes={
            "That line passes through the two outer values, and ignores the others.": (z[0], z[3]),
            "That is the right-hand side, Aᵀz. Now solve the equations.": sums,
            "Those are the height at 0 and the slope. The second control height is that at 1.": (
                (mean - slope / 2, slope)
            ),
        },
        hints=[
            "A has the four rows (1, 0), (2/3, 1/3), (1/3, 2/3) and (0, 1).",
            "AᵀA has 14/9 on its diagonal, and 4/9 off it.",
        ],
        moral="A surface takes the same steps, with more columns.",
    )


def fit_with_a_penalty(draw: Draw) -> Function:
    # Three hat functions on a line, whose bending is the square of c₀ − 2c₁ + c₂.
    bend = np.array([[1.0, -2, 1]])

    def trial(places: list[float], strength: float) -> tuple[object, ...]:
        hats = np.maximum(1 - abs(np.subtract.outer(places, [0.0, 1, 2])), 0)
        return hats, np.array(draw.numbers(len(places)), float), bend.T @ bend, strength

    def fit(A: np.ndarray, z: np.ndarray, K: np.ndarray, strength: float) -> np.ndarray:
        """The penalty as one more row of least squares, which asks for no bending."""
        return np.linalg.lstsq(np.vstack([A, sqrt(strength) * bend]), np.append(z, 0))[0]

    return Function(
        fit,
        trials=[
            trial([0, 1, 2], 1),
            trial([0, 0.5, 1.5, 2], 0.5),
            trial([0, 0.25, 0.5, 1], 2),
            trial([0, 0.5, 1, 2], 0),
        ],
        mistakes={
            "That is plain least squares. The penalty is missing.": (
                lambda A, z, K, strength: np.linalg.lstsq(A, z)[0]
            ),
            "K is to be multiplied by the strength.": lambda A, z, K, strength: fit(A, z, K, 1),
            "Both terms have a factor 2 in their gradients, so it cancels.": (
                lambda A, z, K, strength: fit(A, z, K, 2 * strength)
            ),
        },
        hints=[
            "The gradient of the first term is 2Aᵀ(Ac − z), and that of the second is 2λKc.",
            "In NumPy the product of matrices is @, and np.linalg.solve(M, b) solves Mc = b.",
        ],
        moral="In the third trial no point sees the last function, and the penalty fixes it.",
    )


def errors_from_the_truth(draw: Draw) -> Numbers:
    a, b = draw.uniform(0.35, 0.65), draw.uniform(0.35, 0.65)
    points = np.array([(draw.random(), draw.random()) for _ in range(_MEASUREMENTS)]).round(4)
    truth = np.array([exp(-8 * ((x - a) ** 2 + (y - b) ** 2)) for x, y in points]).round(4)
    measured = (truth + [draw.normalvariate(0, _NOISE) for _ in truth]).round(4)
    fits = [ps.least_squares(points, measured, ps.meshes.square(n), smoothing=0) for n in (2, 1)]
    fitted = np.array([fit(*points.T) for fit in fits])
    errors, misses = (
        np.linalg.norm(fitted - heights, axis=1) / sqrt(_MEASUREMENTS)
        for heights in (truth, measured)
    )
    return Numbers(
        tuple(errors),
        given={"points": points, "measured": measured, "truth": truth},
        mistakes={
            "That is the distance from the measurements. Compare with the truth.": tuple(misses),
            "The square root is missing.": tuple(errors**2),
        },
        hints=[
            "Evaluate each fit at the points, and subtract truth.",
            "Square the differences, take their mean, and then its root.",
        ],
        moral="The finer fit is nearer to the measurements, and further from the truth.",
    )


def points_that_are_needed(draw: Draw) -> Numbers:
    n, noise = draw.choice((55, 138, 259, 418)), draw.randint(2, 9) / 10
    count, goal = 1000 * draw.randint(2, 9), draw.choice((0.002, 0.005, 0.01))
    error, needed = sqrt(noise**2 * n / count), n * noise**2 / goal**2
    return Numbers(
        (error, needed),
        given={"n": n, "noise": noise, "N": count, "goal": goal},
        mistakes={
            "The share n/N is of the mean square. The error is its root.": (
                (noise * n / count, n * noise / goal)
            ),
            "The first is the mean square error. Take its root.": (error**2, needed),
            "That holds for one coefficient, a mean. Each of the n takes up its own noise.": (
                (error / sqrt(n), needed / n)
            ),
        },
        hints=[
            "The mean square of the noise is noise². That of the error is n/N times as much.",
            "Put error = goal, and solve for N.",
        ],
        moral="Half the error costs four times the points, or a quarter of the coefficients.",
    )


EXERCISES = (
    place_of_a_control_point,
    moving_control_points,
    line_through_four_values,
    fit_with_a_penalty,
    errors_from_the_truth,
    points_that_are_needed,
)
