"""The package's worksheets, and the example that a teacher's own starts from.

A student's numbers depend on the names of a key and of its functions, so neither may change.
"""
