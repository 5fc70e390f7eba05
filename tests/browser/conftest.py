"""Fixtures for tests in a browser. Without Chromium they fail; they never skip."""

from pathlib import Path

import pytest
from browser.harness import jupyter_server


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests here, and run them last: Playwright holds the thread's event loop."""
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)
    items.sort(key=lambda item: item.get_closest_marker("browser") is not None)


@pytest.fixture(scope="session")
def jupyter():
    with jupyter_server() as server:
        yield server


@pytest.fixture(scope="session")
def shared_tab(jupyter):
    return jupyter.open("lab")


@pytest.fixture
def lab(shared_tab):
    """The one JupyterLab tab. The test fails if it leaves an error in the console."""
    yield shared_tab
    assert shared_tab.errors == []
