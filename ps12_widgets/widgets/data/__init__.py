"""DataExplorer and its parts."""
