"""Reading typed formulas, and taking the derivatives of formulas and of Python functions."""
