"""Spline spaces on any mesh, against published dimensions and a count in the power basis."""

import json
import pickle
from fractions import Fraction
from itertools import combinations
from math import comb, perm
from pathlib import Path

import flint
import numpy as np
import pytest
import sympy

import ps12_widgets as ps
from ps12_widgets.theory.nodal import bezier_form
from ps12_widgets.theory.spaces import block, elimination, selection
from ps12_widgets.theory.spaces.elimination import to_float
from ps12_widgets.theory.spaces.space import BezierSpace

PUBLISHED = json.loads(Path(__file__).with_name("dimensions.json").read_text())["rows"]
TWELVE = ps.meshes.triangle().split(12)
MESHES = {
    "Morgan-Scott": ps.Triangulation(
        np.round(40 * ps.meshes.morgan_scott().points), ps.meshes.morgan_scott().triangles
    ),
    "scattered": ps.Triangulation([(0, 0), (9, 1), (8, 9), (1, 7), (3, 3), (6, 5), (4, 11)]),
    "hole": ps.Triangulation(
        [(0, 0), (9, 0), (0, 9), (4, 4), (2, 4), (4, 2)],
        [(0, 5, 4), (0, 1, 5), (1, 3, 5), (1, 2, 3), (2, 4, 3), (0, 4, 2)],
    ),
    "bow tie, an island and an unused point": ps.Triangulation(
        [(0, 0), (2, 1), (2, -1), (-2, 1), (-3, -1), (1, 3), (7, 7), (5, 0), (6, 0), (5, 1)],
        [(0, 1, 2), (0, 3, 4), (0, 1, 5), (7, 8, 9)],
    ),
}


def basis_of(space):
    return [space._solved.solution(free) for free in space._solved.free(space._net.size)]


def selected(space, points=()):
    picks = selection.Selection(space)
    picks.choose(space._points(points))
    return picks


def power_basis_dimension(mesh, degree, smoothness, at_vertices=None, across_edges=None):
    """Match the pieces' derivatives at vertices and at points along edges, with a dense rank."""
    powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
    points, rows = mesh.points.astype(int), []

    def match(first, second, point, order):
        x, y = point.tolist()
        for p, q in [power for power in powers if sum(power) <= order]:
            row = np.zeros((len(mesh.triangles), len(powers)), object)
            row[first] = [
                perm(i, p) * perm(j, q) * x ** max(i - p, 0) * y ** max(j - q, 0) for i, j in powers
            ]
            row[second] = -row[first]
            rows.append(row.ravel().tolist())

    for edge in mesh.interior_edges:
        a, b = mesh.edges[edge]
        order = max(smoothness, (across_edges or {}).get((a, b), -1))
        for k in range(degree + 1):
            match(*mesh.edge_triangles[edge], points[a] + k * (points[b] - points[a]), order)
    for vertex, point in enumerate(points):
        for pair in combinations(np.nonzero(mesh.triangles == vertex)[0], 2):
            match(*pair, point, max(smoothness, (at_vertices or {}).get(vertex, -1)))
    return len(mesh.triangles) * len(powers) - (flint.fmpz_mat(rows).rank() if rows else 0)


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: row["name"])
def test_published_dimensions(row):
    points = [[Fraction(x) for x in point] for point in row["points"]]
    space = BezierSpace(
        ps.Triangulation(points, row["triangles"]),
        row["degree"],
        row["smoothness"],
        at_vertices=dict(row["vertex_smoothness"]),
        across_edges={(a, b): order for a, b, order in row["edge_smoothness"]},
        conditions=row["extra_conditions"],
    )
    assert (space.dimension, space.lower_bound) == (row["dimension"], row["schumaker_lower_bound"])
    chosen = space.determining_set()
    assert len(chosen) == row["dimension"]
    assert len(space.determined(chosen)) == len(space.domain_points)
    assert chosen[0] not in space.determined(chosen[1:])


