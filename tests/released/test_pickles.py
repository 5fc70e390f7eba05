"""Pickles made by a release load whole, and new ones hold plain data."""

import inspect
import io
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from released import record

import ps12_widgets as ps
from ps12_widgets import pickles

CONTENTS = {
    f"{path.parents[1].name}/{name}": held
    for path in sorted(record.HERE.glob("*/pickles/contents.json"))
    for name, held in json.loads(path.read_text(encoding="utf-8"))["pickles"].items()
}


def path_of(name):
    return record.HERE / f"{name.replace('/', '/pickles/')}.pickle"


def released(name):
    return pickle.loads(path_of(name).read_bytes())


class PlainUnpickler(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("ps12_widgets"):
            assert (module, name) == ("ps12_widgets.pickles", "rebuild")
        return super().find_class(module, name)


def assert_includes(new, old):
    """A model may gain fields, but keeps those that it had."""
    if not isinstance(old, dict):
        assert new == old
        return
    for key, value in old.items():
        assert_includes(new[key], value)


def pickled_anew(item):
    return PlainUnpickler(io.BytesIO(pickle.dumps(item))).load()


@pytest.mark.parametrize("name", CONTENTS)
def test_a_released_pickle_loads_and_is_pickled_anew_as_plain_data(name):
    held = CONTENTS[name]
    for item in (old := released(name)), pickled_anew(old):
        found = record.contents(item)
        assert found["texts"] == held["texts"]
        # A blend is evaluated by 16 levels of its rules, and each multiplies the rounding in a
        # second derivative by 4. That rounding depends on the processor.
        rounding = 4**16 * 1e-14 if "blend" in name else 1e-11
        np.testing.assert_allclose(found["numbers"], held["numbers"], rtol=0, atol=rounding)
        if "model" in held:
            assert_includes(record.report(item), {key: held[key] for key in ("model", "outliers")})


@pytest.mark.parametrize("name", ["f2119d2/fits/released_plain", "cac26a2/pickles/fit_domain"])
def test_an_old_pickle_loads_before_the_package_is_imported(name):
    code = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')))"
    printed = subprocess.check_output([sys.executable, "-c", code, record.HERE / f"{name}.pickle"])
    assert printed.startswith(b"Spline(C")


@pytest.mark.parametrize("release", ["cac26a2", "1456321"])
@pytest.mark.parametrize(
    ("name", "factor", "outside"),
    [
        ("fit_vector", [1, -2], [-1, -1]),
        ("fit_complex", 1 + 2j, 2 - 3j),
        ("fit_domain", 1, np.nan),
        ("fit_smoothed", 1, np.nan),
    ],
)
def test_a_released_fit_takes_other_values_with_its_own_options(release, name, factor, outside):
    def plane(points):
        return np.multiply.outer(3 + points @ [1, -2], factor)

    old = released(f"{release}/{name}")
    new = old.with_values(plane(record.FITTED_POINTS))
    inside = old.mesh.points[old.mesh.triangles].mean(axis=1)
    np.testing.assert_allclose(new(inside), plane(inside), atol=1e-6)
    np.testing.assert_array_equal(new(9, 9), outside)
    assert new.mesh.areas.sum() == pytest.approx(old.mesh.areas.sum())


def test_a_released_smoothed_fit_still_smooths():
    old = released("cac26a2/fit_smoothed")
    values = np.sin(record.FITTED_POINTS @ [3, 1])
    new = old.with_values(values)
    assert new.method == "rough"
    assert np.std(new(record.FITTED_POINTS) - values) == pytest.approx(0.05, rel=0.3)


def test_a_released_fit_keeps_its_shape_and_its_grid():
    falling = -record.FITTED_POINTS[:30, 0]
    with pytest.raises(ValueError, match="at least 0 and increasing in x"):
        released("1456321/fit_shaped").with_values(falling)
    with pytest.raises(ValueError, match=r"\(2, 3\).*\(3, 2\)"):
        released("1456321/fit_grid").with_values(np.ones((3, 2)))


def test_every_argument_of_a_fits_parts_is_stored():
    fit = released("1456321/fit_robust")
    plan, model = fit._plan, fit.model
    parts = plan, plan.sites, plan.options, model, model.metric, model.kernel
    for kind in map(type, [*parts, released("1456321/least_squares").model]):
        assert len(inspect.signature(kind).parameters) == len(pickles._PARTS[kind.__name__].split())


@pytest.mark.parametrize(("kind", "version"), [("Spline", pickles.VERSION + 1), ("Solid", 1)])
def test_a_pickle_from_a_later_release_asks_for_an_upgrade(kind, version):
    with pytest.raises(ValueError, match="upgrade"):
        pickles.rebuild(kind, version, {})


class Labelled(ps.Spline):
    pass


def test_a_users_subclass_keeps_its_class_and_attributes():
    spline = Labelled(ps.meshes.triangle(), np.ones((3, 10)), np.zeros((3, 3)))
    spline.label = "mine"
    twin = pickled_anew(spline)
    assert (type(twin), twin.label, twin(0, 0)) == (Labelled, "mine", 1)


def test_a_delaunay_mesh_with_slivers_on_its_hull_is_rebuilt():
    x, y = np.meshgrid(np.arange(12.0), np.arange(9.0))
    for seed, jitter in enumerate(10.0 ** np.arange(-12, -2)):
        noise = jitter * np.random.default_rng(seed).normal(size=(108, 2))
        turned = np.column_stack([x.ravel(), y.ravel()]) @ [[0.8, 0.6], [-0.6, 0.8]]
        mesh = ps.Triangulation(turned + noise)
        assert np.array_equal(pickled_anew(mesh).triangles, mesh.triangles)
