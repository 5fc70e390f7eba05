"""The plain mesh formats: OBJ, OFF, STL and Triangle's .node and .ele."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import numpy as np

from ..files import decode, naming, read_bytes, shorten
from .faces import MAX_CORNERS, Field, RawMesh

_T = TypeVar("_T")
_Line = tuple[int, list[str]]

STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def _lines(content: bytes) -> Iterator[_Line]:
    for number, line in enumerate(decode(content).split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, words


def _take(line: _Line, start: int, count: int, kind: Callable[[str], _T]) -> list[_T]:
    number, words = line
    with suppress(ValueError):
        if 0 <= count <= len(words) - start:
            return [kind(word) for word in words[start : start + count]]
    noun = "numbers" if kind is float else "whole numbers"
    raise ValueError(f"line {number}: expected {count} {noun} in {shorten(' '.join(words), 60)}")


def read_obj(path: Path) -> RawMesh:
    """Read the vertices and faces of a Wavefront OBJ file."""
    points: list[list[float]] = []
    faces = []
    pending: list[str] = []
    for number, words in _lines(read_bytes(path)):
        pending += words
        if pending[-1] == "\\":
            pending.pop()
            continue
        line, pending = (number, pending), []
        keyword, count = line[1][0].lower(), len(line[1]) - 1
        if keyword == "v":
            points.append([*_take(line, 1, 2 if count == 2 else 3, float), 0.0][:3])
        elif keyword == "f":
            face = _take(line, 1, max(count, 3), lambda word: int(word.partition("/")[0]))
            faces.append([index + len(points) if index < 0 else index - 1 for index in face])
    if pending:
        raise ValueError("the file is cut short: its last line ends with a backslash")
    return RawMesh(np.reshape(points, (-1, 3)), faces, first_index=1, seams="equal")


def read_off(path: Path) -> RawMesh:
    """Read a text OFF file, leaving out any colours and normals."""
    content = read_bytes(path)
    if re.match(rb"\s*\w*OFF\s+BINARY", content):
        raise ValueError("binary OFF is not read: save the file as text")
    lines = list(_lines(content))
    start = re.fullmatch(r"(?:ST)?C?N?OFF(\d*)", lines[0][1][0], re.IGNORECASE) if lines else None
    if not start:
        raise ValueError("an OFF file must start with OFF")
    counts = [*filter(None, start.groups()), *lines[0][1][1:]]
    lines[:1] = [(lines[0][0], counts)] if counts else []
    try:
        return _off_mesh(iter(lines))
    except ValueError as error:
        # Where a line holds several vertices or faces, what follows the first is no colour.
        words = [(number, [word]) for number, line in lines for word in line]
        with suppress(ValueError):
            return _off_mesh(iter(words), counts=3)
        raise error from None


def _off_mesh(lines: Iterator[_Line], counts: int = 2) -> RawMesh:
    """Read the counts, the vertices and the faces. Each starts a line, and may run over several."""

    def record(length: int, what: str, begun: _Line | None = None) -> _Line:
        line = begun or next(lines, None)
        while line and len(line[1]) < length:
            more = next(lines, None)
            line = more and (line[0], line[1] + more[1])
        if not line:
            raise ValueError(f"the file is cut short, or a count in it is wrong: it ends in {what}")
        return line

    n_points, n_faces = _take(record(counts, "its counts"), 0, 2, int)
    among_points, among_faces = f"its {n_points} vertices", f"its {n_faces} faces"
    points = [_take(record(3, among_points), 0, 3, float) for _ in range(n_points)]
    faces = []
    for _ in range(n_faces):
        (size,) = _take(line := record(1, among_faces), 0, 1, int)
        faces.append(_take(record(1 + min(size, MAX_CORNERS), among_faces, line), 1, size, int))
    if extra := next(lines, None):
        raise ValueError(f"line {extra[0]}: the file goes on after {among_faces}")
    return RawMesh(np.reshape(points, (-1, 3)), faces, seams="equal")


def read_stl(path: Path) -> RawMesh:
    """Read a binary or text STL file; vertices are numbered as they first appear."""
    content = read_bytes(path)
    count = int.from_bytes(content[80:84], "little")
    if len(content) == 84 + count * STL_FACET.itemsize:
        corners = np.frombuffer(content, STL_FACET, count, 84)["corners"].reshape(-1, 3)
    else:
        is_binary = b"\0\0" in content[:200]
        lines = [] if is_binary else list(_lines(content))
        keywords = [words[0].lower() for _, words in lines]
        corners = np.reshape(
            [_take(line, 1, 3, float) for line in lines if line[1][0].lower() == "vertex"], (-1, 3)
        )
        if "endsolid" not in keywords or len(corners) != 3 * keywords.count("facet"):
            raise ValueError("the file is cut short, or is neither a binary nor a text STL file")
    _, first, inverse = np.unique(corners, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return RawMesh(corners[first[order]], np.argsort(order)[inverse].reshape(-1, 3), seams="near")


def read_triangle(path: Path) -> RawMesh:
    """Read Triangle's pair of files, given either; a node's first attribute is its height."""
    node, ele = (_partner(path, suffix) for suffix in (".node", ".ele"))
    with naming(node):
        head, body = _counted(node, "nodes")
        dimension, n_attributes = [*_take(head, 1, min(len(head[1]), 3) - 1, int), 0, 0][:2]
        if dimension != 2:
            raise ValueError(f"the nodes have {dimension} coordinates, and a plane mesh needs 2")
        labels = [_take(line, 0, 1, int)[0] for line in body]
        table = np.array([_take(line, 1, 2 + max(n_attributes, 0), float) for line in body])
        index = {label: row for row, label in enumerate(labels)}
        if len(index) < len(labels):
            raise ValueError("two nodes have the same number")
    with naming(ele):
        faces = []
        for line in _counted(ele, "triangles")[1]:
            try:
                faces.append([index[label] for label in _take(line, 1, 3, int)])
            except KeyError as label:
                raise ValueError(f"line {line[0]}: there is no node {label}") from None
    fields = {str(number): Field(values) for number, values in enumerate(table.T[2:])}
    return RawMesh(table[:, :3], faces, fields)


def _partner(path: Path, suffix: str) -> Path:
    for candidate in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
        if candidate.exists():
            return candidate
    raise FileNotFoundError(f"{path.name} needs {path.with_suffix(suffix).name} beside it")


def _counted(path: Path, what: str) -> tuple[_Line, list[_Line]]:
    lines = list(_lines(read_bytes(path)))
    count = _take(lines[0], 0, 1, int)[0] if lines else 0
    if count == 0:
        raise ValueError(f"the file lists no {what}")
    if (found := len(lines) - 1) != count:
        raise ValueError(
            f"the file is cut short, or its count is wrong: it announces {count} {what} "
            f"and has {found}"
        )
    return lines[0], lines[1:]
