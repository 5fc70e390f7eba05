"""Pickles made by a release load whole, and new ones name nothing private."""

import io
import json
import pickle

import numpy as np
import pytest
from released import record

PICKLES = {path.stem: path for path in record.HERE.glob("*/pickles/*.pickle")}
CONTENTS = {
    name: held
    for path in sorted(record.HERE.glob("*/pickles/contents.json"))
    for name, held in json.loads(path.read_text(encoding="utf-8"))["pickles"].items()
}


class PublicUnpickler(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("ps12_widgets"):
            assert "._" not in f"{module}.{name}"
        return super().find_class(module, name)


def assert_holds(item, name):
    found = record.contents(item)
    assert found["texts"] == CONTENTS[name]["texts"]
    # A blend is evaluated by 16 levels of its rules, and each multiplies the rounding in a second
    # derivative by 4. That rounding depends on the processor.
    rounding = 4**16 * 1e-14 if "blend" in name else 1e-11
    np.testing.assert_allclose(found["numbers"], CONTENTS[name]["numbers"], rtol=0, atol=rounding)


@pytest.mark.parametrize("name", CONTENTS)
def test_a_released_pickle_loads_and_is_pickled_anew_with_public_names(name):
    old = PICKLES[name].read_bytes()
    assert_holds(pickle.loads(old), name)
    new = pickle.dumps(pickle.loads(old))
    assert_holds(PublicUnpickler(io.BytesIO(new)).load(), name)


@pytest.mark.parametrize(
    ("name", "factor", "outside"),
    [
        ("fit_vector", [1, -2], [-1, -1]),
        ("fit_complex", 1 + 2j, 2 - 3j),
        ("fit_domain", 1, np.nan),
        ("fit_smoothed", 1, np.nan),
    ],
)
def test_a_released_fit_takes_other_values_with_its_own_options(name, factor, outside):
    def plane(points):
        return np.multiply.outer(3 + points @ [1, -2], factor)

    old = pickle.loads(PICKLES[name].read_bytes())
    new = old.with_values(plane(record.FITTED_POINTS))
    inside = old.mesh.points[old.mesh.triangles].mean(axis=1)
    np.testing.assert_allclose(new(inside), plane(inside), atol=1e-6)
    np.testing.assert_array_equal(new(9, 9), outside)
    assert new.mesh.areas.sum() == pytest.approx(old.mesh.areas.sum())


def test_a_released_smoothed_fit_still_smooths():
    old = pickle.loads(PICKLES["fit_smoothed"].read_bytes())
    values = np.sin(record.FITTED_POINTS @ [3, 1])
    new = old.with_values(values)
    assert new.method == "rough"
    assert np.std(new(record.FITTED_POINTS) - values) == pytest.approx(0.05, rel=0.3)


def test_new_pickles_name_nothing_private():
    for item in record.pickled_objects().values():
        assert repr(PublicUnpickler(io.BytesIO(pickle.dumps(item))).load()) == repr(item)