@pytest.mark.parametrize("name", MESHES)
def test_against_the_power_basis(name):
    mesh = MESHES[name]
    for degree in range(5):
        for smoothness in range(-1, degree + 1):
            space = BezierSpace(mesh, degree, smoothness)
            expected = power_basis_dimension(mesh, degree, smoothness)
            assert space.lower_bound <= space.dimension == expected == len(basis_of(space))
    edge = tuple(mesh.edges[mesh.interior_edges[-1]].tolist())
    extra = {"at_vertices": {0: 2, 4: 3}, "across_edges": {edge: 2}}
    for smoothness in (-1, 0, 1):
        expected = power_basis_dimension(mesh, 4, smoothness, **extra)
        assert BezierSpace(mesh, 4, smoothness, **extra).dimension == expected


@pytest.mark.parametrize("name", ps.meshes.__all__)
def test_every_stock_mesh(name):
    """Powell and Sabin's quadratics take three data at a vertex and one on an edge."""
    mesh = getattr(ps.meshes, name)()
    assert ps.spline_dimension(mesh.split(12), 2, 1) == 3 * len(mesh.points) + len(mesh.edges)
    space = BezierSpace(mesh, 5, 1)
    assert space.dimension == space.lower_bound  # Morgan and Scott's theorem


def test_the_regular_hexagon_has_three_slopes():
    for d, r in [(2, 1), (5, 3), (8, 4)]:
        extra = sum(max(r + j + 1 - 3 * j, 0) for j in range(1, d - r + 1))
        expected = comb(r + 2, 2) + 6 * comb(d - r + 1, 2) + extra
        assert ps.spline_dimension(ps.meshes.hexagon(), d, r) == expected


def test_single_conditions_add_up_to_an_edge_or_a_vertex():
    def free(**extra):
        return basis_of(BezierSpace(TWELVE, 5, 2, **extra))

    assert free(conditions=[(6, 0, 3, k) for k in range(3)]) == free(across_edges={(6, 0): 3})
    assert free(conditions=[(0, 6, 3, 0)]) == free(at_vertices={0: 3})
    assert free(conditions=[(6, 0, 3, 2)]) == free(at_vertices={0: 3})
    assert free(conditions=[(6, 0, 3, 0)]) != free(at_vertices={0: 3})


def test_extra_smoothness_that_adds_nothing_keeps_the_lower_bound():
    extra = {"at_vertices": {0: 3}, "across_edges": {(0, 6): 2}, "conditions": [(0, 6, 3, 1)]}
    assert [BezierSpace(TWELVE, 5, r, **extra).lower_bound for r in (2, 3)] == [None, 39]


def test_domain_points():
    mesh = MESHES["scattered"]
    space = BezierSpace(mesh, 3, 1)
    assert len(space.domain_points) == len(mesh.points) + 2 * len(mesh.edges) + len(mesh.triangles)
    np.testing.assert_array_equal(space.domain_points[: len(mesh.points)], mesh.points)
    for corners, numbers in zip(mesh.points[mesh.triangles], space._net.numbers, strict=True):
        expected = np.array(ps.bernstein.domain_points(corners, 3), float)
        np.testing.assert_allclose(space.domain_points[numbers], expected, atol=1e-14)


def test_what_points_determine_agrees_with_the_papers_basis():
    """A coefficient is determined when its row in the nodal basis adds no rank."""
    mesh, space = ps.meshes.triangle(), BezierSpace(TWELVE, 5, 3)
    table = np.zeros((len(space.domain_points), 39))
    for k, unit in enumerate(np.eye(39)):
        spline = ps.Spline(mesh, unit[:30].reshape(3, 10), unit[30:].reshape(3, 3))
        table[space._net.numbers, k] = bezier_form(spline, 0)[1]
    order = np.random.default_rng(1).permutation(len(table)).tolist()
    disc, picks = space._net.disc(0, 3), selected(space)
    for chosen in (disc, disc + order[:15], disc + order[:30]):
        span = np.linalg.pinv(table[chosen], 1e-12) @ table[chosen]
        expected = np.flatnonzero(np.abs(table @ span - table).max(axis=1) < 1e-9).tolist()
        assert space.determined(chosen).tolist() == expected
        picks.choose(chosen)
        assert sorted(picks.determined) == expected
    picks.choose(dict.fromkeys(disc + order))
    cardinal = table @ np.linalg.inv(table[list(picks.chosen)])
    spline = picks.determined_values(picks.chosen[20])
    np.testing.assert_allclose(
        np.array([to_float(spline.get(k, 0)) for k in range(space._net.size)])[space._net.numbers],
        cardinal[space._net.numbers, 20],
        atol=1e-7,
    )


