"""Tables that are easily misread: each is read right, or the reader says what it assumed."""

import io
import threading
import tracemalloc
import warnings
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ps12_widgets as ps

pytestmark = pytest.mark.filterwarnings("error")

FILES = Path(__file__).parent / "fixtures" / "tables"
ROWS = [
    [7.27, 50.637, 104.1],
    [7.813, 50.017, 191.3],
    [7.729, 50.607, 154.4],
    [7.816, 50.935, 100.3],
    [7.034, 50.857, 173.0],
    [7.863, 50.176, 154.1],
    [7.423, 50.3, 102.8],
    [7.671, 50.124, 164.7],
]
MAP = [[71, 78, 80, 79], [80, 86, 88, 87], [83, 90, 92, 90]]
ENTRIES = [[1000 * (j + 1), 10 * (i + 1), MAP[i][j]] for i in range(3) for j in range(4)]
MATRIX = (FILES / "matrix.csv").read_text()


def read(content, *args, **options):
    content = content.encode() if isinstance(content, str) else content
    points, values = ps.read_points(content, *args, **options)
    return (points if values is None else np.column_stack([points, values])).tolist()


def rows(pattern):
    return "".join(
        pattern.format(x=x, y=y, z=z, n=n) + "\n" for n, (x, y, z) in enumerate(ROWS, 101)
    )


def workbook(lines):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def rewritten(content, part, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        members = {name: source.read(name) for name in source.namelist()}
    members[part], before = members[part].replace(b" />", b"/>").replace(old, new), members[part]
    assert new in members[part] and new not in before
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, member in members.items():
            target.writestr(name, member)
    return buffer.getvalue()


PLAIN = "x,y,z\n" + rows("{x},{y},{z}")
NAMED = "name,x,y,z\n" + rows("P{n},{x},{y},{z}")


@pytest.mark.parametrize(
    "name",
    [
        "north-first.csv",
        "latitude-in-a-longer-name.csv",
        "spaces-in-names.txt",
        "hash-labels.csv",
        "segments.xyz",
    ],
)
def test_files_with_eight_points(name):
    assert read(FILES / name) == ROWS


@pytest.mark.parametrize(
    "header",
    [
        "Lat_WGS84,Lon_WGS84,h",
        "gps_lat,gps_long,rain",
        "YCOORD,XCOORD,rain",
        "UTM_N,UTM_E,rain",
        "utmn,utme,rain",
        "GPSLatitude,GPSLongitude,GPSAltitude",
        "Latitude_N,Longitude_E,rain",
        "Y_UTM32,X_UTM32,rain",
        "yc,xc,rain",
        "N (m),E (m),H (m)",
        "Hochwert,Rechtswert,Höhe",
        "Norte,Este,Cota",
        "纬度,经度,高程",
        "lat_dd,Longitude_WGS84,rain",
        "N,E,H\nm,ft,mm",
        "# lat lon depth",
    ],
)
def test_a_header_that_puts_north_first_is_followed(header):
    assert read(f"{header}\n" + rows("{y},{x},{z}")) == ROWS


@pytest.mark.parametrize(
    "header",
    [
        "Northing Easting Water depth",
        "Latitude [deg N] Longitude [deg E] Depth [m]",
        "UTM North UTM East Depth",
        "Y coord X coord Depth",
        "# columns: lat, lon, depth",
        "% Lat (deg) Lon (deg) T (K)",
        'VARIABLES = "Y", "X", "P"',
        "/ Y X MAG\n/==== ==== ====",
    ],
)
def test_so_is_one_that_does_not_split_like_its_rows(header):
    assert read(f"{header}\n" + rows("{y} {x} {z}")) == ROWS


def test_north_first_in_a_line_that_is_no_header_is_asked():
    text = "The latitude and then the longitude of each well\n" + rows("{y} {x} {z}")
    with pytest.raises(ValueError, match="puts north first"):
        read(text)
    assert read(text, 1, 0) == ROWS


def test_other_uses_of_axis_words_do_not_mislead():
    assert read("x,y,N,vel_e,vel_n\n" + rows("{x},{y},{z},1,2"), z="N") == ROWS
    assert read("lat,NS,lon,EW,z\n" + rows("{y},N,{x},E,{z}")) == ROWS


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("speed,load,fuel", "'speed' as x, column 'load' as y, column 'fuel' as z"),
        ("SURFLONG,SURFLAT,TD", "'SURFLONG' as x, column 'SURFLAT' as y;"),
        ("force_x,force_y,T", "'force_x' as x, column 'force_y' as y"),
    ],
)
def test_unknown_names_are_reported_unless_the_columns_are_given(header, message):
    text = f"{header}\n" + rows("{x},{y},{z}")
    with pytest.warns(UserWarning, match=message) as caught:
        assert read(text) == ROWS
    assert caught[0].filename == __file__
    assert read(text, 0, 1) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        NAMED.replace("P103", "%3").replace("P101", "# 1"),
        NAMED.replace("P103", "#3").replace(",", " "),
        NAMED.replace("P", "#"),
        NAMED.replace("P", "#W").replace(",", "\t"),
        rows("#{n};{x};{y};{z}"),
        "x y well z\n" + rows("{x} {y} #{n} {z}"),
        "x y z well\n" + rows("{x} {y} {z} W{n}").replace("W103", "#3"),
        "#origin,1,2,3\n" + NAMED,
        PLAIN + "#7.5,50.5,3\n",
        workbook([["well", "x", "y", "z"], ["# 1", *ROWS[0]], *(["W", *r] for r in ROWS[1:])]),
        "/ X Y Z\nLine 10\n" + rows("{x} {y} {z}").replace("7.034", "Tie 20.1\n7.034"),
        PLAIN.replace("7.034", "Line 20,,\n>\n7.034"),
    ],
)
def test_labels_comments_and_track_separators_are_told_apart(text):
    assert read(text) == ROWS


