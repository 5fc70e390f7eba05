"""The subdivision rules on one triangle, the steps that apply them, and the tables they give."""
