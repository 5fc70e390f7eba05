"""Arrays of floats and of exact numbers, and fast products of them."""
