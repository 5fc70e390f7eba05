"""From a worksheet's source to its student or its solution notebook.

A source is Markdown. Each ``python`` block is a code cell, and each heading starts a text cell.
Lines between nbgrader's ``### BEGIN SOLUTION`` and ``### END SOLUTION`` are left out of the
student version, and so is a block quote, which answers the question before it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from importlib.resources import files

from nbformat import NotebookNode, v4

from .lessons import NAMES

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_CODE = re.compile(r"^```python\n(.*?)\n```$", re.M | re.S)
_TEXT_BREAK = re.compile(r"^(?=#+ )|((?:^>.*\n?)+)", re.M)
_SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?### END SOLUTION\n?", re.M | re.S)
_CHECK = re.compile(r"sheet\.check\((\d+),")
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


def file_name(number: int) -> str:
    return f"{number}-{NAMES[number - 1]}.ipynb"


def _source(number: int, seed: int | str) -> str:
    """The worksheet, with the common start before its first section and the common end."""
    folder = files(f"{__package__}.lessons")
    own, start = (
        folder.joinpath(f"{name}.md").read_text("utf-8") for name in (NAMES[number - 1], "start")
    )
    start = start.replace("NUMBER", str(number)).replace("SEED", repr(seed))
    return own.replace("\n## ", f"\n{start}\n## ", 1) + _END


def _pieces(source: str) -> Iterator[tuple[bool, str]]:
    """Each cell's text, and whether it is code."""
    for index, part in enumerate(_CODE.split(source)):
        if index % 2:
            yield True, part
        else:
            yield from ((False, t.strip()) for t in _TEXT_BREAK.split(part) if t and t.strip())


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


def build(number: int, *, solutions: bool = False, seed: int | str = 0) -> NotebookNode:
    """A worksheet as a notebook, with no outputs yet."""
    counts: Counter[str] = Counter()

    def name(role: str) -> str:
        counts[role] += 1
        return f"{role}-{counts[role]}"

    cells = []
    for is_code, text in _pieces(_source(number, seed)):
        metadata: dict[str, object] = {}
        if not is_code and text.startswith(">"):
            metadata = _grading(name("reply"), points=0, solution=True)
            if not solutions:
                text = _PREDICTION if "What you see" in text else _REPLY
        elif is_code and _SOLUTION.search(text):
            # With this tag, Run All goes on past a slip, and past the stub that nbgrader puts in.
            metadata = _grading(name("answer"), solution=True) | {"tags": ["raises-exception"]}
            if not solutions:
                text = _SOLUTION.sub(lambda m: m[1] and f"{m[1]}return ...\n", text).rstrip()
        elif is_code and (check := _CHECK.match(text)):
            metadata = _grading(f"exercise-{check[1]}", points=1)
        elif is_code and _LOCKED.search(text):
            metadata = _grading(name("given"))
        make = v4.new_code_cell if is_code else v4.new_markdown_cell
        cells.append(make(text, id=name("cell"), metadata=metadata))
    return v4.new_notebook(
        cells=cells, metadata={"kernelspec": KERNEL, "language_info": {"name": "python"}}
    )
