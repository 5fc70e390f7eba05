"""Reading mesh files, and exporting surfaces as meshes."""
