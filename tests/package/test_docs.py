"""The manual's snippets run, its links lead somewhere, and shipped notebooks show pictures."""

import json
import re
import runpy
from pathlib import Path

import ipywidgets
import pytest

CHECKOUT = Path(__file__).parents[2]
PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def snippets(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", list(filter(snippets, PAGES)), ids=lambda page: page.name)
def test_snippets_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for snippet in snippets(page):
        exec(compile(snippet, page.name, "exec"), names)  # noqa: S102
    errors = [
        value.error
        for value in names.values()
        if isinstance(value, ipywidgets.VBox) and hasattr(value, "error")
    ]
    assert not any(errors)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("path", sorted(CHECKOUT.glob("examples/*.ipynb")), ids=lambda p: p.name)
def test_examples_hold_pictures_and_no_widget_views(path):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert "image/png" in kinds
    assert not any("widget" in kind for kind in [*kinds, *notebook["metadata"]])
    assert path.stat().st_size < 1_200_000


def test_the_site_build_finds_what_would_be_loaded_from_the_network(tmp_path):
    remote_loads = runpy.run_path(CHECKOUT / "docs/_site/offline.py")["remote_loads"]
    (tmp_path / "good.html").write_text(
        '<a href="https://a.invalid">a link</a><script src="b.js"></script>'
        '<img src="data:image/png;base64,AA//AA">'
    )
    (tmp_path / "bad.html").write_text(
        '<script src="https://b.invalid/b.js"></script><link href="//c.invalid/c.css">'
    )
    (tmp_path / "bad.css").write_text('@font-face { src: url("https://d.invalid/d.ttf") }')
    assert remote_loads(tmp_path) == [
        ("bad.css", "https://d.invalid/d.ttf"),
        ("bad.html", "https://b.invalid/b.js"),
        ("bad.html", "//c.invalid/c.css"),
    ]
