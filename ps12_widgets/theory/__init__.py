"""Computations about splines: dimensions, element designs, the rules, and checks of accuracy."""

from __future__ import annotations

import lazy_loader

__getattr__, _, _ = lazy_loader.attach(__name__, ["bernstein"])  # for ps.bernstein
