"""Small tools for every layer: checked arrays, exact numbers and fast products."""
