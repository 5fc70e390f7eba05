"""The splines on a mesh as a linear space: its matrices and its boundary conditions."""
