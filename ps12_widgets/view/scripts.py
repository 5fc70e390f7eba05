"""Read js/ for the browser. anywidget loads one text, so a module's imports are put before it."""

from __future__ import annotations

import posixpath
import re
from functools import cache

from .._assets import asset_folder

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "(\.[\w./-]+\.js)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async )?(?:function|const|class) (\w+))", re.MULTILINE)


@cache
def asset(name: str) -> str:
    """The text of a file in js/."""
    return (asset_folder("js") / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """A module of js/ with all that it imports, as one module with no imports.

    Modules may use ``import { a, b } from "../room/file.js";`` and ``export function|const|class``.
    """
    return _joined(entry, asset(entry))


@cache
def widget_script(name: str) -> str:
    """The script of a widget whose module exports ``render``, made safe against a busy page."""
    return _joined(
        "widget.js",
        f'import {{ render }} from "./{name}";\n'
        'import { recover } from "./shared/recover.js";\n'
        "export default { initialize: recover, render };\n",
    )


def _joined(entry: str, entry_text: str) -> str:
    scopes: dict[str, str] = {}

    def linked(name: str, source: str) -> str:
        def bound(statement: re.Match[str]) -> str:
            needed = posixpath.normpath(posixpath.join(posixpath.dirname(name), statement[2]))
            if needed not in scopes:
                text = linked(needed, asset(needed))
                body, exports = _EXPORT.sub("", text), ", ".join(_EXPORT.findall(text))
                scopes[needed] = (
                    f'modules["{needed}"] = (() => {{\n{body}return {{ {exports} }};\n}})();'
                )
            return f'const {statement[1]} = modules["{needed}"];'

        return _IMPORT.sub(bound, source)

    main = linked(entry, entry_text)
    return "\n".join(["const modules = {};", *scopes.values(), main])
