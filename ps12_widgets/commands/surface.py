"""``ps12-widgets surface``: from a file of points or a mesh to a file with a surface."""

from __future__ import annotations

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..fit.cautions import SpikeWarning
from ..fit.outliers import OutlierWarning
from ..fit.request import (
    ALL_METHODS,
    Domain,
    FitRequest,
    bound_from_text,
    describe_outliers,
    describe_suspects,
)
from ..fit.scattered import RepeatedPointsError
from ..fit.shape.wishes import Wishes
from ..io.dataset import (
    Dataset,
    domain_from_text,
    from_mesh,
    from_table,
    is_mesh_file,
    nodata_from_text,
    smoothing_from_text,
)
from ..io.files import existing_file, naming, writable_file
from ..io.meshes.export import SURFACE_SUFFIXES
from ..io.meshes.read import MESH_SUFFIXES, read_mesh
from ..io.saved.store import SPLINE_SUFFIX
from ..io.tables.columns import ColumnChoiceError, choose_columns
from ..io.tables.points import NoDataWarning, read_points, read_table
from ..notices import collecting
from ..spline.size import check_level
from ..spline.smooth_level import smooth_level

_SUFFIXES = (*SURFACE_SUFFIXES, SPLINE_SUFFIX)
_TABLE_OPTIONS = ("sheet", "encoding", "delimiter", "decimal")


def add_arguments(parser: ArgumentParser) -> None:
    # Before Python 3.14, argparse takes -1e30 and -5,5,-5,5 for options.
    parser._negative_number_matcher = re.compile(r"-\.?\d|-inf")
    add = parser.add_argument
    meshes = " ".join(MESH_SUFFIXES)
    add("file", metavar="FILE", help=f"a table (CSV, TSV, text, xlsx) or a mesh ({meshes})")
    add(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help=f"a surface ({' '.join(SURFACE_SUFFIXES)}), or {SPLINE_SUFFIX} for the spline itself",
    )
    add(
        "--level",
        type=int,
        help="each triangle becomes 4^LEVEL (default: the first level from 3 that follows the "
        "surface to 1%% of its range, within 2,000,000 triangles)",
    )

    add = parser.add_argument_group("reading").add_argument
    add("-x", "--x", metavar="COLUMN", help="a column's name, or its number counted from 0")
    add("-y", "--y", metavar="COLUMN", help="the same for y")
    add("-z", "--z", metavar="COLUMN", help="the same for the values; in a mesh, a field's name")
    add("--sheet", help="the sheet of a workbook")
    add("--encoding", help="the code page of a text file, such as cp1251")
    add("--delimiter", help="the character between cells")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add(
        "--nodata",
        metavar="CODE",
        help="a code for no data, or several such as 0,-1, whose rows are dropped; well-known "
        "codes such as -9999 are dropped anyway, unless you give none",
    )
    add("--up", choices=("x", "y", "z"), help="the vertical axis of a mesh (default: z)")

    add = parser.add_argument_group("fitting").add_argument
    add(
        "--method",
        type=lambda name: name.replace("-", "_"),
        choices=ALL_METHODS,
        default="auto",
        help="how to fit (default: auto); least_squares makes a small spline near many noisy "
        "points",
    )
    add(
        "--domain",
        nargs="+",
        metavar="WHERE",
        help="cover this region instead of the points' hull: XMIN XMAX YMIN YMAX, or X Y for each "
        "corner of a polygon, or a table of its corners, or box for the points' bounding box",
    )
    add("--smoothing", metavar="NOISE", default="0", help="the size of the noise in z, or auto")
    add("--rescale", action="store_true", help="x and y are in unlike units")
    add(
        "--duplicates",
        choices=("error", "mean"),
        default="error",
        help="what to do with a point that has several values (default: error)",
    )
    add("--validate", action="store_true", help="print each method's cross-validated errors")
    add(
        "--robust", action="store_true", help="set outliers aside; needs smoothing or least squares"
    )

    add = parser.add_argument_group("the shape to keep").add_argument
    add(
        "--bounds",
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="stay between these values; either may be none, as in --bounds 0 none",
    )
    add("--increasing", choices=("x", "y", "xy"), help="never fall along these axes")
    add("--decreasing", choices=("x", "y", "xy"), help="never rise along these axes")
    add("--convex", action="store_true", help="bend upwards, as a bowl does; for least squares")


