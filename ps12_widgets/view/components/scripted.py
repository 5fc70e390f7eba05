"""The base of the widgets that js/ draws."""

from typing import Any
from uuid import uuid4

from anywidget import AnyWidget
from traitlets import Unicode


class ScriptedWidget(AnyWidget):
    """An anywidget whose script knows its model's id, which js/shared/recover.js needs."""

    _id = Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        name = uuid4().hex
        super().__init__(model_id=name, _id=name, **traits)
