"""What holds for every test."""

import asyncio

import pytest


@pytest.fixture(autouse=True)
def no_event_loop_is_left_running():
    """Explorers put off slow work when a loop runs, so one left behind changes later tests."""
    yield
    with pytest.raises(RuntimeError):
        asyncio.get_running_loop()
