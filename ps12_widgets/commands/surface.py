"""``ps12-widgets surface``: from a file of points or a mesh to a file with a surface."""

import sys
import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from ..fit.interpolate import METHODS, interpolate
from ..fit.validation import cross_validate
from ..io.dataset import Dataset, from_mesh, from_table, is_mesh_file, smoothing_from_text
from ..io.files import existing_file, naming, writable_file
from ..io.meshes.export import SURFACE_SUFFIXES
from ..io.meshes.read import MESH_SUFFIXES, read_mesh
from ..io.saved.store import SPLINE_SUFFIX
from ..io.tables.columns import ColumnChoiceError, choose_columns
from ..io.tables.points import read_table
from ..spline.size import check_level

_SUFFIXES = (*SURFACE_SUFFIXES, SPLINE_SUFFIX)
_TABLE_OPTIONS = ("sheet", "encoding", "delimiter", "decimal")
_LEVEL = 3
_USUAL_TRIANGLES = 2_000_000


def add_arguments(parser: ArgumentParser) -> None:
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
        help=f"each triangle becomes 4^LEVEL (default: {_LEVEL}, or lower for large data)",
    )

    add = parser.add_argument_group("reading").add_argument
    add("-x", "--x", metavar="COLUMN", help="a column's name, or its number counted from 0")
    add("-y", "--y", metavar="COLUMN", help="the same for y")
    add("-z", "--z", metavar="COLUMN", help="the same for the values; in a mesh, a field's name")
    add("--sheet", help="the sheet of a workbook")
    add("--encoding", help="the code page of a text file, such as cp1251")
    add("--delimiter", help="the character between cells")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--up", choices=("x", "y", "z"), help="the vertical axis of a mesh (default: z)")

    add = parser.add_argument_group("fitting").add_argument
    add("--method", choices=METHODS, default="auto", help="how to fit (default: auto)")
    add("--smoothing", metavar="NOISE", default="0", help="the size of the noise in z, or auto")
    add("--rescale", action="store_true", help="x and y are in unlike units")
    add(
        "--duplicates",
        choices=("error", "mean"),
        default="error",
        help="what to do with a point that has several values (default: error)",
    )
    add("--validate", action="store_true", help="print each method's cross-validated errors")


def run(arguments: Namespace) -> int:
    source, target = existing_file(arguments.file), Path(arguments.output)
    if target.suffix.lower() not in _SUFFIXES:
        raise ValueError(f"OUT must end in one of {', '.join(_SUFFIXES)}, unlike {target.name}")
    if (resolved := writable_file(target)).exists() and resolved.samefile(source):
        raise ValueError(f"{target} is the input file; choose another name for OUT")
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
        _fit_and_write(_read(source, arguments), target, arguments)
    return 0


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def _read(source: Path, arguments: Namespace) -> Dataset:
    is_mesh = is_mesh_file(source)
    for name in ("x", "y", *_TABLE_OPTIONS) if is_mesh else ("up",):
        if getattr(arguments, name) is not None:
            raise ValueError(f"--{name} does not apply to a {'mesh' if is_mesh else 'table'}")
    if is_mesh:
        return from_mesh(source.name, read_mesh(source, values=arguments.z, up=arguments.up or "z"))
    with naming(source):
        table = read_table(source, **{name: getattr(arguments, name) for name in _TABLE_OPTIONS})
        try:
            return from_table(
                source.name, table, choose_columns(table, arguments.x, arguments.y, arguments.z)
            )
        except ColumnChoiceError as error:
            raise ValueError(f"{error} Use -x, -y and -z.") from None


def _fit_and_write(data: Dataset, target: Path, arguments: Namespace) -> None:
    if arguments.level is not None:
        check_level(arguments.level, 1, False)
    options: dict[str, Any] = {
        "smoothing": smoothing_from_text(arguments.smoothing),
        "rescale": arguments.rescale,
        "duplicates": arguments.duplicates,
        "progress": None if sys.stderr.isatty() else False,
    }
    try:
        spline = interpolate(data.points, data.values, data.triangles, arguments.method, **options)
    except ValueError as error:
        raise ValueError(str(error).replace('duplicates="mean"', "--duplicates mean")) from None
    count = len(spline.mesh.triangles)
    used = len(np.unique(spline.mesh.triangles))
    print(f"{data.name}: {data.labels[2]} at {used:,} points. {spline.reason}")

    if target.suffix.lower() == SPLINE_SUFFIX:
        spline.save(target)
        print(f"Wrote {target}: the spline on {count:,} triangles, for ps.load.")
    else:
        usual = max(k for k in range(_LEVEL + 1) if k == 0 or count * 4**k <= _USUAL_TRIANGLES)
        level = usual if arguments.level is None else arguments.level
        spline.export(target, level)
        print(f"Wrote {target}: {count * 4**level:,} triangles at level {level}.")

    if arguments.validate:
        errors = cross_validate(data.points, data.values, data.triangles, **options)
        print(f"\n{'method':<14}{'RMS error':>11}{'worst':>11}")
        for method, miss in errors.items():
            print(f"{method:<14}{miss.rms:>11.3g}{miss.worst:>11.3g}")
