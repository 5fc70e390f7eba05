"""Splines from values alone."""
