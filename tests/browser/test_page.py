"""Saved pages, opened from file:// with the network off."""

from contextlib import contextmanager

import numpy as np
import pytest
from browser.harness import colourful, difference

import ps12_widgets as ps

MARKUP = "</script><img src=x onerror=alert(1)><!--<script>$title"


@pytest.fixture
def opened(jupyter, tmp_path):
    @contextmanager
    def open_page(explorer, title=None, **tab_options):
        path = tmp_path / "page.html"
        explorer.save_html(path, title=title)
        explorer.close()
        tab = jupyter.new_tab(offline=True, viewport={"width": 900, "height": 900}, **tab_options)
        requests = []
        tab.page.on("request", lambda request: requests.append(request.url))
        tab.page.on("dialog", lambda dialog: (tab.errors.append("a dialog"), dialog.dismiss()))
        with tab.page:
            tab.page.goto(path.as_uri())
            yield tab
        assert tab.errors == []
        assert [url for url in requests if not url.startswith(("blob:", "data:"))] == [
            path.as_uri()
        ]

    return open_page


def test_orbit_level_and_shading(opened):
    with opened(ps.RefinementExplorer(level=1)) as tab:
        tab.drawn(".ps12-scene")
        coarse = tab.pixels()
        tab.card.get_by_role("slider", name="Level").press("ArrowRight")
        finer = tab.changed(coarse, least=0.01)
        tab.click("Flat")
        flat = tab.changed(finer, least=0.01)
        tab.page.mouse.move(*tab.point(0.3, 0.2))
        tab.page.mouse.down()
        tab.page.mouse.move(*tab.point(0.4, 0.3), steps=2)
        tab.page.mouse.up()
        turned = tab.changed(flat, least=0.03)
        tab.page.mouse.wheel(0, -100)
        assert colourful(tab.changed(turned, least=0.01)) > colourful(turned)
        tab.click("Reset view")
        tab.wait(lambda: difference(flat, tab.pixels()) < 0.003, "the first view")
        with tab.page.expect_download() as download:
            tab.click("Save PNG")
        assert download.value.path().stat().st_size > 20_000


def test_no_turn_cuts_the_surface_off_and_a_facets_height_says_so(opened):
    with opened(ps.RefinementExplorer("x^2 + y^2", mesh=ps.meshes.square(1), level=2)) as tab:
        tab.drawn(".ps12-scene")
        tab.page.mouse.move(*tab.point(0.45, 0.62))
        readout = tab.card.locator(".ps12-readout")
        tab.wait(lambda: "f of the flat facet" in readout.inner_text(), "the read-out")
        tab.page.mouse.move(0, 0)
        picture = tab.settled()
        for key in ["ArrowLeft"] * 2 + ["ArrowUp"] * 5:
            tab.card.get_by_role("application").press(key)
        turned = tab.changed(picture)[3:-3, 3:-3]
        rows = np.flatnonzero((np.ptp(turned, axis=2) > 30).any(axis=1))
        # A panel's top 24 pixels are for its title, and nothing is drawn in them.
        assert 24 < rows[0] < rows[-1] < len(turned) - 30
        tab.click("Reflections")
        tab.wait(lambda: colourful(tab.pixels()) < colourful(turned) / 2, "reflection lines")


@pytest.mark.parametrize(
    ("kind", "traits", "plots"),
    [
        ("RefinementExplorer", {"shading": "both"}, 0),
        ("JumpExplorer", {}, 2),
        ("ReproductionExplorer", {"degree": 6}, 1),
        ("ElementExplorer", {"element": "quintic6", "show_net": True}, 0),
        ("SchemeExplorer", {"weight": 0.5}, 1),
        ("ConvergenceExplorer", {}, 1),
    ],
)
def test_each_explorer_gives_a_page_that_refines(opened, kind, traits, plots):
    with opened(getattr(ps, kind)(level=0, **traits), color_scheme="dark") as tab:
        tab.drawn(".ps12-scene")
        coarse = tab.pixels()
        assert np.median(coarse) < 60
        tab.card.get_by_role("slider", name="Level").fill("3")
        assert colourful(tab.changed(coarse)) > 0.02
        assert tab.card.locator(".ps12-plot > svg").count() == plots


def test_an_explorer_with_no_surface_gives_its_picture(opened):
    with opened(ps.RuleExplorer(derivative="mmm")) as tab:
        assert colourful(tab.pixels("img")) > 0.005
        assert "f^mmm" in tab.card.inner_text()
        assert not tab.card.get_by_role("slider").count()


def test_without_webgl_the_page_has_a_still_picture(opened):
    with opened(ps.RefinementExplorer(), webgl=False) as tab:
        assert "no WebGL" in tab.card.get_by_role("status").inner_text()
        assert colourful(tab.pixels("img")) > 0.05


def test_titles_and_labels_stay_text(opened, tmp_path):
    rows = np.random.default_rng(0).random((12, 3))
    np.savetxt(tmp_path / "t.csv", rows, delimiter=",", header=f"x,y,{MARKUP}", comments="")
    explorer = ps.DataExplorer(tmp_path / "t.csv", z=MARKUP, level=1, method="energy")
    with opened(explorer, title=f"</title>{MARKUP}") as tab:
        tab.drawn(".ps12-scene")
        assert tab.page.title() == tab.page.inner_text("h1") == f"</title>{MARKUP}"
        assert MARKUP in tab.card.locator("pre").inner_text()
        assert MARKUP in tab.card.get_by_role("application").get_attribute("aria-label")
        assert tab.page.locator("img").count() == 0
        assert colourful(tab.pixels()) > 0.03
