"""Seven classroom worksheets whose exercises check themselves."""

from .worksheet import Worksheet

__all__ = ["Worksheet"]
