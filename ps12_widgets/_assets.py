"""Where js/ and examples/ are: inside the package when installed, beside it in a checkout."""

from __future__ import annotations

from pathlib import Path


def asset_folder(name: str) -> Path:
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
