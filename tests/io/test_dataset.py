"""What the explorer and the command take from a file."""

import pytest

import ps12_widgets as ps
from ps12_widgets.io.dataset import from_table, open_uploads
from ps12_widgets.io.tables.columns import choose_columns


def test_points_keep_the_lines_of_the_file():
    table = open_uploads({"a.csv": b"Survey\nx,y,z\n0,0,1\n1,0,\n\n0,1,3\n1,1,4\n"}).table()
    with pytest.warns(UserWarning, match=r"dropped 1 of 4 rows .*line 4"):
        data = from_table("a.csv", table, choose_columns(table))
    assert data.lines.tolist() == [3, 6, 7]
    assert (data.name_rows([1]), data.name_rows([2, 0])) == ("line 6", "lines 3, 7")


def test_a_saved_spline_is_called_one(tmp_path):
    ps.Spline.basis(ps.meshes.hexagon(), 0).save(path := tmp_path / "a.ps12")
    with pytest.raises(ValueError, match=r"a.ps12: the file is a saved spline.*ps.load"):
        open_uploads({path.name: path.read_bytes()})
