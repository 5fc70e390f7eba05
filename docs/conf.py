"""Sphinx's settings for the manual. `make docs` builds it, and _site/ holds what is our own."""

import sys
from pathlib import Path

import ps12_widgets

sys.path.insert(0, str(Path(__file__).parent))

project = "ps12-widgets"
author = "The ps12-widgets contributors"
release = ps12_widgets.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "_site.pages",
    "_site.pictures",
    "_site.reference",
    "_site.gallery",
    "_site.mathml",
    "_site.offline",
]
exclude_patterns = ["_build", "_site"]

# Pages are plain Markdown with $…$, and notebooks show the outputs that they have stored.
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_dmath_allow_space = False
myst_heading_anchors = 4
nb_execution_mode = "off"
nb_merge_streams = True
smartquotes_action = "D"  # Dashes only: quotes in docstrings are Python's.

# Docstrings give the types in words, so the signatures stay short.
autodoc_typehints = "none"
add_module_names = False
default_role = "py:obj"
napoleon_google_docstring = False
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"
maximum_signature_line_length = 90

html_theme = "furo"
html_title = project
html_static_path = ["_site/static"]
html_css_files = ["site.css"]
html_favicon = "_site/static/icon.svg"
html_logo = "_site/static/icon.svg"
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # A site that is opened from a file cannot fetch the excerpts.
html_use_index = False
html_domain_indices = False
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": {"color-brand-visited": "var(--color-brand-content)"},
    "dark_css_variables": {"color-brand-visited": "var(--color-brand-content)"},
}
copybutton_exclude = ".linenos, .gp, .go"
copybutton_selector = "div:not(.output) > div.highlight > pre"
