"""``Spline`` and what it computes, the elements that it is made of, and ``Space``."""

from __future__ import annotations

import lazy_loader

__getattr__, _, _ = lazy_loader.attach(__name__, ["elements"])  # for ps.elements
