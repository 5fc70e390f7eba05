"""What holds for every test."""

import asyncio
from importlib.metadata import version

import pytest

if version("ipywidgets").startswith("7."):
    # The tests count widgets and record their messages where ipywidgets 8 has them.
    import comm
    from ipywidgets.widgets import widget

    widget._instances = widget.Widget.widgets
    widget.Comm = lambda **options: comm.create_comm(**options)
    comm.DummyComm.kernel = "none, but messages are sent"
    widget.Widget.comm.klass = comm.base_comm.BaseComm


@pytest.fixture(autouse=True)
def no_event_loop_is_left_running():
    """Explorers put off slow work when a loop runs, so one left behind changes later tests."""
    yield
    with pytest.raises(RuntimeError):
        asyncio.get_running_loop()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """nbval makes a test of each cell. A shuffle moves the notebooks, but not their cells."""
    if config.pluginmanager.hasplugin("random_order"):
        for item in items:
            if item.path.suffix == ".ipynb":
                item.add_marker(pytest.mark.random_order(disabled=True))
