"""How a DataExplorer's state follows a change.

The *work* is a ``State`` of its own: the settings that decide the surface, and what came of them.
That is a ``spline``, or else the ``question`` that stands in its way. Beside the traits, the
explorer's state has the ``work`` that is shown, the work on newer data that is ``waiting`` for an
answer, and the cross-validated ``errors`` once they are known.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from ...fit.outliers import OutlierWarning
from ...fit.request import Fit, FitRequest
from ...fit.scattered import RepeatedPointsError
from ...fit.shape.wishes import Wishes
from ...fit.validation import LEAST_SQUARES
from ...io.dataset import Dataset, TableSource, from_table
from ...io.tables.cells import DecimalMarkError
from ...io.tables.columns import choose_columns
from ...notices import collecting
from ...spline.smooth_level import finest_level
from ..shared.state import Change, State
from ..shared.surface import MAX_LEVEL, MAX_MESH_TRIANGLES, MAX_TRIANGLES, limit_level
from .form import AVERAGE

# The settings that say how a table is read, and those that suit any data.
_READING = ("x", "y", "z", "sheet", "decimal", "nodata")
_GENERAL = ("method", "rescale", "duplicates")
# The settings that are about one column, and mean nothing for another.
_OF_PLACES = ("domain", "increasing", "decreasing", "convex")
_OF_COLUMN = {"x": _OF_PLACES, "y": _OF_PLACES, "z": (*vars(Wishes()), "smoothing")}
_OF_COLUMNS = {*_OF_PLACES, *_OF_COLUMN["z"]}
SETTINGS = ("data", "robust", *_READING, *_GENERAL, *sorted(_OF_COLUMNS))
_NO_RESULT = {"spline": None, "question": "", "problem": None, "notices": (), "dip": 0}

_TOP_LEVEL = 5
_MOST_POINTS = MAX_MESH_TRIANGLES // 2
# A dip below 0 is mentioned if it is this share of the largest value, which rounding never reaches.
_DIP = 1e-6

Busy = Callable[[str], AbstractContextManager[None]]


def next_state(change: Change, busy: Busy) -> State:
    """Fit again if a setting asks for that. The fit runs inside ``busy(what it does)``."""
    new = change.new
    before = new.work if change.old else _no_work(new)
    asked = {name: new[name] for name in change.given.intersection(SETTINGS)}
    work, waiting = _next_work(before, None if "data" in asked else new.waiting, asked, busy)
    warning = waiting and f"{waiting.question}. The surface is still that of {work.data.name}"
    new = new.but(work=work, waiting=waiting, warning=warning or "")
    new = new.but(**{name: work[name] for name in (*SETTINGS, "spline")})
    # The errors are those of every interpolating method, whichever of them is chosen.
    differences = work.changed_since(before).intersection(SETTINGS)
    if differences - {"method"} or (differences and LEAST_SQUARES in (work.method, before.method)):
        new = new.but(errors={})
    if (work.data, work.columns) != (before.data, before.columns):
        new = new.but(refused=())
        # A level at the top of its slider may be all that the old data allowed.
        if new.level == new.get("max_level") and "level" not in change.given:
            new = new.but(by_user=new.by_user - {"level"})
    if not work.spline:
        return new.but(max_level=MAX_LEVEL)
    if new.compare and work.dataset.count > _MOST_POINTS:
        raise ValueError(f"Clough-Tocher is drawn for up to {_MOST_POINTS:,} points")
    return limit_level(new, work.spline.mesh, 1 + new.compare, _TOP_LEVEL, usual=work.spline)


def _no_work(first: State) -> State:
    """The work before any is done: the first settings, with no data."""
    settings = {name: first[name] for name in SETTINGS}
    return State(settings | _NO_RESULT | {"data": None, "columns": {}})


def _next_work(
    work: State, waiting: State | None, asked: Mapping[str, Any], busy: Busy
) -> tuple[State, State | None]:
    """Give the work that is shown and the work that waits. No question takes a surface away."""
    if waiting and asked.keys() & {*_READING, *_GENERAL}:
        waiting = _reworked(waiting, asked, busy)
        if waiting.spline:
            return waiting, None
        asked = {name: value for name, value in asked.items() if name not in _READING}
    tried = _reworked(work, asked, busy)
    if not (tried.question and work.spline):
        return tried, waiting
    if asked.keys() & {"data", "sheet", "decimal"} or tried.problem is DecimalMarkError:
        return work, tried
    raise ValueError(tried.question)


def _reworked(before: State, asked: Mapping[str, Any], busy: Busy) -> State:
    """Read and fit with other settings. What the controls may mend becomes a question."""
    work = _with_settings(before, asked)
    if "request" in before and not work.changed_since(before):
        return before
    wishes = Wishes(work.bounds, work.increasing, work.decreasing, work.convex)
    options = work.method, work.smoothing, work.rescale, work.duplicates, work.domain
    request = FitRequest(*options, wishes, work.robust)
    work = work.but(**_NO_RESULT, request=request)
    with collecting() as notices:
        try:
            return _fitted(work, notices, busy) if work.data else work
        except ValueError as error:
            question = str(error).rstrip(".")
            if isinstance(error, RepeatedPointsError):
                question = f"{error.finding}. Press “{AVERAGE}” to average them"
            elif not isinstance(work.data, TableSource):
                raise
            question = f"{work.data.name}: {question}"
            return work.but(question=question, problem=type(error), notices=notices)


def _with_settings(before: State, asked: Mapping[str, Any]) -> State:
    """Take the settings that are asked for, and forget those that were about other data."""
    work = before.but(**asked)
    void = {*"xyz", *_OF_COLUMNS} if work.sheet != before.sheet else set()
    if work.data is not before.data:
        void = {*_READING, *_OF_COLUMNS}
    work = work.but(**dict.fromkeys(void.intersection(_READING) - asked.keys()), columns={})
    if isinstance(work.data, TableSource):
        choice = choose_columns(work.data.table(work.sheet, work.decimal), work.x, work.y, work.z)
        work = work.but(columns=choice.columns)
        moved = [axis for axis, at in before.columns.items() if choice.columns.get(axis) != at]
        void.update(*(_OF_COLUMN[axis] for axis in moved))
    elif work.data and work.nodata:
        raise ValueError("nodata applies to a table; in arrays, write NaN for a missing value")
    plain = {"smoothing": "auto" if work.smoothing == "auto" else 0.0, "convex": False}
    work = work.but(**{name: plain.get(name) for name in void - asked.keys()})
    # A surface that passes through every value can set none aside.
    must_smooth = work.robust and not work.smoothing and work.method != LEAST_SQUARES
    return work.but(smoothing="auto") if must_smooth and "smoothing" not in asked else work


def _fitted(work: State, notices: list[Warning], busy: Busy) -> State:
    data, request = _dataset(work), work.request
    if len(data.points) > _MOST_POINTS and request.method != LEAST_SQUARES:
        raise ValueError(
            f"The explorer takes up to {_MOST_POINTS:,} points, not {len(data.points):,}; "
            "use ps.interpolate, or the method least squares"
        )
    name_rows = None if data.lines is None else data.name_rows
    with busy(f"Fitting {len(data.points):,} points…"):
        spline = request.fit(data.points, data.values, data.triangles, name_rows)
    suspects = [notice.rows for notice in notices if isinstance(notice, OutlierWarning)]
    outliers = request.data_rows(np.concatenate([spline.outliers, *suspects]), data.triangles)
    dip = _dip(spline, np.delete(data.values, outliers) if request.robust else data.values)
    return work.but(dataset=data, spline=spline, notices=notices, outliers=outliers, dip=dip)


def _dataset(work: State) -> Dataset:
    if not isinstance(work.data, TableSource):
        return work.data
    table = work.data.table(work.sheet, work.decimal)
    if (missing := [axis for axis in "xyz" if axis not in work.columns]) and len(table.names) > 2:
        raise ValueError(f"choose the column for {' and for '.join(missing)}")
    choice = choose_columns(table, work.x, work.y, work.z)
    return from_table(work.data.name, table, choice, work.nodata)


def _dip(spline: Fit, values: np.ndarray) -> float:
    """How far below 0 the surface goes though no value does, or 0. Any level may be drawn."""
    if not np.nanmin(values) >= 0 < np.nanmax(values):
        return 0
    level = np.clip(finest_level(len(spline.mesh.triangles), MAX_TRIANGLES), 3, _TOP_LEVEL)
    lowest = min(block.values.min() for block in spline.blocks(level))
    return lowest if lowest < -_DIP * np.nanmax(values) else 0
