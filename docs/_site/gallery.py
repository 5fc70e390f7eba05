"""Save each explorer as a page, and show those pages where index.md has ``<!-- gallery -->``."""

from base64 import b64encode
from hashlib import sha256
from html import escape
from pathlib import Path

from sphinx.application import Sphinx

from ps12_widgets.view.drawing.terrain import terrain_sample
from ps12_widgets.widgets.catalogue import EXPLORERS, Entry

# The traits that differ from an explorer's defaults, by its title.
_TRAITS = {
    "Refinement": {"level": 2, "shading": "both"},
    "Dimension": {"proof_step": 9},
    "Schemes": {"tab": "Rules"},
    "Jumps": {"derivative": "mmm"},
    "Data": {"data": terrain_sample()},
}
# A page that is opened from a file cannot look into its frames, so each reports its own height.
_REPORT_HEIGHT = (
    "new ResizeObserver(() => parent.postMessage(document.body.offsetHeight, '*'))"
    ".observe(document.body)"
)


def _address(entry: Entry) -> str:
    return f"gallery/{entry.title.lower()}.html"


def _framed(page: str) -> str:
    """Fit a saved page to the frame, and let its security policy allow the added script."""
    style = Path(__file__).with_name("framed.css").read_text("utf-8")
    digest = b64encode(sha256(_REPORT_HEIGHT.encode()).digest()).decode()
    page = page.replace("script-src ", f"script-src 'sha256-{digest}' ", 1)
    page = page.replace("</head>", f"<style>{style}</style></head>", 1)
    return f"<script>{_REPORT_HEIGHT}</script></body>".join(page.rsplit("</body>", 1))


def _save_pages(app: Sphinx) -> None:
    Path(app.outdir, "gallery").mkdir(parents=True, exist_ok=True)
    for entry in EXPLORERS:
        path = Path(app.outdir, _address(entry))
        explorer = entry.kind(**_TRAITS.get(entry.title, {}))
        explorer.save_html(path, title=f"{entry.title}: {entry.caption}")
        explorer.close()
        path.write_text(_framed(path.read_text("utf-8")), "utf-8")


def _tab(entry: Entry) -> str:
    name = f"ps.{entry.kind.__name__}"
    return (
        f'<a href="{_address(entry)}" target="explorer" data-caption="{escape(entry.caption)}" '
        f'data-name="{name}">{escape(entry.title)}</a>'
    )


def _read_page(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "index":
        source[0] = source[0].replace(
            "<!-- gallery -->",
            f"""<div class="gallery">
<nav aria-label="Explorers">{"".join(map(_tab, EXPLORERS))}</nav>
<iframe name="explorer" title="The chosen explorer" src="{_address(EXPLORERS[0])}"></iframe>
<p><strong></strong> Drag a surface to turn it.
In a notebook, <a><code></code></a> has many more controls.</p>
<script src="_static/gallery.js"></script>
</div>""",
        )


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _save_pages)
    app.connect("source-read", _read_page)