def test_a_row_that_may_be_commented_out_is_reported():
    with pytest.warns(UserWarning, match="skipped line 10 as commented out"):
        assert read(NAMED + "# P9,1,2,3\n") == read(NAMED + "#P9,1,2,3\n") == ROWS
    with pytest.warns(UserWarning, match="skipped line 10 as commented out"):
        assert read(NAMED.replace("P", "") + "#109,1,2,3\n") == ROWS
    with pytest.warns(UserWarning, match="took line 10 as data"):
        assert read(NAMED + "%Q9,1,2,3\n") == [*ROWS, [1, 2, 3]]
    for censored in (">7", "> 7"):
        with pytest.raises(ValueError, match="is not a number"):
            read(PLAIN.replace("7.034", censored))


@pytest.mark.parametrize(
    "text",
    [
        FILES / "total-row.csv",
        NAMED + "Average,7.58,50.46,143.1\nStd dev,0.3,0.3,34\nMax,7.863,50.935,191.3\n",
        NAMED + "Grand Total:,1,2,3\nSource: our survey\n",
        NAMED.replace("P103", "North total,15.083,100.654,295.4\nP103"),
        NAMED.replace("P101", "Mittelwert,7.6,50.5,143\nP101"),
        NAMED + "Yhteensä,60.619,403.653,1144.7\n",
        PLAIN + "60.619,403.653,1144.7\n",
        PLAIN + "7.577,50.457,143.1\n",
        NAMED + "Keskiarvo,7.577375,50.456625,143.0875\n",
        (NAMED + "Среднее,7.58,50.46,143.09\n").encode("cp1251"),
        (NAMED + "合计,60.619,403.653,1144.7\n平均,7.58,50.46,143.09\n").encode("gbk"),
        NAMED + "Średnia,7.58,50.46,143.09\nOdch,0.3,0.35,35.7\nMaks,7.863,50.935,191.3\n",
        PLAIN + "Total,,1144.7\n",
        PLAIN.replace(",", " ") + "Total 1144.7\n",
        workbook([["name", *"xyz"], *(["P", *r] for r in ROWS), ["Sum", 60.619, 403.653, 1144.7]]),
    ],
)
def test_totals_are_dropped_with_a_warning(text):
    with pytest.warns(UserWarning, match="dropped .* as a summary"):
        assert read(text) == ROWS


