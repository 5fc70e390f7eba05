"""The numbers along axes and colour bars, which live and still pictures share."""

import numpy as np
import pytest

from ps12_widgets.view.drawing.ticks import fitting, ruler, tick_sets


@pytest.mark.parametrize(
    ("ends", "options", "most", "expected"),
    [
        ((0, 1e-3), {}, 2, "0 0.0005 0.0010"),
        ((-1e-3, 0), {}, 2, "−0.0010 −0.0005 0"),
        ((0, 4e-4), {}, 2, "0 2×10⁻⁴ 4×10⁻⁴"),
        ((0, 1e5), {}, 2, "0 5×10⁴ 10⁵"),
        ((6123400, 6123500), {}, 2, "6123400 6123450 6123500"),
        ((-0.1, 2.1), {"whole": True}, 9, "0 1 2"),
        ((0.03, 2), {"log": True}, 9, "0.05 0.1 0.2 0.5 1 2"),
        ((0.03, 20), {"log": True}, 3, "0.1 1 10"),
        ((1e-9, 3), {"log": True}, 5, "10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 1"),
        ((1.1, 1.9), {"log": True}, 4, "1.2 1.4 1.6 1.8"),
    ],
)
def test_the_ticks_of_an_axis_share_one_notation(ends, options, most, expected):
    assert " ".join(text for _, text in fitting(tick_sets(*ends, **options), most)) == expected


def test_a_large_power_of_ten_goes_to_the_label():
    found = ruler("f", -1e-7, 4.5e-7)
    assert found["label"] == "f (×10⁻⁷)"
    assert dict(map(reversed, fitting(found["ticks"], 3))) == pytest.approx(
        {"0": 0, "2": 2e-7, "4": 4e-7}, abs=1e-20
    )


def test_every_range_has_ticks_that_read_as_their_values():
    random = np.random.default_rng(0)
    plain = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")

    def read(text):
        digits = text.rstrip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
        if digits != text:
            mantissa = digits.removesuffix("10").removesuffix("×")
            text = mantissa + "1" * (mantissa in ("", "−")) + "e" + text[len(digits) :]
        return float(text.translate(plain))

    for _ in range(300):
        length = (
            10 ** random.uniform(-290, 290) if random.random() < 0.3 else random.lognormal(0, 5)
        )
        low = length * random.normal() * 10 ** random.uniform(-1, 9)
        sets = tick_sets(low, low + length)
        assert 2 <= len(fitting(sets, 3)) <= 5
        for value, text in (tick for ticks in sets for tick in ticks):
            assert abs(read(text) - value) < 1e-4 * length, text
            assert abs(value - low - length / 2) < 0.5001 * length
