"""DimensionExplorer and its parts."""
