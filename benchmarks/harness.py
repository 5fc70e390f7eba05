"""Timing, peak memory and the rows of the report. Each benchmark module has ``rows()``."""

import gc
import statistics
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

Work = Callable[[], object]


def median_times(*works: Work, repeats: int = 7, warm: bool = True) -> list[float]:
    """The median seconds of each piece of work. They take turns, so that noise hits all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats + warm):
        for work, taken in zip(works, times, strict=True):
            gc.collect()
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[warm:]) for taken in times]


def peak_bytes(work: Work) -> int:
    """The most memory that Python and NumPy hold during the work, beyond what they held before."""
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def seconds(value: float) -> str:
    return f"{value * 1e3:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def megabytes(value: float) -> str:
    return f"{value / 1e6:,.0f} MB"


@dataclass(frozen=True)
class Row:
    """``ours / theirs`` should be at most ``limit``; with no limit, the row only informs."""

    work: str
    peer: str
    ours: float
    theirs: float
    limit: float | None = None
    unit: Callable[[float], str] = seconds
    peak: int | None = None

    @property
    def met(self) -> bool:
        return self.limit is None or self.ours <= self.limit * self.theirs

    def __str__(self) -> str:
        target = "" if self.limit is None else f"{self.limit:.3g}" + " MISSED" * (not self.met)
        cells = [self.work, self.unit(self.ours), self.peer, self.unit(self.theirs)]
        cells += [f"{self.ours / self.theirs:.3g}", target]
        return "| " + " | ".join([*cells, megabytes(self.peak) if self.peak else ""]) + " |"


HEADER = "| work | ours | peer | theirs | ratio | target | our peak |\n" + "| --- " * 7 + "|"
