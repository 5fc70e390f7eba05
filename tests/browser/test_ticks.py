"""The numbers that the browser writes along an axis or a colour bar."""

from ps12_widgets.view.scripts import script

TICKS = """async ([source, range]) => {
  const {linearTicks} = await import(`data:text/javascript,${encodeURIComponent(source)}`);
  return linearTicks(range, 2).map((tick) => tick.text);
}"""


def test_the_ticks_of_an_axis_share_one_notation(lab):
    for ends, expected in [
        ((0, 1e-3), ["0", "0.0005", "0.0010"]),
        ((-1e-3, 0), ["−0.0010", "−0.0005", "0"]),
        ((0, 4e-4), ["0", "2×10⁻⁴", "4×10⁻⁴"]),
        ((0, 1e5), ["0", "5×10⁴", "10⁵"]),
        ((6123400, 6123500), ["6123400", "6123450", "6123500"]),
    ]:
        assert lab.page.evaluate(TICKS, [script("shared/ticks.js"), ends]) == expected