def test_a_row_of_means_under_a_column_with_a_gap():
    data = np.array([*ROWS, [7.5, 50.5, np.nan]])[::-1]
    text = "x,y,z\n" + "".join("{},{},{}\n".format(*row) for row in [*data, np.nanmean(data, 0)])
    with pytest.warns(UserWarning, match="summary|missing") as said:
        assert read(text) == ROWS[::-1]
    assert len(said) == 2


def test_a_last_point_that_happens_to_be_the_mean_is_kept():
    ring = [(500.25 + x, 300.75 + y, 20.125 + x * y) for x in (-9, 0, 9) for y in (-9, 0, 9)]
    for data in (
        [*ring[:4], *ring[5:], ring[4]],
        [(x, y, (x + 2 * y) % 3) for x in (0, 2, 3, 1) for y in (0, 2, 3, 1)],
    ):
        assert read("\n".join("{},{},{}".format(*row) for row in data)) == list(map(list, data))


def test_places_with_such_names_are_kept():
    for name in ("Max", "Mean Creek", "Total Station 3"):
        assert read(NAMED.replace("P103", name)) == ROWS
    assert read(NAMED.replace("P108", "Max")) == ROWS
    with pytest.warns(UserWarning, match=r"kept line 9 \('Mean Creek'\)"):
        assert read(NAMED.replace("P108", "Mean Creek")) == ROWS
    assert read("quality,x,y,z\n" + rows("average,{x},{y},{z}")) == ROWS
    with pytest.warns(UserWarning, match=r"kept line 4 \('Total'\)"):
        assert read(NAMED.replace("P103", "Total")) == ROWS


def test_point_numbers_are_not_heights():
    places = [row[:2] for row in ROWS]
    assert read(FILES / "point-numbers.csv") == places
    for name in ("PtNo", "Well no.", "ID", "Punktnummer", "Unnamed: 0"):
        assert read(f"{name},N,E\n" + rows("{n}0,{y},{x}")) == places
    assert read("Name,x,y\n" + rows("P{n},{x},{y}")) == places
    with pytest.warns(UserWarning, match="'peg', which counts the rows"):
        assert read("peg,x,y\n" + rows("{n},{x},{y}")) == places
    with pytest.warns(UserWarning, match="column 0 counts the rows"):
        read(rows("{n},{x},{y}"))
    assert read(FILES / "point-numbers.csv", z="point")[0] == [7.27, 50.637, 101]
    assert read(PLAIN.replace("z", "sample")) == read(PLAIN.replace("z", "Mach number")) == ROWS


@pytest.mark.parametrize("code", ["-9999", "-999.25", "9999", "-32768", "1.70141e+38", "-99.9"])
def test_a_well_known_code_for_no_data_is_dropped(code):
    text = PLAIN + f"7.5,50.5,{code}\n"
    with pytest.warns(UserWarning, match=r"dropped 1 of 9 rows with z = .*line 10.*nodata=\[\]"):
        assert read(text) == read(text, nodata=0) == ROWS
    with pytest.warns(UserWarning, match=r"dropped 1 of 9 rows with a missing value"):
        assert read(text, nodata=float(code)) == ROWS
    assert read(text, nodata=[]) == [*ROWS, [7.5, 50.5, float(code)]]


@pytest.mark.parametrize(
    ("low", "high", "codes"),
    [
        (0, 300, [-99]),
        (0, 6000, [9999]),
        (-9000, 0, [-9999]),
        (-3000, 0, [-999] * 9),
        (0, 5, [-9999, -999, 999.9]),
    ],
)
def test_codes_among_wide_ranges_of_values(low, high, codes):
    data = np.random.default_rng(1).uniform([0, 0, low], [1, 1, high], (200, 3)).round(3).tolist()
    text = "\n".join("{},{},{}".format(*row) for row in [*([0.5, 0.5, c] for c in codes), *data])
    with pytest.warns(UserWarning, match=f"dropped {len(codes)} of .*no data"):
        assert read(text) == data


