"""Find what an explorer shows, and send it what a browser sends."""

import ipywidgets

from ps12_widgets.view.components.text import Note
from ps12_widgets.view.components.upload import Upload


def visible(widget):
    """The widget and its parts, but for those that are hidden."""
    if "ps12-hidden" not in widget._dom_classes:
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible(child)


def part(explorer, kind, number=0):
    return [each for each in visible(explorer) if isinstance(each, kind)][number]


def control(explorer, label):
    return next(w for w in visible(explorer) if getattr(w, "description", None) == label)


def open_tab(explorer, name):
    bars = (w for w in visible(explorer) if isinstance(w, ipywidgets.ToggleButtons))
    next(bar for bar in bars if name in bar.options).value = name


def notes(explorer):
    return " ".join(each.text for each in visible(explorer) if isinstance(each, Note))


def tell(widget, content, *buffers):
    widget._handle_custom_msg(content, list(map(memoryview, buffers)))


def upload(explorer, files):
    box = part(explorer, Upload)
    tell(box, {"event": "start", "size": sum(map(len, files.values()))})
    for name, content in files.items():
        for piece in (content[:7], content[7:]):
            tell(box, {"event": "piece", "name": name}, piece)
    tell(box, {"event": "end"})
