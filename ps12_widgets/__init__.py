"""C² quintic splines on the Powell-Sabin 12-split, with live explorers for Jupyter."""

from __future__ import annotations

import lazy_loader

from . import pickles  # noqa: F401  (it provides the modules that old pickles name)

__version__ = "0.2.0"

# Each name in __init__.pyi is loaded on first use, so that importing the package costs nothing.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