def test_real_numbers_are_not_taken_for_codes():
    assert len(read(PLAIN + "7.5,50.5,99\n")) == 9
    assert len(read(PLAIN + "1,1,-999\n2,2,-3000\n")) == 10
    assert len(read("0,0,98\n99,0,99\n0,9999,98\n99,9999,99\n49,4999,98\n")) == 5
    depths = "".join(f"{n % 7},{n % 11},{-n}\n" for n in range(3, 1000, 3))
    assert read(depths)[-1][2] == -999
    with pytest.warns(UserWarning, match="dropped 1 of 3"):
        assert read("0,0,1\n1,0,0\n2,1,2\n", nodata=0) == [[0, 0, 1], [2, 1, 2]]
    with pytest.warns(UserWarning, match="dropped 1 of 9 rows with x = -999"):
        assert read(PLAIN + "-999,-999,5\n") == ROWS
    with pytest.raises(ValueError, match="nodata must be a number"):
        read(PLAIN, nodata="-9999")


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        MATRIX.replace(",", " "),
        MATRIX.replace("load \\ rpm", ""),
        MATRIX.replace("load \\ rpm", "depth"),
        MATRIX.replace("load \\ rpm", "").replace(",", "  "),
        "Efficiency of motor 2\n,rpm,,,\n" + MATRIX + "Measured in May\n",
        workbook(
            [
                ["Map"],
                [None, None, 1e3, 2e3, 3e3, 4e3],
                *([None, y, *z] for y, z in zip((10, 20, 30), MAP, strict=True)),
            ]
        ),
    ],
)
def test_a_matrix_has_x_in_its_first_row(text):
    assert read(text) == ENTRIES


def test_a_matrix_with_named_axes_gaps_or_totals():
    swapped = [[y, x, z] for x, y, z in ENTRIES]
    assert read(MATRIX, x="load") == read(MATRIX.replace("load \\ rpm", "x/y")) == swapped
    assert read(MATRIX.replace("load \\ rpm,1000", ",500"))[0] == [500, 10, 71]
    with pytest.warns(UserWarning, match="dropped 1 of 12 entries"):
        assert read(MATRIX.replace(",92,90", ",92,")) == ENTRIES[:-1]
    assert read(",1,2,5\n1,2,3,4\n2,3,4,6\n")[-1] == [5, 2, 6]
    assert read("load,1000,2000\n10,71,78\n20,80,86\n30,81,88\n")[-1] == [2000, 30, 88]
    with pytest.raises(ValueError, match="line 3, column 'load': '2O' is not a number"):
        read(MATRIX.replace("\n20", "\n2O"))
    lines = MATRIX.splitlines()
    totals = [lines[0] + ",Total", *(line + ",1" for line in lines[1:]), "Total,1,2,3,4,5"]
    with pytest.warns(UserWarning, match="the last column and the row 'Total'"):
        assert read("\n".join(totals)) == ENTRIES


def test_tables_that_only_resemble_a_matrix():
    assert read("x,y,2019,2020,2021\n" + rows("{x},{y},1,{z},2"), z="2020") == ROWS
    assert read("BM,7.5,50.5,150\n" + rows("{n},{x},{y},{z}"), 1, 2, 3)[1:] == ROWS
    with pytest.warns(UserWarning, match="0, 1, 2, as the header"):
        assert read("0,1,2\n" + rows("{x},{y},{z}")) == ROWS
    indexed = "".join(f"{n},{x},{y},{z}\n" for n, (x, y, z) in enumerate(ROWS))
    with pytest.warns(UserWarning, match="0, 1, 2, as the header"):
        assert read(",0,1,2\n" + indexed, 1, 2, 3) == ROWS


def test_formulas_that_were_never_calculated():
    sheet = "xl/worksheets/sheet1.xml"
    content = workbook([list("xyz"), *([x, y, "=A2*2"] for x, y, _ in ROWS)])
    with pytest.raises(ValueError, match="formulas in column 'z' have no stored results"):
        read(content)
    with pytest.raises(ValueError, match="no stored results"):
        read(workbook([["=1", "=2", "=3"]] * 4))
    with pytest.warns(UserWarning, match="formulas in column 'z' store only zeros"):
        read(rewritten(content, sheet, b"<v/>", b"<v>0</v>"))
    assert read(rewritten(content, sheet, b"<v/>", b"<v>5</v>"))[0] == [7.27, 50.637, 5]
    assert read(workbook([[*"xyz", "twice"], *([*row, "=C2*2"] for row in ROWS)])) == ROWS


