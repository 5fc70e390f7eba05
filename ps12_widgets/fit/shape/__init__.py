"""Keeping a fit within bounds, monotone or convex, by linear conditions on its coefficients."""
