"""Signatures read as they are written in the source, in IPython's ``?`` and in ``help()``."""

import ast
import inspect
import pydoc
import re
import subprocess
import sys
import textwrap
import typing

import pytest
from IPython.core.oinspect import Inspector
from package.test_docstrings import CALLABLES

import ps12_widgets as ps
from ps12_widgets.numerics.signatures import unquote_annotations


@pytest.fixture(scope="module")
def inspector():
    # Tests import modules by their inner paths, which users do not. The last tests cover loading.
    unquote_annotations()
    # IPython 9 asks for a theme.
    needs_theme = "theme_name" in inspect.signature(Inspector).parameters
    return Inspector(theme_name="nocolor") if needs_theme else Inspector()


def written(item):
    """Each ``name: annotation`` in the source of a function, a constructor or a dataclass."""
    function = item.__init__ if inspect.isclass(item) else item
    if inspect.unwrap(function).__code__.co_filename == "<string>":
        (node,) = ast.parse(textwrap.dedent(inspect.getsource(item))).body
        fields = {f.target.id: f for f in node.body if isinstance(f, ast.AnnAssign)}
        return [
            f"{name}: {ast.unparse(fields[name].annotation)}"
            for name in inspect.signature(item).parameters
            if name in fields
        ]
    (node,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    arguments = [a for a in ast.walk(node.args) if isinstance(a, ast.arg) and a.annotation]
    return [*map(ast.unparse, arguments), f"-> {ast.unparse(node.returns)}"]


@pytest.mark.filterwarnings("ignore:Widget.* is deprecated")  # help() reads every attribute.
def test_every_public_signature_reads_as_written(inspector):
    for name, item in CALLABLES.items():
        info = inspector.info(item, oname=name)
        in_help = pydoc.plain(pydoc.render_doc(item)).partition(item.__doc__.splitlines()[0])[0]
        for shown in (info.get("definition") or info["init_definition"], in_help):
            assert [part for part in written(item) if part not in shown] == [], shown
            # Nor may a default print as an address or a page of text.
            assert not re.search(r" at 0x|= [^,\n]{80}", shown), shown


def test_an_object_shows_how_to_call_it(inspector):
    surface = ps.interpolate([(0, 0), (1, 0), (0, 1)], [1, 2, 3j])
    assert "derivative: str | None = None" in inspector.info(surface, oname="s")["definition"]


def test_annotations_can_still_be_evaluated():
    assert typing.get_type_hints(ps.meshes.square) == {"n": int, "return": ps.Triangulation}


@pytest.mark.parametrize("name", ["ps12_widgets.Spline", "ps12_widgets.worksheets.Worksheet"])
def test_the_first_name_that_a_program_uses(name):
    module, _, name = name.rpartition(".")
    program = f"import inspect; from {module} import {name}; print(inspect.signature({name}))"
    shown = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert shown.endswith(") -> None\n")


def test_a_result_whose_module_is_loaded_later():
    program = """
import inspect, ps12_widgets as ps
space = ps.BezierSpace(ps.meshes.triangle(), 2, 0)
print(inspect.signature(type(ps.design_element(space, vertex_order=0).missed)))
"""
    shown = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert shown.startswith("(mesh: Triangulation, ")