def test_overlapping_reads_of_workbooks_leave_the_warning_filters(monkeypatch):
    extension = b'<extLst><ext uri="{0}"/></extLst></worksheet>'  # openpyxl warns of it.
    content = rewritten(workbook(ROWS), "xl/worksheets/sheet1.xml", b"</worksheet>", extension)
    load, results = openpyxl.load_workbook, []
    first_in, second_in = threading.Event(), threading.Event()
    first = threading.Thread(target=lambda: results.append(read(content)))

    def overlapping(*args, **options):
        if threading.current_thread() is first:
            first_in.set()
            second_in.wait(60)
        else:
            second_in.set()
            first.join()
        return load(*args, **options)

    monkeypatch.setattr(openpyxl, "load_workbook", overlapping)
    before = list(warnings.filters)
    first.start()
    first_in.wait(60)
    assert [read(content), *results] == [ROWS, ROWS]
    assert warnings.filters == before


@pytest.mark.parametrize("delimiter", [",", " ", "\t"])
def test_too_many_columns_are_refused(delimiter):
    with pytest.raises(ValueError, match="line 1 has 100,000 columns, over the limit of 16,384"):
        read((delimiter.join(["1.5"] * 100_000) + "\n") * 3)


def test_no_limit_on_size(monkeypatch):
    monkeypatch.setattr(ps.settings, "max_bytes", float("inf"))
    assert read(FILES / "north-first.csv") == read(workbook(ROWS)) == ROWS


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ([(500.5, 600.5, 12), (501.5, 600.5, 14), (500.5, 602.5, 15)], {}),
        ([(0, 0, 0.5), (1, 0, 2.5), (0, 1, 1.5)], {"sep": "\t"}),
        ([(500, 600, 12), (501, 600, 14), (500, 602, 15)], {}),
        ([(500.5, 600, 12), (501, 600.5, 14), (500, 602, 15.5)], {"float_format": "%g"}),
        ([(500.5, 600.5), (501.5, 600.5), (500.5, 602.5)], {}),
        (ROWS, {"sep": ";", "decimal": ","}),
    ],
)
def test_the_numbers_that_pandas_writes_as_a_header_are_no_point(data, options):
    frame = pd.DataFrame(data)
    frame.to_excel(book := io.BytesIO(), index=False)
    text = frame.to_csv(index=False, **options)
    for content in (text, "# written by our script\n" + text, book.getvalue()):
        with pytest.warns(UserWarning, match="took the first row, 0, 1.* as the header"):
            assert read(content) == list(map(list, data))


def test_a_first_row_that_may_number_the_columns_is_kept_with_a_warning():
    for first, body in (([0, 1, 2], "1,0,2.5\n1,1,3\n"), ([1, 2, 3], rows("{x},{y},{z}"))):
        text = "{},{},{}\n".format(*first) + body
        with pytest.warns(UserWarning, match="as a point"):
            assert read(text)[0] == first
        assert read("a,b,c\n" + text, 0, 1)[0] == read("# x y z\n" + text)[0] == first
    with pytest.warns(UserWarning, match="took the table as a matrix"):
        read(pd.DataFrame(ROWS)[2:].to_csv())


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y-%m-%dT%H:%M:%SZ", "%Y%m%dT%H%M", "%Y/%m/%d", "%Y-%m", "%Y-W%W", "%YQ1"),
        *("%d.%m.%Y", "%m/%d/%y %I:%M %p", "%d %B %Y", "%d-%b-%y", "%d-%b", "%b %d", "%H:%M"),
    ],
)
def test_a_column_of_dates_is_not_a_column_of_numbers(form):
    date = datetime(2024, 3, 14, 9, 30).strftime(form)
    assert read("Easting,Northing,Level,Date\n" + rows("{x},{y},{z}," + date)) == ROWS
    assert read(rows(date + ";{x};{y};{z}")) == ROWS


