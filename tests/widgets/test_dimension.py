"""DimensionExplorer, driven by its traits and by the messages that its map sends."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import null_space
from screen import control, notes, part, tell
from traitlets import TraitError

import ps12_widgets as ps
from ps12_widgets.geometry.lattice import lattice_points
from ps12_widgets.theory.spaces.choosing import ChosenPoints
from ps12_widgets.theory.spaces.elimination import to_float
from ps12_widgets.view.diagrams.domain_map import DomainMap
from ps12_widgets.view.scene.scene import Scene
from ps12_widgets.widgets.dimension.side import DimensionCounts


def send(explorer, action, *item, **more):
    message = {
        "action": action,
        "item": item,
        "edition": part(explorer, DomainMap)._edition,
        **more,
    }
    tell(part(explorer, DomainMap), message)


def drag(explorer, vertex, place, gesture=1):
    pixels = part(explorer, DomainMap)._to_map(np.array(place)).tolist()
    send(explorer, "move", vertex, place=pixels, gesture=gesture)


def drawn(explorer, name):
    return sorted(
        next(layer for layer in part(explorer, DomainMap)._layers if layer["name"] == name)[
            "points"
        ]
    )


def unknowns(explorer):
    layers = part(explorer, DomainMap).get_state()["_layers"]
    return next(layer["points"] for layer in layers if layer["fill"] == "purple")


def hover(explorer, point):
    part(explorer, DomainMap).set_state({"_hovered": point})
    return part(explorer, DomainMap).get_state()["_explanation"]["text"]


def start(name):
    explorer = ps.DimensionExplorer(level=1)
    control(explorer, "Start from").value = name
    return explorer


def test_it_opens_on_the_papers_space():
    first, *rest = repr(ps.DimensionExplorer()).splitlines()
    assert first.startswith("DimensionExplorer: degree 5, C³, 12 triangles")
    assert rest == ["dimension 39, lower bound 39", "0 points chosen, 0 of 166 determined"]


def test_the_menu_has_the_published_dimensions_and_names_what_is_shown():
    explorer, found = ps.DimensionExplorer(ps.meshes.two_triangles(), level=1), {}
    for name, _ in reversed(control(explorer, "Start from").options):
        control(explorer, "Start from").value = name
        found[control(explorer, "Start from").value] = explorer.dimension
        assert ("Build a determining set" in notes(explorer)) == (name in ("Hexagon", "Your mesh"))
    assert found == {
        **{"12-split": 39, "12-split, dimension 42": 42, "6-split": 9, "Clough-Tocher split": 12},
        **{"Morgan-Scott": 7, "Singular vertex": 8, "Hexagon": 21, "Your mesh": 7},
    }
    assert explorer.error == ""


def test_a_click_chooses_then_picks_then_takes_back():
    explorer = ps.DimensionExplorer(ps.meshes.two_triangles(), degree=1)
    for point in (0, 1, 2, 3):
        send(explorer, "point", point)
    # Three corners fix a plane, so the fourth click has nothing to choose.
    assert (explorer.chosen, explorer.picked, explorer.error) == ((0, 1, 2), 2, "")
    assert (drawn(explorer, "chosen"), drawn(explorer, "determined")) == ([0, 1, 2], [3])
    send(explorer, "point", 0)
    assert (explorer.chosen, explorer.picked) == ((0, 1, 2), 0)
    send(explorer, "point", 0)
    assert (explorer.chosen, explorer.picked, drawn(explorer, "free")) == ((1, 2), 2, [0, 3])
    explorer.undo()
    assert (explorer.chosen, explorer.picked) == ((0, 1, 2), 0)


def test_rings_and_discs_then_complete_and_undo():
    explorer = ps.DimensionExplorer(level=1)
    send(explorer, "ring", 0, 1)
    assert (len(explorer.chosen), len(explorer.determined)) == (2, 3)
    send(explorer, "disc", 0, 3)
    # The ten derivatives up to order 3 give the disc's 16 points.
    assert (len(explorer.chosen), len(explorer.determined)) == (10, 16)
    assert explorer.determined == tuple(explorer.space.determined(explorer.chosen))
    control(explorer, "Complete").click()
    assert (len(explorer.chosen), len(explorer.determined)) == (39, 166)
    assert control(explorer, "Complete").disabled
    assert "39<small> of 39" in part(explorer, DimensionCounts).value
    assert np.abs(part(explorer, Scene).panels[0].surface.heights).max() < 3
    control(explorer, "Clear").click()
    for count in (39, 10, 2, 0):
        control(explorer, "Undo").click()
        assert len(explorer.chosen) == count
    assert control(explorer, "Undo").disabled


def test_the_scene_shows_the_picked_points_spline():
    """A C² quadratic spline is one polynomial, which can be fitted to the heights drawn."""
    explorer = ps.DimensionExplorer(ps.meshes.two_triangles(), degree=2, smoothness=2, level=2)
    explorer.chosen = explorer.space.determining_set()
    explorer.picked = explorer.chosen[4]
    surface = part(explorer, Scene).panels[0].surface
    corners = explorer.mesh.points[explorer.mesh.triangles]
    x, y = (lattice_points(2) @ corners).reshape(-1, 2).T
    powers = np.column_stack([x**0, x, y, x * x, x * y, y * y])
    c, *_ = np.linalg.lstsq(powers, surface.heights.ravel(), rcond=None)
    np.testing.assert_allclose(powers @ c, surface.heights.ravel(), atol=1e-12)
    slopes = [c[1] + 2 * c[3] * x + c[4] * y, c[2] + c[4] * x + 2 * c[5] * y]
    np.testing.assert_allclose(surface.slopes.reshape(-1, 2).T, slopes, atol=1e-12)
    # It is 0 at the four chosen vertices, and so 1/2 in the middle of the picked point's edge.
    x, y = explorer.space.domain_points[[*explorer.chosen[:4], explorer.picked]].T
    values = np.column_stack([x**0, x, y, x * x, x * y, y * y]) @ c
    np.testing.assert_allclose(values, [0, 0, 0, 0, 0.5], atol=1e-12)


@pytest.mark.parametrize(("degree", "smoothness", "count"), [(5, 3, 1), (5, 3, 30), (6, 5, 20)])
def test_an_incomplete_set_shows_its_smallest_spline(degree, smoothness, count):
    space = ps.BezierSpace(ps.meshes.triangle().split(12), degree, smoothness)
    points, size = ChosenPoints(space), len(space.domain_points)
    points.choose(np.random.default_rng(1).permutation(size)[:count])
    conditions = [[to_float(row.get(p, 0)) for p in range(size)] for row in space._all_equations]
    basis = null_space(conditions)
    expected = basis @ np.linalg.pinv(basis[list(points.chosen)])[:, 0]
    found = points.spline(points.chosen[0])
    np.testing.assert_allclose(found, expected, atol=1e-3 * np.abs(expected).max())
    assert found[list(points.chosen)].tolist() == [1] + [0] * (len(points.chosen) - 1)


def test_hovering_tells_a_points_conditions_and_what_it_follows_from():
    explorer = ps.DimensionExplorer(ps.meshes.two_triangles(), degree=1, chosen=[0, 1, 2])
    part(explorer, DomainMap).set_state({"_hovered": 3})
    told = part(explorer, DomainMap)._explanation
    assert told["text"] == "Point 3 follows from 3 chosen points."
    assert (told["keys"], len(told["shapes"])) == ([["blue", "1 × C¹"]], 1 + 3)
    explorer.smoothness = 0
    told = part(explorer, DomainMap)._explanation
    assert (told["text"], told["shapes"]) == ("Point 3 is free.", [])
    assert hover(explorer, explorer.picked).endswith("Click to take it back.")
    assert hover(explorer, 1).endswith("Click to see its spline.")


def test_clicks_raise_the_smoothness_from_61_to_the_42():
    explorer = ps.DimensionExplorer(smoothness=2, level=1)
    medians = [(0, 6), (1, 7), (2, 8), *((vertex, 9) for vertex in range(3, 9))]
    for items, dimension in [([], 61), ([[0], [1], [2]], 58), ([[3], [4], [5]], 49), (medians, 42)]:
        for item in items:
            send(explorer, "raise", *item)
        assert explorer.dimension == dimension
    assert control(explorer, "Start from").value == "12-split, dimension 42"
    assert "C³ at vertices 0, 1, 2, 3, 4, 5\nC³ across edges 0–6, 1–7, 2–8, 3–9" in repr(explorer)
    send(explorer, "lower", 0)
    assert (0 in explorer.at_vertices, control(explorer, "Start from").value) == (False, "Edited")


def test_a_drag_is_one_step_and_snaps_back_exactly():
    explorer = start("Singular vertex")
    send(explorer, "complete")
    for place in [(1.2, 0.9), (1.3, 0.9)]:
        drag(explorer, 4, place)
    assert (explorer.dimension, explorer.lower_bound, len(explorer.chosen)) == (7, 7, 7)
    drag(explorer, 4, (1.01, 0.995), gesture=2)
    assert (explorer.dimension, explorer.mesh.exact_points[4].tolist()) == (8, [1, 1])
    explorer.undo()
    explorer.undo()
    assert (control(explorer, "Start from").value, len(explorer.chosen)) == ("Singular vertex", 8)


def test_extra_smoothness_follows_its_vertices_through_an_edit():
    extra = {"at_vertices": {0: 2, 8: 2}, "across_edges": {(4, 8): 2, (0, 4): 2}}
    space = ps.BezierSpace(ps.meshes.square(2), 3, 1, conditions=[(7, 4, 2, 0)], **extra)
    explorer = ps.DimensionExplorer(space, chosen=[1])
    assert explorer.dimension == space.dimension
    send(explorer, "remove", 0)
    assert (explorer.at_vertices, explorer.across_edges) == ({7: 2}, {(3, 7): 2})
    assert (explorer.conditions, explorer.chosen, explorer.error) == (((6, 3, 2, 0),), (), "")
    explorer.mesh = ps.meshes.triangle()
    assert (explorer.at_vertices, explorer.conditions, explorer.dimension) == ({}, (), 10)


def test_another_smoothness_keeps_the_chosen_points_and_another_degree_does_not():
    explorer = ps.DimensionExplorer(level=1, chosen=[0, 1])
    _, degree, smoothness = explorer.children[1].children
    smoothness.value = 2
    assert (explorer.dimension, explorer.chosen) == (61, (0, 1))
    degree.value = 1
    assert (explorer.dimension, explorer.smoothness, explorer.chosen) == (3, 2, ())
    control(explorer, "Start from").value = "Morgan-Scott"
    control(explorer, "Undo").click()
    explorer.smoothness = 7
    assert (smoothness.value, degree.value, explorer.mesh.triangles.shape) == (7, 1, (12, 3))


def test_a_gesture_that_comes_back_loses_no_chosen_point():
    explorer = start("Morgan-Scott")
    control(explorer, "Complete").click()
    before, home = (explorer.chosen, explorer.picked), explorer.mesh.points[3]
    drag(explorer, 3, home + np.array([0.02, -0.05]))
    assert len(explorer.chosen) == explorer.dimension == 6
    drag(explorer, 3, home)
    assert (explorer.chosen, explorer.picked) == before
    for label, away, back in (("Degree", 3, 2), ("Smoothness", 2, 1)):
        control(explorer, label).value = away
        control(explorer, label).value = back
        assert (explorer.chosen, explorer.picked) == before


@pytest.mark.parametrize(
    ("trait", "value"), [("degree", 4), ("smoothness", 0), ("across_edges", {(0, 3): 2})]
)
def test_a_note_and_a_name_go_with_their_space(trait, value):
    explorer = start("Clough-Tocher split")
    setattr(explorer, trait, value)
    assert "Twelve" not in notes(explorer)
    assert control(explorer, "Start from").value == "Edited"
    explorer.undo()
    assert "Twelve" in notes(explorer)


def test_only_edges_that_can_be_flipped_are_offered():
    def offered(explorer):
        return (
            np.frombuffer(part(explorer, DomainMap).get_state()["_flippable"], "<i4")
            .reshape(-1, 2)
            .tolist()
        )

    assert offered(start("Clough-Tocher split")) == []
    assert offered(start("Singular vertex")) == []
    assert offered(start("Hexagon")) == [[0, k] for k in range(1, 7)]


def test_the_proof_stops_at_its_ends_and_is_left_only_on_request():
    explorer, counts = ps.DimensionExplorer(level=1), []
    forwards = control(explorer, "Start")
    for _ in range(10):
        forwards.click()
        counts.append(len(explorer.chosen))
    assert (counts, explorer.proof_step, explorer.error) == ([30, 33, *[39] * 8], 9, "")
    assert repr(explorer) == repr(ps.DimensionExplorer(proof_step=9, level=1))
    control(explorer, "Back").click()
    assert (len(drawn(explorer, "expressed")), len(unknowns(explorer))) == (61, 3)
    assert "102<small> of 166" in part(explorer, DimensionCounts).value
    for action, point in [("point", 0), ("point", 0), ("release", 0), ("point", 9), ("raise", 0)]:
        send(explorer, action, point)
    assert (explorer.proof_step, explorer.picked) == (8, 0)
    assert drawn(explorer, "chosen") == sorted(explorer.chosen)
    control(explorer, "Leave").click()
    assert (explorer.proof_step, len(explorer.chosen)) == (0, 39)


def test_the_proof_names_its_unknowns_and_hovering_agrees_with_the_symbols():
    explorer = ps.DimensionExplorer(proof_step=6, level=1)
    places, midpoints = explorer.space.domain_points, explorer.mesh.points[3:6]
    for point in unknowns(explorer):
        # The paper has c1 near v6, c2 near v4, and c3 near v5.
        name = ("c₂", "c₃", "c₁")[np.hypot(*(midpoints - places[point]).T).argmin()]
        assert hover(explorer, point).endswith(f"the unknown {name}.")
    assert sorted(name["text"] for name in part(explorer, DomainMap).get_state()["_names"]) == [
        "c₁",
        "c₂",
        "c₃",
    ]
    assert "not been reached" in hover(explorer, 9)
    assert "expressed in" in hover(explorer, drawn(explorer, "expressed")[0])
    assert "follows from" in hover(explorer, drawn(explorer, "smoothness")[0])


def test_floats_are_pointed_out_or_refused_and_a_drag_snaps_exactly():
    def star(middle):
        corners = [(0, 0), (1, 0), (1, 2), (0, 1), middle]
        return ps.Triangulation(corners, [(k, (k + 1) % 4, 4) for k in range(4)])

    explorer = ps.DimensionExplorer(star((0.4, 0.5)))
    assert "read as they print" in notes(explorer)
    explorer.mesh = star((0.333333, 0.666667))
    assert ("rounding decides" in explorer.error, explorer.dimension) == (True, 7)
    drag(explorer, 4, (0.335, 0.665))
    assert explorer.mesh.exact_points[4].tolist() == [Fraction(1, 3), Fraction(2, 3)]
    assert explorer.dimension == 8
    assert "A singular vertex" in notes(explorer)


@pytest.mark.parametrize(
    ("trait", "value", "words"),
    [
        ("chosen", [0, 166], "no domain point 166"),
        ("picked", -1, "domain point's number"),
        ("picked", 166, "no domain point 166"),
        ("at_vertices", {10: 4}, "vertex 10"),
        ("across_edges", {(0, 3): 4}, "on the boundary"),
        ("mesh", ps.meshes.square(30), "too large"),
    ],
)
def test_a_refused_change_says_why_and_loses_nothing(trait, value, words):
    explorer = ps.DimensionExplorer(level=1, chosen=[0, 9], picked=9)
    before = repr(explorer)
    setattr(explorer, trait, value)
    assert words in explorer.error
    assert (repr(explorer).startswith(before), explorer.picked) == (True, 9)
    send(explorer, "point", 1)
    assert (explorer.chosen, explorer.error) == ((0, 9, 1), "")


def test_extra_smoothness_cannot_change_behind_the_dimension():
    explorer = ps.DimensionExplorer(smoothness=2, level=1)
    for owner in (explorer, explorer.space):
        with pytest.raises(TypeError, match="in place"):
            owner.at_vertices[0] = 3
    explorer.at_vertices |= {0: 3, 1: 3, 2: 3}
    assert explorer.dimension == 58


def test_bad_arguments_are_raised():
    for chosen in ([0.5], [True, False]):
        with pytest.raises(TraitError, match="row numbers"):
            ps.DimensionExplorer(chosen=chosen)
    with pytest.raises(TraitError, match="9 steps"):
        ps.DimensionExplorer(proof_step=10)
    with pytest.raises(ValueError, match="give it alone"):
        ps.DimensionExplorer(ps.meshes.hexagon(), proof_step=1)
    with pytest.raises(ValueError, match="chosen points determine it"):
        ps.DimensionExplorer(ps.meshes.two_triangles(), degree=1, chosen=[0, 1, 2], picked=3)


def test_the_saved_picture_and_page_have_the_map(tmp_path):
    explorer = start("12-split, dimension 42")
    send(explorer, "disc", 0, 3)
    explorer.save_figure(tmp_path / "map.svg")
    # The sky blue of determined points, and the purple of extra smoothness.
    assert all(colour in (tmp_path / "map.svg").read_text() for colour in ("#56b4e9", "#cc79a7"))
    explorer.save_html(tmp_path / "map.html")
    page = (tmp_path / "map.html").read_text("utf-8")
    assert "10 points chosen, 16 of 166 determined" in page
    assert 'alt="Diagram"' in page
