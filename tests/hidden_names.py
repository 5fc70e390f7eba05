"""ipywidgets and JupyterLab as they would be without the private names that the package uses."""

import re
import shutil
from pathlib import Path

import ipywidgets

PLUGIN = Path(__file__).parents[1] / "js" / "lab" / "plugin.js"


def renamed(source, name):
    return re.sub(rf"(?<![\w-]){name}(?![\w-])", f"{name}Renamed", source)


def copy_ipywidgets_without(names, folder):
    """Put a copy of ipywidgets in the folder, which works as before but has other private names."""
    copy = shutil.copytree(
        Path(ipywidgets.__file__).parent,
        folder / "ipywidgets",
        ignore=shutil.ignore_patterns("tests", "__pycache__"),
    )
    for path in copy.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        for name in names:
            source = renamed(source, name)
        path.write_text(source, encoding="utf-8")


def hide_from_plugin(page, name):
    """Make the plugin ask for a name that JupyterLab does not have, in place of this one."""
    source = PLUGIN.read_text(encoding="utf-8")
    assert renamed(source, name) != source
    page.route(
        "**/extensions/ps12-widgets/static/plugin.js*",
        lambda route: route.fulfill(body=renamed(source, name), content_type="text/javascript"),
    )
