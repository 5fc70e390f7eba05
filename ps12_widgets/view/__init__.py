"""The surface scene, diagrams, still pictures and export."""
