"""Spline spaces of any degree and smoothness on any mesh, by sparse exact elimination."""
