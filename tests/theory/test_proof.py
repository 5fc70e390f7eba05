"""The steps of the proof of Theorem 4, against the paper's counts and exact elimination."""

import ps12_widgets as ps
from ps12_widgets.theory.proof import points_after, proof_steps


def test_each_step_finds_what_the_paper_says():
    space = ps.BezierSpace(ps.meshes.triangle().split(12), 5, 3)
    steps = proof_steps(space)
    assert [len(step.chosen) for step in steps] == [30, 3, 6, 0, 0, 0, 0, 0, 0]
    # The paper numbers them c1 to c3, c4 to c18, c19 to c57, and c58 to c64.
    assert [len(step.points) for step in steps[4:]] == [3, 15, 39, 7, 64]
    assert [points_after(steps, count)[1] for count in (4, 8, 9)] == [166 - 64, 166 - 64, 166]

    data, found = [], set()
    for step in steps[:2]:
        data, found = data + step.chosen, found | set(step.points)
        assert set(space.determined(data).tolist()) == found
    data += steps[2].chosen
    assert space.determining_set(data).tolist() == data


def test_the_unknowns_express_the_rest_without_the_conditions_along_the_medians():
    """The 42-dimensional space has three dimensions more, so there c1, c2 and c3 stay free."""
    mesh = ps.meshes.triangle().split(12)
    steps = proof_steps(ps.BezierSpace(mesh, 5, 3))
    medians = [(0, 6), (1, 7), (2, 8), *((vertex, 9) for vertex in range(3, 9))]
    extra = {"at_vertices": dict.fromkeys(range(6), 3), "across_edges": dict.fromkeys(medians, 3)}
    space = ps.BezierSpace(mesh, 5, 2, **extra)
    data = [point for step in steps for point in step.chosen]
    assert set(space.determined(data).tolist()) == {p for step in steps[:4] for p in step.points}
    assert len(space.determined(data + steps[4].points)) == 166
