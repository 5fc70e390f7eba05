"""Exact mathematics: formulas, Bernstein-Bézier forms, deriving and checking the rules."""
