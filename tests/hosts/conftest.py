"""Each module here has a server of its own. A missing browser fails its tests; none is skipped."""

import pytest

pytest.register_assert_rewrite("hosts.explorers")


@pytest.fixture(autouse=True)
def no_event_loop_is_left_running():
    """Off here, as Playwright's loop lasts for a module, and is closed with it."""
