"""Small widgets: controls, tabs, notes, tables, plots, maps of a mesh and the upload box."""
