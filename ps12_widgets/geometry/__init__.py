"""Meshes: making, checking, splitting and editing them, and finding the triangle at a point."""
