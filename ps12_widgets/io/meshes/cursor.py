"""Reading words, lines and runs of numbers from a file that may mix text with binary data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..files import as_text, decode, shorten

_BINARY_HEADER = re.compile(rb"(?im)^(\s*format binary|\s*binary\s*$|\$MeshFormat\s+\S+\s+1\s)")
_NUMBER = re.compile(rb"(?i)[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|nan|inf|infinity)")

# The names that say how many bits a number has, which all formats share, with NumPy's codes.
SIZED_TYPES = {f"{u}int{8 * n}": f"{u or 'i'}{n}" for u in ("", "u") for n in (1, 2, 4, 8)}
SIZED_TYPES |= {"float32": "f4", "float64": "f8"}


class CutShortError(ValueError):
    """The file holds less than its own counts announce."""

    def __init__(self) -> None:
        super().__init__("the file is cut short, or a count in it is wrong")


def plain_bytes(content: bytes) -> bytes:
    """Return a text file as UTF-8 with plain line ends, and a binary file as it is."""
    if _BINARY_HEADER.search(content[:4096]):
        return content
    return decode(content).strip().encode() + b"\n"


def parse_count(word: str, what: str = "a count") -> int:
    """Convert a count that is written as text."""
    if not word.isdecimal() or len(word) > 18:
        raise ValueError(f"expected {what}, and found {shorten(word)}")
    return int(word)


def parse_numbers(words: Sequence[bytes], kind: str) -> np.ndarray:
    """Convert words to doubles if the NumPy type `kind` is a float, and otherwise to integers.

    Text keeps all its digits, also where the file declares single precision.
    """
    if kind[0] != "f":
        with suppress(ValueError, OverflowError):
            return np.array(words, dtype=np.int64)
    try:
        numbers = np.array(words, dtype=float)
    except ValueError:
        wrong = next(word for word in words if not _NUMBER.fullmatch(word))
        noun = "number" if kind[0] == "f" else "whole number"
        raise ValueError(f"expected a {noun}, and found {shorten(as_text(wrong))}") from None
    if kind == "u8" and ((numbers >= 0) & (numbers <= 2.0**64) & (numbers % 1 == 0)).all():
        return np.minimum(numbers, np.nextafter(2.0**64, 0)).astype(np.uint64)
    return numbers if kind[0] == "f" else whole_numbers(numbers)


def whole_numbers(numbers: np.ndarray) -> np.ndarray:
    """Return counts or indices as integers, whichever type the file has stored them in."""
    if numbers.dtype.kind != "i":
        for wrong in numbers[~((numbers == np.round(numbers)) & (np.abs(numbers) < 2.0**63))][:1]:
            raise ValueError(f"expected a whole number of up to 18 digits, and found {wrong}")
    return numbers.astype(np.int64, copy=False)


class Cursor:
    """A position in a file, which moves on as the file is read.

    Every count is checked against the bytes that are left before anything is allocated, so a
    damaged file can neither fill the memory nor keep a reader looping.

    Attributes
    ----------
    byte_order : {"<", ">", None}
        The byte order of the numbers, or None if they are text.
    """

    def __init__(self, content: bytes, byte_order: str | None = None, at: int = 0) -> None:
        self.content, self.byte_order, self.at = content, byte_order, at

    def take(self, pattern: bytes) -> bytes:
        """Read what a regular expression matches here."""
        if not (found := re.compile(pattern).match(self.content, self.at)):
            raise CutShortError
        self.at = found.end()
        return found[0]

    def ahead(self) -> Cursor:
        """Return a copy to read on with, so that this one stays where it is."""
        return Cursor(self.content, self.byte_order, self.at)

    def peek(self) -> str:
        """Return the next word without moving on, or "" at the end of the file."""
        return as_text(self.ahead().take(rb"\s*\S*").strip())

    def word(self) -> str:
        """Read the next word."""
        return as_text(self.take(rb"\s*+\S+").strip())

    def words(self, count: int) -> list[bytes]:
        """Read `count` words."""
        return self.take(rb"(?:\s*+\S++){%d}+" % min(count, len(self.content))).split()

    def count(self) -> int:
        """Read a count that is written as text."""
        return parse_count(self.word())

    def line(self) -> str:
        """Read the rest of the present line, and return it without the blanks at its ends."""
        return as_text(self.take(rb".*+\n")).strip()

    def raw(self, size: int) -> bytes:
        """Read a number of bytes."""
        if not 0 <= size <= len(self.content) - self.at:
            raise CutShortError
        self.at += size
        return self.content[self.at - size : self.at]

    def records(self, count: int, *kinds: str) -> list[np.ndarray]:
        """Read `count` records of the given NumPy types, and return an array for each column."""
        if self.byte_order is None:
            words = self.words(count * len(kinds))
            return [parse_numbers(words[i :: len(kinds)], kind) for i, kind in enumerate(kinds)]
        record = np.dtype([("", self.byte_order + kind) for kind in kinds])
        table = np.frombuffer(self.raw(count * record.itemsize), record)
        return [table[name] for name in record.names or ()]

    def numbers(self, count: int, kind: str) -> np.ndarray:
        """Read `count` numbers of one NumPy type."""
        return self.records(count, kind)[0]

    def integers(self, *kinds: str) -> list[int]:
        """Read one integer of each of the given NumPy types."""
        return [int(whole_numbers(self.numbers(1, kind))[0]) for kind in kinds]

    def integers_until_word(self) -> list[int]:
        """Read integers that are written as text, up to the next keyword or comment."""
        return parse_numbers(self.take(rb"(?:\s*+[^\sA-Za-z$#]\S*+)*+").split(), "i8").tolist()

    def has_more_numbers(self) -> bool:
        """Whether data are left, as opposed to padding or a closing remark."""
        if self.byte_order is None:
            return bool(_NUMBER.fullmatch(self.peek().encode()))
        return bool(self.content[self.at :].strip(b"\0\x1a \t\r\n"))