def run(arguments: Namespace) -> int:
    source, target = existing_file(arguments.file), Path(arguments.output)
    if target.suffix.lower() not in _SUFFIXES:
        raise ValueError(f"OUT must end in one of {', '.join(_SUFFIXES)}, unlike {target.name}")
    if (resolved := writable_file(target)).exists() and resolved.samefile(source):
        raise ValueError(f"{target} is the input file; choose another name for OUT")
    if arguments.level is not None:
        check_level(arguments.level, 1, False)
    bounds: Any = arguments.bounds and [bound_from_text(word) for word in arguments.bounds]
    with _printing_warnings(_worded_for_reading):
        request = FitRequest(
            arguments.method,
            smoothing_from_text(arguments.smoothing),
            arguments.rescale,
            arguments.duplicates,
            _domain(arguments.domain or [], target),
            Wishes(bounds, arguments.increasing, arguments.decreasing, arguments.convex),
            arguments.robust,
            progress=None if sys.stderr and sys.stderr.isatty() else False,
        )
        data = _read(source, arguments)
    with _printing_warnings(lambda notice: _worded_for_fitting(notice, data, request)):
        _fit_and_write(data, request, target, arguments.level)
    if arguments.validate:
        errors = request.cross_validate(data.points, data.values, data.triangles)
        print(f"\n{'method':<14}{'RMS error':>11}{'worst':>11}")
        for method, miss in errors.items():
            print(f"{method:<14}{miss.rms:>11.3g}{miss.worst:>11.3g}")
    return 0


@contextmanager
def _printing_warnings(worded: Callable[[Warning], str]) -> Iterator[None]:
    with collecting() as notices:
        try:
            yield
        finally:
            for notice in notices:
                print(f"warning: {worded(notice)}", file=sys.stderr)


def _worded_for_reading(notice: Warning) -> str:
    if isinstance(notice, NoDataWarning):
        return f"{notice.finding}. Use --nodata none to keep such rows"
    return str(notice)


def _worded_for_fitting(notice: Warning, data: Dataset, request: FitRequest) -> str:
    if isinstance(notice, OutlierWarning):
        rows = request.data_rows(notice.rows, data.triangles)
        return (
            f"{describe_suspects(data.points[rows], data.values[rows])}. Outliers distort the "
            "surface: correct them, or use --robust to set them aside"
        )
    if isinstance(notice, SpikeWarning):
        return f"{notice.finding} Consider --smoothing auto, or --bounds LOW HIGH."
    return str(notice)


def _domain(words: list[str], target: Path) -> Domain:
    if len(words) != 1 or words == ["box"] or not Path(words[0]).is_file():
        return domain_from_text(" ".join(words))
    if target.exists() and target.samefile(words[0]):
        raise ValueError(f"{target} holds the domain; choose another name for OUT")
    return tuple((x, y) for x, y in read_points(words[0])[0].tolist())


def _read(source: Path, arguments: Namespace) -> Dataset:
    is_mesh = is_mesh_file(source)
    for name in ("x", "y", "nodata", *_TABLE_OPTIONS) if is_mesh else ("up",):
        if getattr(arguments, name) is not None:
            raise ValueError(f"--{name} does not apply to a {'mesh' if is_mesh else 'table'}")
    if is_mesh:
        return from_mesh(source.name, read_mesh(source, values=arguments.z, up=arguments.up or "z"))
    with naming(source):
        table = read_table(source, **{name: getattr(arguments, name) for name in _TABLE_OPTIONS})
        try:
            choice = choose_columns(table, arguments.x, arguments.y, arguments.z)
            return from_table(source.name, table, choice, nodata_from_text(arguments.nodata or ""))
        except ColumnChoiceError as error:
            raise ValueError(f"{error} Use -x, -y and -z.") from None


def _fit_and_write(data: Dataset, request: FitRequest, target: Path, level: int | None) -> None:
    try:
        spline = request.fit(data.points, data.values, data.triangles, data.name_rows)
    except RepeatedPointsError as error:
        raise ValueError(f"{error.finding}. Pass --duplicates mean to average them") from None
    count = len(spline.mesh.triangles)
    used = len(spline.mesh._used) if request.keeps_the_hull else data.count
    print(f"{data.name}: {data.labels[2]} at {used:,} points. {spline.reason}")
    if data.remark:
        print(data.remark)
    if request.robust:
        rows = request.data_rows(spline.outliers, data.triangles)
        print(describe_outliers(data.points[rows], data.values[rows]))

    if target.suffix.lower() == SPLINE_SUFFIX:
        spline.save(target)
        print(f"Wrote {target}: the spline on {count:,} triangles, for ps.load.")
    else:
        level = smooth_level(spline) if level is None else level
        spline.export(target, level)
        print(f"Wrote {target}: {count * 4**level:,} triangles at level {level}.")
