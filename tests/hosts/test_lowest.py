"""The lower bounds of pyproject.toml are true: the package works with exactly those versions."""

import os

import pytest
from browser.harness import jupyter_server
from hosts import environments, explorers
from packaging.requirements import Requirement

# The example of every public callable, and the tests that lean most on other libraries.
SUITES = [
    "examples/tour.ipynb",
    "tests/commands/test_surface.py",
    "tests/geometry",
    "tests/io",
    "tests/package/test_docstrings.py",
    "tests/space",
    "tests/view",
    "tests/widgets",
]


@pytest.fixture(scope="module")
def python():
    return environments.lowest()


def test_every_dependency_is_at_its_lower_bound(python):
    versions = environments.installed(python)
    for line in environments.lower_bounds(
        environments.PROJECT["dependencies"] + environments.TEACH
    ):
        pin = Requirement(line)
        assert [clause.operator for clause in pin.specifier] == ["=="], f"{line} has no bound"
        assert versions[pin.name] in pin.specifier


def test_the_examples_and_unit_tests_pass(python):
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    environments.run(
        *(python, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", "--nbval"),
        *("--disable-warnings", "--ignore=tests/io/test_public_data.py", *SUITES),
        cwd=environments.CHECKOUT,
        env=os.environ | {"PATH": path},
    )


def test_the_oldest_jupyterlab_shows_an_explorer_and_then_its_picture(python):
    with jupyter_server(python=python) as jupyter:
        name = jupyter.write("")
        tab = jupyter.visit(name)
        explorers.draws_and_follows_its_slider(tab, "RefinementExplorer")
        tab.command("docmanager:save")
        tab.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        tab.page.close()
        tab = jupyter.visit(name)
        tab.page.wait_for_selector(".jp-OutputArea-output.jupyter-widgets", state="attached")
        assert tab.count(".ps12-saved img:visible") == 1
        assert "model not found" not in tab.page.locator(".jp-Cell").first.inner_text()
