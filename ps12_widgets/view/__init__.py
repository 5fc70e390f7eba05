"""All that is drawn: the live scene, small widgets, diagrams, still pictures and saved pages."""
