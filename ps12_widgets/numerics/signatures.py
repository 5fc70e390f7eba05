"""Make ``help()`` and Shift+Tab show annotations as they are written.

Every module postpones its annotations, so Python keeps each as its source text, and would show that
in quotes. Here the text becomes an equal string that prints without them. Type checkers read the
source and ``typing.get_type_hints`` still finds strings, so neither is affected.
"""

from __future__ import annotations

import sys
from types import FunctionType

_PREFIX = __name__.partition(".")[0] + "."


class _SourceText(str):
    def __repr__(self) -> str:
        return str(self)


def unquote_annotations() -> None:
    """Do so for every function and method in the package's modules that are loaded by now."""
    for name, module in sys.modules.copy().items():
        if name.startswith(_PREFIX) and module is not None:
            for item in list(vars(module).values()):
                if getattr(item, "__module__", None) == name:
                    for member in list(vars(item).values()) if isinstance(item, type) else [item]:
                        _unquote(member)


def _unquote(member: object) -> None:
    # Static and class methods, and functions with a cache, wrap the function that was written.
    function = getattr(member, "__wrapped__", member)
    if isinstance(function, FunctionType):
        for name, text in function.__annotations__.items():
            if type(text) is str:
                function.__annotations__[name] = _SourceText(text)
