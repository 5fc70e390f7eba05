"""Pickles of fitted splines. Those in f2119d2/fits were made by f2119d2: never make them again."""

import json
import pickle
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from scattered import uniform

import ps12_widgets as ps

FIXTURES = Path(__file__).parent / "f2119d2" / "fits"
RECORDED = json.loads((FIXTURES / "released.json").read_text(encoding="utf-8"))


def released(name):
    return pickle.loads((FIXTURES / f"released_{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("ignore:dropped 1 of 17")
@pytest.mark.parametrize("name", RECORDED)
def test_released_pickles_load_whole(name):
    record = RECORDED[name]
    for spline in (released(name), pickle.loads(pickle.dumps(released(name)))):
        assert (spline.method, spline.reason) == (record["method"], record["reason"])
        np.testing.assert_allclose(spline.jet(*record["at"]), record["jet"], rtol=1e-8, atol=1e-12)
        assert spline.model is None and len(spline.outliers) == 0
        assert np.isnan(spline.expected_error) and np.isnan(spline(-1, -1))
        assert spline.with_values(np.full(record["rows"], 7))(*record["at"]) == pytest.approx(7)


def test_released_pickles_keep_their_triangles_and_options():
    given = released("triangles")
    again = given.with_values(np.arange(9))
    assert again.method == "energy"
    np.testing.assert_array_equal(again.mesh.triangles, given.mesh.triangles)
    averaged = released("with_values")
    with pytest.warns(UserWarning, match="dropped 1 of 17"):
        assert averaged.with_values(np.arange(17))(*averaged.mesh.points[0]) == pytest.approx(7)


@pytest.mark.parametrize("factor", [1, 1j])
def test_new_pickles_keep_everything(factor):
    x, y = np.meshgrid([0, 0.4, 1], [0, 0.3, 0.6, 1])
    spline = ps.interpolate((x, y), factor * x * y, fill_value=-1, domain=(0, 2, 0, 1))
    content = pickle.dumps(spline)
    model = spline.real.model if factor == 1j else spline.model
    copy, queries = pickle.loads(content), 3 * uniform(20)
    np.testing.assert_array_equal(copy(queries), spline(queries))
    np.testing.assert_equal(copy.expected_error, spline.expected_error)
    np.testing.assert_equal(asdict(copy.real.model if factor == 1j else copy.model), asdict(model))
    np.testing.assert_allclose(copy.with_values(x)([1.5, 2.5], 0.5), [1.5, -1])
    with pytest.raises(ValueError, match=r"\(4, 3\).*\(3, 4\)"):
        copy.with_values(x.T)
