"""Computations about splines: dimensions, element designs, the rules, and checks of accuracy."""
