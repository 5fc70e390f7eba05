"""Colab's versions: ours installs beside them, and the explorers work under ipywidgets 7."""

import pytest
from browser.harness import jupyter_server
from hosts import environments, explorers
from hosts.classic import ClassicTab


@pytest.fixture(scope="module")
def python():
    return environments.colab()


@pytest.fixture(scope="module")
def tab(python):
    with jupyter_server(python=python, classic=True) as jupyter:
        tab = jupyter.open("notebook", kind=ClassicTab)
        assert tab.value("__import__('ipywidgets').__version__") == "7.7.1"
        yield tab


def test_pip_changes_none_of_colabs_packages(python):
    lines = environments.COLAB_PINS.read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    after = environments.installed(python)
    assert {name: after.get(name) for name in pins} == pins
    assert {"ps12-widgets", "pythreejs"} <= after.keys()


@pytest.mark.parametrize("name", explorers.NAMES)
def test_an_explorer_draws_and_follows_its_slider(tab, name):
    explorers.draws_and_follows_its_slider(tab, name)
