"""Generate the API reference: a page for each name in ``ps.__all__``, and each command's help.

In api.md, ``<!-- reference: fit io -->`` stands for a table of the names from those folders of
the package, and ``<!-- commands -->`` for the help. A page also shows the classes that its
functions return, and the classes of their attributes. Such a class, a method or a module's function
counts as public if its docstring has an Examples section. A property does if it has a docstring
without ``:meta private:``.
"""

import argparse
import inspect
import re
from collections.abc import Iterator
from functools import cache, cached_property, partial
from importlib import import_module
from itertools import takewhile
from pkgutil import walk_packages
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

import ps12_widgets as ps
from ps12_widgets import cli, worksheets

from .pages import GENERATED, toctree

# Each public name as a user writes it, with its module and its object.
_PUBLIC: dict[str, tuple[str, Any]] = {
    f"ps.{name}": (ps.__name__, getattr(ps, name)) for name in ps.__all__
} | {name: (worksheets.__name__, getattr(worksheets, name)) for name in worksheets.__all__}
_TABLE = re.compile(r"<!-- reference: (.*?) -->")


def _home(item: Any) -> str:
    return item.__name__ if inspect.ismodule(item) else getattr(item, "__module__", "") or ""


def _is_ours(item: Any) -> bool:
    return _home(item).startswith(ps.__name__)


def _has_examples(item: Any) -> bool:
    return "\nExamples\n---" in (inspect.getdoc(item) or "")


def _is_named(item: Any) -> bool:
    return any(item is public for _, public in _PUBLIC.values())


def _members(kind: type) -> Iterator[tuple[str, Any]]:
    """Yield a class's members from our own code, but for those of a base that has its own page."""
    bases = [kind, *takewhile(lambda base: not _is_named(base), kind.__mro__[1:])]
    for name in dict.fromkeys(name for base in bases if _is_ours(base) for name in vars(base)):
        if not name.startswith("_") or name in ("__call__", "__getitem__"):
            yield name, inspect.getattr_static(kind, name)


def _functions(module: Any) -> list[tuple[str, Any]]:
    return [
        (name, item)
        for name, item in vars(module).items()
        if callable(item) and not inspect.isclass(item) and not name.startswith("_")
        if _home(item).startswith(module.__name__) and _has_examples(item)
    ]


def _class(module: str, name: str, kind: type) -> str:
    """Return the directives for a class. One that users do not construct gets no signature."""
    # A widget's own signature is that of traitlets, so the one of __init__ is spelt out.
    parameters = list(inspect.signature(kind.__init__).parameters.values())[1:]
    plain = inspect.Signature([part.replace(annotation=part.empty) for part in parameters])
    lines = [f".. autoclass:: {module}::{name}{plain if _is_named(kind) else '()'}"]
    lines += ["   :show-inheritance:", ""] if _is_named(kind.__base__) else [""]
    for member, item in _members(kind):
        if isinstance(item, property | cached_property):
            is_foreign = any(hasattr(base, member) for base in kind.__mro__ if not _is_ours(base))
            if item.__doc__ and ":meta private:" not in item.__doc__ and not is_foreign:
                lines += [f"   .. autoproperty:: {member}", ""]
        elif inspect.isroutine(item) and _has_examples(getattr(kind, member)):
            lines += [f"   .. automethod:: {member}", ""]
    return "\n".join(lines)


def _section(item: Any, heading: str) -> str:
    return (inspect.getdoc(item) or "").partition(f"\n{heading}\n")[2].partition("\n\n")[0]


@cache
def _classes() -> dict[str, type]:
    """The classes that have an example, by name. No two in the package share one."""
    modules = [import_module(found.name) for found in walk_packages(ps.__path__, f"{ps.__name__}.")]
    items = [item for module in modules for item in vars(module).values() if inspect.isclass(item)]
    return {item.__name__: item for item in items if _is_ours(item) and _has_examples(item)}


def _returned(item: Any, shown: list[Any]) -> Iterator[type]:
    """Yield the public classes that a function, or a member of a module or a class, returns."""
    if inspect.ismodule(item) or inspect.isclass(item):
        for _, member in _functions(item) if inspect.ismodule(item) else _members(item):
            yield from _returned(member, shown) if inspect.isroutine(member) else ()
    else:
        annotation = getattr(item, "__annotations__", {}).get("return", "")
        yield from _mentioned(f"{annotation} {_section(item, 'Returns')}", shown)


