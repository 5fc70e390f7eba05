"""Local fits: polyharmonic splines on neighbourhoods, and the Hermite data read off them."""
