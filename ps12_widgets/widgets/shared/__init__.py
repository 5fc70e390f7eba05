"""What the explorers are built from."""
