"""Small tools for every layer: checked arrays, exact numbers, threads, warnings and signatures."""
