"""The page of ``ps12-widgets app``. Voilà runs this file as a notebook of one cell."""

from __future__ import annotations

from IPython.display import display

from ps12_widgets.widgets.catalogue import EXPLORERS
from ps12_widgets.widgets.gallery import Gallery

if __name__ == "__main__":
    display(Gallery({entry.title: (entry.caption, entry.kind) for entry in EXPLORERS}))
