"""What the kernel can tell about the program at its other end, and the request being served."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from IPython import get_ipython


class Request(NamedTuple):
    """A message that the kernel is serving. Both ids are empty where they are not known.

    Attributes
    ----------
    id : str
        Of the message. It is empty only if there is no kernel.
    cell : str
        Of the notebook cell that is being run.
    """

    id: str
    cell: str


def _message() -> dict[str, Any]:
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel.get_parent() if hasattr(kernel, "get_parent") else {}  # type: ignore[union-attr]


def current_request() -> Request:
    """The cell's run, or the control's move, that the kernel is serving."""
    message = _message()
    metadata = message.get("metadata") or {}
    cell = metadata.get("cellId") or metadata.get("colab", {}).get("cell_id")
    return Request(message.get("header", {}).get("msg_id", ""), cell or "")


def after_request(work: Callable[[], None]) -> None:
    """Do the work once the outputs of this request have been sent; with no kernel, at once."""
    shell = get_ipython()
    if not hasattr(shell, "kernel"):
        return work()
    events = shell.events

    def once() -> None:
        with suppress(ValueError):  # Another thread has come first.
            events.unregister("post_execute", once)
        work()

    events.register("post_execute", once)


def notebook_variables() -> list[object]:
    """What the notebook's variables hold, but for private ones and IPython's history of outputs."""
    names = dict(getattr(get_ipython(), "user_ns", {}))
    return [value for name, value in names.items() if name != "Out" and name[0] != "_"]


def wants_pictures_only() -> bool:
    """Whether outputs go to a file, where a live widget would only hide the picture.

    nbconvert, Jupyter Book, papermill and graders say that nobody is there to answer ``input()``.
    Voilà says so too, but then serves the widgets; it sets VOILA_PREHEAT, to True or False, in all
    its kernels. PS12_WIDGETS_STILL overrides the guess.
    """
    if setting := os.environ.get("PS12_WIDGETS_STILL"):
        return setting != "0"
    unattended = _message().get("content", {}).get("allow_stdin") is False
    return unattended and "VOILA_PREHEAT" not in os.environ
