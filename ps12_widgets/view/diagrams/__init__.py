"""Flat diagrams of the element and its rules, and typeset sums."""
