"""Work shared among threads is all done, once, and its failures reach the caller."""

import os
import subprocess
import sys
import threading

import pytest

from ps12_widgets.numerics import threads


@pytest.fixture
def three_threads(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 3)


@pytest.mark.parametrize(
    ("asked", "expected"), [("1", 1), ("2,1", 2), ("64", 3), ("0", 3), ("", 3), ("many", 3)]
)
def test_threads_keep_to_the_cores_and_to_omp_num_threads(monkeypatch, asked, expected):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 1, 5}, raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", asked)
    assert threads.thread_count() == expected


def test_items_are_worked_on_together_and_no_thread_is_left(three_threads):
    before, meeting, done = threading.active_count(), threading.Barrier(3, timeout=60), []
    threads.in_parallel(lambda item: (meeting.wait(), done.append(item)), range(9))
    assert sorted(done) == list(range(9))
    assert threading.active_count() == before


@pytest.mark.parametrize("failure", [IndexError, KeyboardInterrupt])
def test_a_failure_on_any_thread_is_raised(three_threads, failure):
    def work(item):
        if item == 1:
            raise failure("no good")

    with pytest.raises(failure, match="no good"):
        threads.in_parallel(work, range(3))


def test_a_large_refinement_works_while_python_is_exiting():
    code = (
        "import atexit, ps12_widgets as ps; s = ps.Spline.basis(ps.meshes.square(40), 0)\n"
        "atexit.register(lambda: print(round(s.refine(5).values.max(), 9)))"
    )
    environment = {**os.environ, "OMP_NUM_THREADS": "2"}
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, env=environment)
    assert (ran.stdout.strip(), ran.stderr) == (b"1.0", b"")
