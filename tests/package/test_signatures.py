"""Signatures are readable in IPython's ``?``, which Shift+Tab shows."""

import inspect
import re

from IPython.core.oinspect import Inspector
from package.test_docstrings import CALLABLES


def test_no_signature_shows_an_address_a_private_path_or_a_page_of_text():
    needs_theme = "theme_name" in inspect.signature(Inspector).parameters  # IPython 9
    inspector = Inspector(theme_name="nocolor") if needs_theme else Inspector()
    for name, item in CALLABLES.items():
        info = inspector.info(item, oname=name)
        shown = info.get("definition") or info["init_definition"]
        assert not re.search(r" at 0x|ps12_widgets\.|numpy\._|= [^,\n]{80}", shown), shown
