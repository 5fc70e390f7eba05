"""Run notebooks and store them for shipping: text and still pictures, and no widget views.

Usage: python examples/refresh.py [NOTEBOOK ...]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from ps12_widgets.worksheets.running import kernel

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def main(paths: list[Path]) -> None:
    for path in paths:
        with TemporaryDirectory() as folder, kernel(folder) as run:
            notebook = run(nbformat.read(path, as_version=4))
        notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
        nbformat.write(notebook, path)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or sorted(Path(__file__).parent.glob("*.ipynb")))
