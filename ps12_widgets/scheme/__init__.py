"""The subdivision rules, the steps that apply them, and the tables that they generate."""
