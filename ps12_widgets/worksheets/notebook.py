"""From a worksheet's text to its student or its solution notebook.

The text is Markdown. Each ``python`` block is a code cell, and each heading starts a text cell.
Lines between nbgrader's ``### BEGIN SOLUTION`` and ``### END SOLUTION`` are left out of the
student version, and so is a block quote, which answers the question before it.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from nbformat import NotebookNode, v4

from .sources import LESSONS, Source, read_text

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_TEXT_LINE = r"(?:```(?s:.*?)^```.*|.*)"  # A block in another language counts as one line.
_PIECE = re.compile(
    r"^```python(?P<preview> preview)? *\n+(?P<code>(?s:.*?))^``` *$"
    r"|^(?P<quote> {0,3}>.*(?:\n(?!```|#+ ).*\S.*)*)"
    rf"|^(?P<text>(?=.*\S){_TEXT_LINE}(?:\n(?!#+ |```python| {{0,3}}>){_TEXT_LINE})*)",
    re.M,
)
_SOLUTION = re.compile(
    r"^( *)#+ *BEGIN SOLUTION.*\n(?:(?!.*BEGIN SOLUTION).*\n)*? *#+ *END SOLUTION.*\n?", re.M
)
_MARKER = re.compile(r"#.*\b(BEGIN|END)\W*SOL", re.I)
_CHECK = re.compile(r"^sheet\.check\( *(\d+) *,", re.M)
_LOCKED = re.compile(r"sheet\.given\(|Worksheet\(")
_PREDICTION = "> *Double-click here to write your prediction. Then look, and add what you saw.*"
_REPLY = "> *Double-click here to write your answer.*"
_END = """
## Where you stand

Before you hand this in, choose *Restart Kernel and Run All Cells* and read the tally.

```python
sheet.progress()
```
"""


class Piece(NamedTuple):
    """The text of one cell, and its first line in the file.

    Attributes
    ----------
    kind : {"code", "quote", "text"}
    is_withheld : bool
        Whether it belongs to a prediction, so that what it shows would give the answer away.
    """

    kind: str
    text: str
    line: int
    is_withheld: bool

    @property
    def exercise(self) -> int | None:
        """The exercise that this cell is graded for."""
        is_test = self.kind == "code" and not _SOLUTION.search(self.text)
        return int(check[1]) if is_test and (check := _CHECK.search(self.text)) else None

    def unsolved(self, keep_lines: bool = False) -> str:
        """The text with its solutions taken out, or turned into empty lines."""

        def blank(solution: re.Match[str]) -> str:
            stub = "return ..." if "def " in self.text[: solution.start()] else "..."
            lines = solution[0].count("\n") if keep_lines else bool(solution[1])
            return (solution[1] and solution[1] + stub) + "\n" * lines

        return _SOLUTION.sub(blank, self.text).rstrip()


def _pieces(text: str) -> Iterator[Piece]:
    is_prediction = False
    for found in _PIECE.finditer(text):
        kind = str(found.lastgroup)
        if heading := re.match(r"#+ +(.*)", found[0]):
            is_prediction = heading[1].lower().startswith("predict")
        line = text.count("\n", 0, found.start(kind)) + 1
        yield Piece(kind, found[kind].rstrip(), line, is_prediction and not found["preview"])


def pieces(source: Source, seed: int | str) -> list[Piece]:
    """A worksheet's cells, with the common start after its introduction, and the common end."""
    own = list(_pieces(read_text(source.text)))
    for piece in own:
        shown = piece.unsolved(keep_lines=True) if piece.kind == "code" else piece.text
        if marker := _MARKER.search(shown):
            line = piece.line + shown.count("\n", 0, marker.start())
            raise ValueError(
                f"{source.text.name}, line {line}: students would see this solution. It belongs "
                "between ### BEGIN SOLUTION and ### END SOLUTION, in a ```python block"
            )
    words = {"WORKSHEET": repr(source.label), "SEED": repr(str(seed))}
    start = re.sub("|".join(words), lambda word: words[word[0]], read_text(LESSONS / "start.md"))
    body = (k for k, piece in enumerate(own) if piece.kind != "text" or piece.text[:2] == "##")
    first = next(body, len(own))
    return [*own[:first], *_pieces(start), *own[first:], *_pieces(_END)]


def _grading(name: str, *, points: int | None = None, solution: bool = False) -> dict[str, object]:
    """nbgrader's metadata for a cell, which is locked unless the student answers in it."""
    marks = {} if points is None else {"points": points}
    return {
        "deletable": False,
        "editable": solution,
        "nbgrader": {
            "schema_version": 3,
            "grade_id": name,
            "grade": points is not None,
            "solution": solution,
            "locked": not solution,
            "task": False,
            **marks,
        },
    }


def build(
    worksheet: int | str | os.PathLike[str], *, solutions: bool = False, seed: int | str = 0
) -> NotebookNode:
    """A worksheet as a notebook, with a cell for each of its pieces, and no outputs yet."""
    counts: Counter[str] = Counter()

    def name(role: str) -> str:
        counts[role] += 1
        return f"{role}-{counts[role]}"

    cells = []
    for piece in pieces(Source(worksheet), seed):
        metadata: dict[str, object] = {}
        text, is_code = piece.text, piece.kind == "code"
        if piece.kind == "quote":
            metadata = _grading(name("reply"), points=0, solution=True)
            if not solutions:
                text = _PREDICTION if piece.is_withheld else _REPLY
        elif is_code and _SOLUTION.search(text):
            # With this tag, Run All goes on past a slip, and past the stub that nbgrader puts in.
            metadata = _grading(name("answer"), solution=True) | {"tags": ["raises-exception"]}
            if not solutions:
                text = piece.unsolved()
        elif piece.exercise:
            metadata = _grading(f"exercise-{piece.exercise}", points=1)
        elif is_code and _LOCKED.search(text):
            metadata = _grading(name("given"))
        make = v4.new_code_cell if is_code else v4.new_markdown_cell
        cells.append(make(text, id=name("cell"), metadata=metadata))
    return v4.new_notebook(
        cells=cells, metadata={"kernelspec": KERNEL, "language_info": {"name": "python"}}
    )
