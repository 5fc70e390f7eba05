"""Large fits are corrected block by block, and leave the process's threads as they found them."""

from threading import Event, Thread

import numpy as np
import pytest
from scattered import Case, grid, terrain, uniform
from threadpoolctl import threadpool_info, threadpool_limits

import ps12_widgets as ps
from ps12_widgets.fit import plan
from ps12_widgets.fit.correct import energy, repair
from ps12_widgets.numerics import threads


@pytest.mark.parametrize("method", ["energy", "rough"])
def test_the_number_of_threads_does_not_change_the_surface(monkeypatch, method):
    monkeypatch.setattr(energy, "_ONE_BLOCK", 40)
    monkeypatch.setattr(energy, "BLOCK", 40)
    monkeypatch.setattr(repair, "BLOCK", 10)
    points = uniform(450)
    fits = []
    for count in (1, 4):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        fits.append(ps.interpolate(points, terrain(*points.T), method=method))
    assert np.array_equal(fits[0].vertex_data, fits[1].vertex_data)
    assert np.array_equal(fits[0].edge_data, fits[1].edge_data)


def test_ship_tracks_beat_clough_tocher_though_few_triangles_can_be_mended(monkeypatch):
    monkeypatch.setattr(repair, "_BUDGET", 20)  # The share that 100,000 points get.
    x, y = 0.4 + 0.15 * grid(150, 8).T
    points = np.column_stack([x, y + 0.005 * np.sin(20 * x + 90 * y)])
    case = Case.of(terrain, points, 0.41 + 0.13 * uniform(5000))
    assert case.rms(ps.interpolate(points, case.values)) < case.rms(case.clough_tocher)


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_overlapping_fits_give_blas_its_threads_back(monkeypatch):
    """The first fit starts, then the second; the first ends, then the second."""
    second_started, first_ended, during = Event(), Event(), []
    points, column_fit = uniform(20), plan.ColumnFit
    second = Thread(target=ps.interpolate, args=(points, points[:, 1]))

    def overlap(*arguments):
        if second.ident is None:
            second.start()
            second_started.wait(60)
        else:
            second_started.set()
            first_ended.wait(60)
        during.append(blas_threads())
        return column_fit(*arguments)

    monkeypatch.setattr(plan, "ColumnFit", overlap)
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("this BLAS cannot be given two threads")
        ps.interpolate(points, points[:, 0])
        first_ended.set()
        second.join()
        assert during[0] == {1}
        assert blas_threads() == {2}
