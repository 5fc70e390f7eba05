"""Read js/ for the browser. anywidget loads one text, so a module's imports are put before it."""

import re
from functools import cache
from typing import Any
from uuid import uuid4

from anywidget import AnyWidget
from traitlets import Unicode

from .._assets import asset_folder

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w-]+\.js)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async )?(?:function|const|class) (\w+))", re.MULTILINE)


@cache
def asset(name: str) -> str:
    """The text of a file in js/."""
    return (asset_folder("js") / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """A module of js/ with all that it imports, as one module with no imports.

    Modules may use ``import { a, b } from "./file.js";`` and ``export function|const|class``.
    """
    scopes: dict[str, str] = {}

    def linked(name: str) -> str:
        for _, needed in _IMPORT.findall(asset(name)):
            if needed not in scopes:
                text = linked(needed)
                body, exports = _EXPORT.sub("", text), ", ".join(_EXPORT.findall(text))
                scopes[needed] = (
                    f'modules["{needed}"] = (() => {{\n{body}return {{ {exports} }};\n}})();'
                )
        return _IMPORT.sub(r'const \1 = modules["\2"];', asset(name))

    main = linked(entry)
    return "\n".join(["const modules = {};", *scopes.values(), main])


class ScriptedWidget(AnyWidget):
    """An anywidget whose script knows its model's id, which js/recover.js needs."""

    _id = Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        name = uuid4().hex
        super().__init__(model_id=name, _id=name, **traits)
