"""Run the benchmarks and print a Markdown table for each. Exits with 1 if a target is missed."""

import argparse
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from .harness import HEADER


def main() -> int:
    modules = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    names = [name for name in modules if name != "harness" and not name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(names)}; the default is all")
    chosen = parser.parse_args().names or names
    if unknown := sorted(set(chosen) - set(names)):
        parser.error(f"no benchmark is called {unknown[0]}")
    missed = 0
    for name in chosen:
        print(f"\n## {name}\n\n{HEADER}")
        for row in import_module(f"benchmarks.{name}").rows():
            print(row, flush=True)
            missed += not row.met
    print(f"\nTargets missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
