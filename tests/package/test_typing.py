"""Type checkers and editors see the public names, though a program loads them lazily."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import ps12_widgets as ps

PACKAGE = Path(ps.__file__).parent
PROGRAM = """
from fractions import Fraction
import ps12_widgets as ps

s = ps.Spline.from_function(ps.meshes.disc(2).refine(), "x y")
fx, fy = s.gradient(0.1, [0.2, 0.3])
s(Fraction(1, 3), 0), s([[0, 0]]), s((fx, fy), derivative="x"), s(0, 0) + 1
ps.Triangulation([(0, 0), (1, 0), (Fraction(1, 3), 1)])
ps.settings.max_bytes = float("inf")
reveal_type((2 * s - s).refine(1).spline)
reveal_type(s.mesh)
reveal_type(ps.elements.get("quintic").degree)
ps.interpolat
s.refine("3")
"""


def test_mypy_rejects_a_misspelt_name_and_knows_real_types(tmp_path):
    names = [name for name in ps.__all__ if not inspect.ismodule(getattr(ps, name))]
    (tmp_path / "program.py").write_text(PROGRAM + "".join(f"reveal_type(ps.{n})\n" for n in names))
    # Reading the types of other libraries would take mypy most of a minute.
    (tmp_path / "mypy.ini").write_text(
        f"[mypy]\nmypy_path = {PACKAGE.parent}\nfollow_imports = skip\n"
        "ignore_missing_imports = True\ncache_dir = cache\n"
        "[mypy-ps12_widgets.*]\nfollow_imports = silent\n"
    )
    command = [sys.executable, "-m", "mypy", "--no-site-packages", "program.py"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    errors = re.findall(r"\d: error: (.*)", output)
    assert len(errors) == 2, output
    assert 'no attribute "interpolat"; maybe "interpolate"' in errors[0]
    assert 'incompatible type "str"; expected "int"' in errors[1]
    types = re.findall(r'Revealed type is "(.*)"', output)
    assert [kind.rpartition(".")[2] for kind in types[:3]] == ["Spline", "Triangulation", "int"]
    assert len(types) == 3 + len(names)
    assert "Any" not in types
