"""Reading and writing files: tables of points, meshes, and saved splines."""
