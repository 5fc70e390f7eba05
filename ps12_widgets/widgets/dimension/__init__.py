"""DimensionExplorer: any spline space's dimension, and determining sets chosen by hand."""
