"""Every public callable has a numpydoc docstring that lists its parameters, and an example."""

import doctest
import inspect
import re
from importlib import import_module

import pytest
from ipywidgets.widgets.widget import _instances
from released import record

import ps12_widgets as ps

# Classes that users get as results, but do not make themselves.
RESULTS = [
    "fit.interpolation.Interpolant",
    "fit.least_squares.model.LeastSquaresModel",
    "fit.least_squares.surface.LeastSquaresFit",
    "fit.model.model.Model",
    "spline.elements.designed.DesignedElement",
    "spline.elements.schemes.DesignedScheme",
    "spline.vector.VectorSpline",
    "theory.derive.DerivedRules",
    "theory.design.missed.MissedSpline",
    "theory.dimension.NodalFamily",
    "theory.notation.Rule",
    "theory.reproduction.Reproduction",
]


def public_callables():
    found = record.callables()
    for path in RESULTS:
        module, _, name = path.rpartition(".")
        found[name] = getattr(import_module(f"ps12_widgets.{module}"), name)
    for kind in [item for item in found.values() if inspect.isclass(item)]:
        for owner in [c for c in kind.__mro__ if c.__module__.startswith("ps12_widgets")]:
            for name, member in vars(owner).items():
                is_public = not name.startswith("_") or name == "__call__"
                # A method that overrides a library's own is described by that library.
                is_ours = not any(
                    name in vars(base) and not base.__module__.startswith("ps12_widgets")
                    for base in owner.__mro__
                )
                if is_public and is_ours and isinstance(member, record.METHODS):
                    found[f"{owner.__name__}.{name}"] = getattr(owner, name)
    return found


CALLABLES = public_callables()


def sections(docstring):
    """The text under each heading of a numpydoc docstring."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", docstring, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def test_every_name_has_a_docstring():
    assert [name for name in ps.__all__ if not getattr(ps, name).__doc__] == []


@pytest.mark.parametrize("name", CALLABLES)
def test_the_parameters_are_listed(name):
    item = CALLABLES[name]
    found = sections(inspect.cleandoc(item.__doc__ or ""))
    # A dataclass's parameters are its attributes.
    text = found.get("Parameters", "") + found.get("Other Parameters", "")
    text += found.get("Attributes", "")
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"^\S[^:\n]*", text, re.MULTILINE))))
    is_result = any(path.endswith(f".{name}") for path in RESULTS)
    needed = [] if is_result else inspect.signature(item).parameters
    assert [p for p in needed if p not in {*listed, "self"} and not p.startswith("_")] == []


@pytest.mark.parametrize("name", CALLABLES)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = sections(inspect.cleandoc(CALLABLES[name].__doc__ or "")).get("Examples", "")
    test = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    report, widgets_before = [], set(_instances)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.DocTestRunner(verbose=False, optionflags=flags).run(test, out=report.append)
    for widget in [_instances[key] for key in set(_instances) - widgets_before]:
        widget.close()
    assert result.attempted > 1, "there is no example"
    assert not result.failed, "".join(report)
