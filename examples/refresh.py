"""Run notebooks and store them for shipping: text and still pictures, and no widget views.

Usage: python examples/refresh.py [NOTEBOOK ...]
"""

import sys
from pathlib import Path

import nbformat

from ps12_widgets.worksheets.running import store_outputs

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def main(paths: list[Path]) -> None:
    notebooks = store_outputs(nbformat.read(path, as_version=4) for path in paths)
    for notebook, path in zip(notebooks, paths, strict=True):
        notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
        nbformat.write(notebook, path)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or sorted(Path(__file__).parent.glob("*.ipynb")))
