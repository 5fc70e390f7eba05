"""The manual's snippets run, its links lead somewhere, and shipped notebooks show pictures."""

import json
import re
import runpy
from pathlib import Path

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from PIL import Image

CHECKOUT = Path(__file__).parents[2]
PAGES = [CHECKOUT / "README.md", CHECKOUT / "CHANGELOG.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def snippets(page):
    """The page's Python blocks, but for those in Markdown that it quotes."""
    text = re.sub(r"^````.*?^````", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    return re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)


@pytest.mark.parametrize("page", list(filter(snippets, PAGES)), ids=lambda page: page.name)
def test_snippets_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)
    plt.switch_backend("agg")
    names = {}
    for snippet in snippets(page):
        exec(compile(snippet, page.name, "exec"), names)  # noqa: S102
        plt.close("all")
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


def test_the_site_shows_a_picture_under_each_block_that_draws(tmp_path):
    with_pictures = runpy.run_path(CHECKOUT / "docs/_site/pictures.py")["with_pictures"]
    blocks = [
        "import matplotlib.pyplot as plt\ndef draw(colour):\n    plt.plot([0, 1], color=colour)",
        "draw('red')\nplt.show()",
        "colour = 'blue'",
        "plt.plot([1, 0], color=colour)",
        "raise RuntimeError('nothing after the last picture needs to run')",
    ]
    (tmp_path / "generated").mkdir()
    page = with_pictures("\n".join(f"```python\n{b}\n```\n" for b in blocks), "page", tmp_path)
    assert re.findall(r"^```python\n(.*?)\n```", page, re.M | re.S) == blocks
    shown = []
    for part in page.split("```python")[1:]:
        paths = re.findall(r"\{image\} (.*)", part)
        pictures = [Image.open(tmp_path / path).convert("RGB") for path in paths]
        colours = {colour for picture in pictures for _, colour in picture.getcolors(2**24)}
        shown.append(colours & {(255, 0, 0), (0, 0, 255)})
    assert shown == [set(), {(255, 0, 0)}, set(), {(0, 0, 255)}, set()]


def test_every_stored_picture_is_shown_and_has_a_source():
    stored = {path.stem for path in CHECKOUT.glob("docs/images/*")}
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert stored == set(re.findall(r"images/([\w-]+)\.(?:png|gif)", text))
    shots = runpy.run_path(CHECKOUT / "docs/screenshots.py")["SHOTS"]
    assert stored == {*shots, *runpy.run_path(CHECKOUT / "docs/illustrations.py")["PICTURES"]}


def test_the_illustrations_can_still_be_drawn():
    """They use the package's private drawing code. These three reach all of it."""
    pictures = runpy.run_path(CHECKOUT / "docs/illustrations.py")["PICTURES"]
    for name in ("readme-jump", "ideas-data", "ideas-step"):
        with Image.open(CHECKOUT / f"docs/images/{name}.png") as stored:
            assert tuple(pictures[name]().bbox.size.round()) == stored.size


def test_the_contents_list_every_page():
    manual = {page.name for page in PAGES} - {"README.md", "index.md"}
    for contents in ("README.md", "docs/index.md"):
        links = re.findall(r"([\w-]+\.md)\)", (CHECKOUT / contents).read_text("utf-8"))
        assert manual - set(links) == set(), contents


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
