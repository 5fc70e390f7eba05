"""Getting a file's bytes and text, and replacing a file atomically."""

from __future__ import annotations

import codecs
import io
import os
import re
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ..spline.size import check_size

PathLike = str | os.PathLike[str]
Source = PathLike | bytes | bytearray | memoryview | IO[bytes] | IO[str]

# Parsed text takes about this many bytes of Python objects for each byte of the file.
PARSING_FACTOR = 16

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# How files that are not text start. The first that matches counts.
_SIGNATURES = {
    rb"\x1f\x8b": "is compressed with gzip: unpack it first",
    rb"PK\x03\x04.{26}spline\.json": "is a saved spline, not data to fit: open it with ps.load",
    rb"PK\x03\x04": "is a zip archive: unpack it first",
    rb"\xd0\xcf\x11\xe0": "is an old or encrypted Office file: save it as .xlsx or CSV",
    rb"%PDF": "is a PDF document",
}


def existing_file(path: PathLike) -> Path:
    """Return the path of a regular file; reading a pipe or a device might never end."""
    path = Path(path).expanduser()
    mode = path.stat().st_mode
    if stat.S_ISDIR(mode):
        raise IsADirectoryError(f"{path} is a folder, not a file")
    if not stat.S_ISREG(mode):
        raise OSError(f"{path} is not a regular file")
    return path


def read_bytes(source: Source) -> bytes:
    """Return the content of a path, a buffer or an open file, if it is small enough to parse."""
    if isinstance(source, str | os.PathLike):
        path = existing_file(source)
        with naming(path):
            check_size(PARSING_FACTOR * path.stat().st_size, "Reading the file")
        return path.read_bytes()
    if isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
    elif hasattr(source, "read"):
        read = source.read()
        content = read.encode() if isinstance(read, str) else read
    else:
        raise TypeError(f"expected a path, bytes or an open file, not {type(source).__name__}")
    check_size(PARSING_FACTOR * len(content), "Reading the file")
    return content


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name before the message of any ValueError inside that names no file yet."""
    try:
        yield
    except ValueError as error:
        name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
        if not isinstance(name, str | os.PathLike) or hasattr(error, "filename"):
            raise
        named = ValueError(f"{Path(name).name}: {error}")
        named.filename = name  # type: ignore[attr-defined]
        raise named from None


def decode(content: bytes, encoding: str | None = None) -> str:
    """Return a file's text with plain line ends.

    Text that is not Unicode is read as Windows-1252. Digits and separators are the same in
    every legacy code page, so a wrong guess can garble a name but not a number.
    """
    for signature, reason in _SIGNATURES.items():
        if re.match(signature, content, re.DOTALL):
            raise ValueError(f"the file {reason}")
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"{encoding!r} is not a known encoding") from None
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"byte {error.start} is not valid {encoding} text") from None
        text = content.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a\0")
    if "\0" in text and ("\0\0" in text or text.count("\0") > 1 + len(text) // 1000):
        raise ValueError("the file holds binary data, not text")
    if not text or text.isspace():
        raise ValueError("the file is empty")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n") if "\r\r" in text else text
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    return text.replace("\0", "\ufffd")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > 0.7 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.7 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return None


def shorten(text: object, length: int = 40) -> str:
    """Quote a piece of a file for a message."""
    text = str(text)
    return repr(text if len(text) <= length else text[: length - 1] + "…")


def writable_file(path: PathLike) -> Path:
    """Return where a file would be written, or raise OSError if it cannot be."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {target.name}: there is no folder {target.parent}")
    if target.exists():
        existing_file(target)
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise PermissionError(f"cannot write {target}: permission denied")
    return target


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only once it is complete."""
    target = writable_file(path)
    scratch = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
