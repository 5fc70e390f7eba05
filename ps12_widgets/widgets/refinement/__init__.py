"""RefinementExplorer and its parts."""
