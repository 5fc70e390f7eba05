"""Reading long tables with ``ps.read_points``, against ``numpy.loadtxt``."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import ps12_widgets as ps

from .harness import Row, median_times, peak_bytes

# What is read, its header and rows, the options that NumPy needs for it, and the target.
_FORMS: list[tuple[str, str, str, dict[str, Any], float | None]] = [
    ("CSV", "x,y,z", "{:.3f},{:.3f},{:.3f}\n", {"delimiter": ","}, 1.5),
    ("spaces, all digits", "# x y z", "{:.18e} {:.18e} {:.18e}\n", {}, 1.5),
    ("CSV from Windows", "x,y,z\r", "{:.3f},{:.3f},{:.3f}\r\n", {"delimiter": ","}, 1.5),
    (
        "CSV with a column of names",
        "name,x,y,z",
        "P{3},{0:.3f},{1:.3f},{2:.3f}\n",
        {"delimiter": ",", "usecols": (1, 2, 3)},
        None,
    ),
]


def _refuse(path: Path) -> None:
    with suppress(ValueError):
        ps.read_points(path)
        raise AssertionError("a file past the limit was read")


def _read(path: Path, data: np.ndarray) -> Iterator[Row]:
    is_full_size = len(data) == 1_000_000
    for name, header, pattern, options, limit in _FORMS if is_full_size else _FORMS[:1]:
        body = "".join(map(pattern.format, *data.T.tolist(), range(len(data))))
        path.write_text(f"{header}\n{body}", newline="")
        ours = partial(ps.read_points, path)
        theirs = partial(np.loadtxt, path, skiprows=1, **options)
        np.testing.assert_array_equal(np.column_stack(ours()), theirs())  # type: ignore[arg-type]
        our_time, their_time = median_times(ours, theirs, repeats=5, warm=False)
        peak = peak_bytes(ours) if name == "CSV" else None
        target = limit if is_full_size else None
        work = f"read {len(data):,} rows: {name}"
        yield Row(work, "numpy.loadtxt", our_time, their_time, target, peak=peak)


def rows() -> Iterator[Row]:
    data = np.random.default_rng(0).uniform(0, 1000, (1_000_000, 3))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.txt")
        yield from _read(path, data[:100_000])
        yield from _read(path, data)

        np.savetxt(path, data.T, fmt="%.3f", delimiter=",")
        works = partial(_refuse, path), partial(np.loadtxt, path, delimiter=",")
        our_time, their_time = median_times(*works, repeats=3, warm=False)
        yield Row("refuse a million columns", "numpy.loadtxt reading them", our_time, their_time, 1)
