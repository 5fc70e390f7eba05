"""Fail the build if a page would load anything from the network. Links to follow are fine."""

import re
from html.parser import HTMLParser
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx.application import Sphinx

_REMOTE = r"(?:https?:)?//[^\s\"')]+"
_IN_STYLE = re.compile(rf"(?:url\(|@import)\s*[\"']?({_REMOTE})")


class _Loads(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.addresses: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if name in ("src", "srcset", "data", "poster") or (name == "href" and tag != "a"):
                self.addresses += re.findall(rf"(?:^|\s)({_REMOTE})", value or "")


def remote_loads(folder: Path) -> list[tuple[str, str]]:
    """List each page or style sheet under a folder with each remote address that it loads."""
    found = []
    for path in sorted([*folder.rglob("*.html"), *folder.rglob("*.css")]):
        text, parser = path.read_text("utf-8"), _Loads()
        if path.suffix == ".html":
            parser.feed(text)
        found += [(path.name, address) for address in parser.addresses + _IN_STYLE.findall(text)]
    return found


def _check(app: "Sphinx", error: Exception | None) -> None:
    if error is None and (found := remote_loads(Path(app.outdir))):
        raise RuntimeError(f"the site would load these from the network: {found}")


def setup(app: "Sphinx") -> None:
    app.connect("build-finished", _check)
