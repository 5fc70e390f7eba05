"""``ps12-widgets app``, on a projector's screen."""

import json
import os
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from browser.harness import colourful, free_port, wait_for_server

import ps12_widgets as ps

FITS = """() => [...document.querySelectorAll(".ps12-app-stage, .ps12-main, .ps12-side")].every(
  (part) => part.scrollHeight <= part.clientHeight + 1)"""


@pytest.fixture
def address(tmp_path):
    port = free_port()
    command = sys.executable, "-m", "ps12_widgets.cli", "app", "--no-browser", f"--port={port}"
    command += ("--show_tracebacks=False",)  # which the app sets too
    # A kernel that the user has registered under the usual name, and which cannot run the app.
    (other := tmp_path / "kernels" / "python3").mkdir(parents=True)
    spec = {"argv": [sys.executable, "-c", "pass"], "language": "python", "display_name": "Other"}
    (other / "kernel.json").write_text(json.dumps(spec))
    own = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"], str(tmp_path))
    own["JUPYTER_PREFER_ENV_PATH"] = "0"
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


def test_a_foreign_host_name_is_refused(address, tmp_path):
    link = HTTPConnection(urlsplit(address).netloc)
    link.request("GET", "/", headers={"Host": "elsewhere.invalid"})
    assert link.getresponse().status == 403
    link.close()
    assert "Kernel started" not in (tmp_path / "log").read_text()


def test_every_explorer_fits_the_screen_with_no_network(jupyter, address, tmp_path):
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
        tab.page.unroute_all()  # A route would swallow what the page sends as it closes.
        tab.page.reload()
        tab.wait(lambda: "Kernel shutdown" in (tmp_path / "log").read_text(), "the kernel to end")
    assert outside == []
    # The browser reports the style sheets that the page's policy has kept it from fetching.
    assert [error for error in tab.errors if "fontawesome" not in error] == []
