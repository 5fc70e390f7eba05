"""Eight classroom worksheets whose exercises check themselves."""

from __future__ import annotations

from .worksheet import Worksheet

__all__ = ["Worksheet"]
