"""Python environments with other versions of the dependencies, kept under build/hosts.

``python tests/hosts/environments.py colab`` (or ``lowest``) makes one and prints its interpreter.
The package is installed in editable mode, so only a change of what is installed makes it anew.
"""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
COLAB_PINS = Path(__file__).with_name("colab.txt")
LOWEST_EXTRAS = Path(__file__).with_name("lowest.txt")
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
TEACH = PROJECT["optional-dependencies"]["teach"]
UV = sys.executable, "-m", "uv", "--quiet"


def run(*command, **options):
    """What a command prints. It sees nothing of the environment that the tests run in."""
    variables = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "PYTEST"))}
    options = {"env": variables, "cwd": CHECKOUT / "build", **options}
    result = subprocess.run(command, text=True, capture_output=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def installed(python):
    """The version of each package in an environment."""
    lines = run(*UV[:-1], "pip", "list", "--format=freeze", "--python", python).splitlines()
    return dict(line.split("==") for line in lines)


def interpreter(version):
    """That Python, if it is on PATH or pyenv has it, and otherwise the one that is running."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for python in sorted(pyenv.glob(f"versions/{version}.*/bin/python")):
        return python
    found = subprocess.run([*UV, "python", "find", "--system", version], capture_output=True)
    return Path(found.stdout.decode().strip() or sys.executable)


def _environment(name, version, recipe, install):
    folder = CHECKOUT / "build" / "hosts" / name
    python, stamp = folder / "bin" / "python", folder / "made-from.txt"
    copied = sorted(path for path in CHECKOUT.glob("js/lab/**/*") if path.is_file())
    sources = [
        path.read_text() for path in (Path(__file__), CHECKOUT / "setup.py", recipe, *copied)
    ]
    made_from = "\n".join([str(CHECKOUT), *PROJECT["dependencies"], *TEACH, *sources])
    if not stamp.exists() or stamp.read_text() != made_from:
        folder.parent.mkdir(parents=True, exist_ok=True)
        run(*UV, "venv", "--clear", "--python", interpreter(version), folder)
        install(python)
        stamp.write_text(made_from)
    return python


def colab():
    """Colab's packages, and then ours installed by Colab's pip, which is free to replace them."""

    def install(python):
        run(*UV, "pip", "install", "--python", python, "--no-deps", "-r", COLAB_PINS)
        run(python, "-m", "pip", "install", "--no-compile", "--editable", CHECKOUT)

    return _environment("colab", "3.13", COLAB_PINS, install)


def lower_bounds(requirements):
    """Each requirement, pinned to the oldest version that it admits."""
    return [line.split(",")[0].replace(">=", "==") for line in requirements]


def lowest():
    """Exactly the lower bounds, on the oldest Python that is supported."""

    def install(python):
        command = *UV, "pip", "install", "--python", python, *lower_bounds(PROJECT["dependencies"])
        run(*command, "-r", LOWEST_EXTRAS, "--editable", CHECKOUT)
        # nbgrader asks for IPython 8, which would replace the version that is to be tested.
        overrides = python.parents[1] / "overrides.txt"
        overrides.write_text(f"ipython=={installed(python)['ipython']}")
        run(*command, *lower_bounds(TEACH), "--overrides", overrides)

    return _environment("lowest", PROJECT["requires-python"][2:], LOWEST_EXTRAS, install)


if __name__ == "__main__":
    print({"colab": colab, "lowest": lowest}[sys.argv[1]]())
