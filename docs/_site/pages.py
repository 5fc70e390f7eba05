"""Bring the README, changelog and notebooks into the site, and make its navigation from index.md.

Sphinx reads only docs/, so they are copied to docs/generated/, and links are turned to match.
"""

import os
import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

DOCS = Path(__file__).resolve().parents[1]
GENERATED = DOCS / "generated"
_LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^)#\s]+(?=[^)\s]*\))")
_TABLE_ROW = re.compile(r"(?m)^\|.*")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:m?s|[kMG]B)\b)")  # No line should break there.


def _copies() -> dict[Path, Path]:
    """Map each source outside docs/ to its copy."""
    notebooks = sorted(DOCS.parent.glob("examples/*.ipynb"))
    copies = {path: GENERATED / path.name for path in notebooks}
    pages = {"README.md": "start.md", "CHANGELOG.md": "changelog.md"}
    return copies | {DOCS.parent / source: GENERATED / copy for source, copy in pages.items()}


def _relinked(text: str, old_folder: Path, new_folder: Path) -> str:
    copies = _copies()

    def turned(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(old_folder / link[0]))
        if not target.exists():  # It is code such as f[0](x), or a fault that Sphinx will report.
            return link[0]
        return Path(os.path.relpath(copies.get(target, target), new_folder)).as_posix()

    return _LINK.sub(turned, text)


def _copy_sources(app: Sphinx) -> None:
    shutil.rmtree(GENERATED, ignore_errors=True)
    GENERATED.mkdir()
    (GENERATED / ".gitignore").write_text("*\n")
    for source, copy in _copies().items():
        text = _relinked(source.read_text("utf-8"), source.parent, GENERATED)
        if source.name == "README.md":
            text = re.sub(r"\A# .*", "# Getting started", text)
        copy.write_text(text, "utf-8")


def toctree(entries: list[str], caption: str = "") -> str:
    """Return the MyST directive that puts pages in the sidebar."""
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, *entries, "```", ""])


def _navigation(index: str) -> str:
    """Make a group in the sidebar of each section's list of links, and add the unlisted pages."""
    groups: dict[str, dict[str, str]] = {}
    for section in index.split("\n## ")[1:]:
        links = re.findall(r"(?m)^- \[(.*?)\]\(([^)#]+)\)", section)
        groups[section.partition("\n")[0]] = {path: f"{title} <{path}>" for title, path in links}
    listed = {"index.md"}.union(*groups.values())
    for page in [*sorted(DOCS.glob("*.md")), *_copies().values()]:
        if (path := page.relative_to(DOCS).as_posix()) not in listed:
            groups.setdefault("Notebooks" if page.suffix == ".ipynb" else "More", {})[path] = path
    return "".join(toctree(list(group.values()), caption) for caption, group in groups.items())


def _read_page(app: Sphinx, name: str, source: list[str]) -> None:
    if "/" not in name:
        source[0] = _relinked(source[0], DOCS, DOCS)
        source[0] = _TABLE_ROW.sub(lambda row: _BEFORE_UNIT.sub("\u00a0", row[0]), source[0])
    if name == "index":
        source[0] = "---\nhide-toc: true\n---\n" + source[0] + _navigation(source[0])


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _copy_sources, priority=100)
    app.connect("source-read", _read_page)
