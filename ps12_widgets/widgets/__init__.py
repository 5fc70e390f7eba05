"""The explorers, each in a file or a folder, and the page that shows them all."""

from __future__ import annotations

from ..view.scene.three import load_in_browser
from .shared.frontend import wants_pictures_only

# The browser then loads three.js while the kernel imports the rest and makes the first explorer.
if not wants_pictures_only():
    load_in_browser()
