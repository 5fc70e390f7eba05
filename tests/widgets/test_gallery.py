"""The tabs of the projector page."""

from ipywidgets import Label

from ps12_widgets.widgets.gallery import Gallery


def test_a_tab_is_made_once_when_chosen_and_a_failure_shows():
    made = []

    def make():
        made.append(Label())
        return made[-1]

    gallery = Gallery({"a": ("", make), "b": ("", make), "c": ("", lambda: 1 / 0)})
    assert len(made) == 1
    gallery._menu.value = "b"
    gallery._menu.value = "c"
    assert "c could not start: ZeroDivisionError" in gallery._stage.children[0].text
    gallery._menu.value = "a"
    assert len(made) == 2
    assert gallery._stage.children == (made[0],)
