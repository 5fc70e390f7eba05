"""How an explorer goes from one state to the next: decide, draw, and only then tell observers."""

from __future__ import annotations

import asyncio
import re
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from ipywidgets import VBox
from traitlets import Bunch, TraitError, Tuple, Unicode

from .card import Card
from .state import Change, RefusedText, State, same

MAX_UNDO_STEPS = 100
# For each edit, the state that Undo or Redo goes to and the one that it leaves. The last is next.
Steps = deque[tuple[State, State]]
_SETTLING_SECONDS = 0.4
_MESSAGES = {"refusal": "", "refused": (), "warning": ""}


def reason_for(error: Exception) -> str:
    """Put an error as a sentence for the screen, with none of traitlets' jargon."""
    if not (isinstance(error, ValueError | TraitError) and str(error)):
        return f"{type(error).__name__}: {error}"
    return re.sub(r"The (?:value of the )?'(\w+)' trait of an? \w+ instance", r"\1", str(error))


def _plain(trait: object, value: Any) -> Any:
    """Turn NumPy's numbers, and arrays that stand for tuples, into what traitlets takes."""
    is_tuple = isinstance(trait, Tuple) and isinstance(value, np.ndarray) and value.ndim == 1
    plain = value.item() if isinstance(value, np.generic) else value
    return tuple(value.tolist()) if is_tuple else plain


