"""Correcting a fitted spline where it strays: in thin triangles, at spikes and beyond the data."""
