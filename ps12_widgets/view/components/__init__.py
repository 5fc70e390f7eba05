"""Small widgets: notes, tables, plots, the map of a mesh and the upload box."""
