"""Fixtures for tests in a browser. Without Chromium they fail; they never skip."""

from pathlib import Path

import pytest
from browser.harness import jupyter_server


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def paused_jupyter():
    with jupyter_server() as server:
        server.pause()
        yield server
        server.resume()


@pytest.fixture
def jupyter(paused_jupyter):
    """The one server. Playwright has the thread's event loop only while the test runs."""
    paused_jupyter.resume()
    yield paused_jupyter
    paused_jupyter.pause()


@pytest.fixture(scope="session")
def shared_tab(paused_jupyter):
    paused_jupyter.resume()
    try:
        return paused_jupyter.open("lab")
    finally:
        paused_jupyter.pause()


@pytest.fixture
def lab(jupyter, shared_tab):
    """The one JupyterLab tab. The test fails if it leaves an error in the console."""
    yield shared_tab
    assert shared_tab.errors == []
