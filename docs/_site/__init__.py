"""The Sphinx extensions that make a site of the manual. conf.py lists them."""
