"""Find the explorers that nothing shows any more, so that running a cell again leaks nothing.

An output is gone when its cell has been run again, when an Output widget (as ``interact`` has)
holds a later one in its place, or when the browser has removed every view. An explorer with no
output left, and in no other widget, is put to sleep: see ``Card._sleep``. A variable keeps it
awake until the cell that made it is run again.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from typing import Any, NamedTuple, Protocol

from ipywidgets import Output

from ...view.components.on_demand import open_widgets
from .frontend import Request, after_request, current_request, notebook_variables

VIEW = "application/vnd.jupyter.widget-view+json"
# Only so many items of a list are looked at, as a variable may hold millions of numbers.
_LONGEST_LIST = 1000


class Sleeper(Protocol):
    """What this module needs of an explorer."""

    _can_sleep: bool

    @property
    def model_id(self) -> str: ...

    @property
    def _is_abandoned(self) -> bool: ...

    def _sleep(self) -> None: ...


class _Showing(NamedTuple):
    """One output of an explorer. ``capture`` is the Output widget that it went to, if any."""

    number: int
    request: Request
    capture: Output | None


class _Life(NamedTuple):
    woken_by: Request
    showings: list[_Showing]


_awake: dict[Sleeper, _Life] = {}
_numbers = count()


def note_awake(explorer: Sleeper) -> None:
    """Keep track of an explorer whose widgets have been opened."""
    _awake.setdefault(explorer, _Life(current_request(), []))


def note_asleep(explorer: Sleeper) -> None:
    """Let go of an explorer whose widgets have been closed."""
    _awake.pop(explorer, None)


def note_output(explorer: Sleeper) -> None:
    """Record that an explorer, which is awake, is being displayed."""
    request = current_request()
    captures = (w for w in _outputs() if request.id and w.msg_id == request.id)
    capture = next(captures, None)
    _awake[explorer].showings.append(_Showing(next(_numbers), request, capture))
    if capture is not None:
        capture.observe(_outputs_changed, "outputs")


def _outputs_changed(_change: object) -> None:
    _sweep(None, current_request())


def sweep_after(latest: Sleeper) -> None:
    """Free what an explorer just made or displayed replaces, without keeping its output waiting."""
    after_request(partial(_sweep, latest, current_request()))


def _sweep(latest: Sleeper | None, now: Request) -> None:
    """Put to sleep each explorer that nothing shows, but for one just made or displayed.

    A browser also removes views when a cell is moved or a notebook is closed, and then makes them
    again. So it is believed only when the user has gone on to that ``latest`` explorer.
    """
    lives = dict(_awake)
    listed = {(output, model_id) for output in _outputs() for model_id in _model_ids(output)}
    anywhere = {model_id for _, model_id in listed}
    newest: dict[Output | None, int] = {}
    for explorer, life in lives.items():
        for number, _, capture in life.showings:
            if (capture, explorer.model_id) in listed:
                newest[capture] = max(number, newest.get(capture, 0))

    def is_run_again(request: Request) -> bool:
        return bool(request.cell) and request.cell == now.cell and request != now

    def stands(showing: _Showing) -> bool:
        replaced = showing.number < newest.get(showing.capture, 0)
        return bool(showing.request.id) and not is_run_again(showing.request) and not replaced

    for explorer, life in lives.items():
        is_new = not life.showings and (latest is None or life.woken_by == now)
        standing = [showing for showing in life.showings if stands(showing)]
        shown = is_new or standing or explorer.model_id in anywhere
        life.showings[:] = standing or life.showings
        unwanted = not shown or (latest is not None and explorer._is_abandoned)
        if unwanted and explorer._can_sleep and explorer is not latest:
            # ipywidgets' embed_minimal_html sees only open widgets, and may be given any variable.
            variables = [] if is_run_again(life.woken_by) else notebook_variables()
            if not _is_held(explorer, variables):
                explorer._sleep()


def _outputs() -> list[Output]:
    return [widget for widget in open_widgets() if isinstance(widget, Output)]


def _model_ids(output: Output) -> Iterator[str]:
    for item in output.outputs:
        if view := item.get("data", {}).get(VIEW):
            yield view["model_id"]


def _is_held(explorer: Sleeper, variables: list[Any]) -> bool:
    """Whether a variable holds it, or a widget, which can be displayed without our hearing."""
    traits = [getattr(widget, name) for widget in open_widgets() for name in widget.keys]
    for value in variables + traits:
        parts = [value] if type(value) not in (dict, list, tuple) else value
        items = parts.values() if isinstance(parts, dict) else parts
        if id(explorer) in map(id, islice(items, _LONGEST_LIST)):
            return True
    return False
