import io
import os

import numpy as np
import openpyxl
import pytest

import ps12_widgets as ps

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [[0.5, 1.25, 10.0], [1200.75, -2.5, 20.5], [3.0, 4.125, -0.001]]
BODY = "0.5,1.25,10\n1200.75,-2.5,20.5\n3,4.125,-0.001\n"
CLEAN = "x,y,z\n" + BODY
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(content, *args, **options):
    content = content.encode() if isinstance(content, str) else content
    return np.column_stack(ps.read_points(content, *args, **options)).tolist()


def each_row(pattern):
    return "".join(pattern.format(*row, n=n) + "\n" for n, row in enumerate(ROWS, 1))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


SAME_AS_CLEAN = {
    "clean": CLEAN,
    "no header": BODY,
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and tabs": each_row("  {}\t{}  {}"),
    "aligning tabs": "0.5\t\t1.25\t10\n1200.75\t-2.5\t20.5\n3\t\t4.125\t\t-0.001\n",
    "comma and space": CLEAN.replace(",", ", "),
    "decimal commas": GERMAN,
    "decimal commas, no header": GERMAN.partition("\n")[2],
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "grouped": CLEAN.replace("1200.75", '"1,200.75"'),
    "grouped with points": GERMAN.replace("1200", "1.200"),
    "grouped with spaces": GERMAN.replace("1200", "1\u202f200").replace(";", "\t"),
    "typeset minus": CLEAN.replace("-", "−"),
    "Fortran": CLEAN.replace("20.5", "2.05D+01"),
    "separator line": "sep=;\n" + GERMAN,
    "Windows lines": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "titles": "Survey of 12 May, 2020\nSite,North field,\n\n" + CLEAN,
    "title with numbers": "Survey,2020,5\n" + CLEAN,
    "count line": "3\n" + BODY.replace(",", " "),
    "units row": "E,N,H\nm,ft,mm\n" + BODY,
    "comments": "# it's \"raw\nx,y,z\n% 1,2,3\n" + BODY + "// end\n",
    "comment after a row": each_row("{} {} {} # point {n}"),
    "header in a comment": "# z y x\n" + each_row("{2} {1} {0}"),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "footer": CLEAN + "Source: our survey,,\n",
    "repeated header": CLEAN.replace("3,4", "x,y,z\n3,4"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "upper case and units": "Z [m],Y (m),X_coord\n" + each_row("{2},{1},{0}"),
    "latitude first": "Lat,Lon,depth\n" + each_row("{1},{0},{2}"),
    "pandas index": ",x,y,z\n" + each_row("{n},{},{},{}"),
    "R row names": '"x" "y" "rain"\n' + each_row('"{n}" {} {} {}'),
    "labels": "x,y,name,rain\n" + each_row('{},{},"Well, no.\n{n}",{}'),
    "empty named column": "x,y,rain,notes\n" + each_row("{},{},{},"),
    "odd labels": "x,y,rain,name\n" + each_row("{},{},{},a").replace("a", "5 °C\0", 1),
    "full-width digits": CLEAN.replace("20.5", "２０．５"),
    "blank first column": ",x,y,z\n" + each_row(",{},{},{}"),
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_layouts_give_the_clean_result(name):
    if name == "R row names":
        assert read(SAME_AS_CLEAN[name], z="rain") == ROWS
    else:
        assert read(SAME_AS_CLEAN[name]) == ROWS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_encodings_are_found(encoding):
    text = "x,y,id,Höhe\n" + each_row("{},{},{n},{}")
    assert read(text.encode(encoding), z="HÖHE") == ROWS


@pytest.mark.parametrize(
    ("name", "encoding"), [("высота", "cp1251"), ("標高、ｍ", "shift_jis"), ("Ťah", "cp1250")]
)
def test_another_code_page_garbles_only_names(name, encoding):
    content = (f"x,y,{name}\n" + BODY).encode(encoding)
    assert read(content) == read(content, z=name, encoding=encoding) == ROWS
    with pytest.raises(ValueError, match="set encoding"):
        read(content, z=name)


def test_utf_16_without_a_mark_needs_its_name():
    content = CLEAN.encode("utf-16-be")
    with pytest.raises(ValueError, match="UTF-16 text without a byte order mark"):
        read(content)
    assert read(content, encoding="utf-16-be") == ROWS
    for wrong in ("utf-32", "klingon"):
        with pytest.raises(ValueError, match=f"cannot be read as '{wrong}'"):
            read(content, encoding=wrong)


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "DATA.CSV"
    path.write_text(CLEAN)
    for source in (path, str(path), io.StringIO(CLEAN), memoryview(CLEAN.encode())):
        assert np.column_stack(ps.read_points(source)).tolist() == ROWS


def test_columns_by_name_and_number():
    text = "a,b,c,2020\n" + each_row("{n},{2},{1},{0}")
    assert read(text, "2020", 2, "B") == read(text, -1, "2", np.int64(1)) == ROWS


def test_an_identifier_before_the_value_asks_and_lists_the_columns(tmp_path):
    path = tmp_path / "rain.csv"
    path.write_text("x,y,ID,rainfall\n" + each_row("{},{},{n},{}"))
    with pytest.raises(ValueError, match=r"rain.csv: .* is z.*0 'x', 1 'y', 2 'ID', 3 'rainfall'"):
        ps.read_points(path)
    assert ps.read_points(path, z="rainfall")[1].tolist() == [10, 20.5, -0.001]


@pytest.mark.parametrize(
    "text",
    [
        "x,y,id\n" + BODY,
        "x,z,temperature\n" + BODY,
        "depth,y,a\n" + BODY,
        each_row("{n},{},{},{}"),
        "x,y,code,rain\n" + each_row("{},{},{n},{} mm"),
        "".join(f"{n},{n * n},{n % 3}\n" for n in range(1, 9)),
    ],
)
def test_no_unsafe_guess(text):
    with pytest.raises(ValueError, match="say which column"):
        read(text)


def test_two_columns_have_no_values():
    points, values = ps.read_points(b"x,y\n1,2\n3,4\n")
    assert points.tolist() == [[1, 2], [3, 4]]
    assert values is None


@pytest.mark.parametrize("missing", ["NA", "n/a", "", "NaN", "#N/A", "-"])
def test_missing_values_are_dropped_and_counted(missing):
    text = f"x,y,z\n{missing},{missing},7\n" + BODY + f"1,2,{missing}\n"
    with pytest.warns(UserWarning, match=r"dropped 2 of 5 rows .*lines 2, 6"):
        assert read(text) == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("x,y,z\n", "no rows"),
        ("x,y,z\n1,2,NA\n3,4,NA\n", "no row has a number for each"),
        (CLEAN.replace("20.5", "2O.5"), "line 3, column 'z': '2O.5' is not a number"),
        (CLEAN.replace("0.5,1.25", "o.5,l.25"), "line 2, column 'x'"),
        (BODY.replace("0.5,1.25", "o.5,l.25"), "line 1, column 0"),
        (CLEAN.replace("20.5", "inf"), "line 3.*'inf' is not a number"),
        (CLEAN.replace("20.5", "1e999"), "line 3.*too large"),
        (CLEAN.replace("20.5", "2_0"), "line 3.*not a number"),
        (CLEAN.replace("20.5", "20,5"), "line 3 has 4 cells"),
        (CLEAN.replace(",", " ").replace("-2.5 ", ""), "line 3 has 2 cells"),
        (CLEAN.replace(".", ",") * 2, "cells"),
        (GERMAN.replace("-0,001", "-0.001"), "line 4.*decimal mark"),
        (CLEAN.replace("1200", '"1200'), "line 3: a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "save it as .xlsx"),
        (workbook(a=ROWS)[:900], "xlsx|zip"),
    ],
)
def test_faults_name_their_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_thousands_or_decimals_is_asked_unless_the_file_tells():
    text = "x\ty\tz\n1,200\t5\t6\n2,400\t7\t8\n"
    with pytest.raises(ValueError, match=r"line 2, column 'x': '1,200' could be 1200 or 1.200"):
        read(text)
    assert read(text, decimal=".")[0][0] == 1200
    assert read(text, decimal=",")[0][0] == read(text.replace("\t5", "\t0,5"))[0][0] == 1.2
    with pytest.raises(ValueError, match="could be"):
        read("x;y;z\n1.200;5;6\n2.400;7;8\n")


def test_workbooks():
    table = [["Survey"], [], [None, "X", "Y", "Z"], *([None, *row] for row in ROWS)]
    assert read(workbook(notes=[["Read me"]], data=table)) == ROWS
    assert read(workbook(text=[row.split(";") for row in GERMAN.split()])) == ROWS
    two = workbook(first=[[1, 2, 3]], Second=table)
    assert read(two, sheet="second") == read(two, sheet=1) == ROWS
    with pytest.raises(ValueError, match=r"several sheets.*first.*Second"):
        read(two)
    with pytest.raises(ValueError, match="no sheet 'third'"):
        read(two, sheet="third")


def test_what_cannot_be_read_is_refused_at_once(tmp_path, monkeypatch):
    with pytest.raises(IsADirectoryError):
        ps.read_points(tmp_path)
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        with pytest.raises(OSError, match="not a regular file"):
            ps.read_points(tmp_path / "pipe")
    packed = workbook(data=[[1, 2, 3]] * 3000)
    monkeypatch.setattr(ps.settings, "max_bytes", 20 * len(packed))
    with pytest.raises(ValueError, match="Unpacking the workbook"):
        read(packed)
    with pytest.raises(ValueError, match="Reading the file"):
        read(BODY * 10_000)
