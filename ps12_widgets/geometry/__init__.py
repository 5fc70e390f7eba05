"""Triangulations, their splits and lattices, and point location."""
