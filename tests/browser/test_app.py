"""``ps12-widgets app``, on a projector's screen."""

import os
import subprocess
import sys

import pytest
from browser.harness import colourful, free_port, wait_for_server

import ps12_widgets as ps

FITS = """() => [...document.querySelectorAll(".ps12-app-stage, .ps12-main, .ps12-side")].every(
  (part) => part.scrollHeight <= part.clientHeight + 1)"""


@pytest.fixture
def address(tmp_path):
    port = free_port()
    command = sys.executable, "-m", "ps12_widgets.cli", "app", "--no-browser", f"--port={port}"
    own = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"], str(tmp_path))
    log = tmp_path / "log"
    with (
        log.open("w") as output,
        subprocess.Popen(command, cwd=tmp_path, env=os.environ | own, stderr=output) as server,
    ):
        try:
            wait_for_server(server, port, log)
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.terminate()


def test_every_explorer_fits_the_screen_with_no_network(jupyter, address):
    tab, outside = jupyter.new_tab(viewport={"width": 1600, "height": 900}), []
    tab.page.route(
        lambda url: url.startswith("http") and not url.startswith(address),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    with tab.page:
        tab.page.goto(address)
        tab.drawn()
        before = tab.pixels()
        assert colourful(before) > 0.05
        tab.drag("Level", 0.15, steps=1)
        coarse = colourful(tab.changed(before))

        tabs = tab.page.locator(".ps12-app-top").get_by_role("button").all()
        assert len(tabs) == sum(name.endswith("Explorer") for name in ps.__all__)
        for button in [*tabs[1:], tabs[0]]:
            last = tab.card.element_handle()
            button.click()
            last.wait_for_element_state("hidden")
            tab.drawn()
            assert tab.card.get_by_role("alert").all_inner_texts() in ([], [""])
            assert tab.page.evaluate(FITS), button.inner_text()
        assert colourful(tab.settled()) == pytest.approx(coarse, abs=0.002)
    assert outside == []
    # The browser reports the style sheets that the page's policy has kept it from fetching.
    assert [error for error in tab.errors if "fontawesome" not in error] == []