@pytest.mark.parametrize("prime", [elimination.PRIME, 5])
@pytest.mark.parametrize("share", [0, 1 / 600, 1 / 50, np.inf])
def test_exchanges_and_the_dense_block_agree_with_solving_afresh(monkeypatch, share, prime):
    monkeypatch.setattr(selection, "_EXCHANGE_SHARE", share)
    monkeypatch.setattr(block, "PRIME", prime)
    rng = np.random.default_rng(2)
    for space in (BezierSpace(TWELVE, 4, 2), BezierSpace(MESHES["hole"], 3, 1)):
        picks, net, basis = selected(space), space._net, basis_of(space)
        order = rng.permutation(net.size).tolist()
        for more in (net.disc(4, 2), order[:5], net.ring(1, 3), order, [], order[:9]):
            wanted = space._points([*picks.chosen[1:], *more])
            picks.choose(wanted)
            assert list(picks.chosen) == [p for p in space.determining_set(wanted) if p in wanted]
            assert sorted(picks.determined) == space.determined(wanted).tolist()
            thinned = picks.thinned(space._points(wanted + order))
            assert len(selected(space, thinned).chosen) == space.dimension
            source = picks.chosen[rng.integers(len(picks.chosen))]
            spline, rows = (
                picks.determined_values(source),
                {p: picks.row(p) for p in picks.determined},
            )
            assert spline == {p: row[source] for p, row in rows.items() if source in row}
            for point, row in rows.items():
                assert row.keys() <= set(picks.chosen)
                for s in basis[::7]:
                    assert s.get(point, 0) == sum(w * s.get(p, 0) for p, w in row.items())


def test_an_unlucky_trial_solution_cannot_change_what_is_determined(monkeypatch):
    monkeypatch.setattr(block.random.Random, "sample", lambda self, numbers, count: [0] * count)
    space = BezierSpace(TWELVE, 5, 4)
    chosen = range(0, 166, 7)
    assert sorted(selected(space, chosen).determined) == space.determined(chosen).tolist()


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-7, 0), (1e3, 5e6)])
def test_rounded_split_points_are_refused_and_exact_ones_are_not(scale, offset):
    corners = np.array([(0.1, 0.2), (1.3, 0.1), (0.5, 1.2)]) * scale + offset
    split = ps.Triangulation(corners, [(0, 1, 2)]).split(12)
    assert ps.spline_dimension(split, 5, 3) == 39
    rounded = ((split.points - offset) / scale).round(6) * scale + offset
    space = BezierSpace(ps.Triangulation(rounded, split.triangles), 5, 3)
    for result in (lambda: space.dimension, space.determining_set, lambda: space.determined([0])):
        with pytest.raises(ValueError, match=r"rounding decides the dimension.*Fractions"):
            result()
    assert "floats read as they print" in repr(space)


def turned(mesh, digits=17):
    points = mesh.points @ [[np.cos(1), np.sin(1)], [-np.sin(1), np.cos(1)]]
    return ps.Triangulation(points.round(digits), mesh.triangles)


SQUARE_IN_A_SQUARE = ps.Triangulation(
    [(1, 0), (0, 1), (-1, 0), (0, -1), (2, 2), (-2, 2), (-2, -2), (2, -2), (0, 0)],
    [t for k, m in enumerate((1, 2, 3, 0)) for t in [(k, m, 4 + k), (4 + k, 4 + m, m), (k, m, 8)]],
)


@pytest.mark.parametrize("digits", [17, 7, 4])
@pytest.mark.parametrize(
    ("mesh", "degree", "smoothness"),
    [(ps.meshes.morgan_scott(), 2, 1), (SQUARE_IN_A_SQUARE, 2, 1), (ps.meshes.square(3), 4, 2)],
)
def test_a_turned_mesh_keeps_its_dimension_or_is_refused(mesh, degree, smoothness, digits):
    try:
        found = ps.spline_dimension(turned(mesh, digits), degree, smoothness)
    except ValueError as error:
        assert "rounding decides" in str(error)
    else:
        assert found == ps.spline_dimension(mesh, degree, smoothness)


