"""Still pictures, drawn by matplotlib with no browser."""