def _mentioned(text: str, shown: list[Any]) -> Iterator[type]:
    """Yield the public classes that a text names, each followed by those that it leads to."""
    for word in re.findall(r"\b[A-Z]\w+", text):
        if (kind := _classes().get(word)) and not any(kind is other for other in shown):
            shown.append(kind)
            yield kind
            types = re.findall(r"(?m)^\S.* : (.*)", _section(kind, "Attributes"))
            yield from _mentioned(" ".join(types), shown)
            yield from _returned(kind, shown)


def _write_pages(app: Sphinx) -> None:
    shown = [item for _, item in _PUBLIC.values()]
    for title, (module, item) in _PUBLIC.items():
        name = title.removeprefix("ps.")
        parts = [f"{title}\n{'=' * len(title)}"]
        if inspect.ismodule(item):
            parts.append(f".. automodule:: {item.__name__}\n   :no-index:")
            parts += [f".. autofunction:: {module}::{name}.{f}" for f, _ in _functions(item)]
        elif inspect.isclass(item):
            parts.append(_class(module, name, item))
        elif callable(item):
            parts.append(f".. autofunction:: {module}::{name}")
        else:
            parts.append(_class(_home(item), type(item).__name__, type(item)))
        parts += [_class(kind.__module__, kind.__name__, kind) for kind in _returned(item, shown)]
        (GENERATED / f"{title}.rst").write_text("\n\n".join(parts) + "\n", "utf-8")


def _names_in(folders: list[str]) -> list[str]:
    return [
        title
        for folder in folders
        for title, (_, item) in _PUBLIC.items()
        if _home(item).split(".")[1] == folder
    ]


def _table(marker: re.Match[str]) -> str:
    titles, rows = _names_in(marker[1].split()), ["| name | summary |", "| --- | --- |"]
    for title in titles:
        summary = " ".join((inspect.getdoc(_PUBLIC[title][1]) or "").split("\n\n")[0].split())
        summary = summary.replace("|", "\\|")
        rows.append(f"| [`{title}`](generated/{title}.rst) | {summary} |")
    return "\n".join(rows) + "\n" + toctree([f"generated/{title}.rst" for title in titles])


def _commands() -> str:
    sections = []
    for name, summary in cli.COMMANDS.items():
        parser = argparse.ArgumentParser(
            f"ps12-widgets {name}",
            description=summary,
            formatter_class=partial(argparse.HelpFormatter, width=88),
        )
        import_module(f"ps12_widgets.commands.{name}").add_arguments(parser)
        text = re.sub(r"\x1b\[[\d;]*m", "", parser.format_help())  # Python 3.14 adds colours.
        sections.append(f"### ps12-widgets {name}\n\n```text\n{text}```\n")
    return "\n".join(sections)


def _read_page(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "api":
        listed = _names_in(" ".join(_TABLE.findall(source[0])).split())
        if missing := sorted(set(_PUBLIC) - set(listed)):
            logging.getLogger(__name__).warning("api.md has no table for the folder of %s", missing)
        source[0] = _TABLE.sub(_table, source[0]).replace("<!-- commands -->", _commands())


def _link_short_name(
    app: Sphinx, env: BuildEnvironment, link: pending_xref, text: nodes.Element
) -> nodes.reference | None:
    """Let a docstring link to a class or a method without the module that defines it."""
    target = link["reftarget"].removeprefix("ps.")
    # A plain lower-case word is more likely a parameter than a method of some other class.
    if link.get("refdomain") != "py" or (
        re.fullmatch("[a-z_]+", target) and target not in ps.__all__
    ):
        return None
    found = [
        entry
        for name, entry in env.domains.python_domain.objects.items()
        if name.endswith(f".{target}") and not entry.aliased
    ]
    if len(found) != 1:
        return None
    return make_refnode(app.builder, link["refdoc"], found[0].docname, found[0].node_id, text)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _write_pages)
    app.connect("source-read", _read_page)
    app.connect("missing-reference", _link_short_name)