class Stateful(Card):
    """A card with one immutable ``State``, which its traits mirror.

    Setting a trait proposes a change. ``_next`` turns that into a new state or refuses it,
    ``_draw`` shows the new state, and then controls and observers hear of it.

    Attributes
    ----------
    error : str
        Why the last change, or the text in a box, was refused; or what is wrong with the surface.
    """

    error = Unicode(read_only=True)
    # The values whose changes Undo takes back. The other settings say how things are viewed.
    _edits: tuple[str, ...] = ()
    _state = State({})

    def __init__(self, **traits: Any) -> None:
        own = {k: t for k, t in self.traits().items() if not (k[0] == "_" or hasattr(VBox, k))}
        self._own_traits = own
        self._settings = sorted(name for name, trait in own.items() if not trait.read_only)
        self._refuse_unknown(traits.keys() - self.trait_names())
        self._keywords = frozenset(traits)
        self._done: Steps = deque(maxlen=MAX_UNDO_STEPS)
        self._undone: Steps = deque()
        # The gesture of the last edit, while more of its steps may come.
        self._gesture: Hashable = None
        # The traits as observers last heard of them, and those set in hold_trait_notifications.
        self._told: dict[str, Any] = {}
        self._held: dict[str, Any] | None = None
        # Functions that bring a control up to date with the state.
        self._followers: list[Callable[[], None]] = []
        # The values that need no ``_draw``.
        self._undrawn = {*_MESSAGES, "error", "by_user"}
        self._is_drawing = False
        self._slow_work: Callable[[], None] | None = None
        self._timer: asyncio.TimerHandle | None = None
        super().__init__(**{name: _plain(own.get(name), v) for name, v in traits.items()})

    def _refuse_unknown(self, names: set[str]) -> None:
        if names:
            raise TypeError(
                f"{type(self).__name__} has no setting {min(names)!r}; "
                f"it has {', '.join(self._settings)}"
            )

    def _next(self, change: Change) -> State:
        """Give the state after a change, or raise ValueError. It reads and sets no trait or view.

        A TraitError refuses too, and reaches the code that set the trait.
        """
        return change.new

    def _draw(self, changed: set[str]) -> None:
        """Bring the views up to date with the values named; the first call names them all."""
        raise NotImplementedError

    def _start(self, values: Mapping[str, Any]) -> None:
        """Make and draw the first state. An error here is raised, as there is none to keep."""
        first = self._validated({name: getattr(self, name) for name in self._settings})
        old, new = self._state, State({**_MESSAGES, **first, **values, "by_user": self._keywords})
        self._show(self._next(Change(old, new, set(self._keywords), None, old)))
        self._told = {name: getattr(self, name) for name in self._own_traits}
        self._publish()

    def __setattr__(self, name: str, value: Any) -> None:
        if self._state and name in self._settings:
            self.set_trait(name, value)
        else:
            super().__setattr__(name, value)

    def set_trait(self, name: str, value: Any) -> None:
        """Set a trait, as an assignment does."""
        if not self._state or self._closed or name not in self._settings:
            return super().set_trait(name, value)
        with self._lock:
            checked = self._validated({name: value})
            if self._held is None:
                return self._attempt(lambda: checked, raised=TraitError)
            self._held |= checked
            self._trait_values |= checked

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """Make one change of all the traits that are set in a ``with`` block."""
        with self._lock:
            outer, held = self._held, dict[str, Any]()
            self._held = held if outer is None else outer
            try:
                yield
            finally:
                self._held = outer
                self._trait_values |= {name: self._state[name] for name in held}
            if held:
                self._attempt(lambda: held, raised=TraitError)

    def _validated(self, values: Mapping[str, Any]) -> dict[str, Any]:
        checked = dict(values)
        for name in values.keys() & self._settings:
            trait = self._own_traits[name]
            checked[name] = value = trait._validate(self, _plain(trait, values[name]))
            if isinstance(value, float) and value != value:  # traitlets lets it past any bounds.
                raise TraitError(f"{name} must be a number, not nan")
        return checked

    def _change(self, gesture: Hashable = None, /, **values: Any) -> None:
        """Propose new values, of traits or not, as one change. A refusal is shown, not raised.

        Undo takes back the changes of one gesture together. A control that ``_draw`` moves
        may call this, and is ignored.
        """
        self._attempt(lambda: self._validated(values), gesture)

    def _attempt(
        self,
        values: Callable[[], Mapping[str, Any]],
        gesture: Hashable = None,
        typed: RefusedText | None = None,
        raised: type[Exception] | tuple[()] = (),
    ) -> None:
        """Accept a change or show why not. ``typed`` is the text, if any, that it comes from."""
        with self._lock:
            if self._is_drawing or self._closed:
                return
            try:
                self._accept(values(), gesture)
            except raised:
                raise
            except Exception as error:
                self._show(self._state.refusing(reason_for(error), typed))
            self._publish()

    def _amend(self, **values: Any) -> None:
        """Add the results of slow work to the state, past ``_next`` and Undo."""
        with self._lock:
            self._show(self._state.but(**values))
            self._publish()

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """Show an error that a callback raises, as the refusal of a change."""
        with self._lock:
            try:
                yield
            except Exception as error:
                self._amend(refusal=reason_for(error))

    def _accept(self, values: Mapping[str, Any], gesture: Hashable) -> None:
        goes_on = gesture is not None and gesture == self._gesture
        old, start = self._state, self._done[-1][0] if goes_on else self._state
        new = self._next(Change(old, old.asking(values), set(values), gesture, start))
        changed = new.changed_since(old)
        standing = tuple(text for text in new.refused if text.name not in {*changed, *values})
        self._show(new.but(refused=standing))
        if changed.intersection(self._edits):
            if goes_on:
                self._done.pop()
            self._done.append((start, new))
            self._undone.clear()
            self._gesture = gesture

    def _show(self, new: State) -> None:
        """Draw a state, or if that fails the old one again. Nobody hears of it yet."""
        reasons = [new.refusal, *(text.reason for text in new.refused), new.warning]
        old, new = self._state, new.but(error="\n".join(dict.fromkeys(filter(None, reasons))))
        changed = new.changed_since(old)
        try:
            self._take(new, changed)
        except BaseException:
            if old:
                self._take(old, changed)
            raise

    def _take(self, state: State, changed: set[str]) -> None:
        self._state = state
        self._trait_values |= {k: state[k] for k in changed if k in self._own_traits}
        if changed - self._undrawn:
            with self._drawing():
                self._draw(changed)

    @contextmanager
    def _drawing(self) -> Iterator[None]:
        """Move controls without their being taken for the user's."""
        was_drawing, self._is_drawing = self._is_drawing, True
        try:
            yield
        finally:
            self._is_drawing = was_drawing

    def _update_controls(self) -> None:
        with self._drawing():
            for follow in self._followers:
                follow()

    def _publish(self) -> None:
        """Let the controls, and then the observers, know the state."""
        self._update_controls()
        for name in self._told:  # An observer may make another change meanwhile.
            if not same(old := self._told[name], new := getattr(self, name)):
                self._told[name] = new
                self.notify_change(Bunch(name=name, old=old, new=new, owner=self, type="change"))
        if not self._timer:
            self._settle()

    def _when_settled(self, work: Callable[[], None]) -> None:
        """Do slow work once the controls have come to rest; a later call replaces this one."""
        if self._timer:
            self._timer.cancel()
        self._slow_work, self._timer = work, None
        with suppress(RuntimeError):  # With no event loop it is done when the change has been.
            self._timer = asyncio.get_running_loop().call_later(_SETTLING_SECONDS, self._settle)
        if not (self._timer or self._is_drawing):
            self._settle()

    def _settle(self) -> None:
        with self._guard():
            work, self._slow_work = self._slow_work, None
            if work and not self._closed:
                work()

    def _end_gesture(self) -> None:
        self._gesture = None

    def _on_close(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._done, self._undone = deque(), deque()

    def undo(self) -> None:
        """Take back the last edit, or the last whole drag. With none left, nothing happens.

        Settings of the view, such as the level, stay as they are. The last 100 edits are kept.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> explorer = ps.ConvergenceExplorer("x y")
        >>> explorer.function = "x^2"
        >>> explorer.undo()
        >>> explorer.function
        'x y'
        """
        self._travel(self._done, self._undone)

    def redo(self) -> None:
        """Make the edit again that ``undo`` took back, unless there has been another since.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> explorer = ps.ConvergenceExplorer("x y")
        >>> explorer.function = "x^2"
        >>> explorer.undo()
        >>> explorer.redo()
        >>> explorer.function
        'x^2'
        """
        self._travel(self._undone, self._done)

    def _travel(self, source: Steps, target: Steps) -> None:
        """Go to the other side of a step, and take along the view's settings made since."""
        with self._lock:
            if not source:
                return
            goal, here = source[-1]
            since = self._state.changed_since(here) & self._state.by_user
            goal = goal.but(refusal="", refused=(), by_user=self._state.by_user)
            viewed = goal.but(**{name: self._state[name] for name in since.difference(self._edits)})
            with suppress(ValueError, TraitError):  # They do not suit the other side.
                goal = self._next(Change(goal, viewed, set(), None, goal))
            left = self._state
            self._show(goal)
            target.append((left, goal))
            source.pop()
            self._end_gesture()
            self._publish()
