"""What all explorers share: base classes, layout, controls, undo, and freeing their memory."""