def test_nor_is_a_column_of_day_numbers_that_is_called_a_date():
    assert read("x,y,Sample date,level\n" + rows("{x},{y},45365,{z}")) == ROWS
    with pytest.raises(ValueError, match="say which column is z"):
        read("x,y,time,speed\n" + rows("{x},{y},45365,{z}"))


def test_nor_are_the_dates_and_times_of_a_workbook():
    when = [datetime(2024, 3, 14), time(9, 30), timedelta(days=2, hours=3)]
    names = ["x", "y", "level", "date", "time", "duration"]
    assert read(workbook([names, *([*row, *when] for row in ROWS)])) == ROWS


def test_the_largest_float_as_a_code_is_no_total():
    code = -np.finfo(float).max
    text = f"x,y,z\n1,1,{code}\n2,1,{code}\n" + rows("{x},{y},{z}") + "63.619,405.653,5\n"
    with pytest.warns(UserWarning, match='usually means "no data"'):
        assert read(text) == [*ROWS, [63.619, 405.653, 5]]


def with_far_cells(lines, **attributes):
    """A workbook of 400 points, with a cell in the last column of some lines."""
    book = openpyxl.Workbook()
    for row in [list("xyz"), *ROWS * 50]:
        book.active.append(row)
    for line in lines:
        for name, value in attributes.items():
            setattr(book.active.cell(line, 16_384), name, value)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def peak_megabytes(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def test_far_cells_cost_little():
    formatted = with_far_cells(range(1, 402), number_format="0.00")
    assert read(formatted) == read(with_far_cells([1], value="note")) == ROWS * 50
    text = "x,y,z" + "," * 2000 + "note\n" + rows("{x},{y},{z}") * 50
    # The gaps alone would take 50 MB and 6 MB.
    assert peak_megabytes(lambda: read(formatted)) < 4 and peak_megabytes(lambda: read(text)) < 4


def test_workbooks_are_read_if_openpyxl_insists_on_padding_its_rows(monkeypatch):
    sheets = type(openpyxl.load_workbook(io.BytesIO(workbook(ROWS)), read_only=True).active)
    monkeypatch.setattr(sheets, "_get_row", property(sheets._get_row.__get__, lambda *_: None))
    assert read(workbook([[None, *"xyz"], *([None, *row] for row in ROWS)])) == ROWS


def test_a_small_file_that_would_fill_the_memory_is_refused():
    wide = ",".join(map(str, range(1, 5001)))
    for content in (
        with_far_cells(range(1, 402), value=1),
        f"x,y,z,{wide}\n1,2,3,{wide}\n" + rows("{x},{y},{z}") * 50,
        f"y \\ x,{wide}\n" + "".join(f"{n},1\n" for n in range(400)),
    ):
        with pytest.raises(ValueError, match="columns wide, but nearly all of its cells are empty"):
            read(content)
    endless = b"<sheetData><row>" + b"<c/>" * 2_000_000 + b"</row>"
    with pytest.raises(ValueError, match="times its size"):
        read(rewritten(workbook(ROWS), "xl/worksheets/sheet1.xml", b"<sheetData>", endless))


def test_the_kinds_of_published_tables():
    """Forms that R and survey programs write: quoted names, text columns, gaps, full precision."""
    soil = '"x","y","zinc","om","soil","landuse","dist.m"\n'
    soil += '181072,333611,1022,13.6,"1","Ah",50\n181025,333558,1141,NA,"2",NA,30\n'
    assert read(soil, z="zinc") == [[181072, 333611, 1022], [181025, 333558, 1141]]
    with pytest.warns(UserWarning, match="dropped 1 of 2"):
        assert read(soil, z="om") == [[181072, 333611, 13.6]]
    with pytest.raises(ValueError, match=r"say which column is z.*zinc"):
        read(soil)
    track = [[-80.3998797736491, 55.311793581638376, -17.4], [-80.40047362588204, 55.3116961, -1]]
    assert read("lon,lat,depth\n" + "\n".join(",".join(map(str, row)) for row in track)) == track
