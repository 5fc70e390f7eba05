"""Fixtures that watch what widgets would send to a browser."""

import comm
import pytest
from ipywidgets.widgets.widget import _instances


@pytest.fixture(autouse=True)
def open_widgets():
    """A function that counts the widgets this test has open. Any left over are closed."""
    before = set(_instances)
    yield lambda: len(set(_instances) - before)
    for name in set(_instances) - before:
        if name in _instances:
            _instances[name].close()


@pytest.fixture
def sent(monkeypatch):
    """A list of (kind, data, size in bytes of each buffer), one for each message to the browser."""
    messages = []

    def record(self, msg_type, data=None, metadata=None, buffers=None, **keys):
        messages.append((msg_type, data, [memoryview(b).nbytes for b in buffers or []]))

    monkeypatch.setattr(comm.DummyComm, "publish_msg", record)
    monkeypatch.setattr(comm, "create_comm", comm.DummyComm)
    return messages
