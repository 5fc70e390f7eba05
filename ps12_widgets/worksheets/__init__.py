"""Classroom worksheets whose exercises check themselves, and the parts to write your own."""

from __future__ import annotations

from .draw import Draw
from .exercises import Exact, Function, Numbers
from .worksheet import Worksheet

__all__ = ["Draw", "Exact", "Function", "Numbers", "Worksheet"]
