"""A scene and a diagram in JupyterLab, in WebKitGTK, which has the engine of Safari."""

import pytest
from hosts import explorers
from hosts.browsers import WebKit
from hosts.other_tab import lab_in


@pytest.fixture(scope="module")
def tab():
    with lab_in(WebKit) as tab:
        yield tab


@pytest.mark.parametrize("name", ["RefinementExplorer", "RuleExplorer"])
def test_an_explorer_draws_and_follows_its_slider(tab, name):
    explorers.draws_and_follows_its_slider(tab, name)
