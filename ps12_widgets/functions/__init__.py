"""Formulas and callables as jets: their derivatives up to order 3."""
