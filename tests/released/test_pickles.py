"""Pickles made by the release load whole, and new ones name nothing private."""

import io
import json
import pickle

import numpy as np
import pytest
from released import record

FOLDER = record.HERE / "pickles"
CONTENTS = json.loads((FOLDER / "contents.json").read_text(encoding="utf-8"))["pickles"]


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
    old = (FOLDER / f"{name}.pickle").read_bytes()
    assert_holds(pickle.loads(old), name)
    new = pickle.dumps(pickle.loads(old))
    assert_holds(PublicUnpickler(io.BytesIO(new)).load(), name)


def test_new_pickles_name_nothing_private():
    for item in record.pickled_objects().values():
        assert repr(PublicUnpickler(io.BytesIO(pickle.dumps(item))).load()) == repr(item)
