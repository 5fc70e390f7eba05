"""Large fits are corrected block by block, within a budget."""

import numpy as np
import pytest
from scattered import Case, grid, terrain, uniform

import ps12_widgets as ps
from ps12_widgets.fit import energy, repair, sweep
from ps12_widgets.numerics import threads


@pytest.mark.parametrize("method", ["energy", "rough"])
def test_the_number_of_threads_does_not_change_the_surface(monkeypatch, method):
    monkeypatch.setattr(energy, "_ONE_BLOCK", 40)
    monkeypatch.setattr(energy, "_BLOCK", 40)
    monkeypatch.setattr(repair, "_BLOCK", 10)
    points = uniform(800)
    fits = []
    for count in (1, 4):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        fits.append(ps.interpolate(points, terrain(*points.T), method=method))
    assert np.array_equal(fits[0].vertex_data, fits[1].vertex_data)
    assert np.array_equal(fits[0].edge_data, fits[1].edge_data)


def test_blocks_that_run_together_share_no_triangle():
    random = np.random.default_rng(0)
    stars = [random.choice(400, 5, replace=False) for _ in range(100)]
    batches = list(sweep._apart(stars, 400))
    assert sorted(number for batch in batches for number in batch) == list(range(100))
    assert len(batches) < 20
    for batch in batches:
        assert len(np.unique([stars[number] for number in batch])) == 5 * len(batch)


def test_when_all_stray_the_worst_and_the_plain_ones_are_mended():
    count = 200_000
    distance, allowed = np.linspace(0.01, 0.02, count), np.full(count, 1e-3)
    distance[7], allowed[7] = 0.5, 0.1
    mended = repair._worst(distance, allowed)
    assert mended[0] == 7
    assert np.array_equal(mended[1:], np.arange(count - count // 40, count))


def test_a_few_strays_are_all_mended():
    distance = np.array([0.5, 2, 0.9, 1.1]) * 1e-6
    assert repair._worst(distance, np.full(4, 1e-6)).tolist() == [1, 3]


def test_ship_tracks_lose_nothing_by_the_bound_on_mending(monkeypatch):
    monkeypatch.setattr(repair, "_BUDGET", 10)
    x, y = 0.4 + 0.15 * grid(300, 8).T
    points = np.column_stack([x, y + 0.005 * np.sin(20 * x + 90 * y)])
    case = Case.of(terrain, points, 0.41 + 0.13 * uniform(5000))
    bounded = case.rms(ps.interpolate(points, case.values))
    monkeypatch.setattr(repair, "_MOST_SHARE", 1)
    unbounded = case.rms(ps.interpolate(points, case.values))
    assert bounded != unbounded
    assert bounded < 1.02 * min(unbounded, case.rms(case.clough_tocher))
