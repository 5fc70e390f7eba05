"""Meshes: making, checking, splitting and editing them, and finding the triangle at a point."""

from __future__ import annotations

import lazy_loader

__getattr__, _, _ = lazy_loader.attach(__name__, ["meshes"])  # for ps.meshes
