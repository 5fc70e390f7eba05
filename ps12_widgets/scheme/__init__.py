"""One triangle: jets, polynomials, the subdivision rules, and the tables that these generate."""
