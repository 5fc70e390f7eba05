"""Getting a file's bytes and text, and replacing a file atomically."""

from __future__ import annotations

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

# Latin-1 has a letter for every byte, so the library never has to guess from the content.
_ENCODINGS = ["utf-8", "windows-1252", "latin-1"]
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
    read = source.read() if hasattr(source, "read") else source
    if not isinstance(read, str | bytes | bytearray | memoryview):
        raise TypeError(f"expected a path, bytes or an open file, not {type(source).__name__}")
    content = read.encode() if isinstance(read, str) else bytes(read)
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


def as_text(content: bytes) -> str:
    """Return bytes as text: Unicode where they are that, and otherwise a Western code page.

    Digits and separators are the same in every code page, so another one garbles only names.
    """
    from bs4 import UnicodeDammit

    return (content and UnicodeDammit(content, user_encodings=_ENCODINGS).unicode_markup) or ""


def decode(content: bytes, encoding: str | None = None) -> str:
    """Return a file's text, with plain line ends and without invisible characters."""
    for signature, reason in _SIGNATURES.items():
        if re.match(signature, content, re.DOTALL):
            raise ValueError(f"the file {reason}")
    try:
        text = content.decode(encoding) if encoding else as_text(content)
    except (LookupError, UnicodeError) as error:
        raise ValueError(f"the file cannot be read as {encoding!r} text: {error}") from None
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a\0")
    if "\0" in text and ("\0\0" in text or text.count("\0") > 1 + len(text) // 1000):
        raise ValueError(
            "the file holds binary data, or UTF-16 text without a byte order mark. "
            "If it is text, save it as UTF-8"
        )
    if not text or text.isspace():
        raise ValueError("the file is empty")
    return io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)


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
