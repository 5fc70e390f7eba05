"""The explorers, each in a file or a folder, and the page that shows them all."""
