"""The splines on a mesh as a linear space: the one place where their matrices are assembled."""
