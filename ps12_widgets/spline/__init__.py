"""Splines: their data, refinement, evaluation and jumps."""
