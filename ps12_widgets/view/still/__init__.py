"""Still pictures of scenes, plots and meshes, drawn by matplotlib or Pillow with no browser."""
