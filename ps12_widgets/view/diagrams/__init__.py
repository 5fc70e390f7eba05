"""Flat diagrams of elements, rules and domain points, and typeset sums."""