def test_a_third_that_is_typed_with_three_digits_is_refused():
    with pytest.raises(ValueError, match="rounding decides"):
        ps.spline_dimension(ps.Triangulation(TWELVE.points.round(3), TWELVE.triangles), 5, 3)


@pytest.mark.filterwarnings("error")
def test_floats_serve_where_their_rounding_decides_nothing():
    mesh = ps.meshes.morgan_scott()
    assert ps.spline_dimension(ps.Triangulation(mesh.points, mesh.triangles), 2, 1) == 7
    nudged = turned(mesh).points + 0.01 * np.eye(6)[:, 5:]
    assert ps.spline_dimension(ps.Triangulation(nudged, mesh.triangles), 2, 1) == 6
    # Edges are nearly in line, but for C¹ cubics that matters only where just four meet.
    assert ps.spline_dimension(turned(ps.meshes.square(4)), 3, 1) == 3 * 16 + 2 * 9 + 1


def test_floats_are_read_as_they_print():
    star = [(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)]
    mesh = ps.Triangulation([(0, 0), (0.4, 0), (0.3, 0.9), (-0.2, 0.6), (0.1, 0.3)], star)
    assert ps.spline_dimension(mesh, 2, 1) == 8


def test_a_space_pickles():
    space = pickle.loads(pickle.dumps(BezierSpace(TWELVE, 5, 2, at_vertices={0: 3, 1: 3, 2: 3})))
    assert space.dimension == 58


def test_an_unlucky_prime_cannot_change_an_answer(monkeypatch):
    space = BezierSpace(TWELVE, 5, 3)
    chosen = space.determining_set()[:30]
    expected = sorted(selected(space, chosen).determined)
    monkeypatch.setattr(elimination, "PRIME", 3)
    assert space.determined(chosen).tolist() == expected
    assert ps.spline_dimension(12, 5, 3) == 39


@pytest.mark.parametrize("share", [0, np.inf])
def test_too_much_work_is_refused_and_nothing_is_lost(monkeypatch, share):
    monkeypatch.setattr(selection, "_EXCHANGE_SHARE", share)
    space, backwards = BezierSpace(TWELVE, 5, 3), range(165, -1, -1)
    picks = selected(space)
    with monkeypatch.context() as patch:
        patch.setattr(elimination, "_MOST_WORK", 500)
        with pytest.raises(ValueError, match="too hard for exact arithmetic"):
            picks.choose(backwards)
    picks.choose(backwards)
    assert picks.determined_values(165) == selected(space, backwards).determined_values(165)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"mesh": ps.meshes.square(30)}, ValueError, "37,800 B-coefficients; the limit is 20,000"),
        ({"mesh": "hexagon"}, TypeError, "must be a ps.Triangulation"),
        ({"at_vertices": {10: 3}}, ValueError, "has a vertex 10"),
        ({"at_vertices": [3]}, TypeError, "must be a dict"),
        ({"at_vertices": {3: 2.5}}, TypeError, "smoothness at vertex 3"),
        ({"across_edges": {(0, 9): 3}}, ValueError, r"no edge \(0, 9\)"),
        ({"across_edges": {(0, 3): 3}}, ValueError, "on the boundary"),
        ({"conditions": (0, 6, 3, 0)}, ValueError, "each condition is"),
        ({"conditions": [(0, 6, 3, 3)]}, ValueError, "step count 3 .* limit is 2"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        BezierSpace(**{"mesh": TWELVE, "degree": 5, "smoothness": 2} | arguments)


def test_bad_domain_points_and_irrational_meshes_are_refused():
    space = BezierSpace(TWELVE, 1, 0)
    for points, message in [([10], "0 to 9"), ([-1], "negative"), (np.ones(10, bool), "whole")]:
        with pytest.raises((ValueError, TypeError), match=message):
            space.determined(points)
    for points in (3, np.nonzero([1, 1])):
        with pytest.raises(TypeError, match="flat list"):
            space.determining_set(points)
    with pytest.raises(ValueError, match="irrational"):
        BezierSpace(ps.Triangulation([(0, 0), (1, 0), (0, 1), (sympy.sqrt(2), 1)]), 2, 1)
