"""The base of the widgets that js/ draws."""

from __future__ import annotations

from typing import Any, ClassVar

from anywidget import AnyWidget
from traitlets import Unicode

from ..scripts import widget_script
from .stock import Plain


class ScriptedWidget(Plain, AnyWidget):
    """A widget drawn by the ``render`` that the module ``_script`` of js/ exports."""

    _script: ClassVar[str] = ""
    # The model's own id, which js/shared/recover.js needs and anywidget does not pass on.
    _id = Unicode().tag(sync=True)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "_script" in vars(cls):
            cls._esm = widget_script(cls._script)

    def _take_id(self, model_id: str) -> None:
        super()._take_id(model_id)
        self._id = model_id
