"""Each explorer in JupyterLab, in Firefox."""

import pytest
from hosts import explorers
from hosts.browsers import Firefox
from hosts.other_tab import lab_in


@pytest.fixture(scope="module")
def tab():
    with lab_in(Firefox) as tab:
        yield tab


@pytest.mark.parametrize("name", explorers.NAMES)
def test_an_explorer_draws_and_follows_its_slider(tab, name):
    explorers.draws_and_follows_its_slider(tab, name)
