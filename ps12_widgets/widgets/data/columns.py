"""The data explorer's controls that say how a table is read."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise, takewhile
from typing import Any

from ...io.dataset import TableSource, nodata_from_text, numbers_as_text
from ...io.tables.cells import DecimalMarkError
from ...view.components.stock import Box, Dropdown
from ..shared import controls
from ..shared.state import State
from .form import text_box

_DECIMALS = {"": "As found", ".": "Point: 1.5", ",": "Comma: 1,5"}
# About how many characters show in a menu of half the side column's width, and of all of it.
_NARROW, _WIDE = 11, 28


class ColumnMenus(Box):
    """Menus for a table's sheet, columns and decimal mark, with the box for its ``nodata``.

    ``bind`` and ``change`` are the explorer's.
    """

    def __init__(self, bind: Callable[..., Any], change: Callable[..., None]) -> None:
        super().__init__(_dom_classes=["ps12-columns"])
        self._change, self._codes = change, ""
        self._menus = {axis: Dropdown(description=axis) for axis in "xyz"}
        for axis, menu in self._menus.items():
            menu.observe(partial(self._chosen, axis), "value")
        self._sheet = Dropdown(description="Sheet")
        self._decimal = controls.menu("Decimals", _DECIMALS)
        self._sheet.observe(lambda chosen: change(sheet=chosen.new), "value")
        self._decimal.observe(lambda chosen: change(decimal=chosen.new or None), "value")
        box = text_box("No data", "auto")
        self._nodata = bind("nodata", box, nodata_from_text, lambda _: self._codes)

    def show(self, work: State) -> None:
        """Show how some work's table is read, if it has one."""
        self._codes = "" if work.nodata is None else numbers_as_text(work.nodata) or "none"
        if not isinstance(work.data, TableSource):
            self.children: Sequence[Any] = ()
            return
        table, sheets = work.data.table(work.sheet, work.decimal), work.data.sheets
        names = dict(enumerate(_told_apart(table.names)))
        for axis, menu in self._menus.items():
            unchosen = {} if axis in work.columns else {-1: "Choose…"}
            controls.offer(menu, unchosen | names, work.columns.get(axis, -1))
        sheet = table.sheet if table.sheet in sheets else None
        controls.offer(self._sheet, {name: name for name in sheets}, sheet)
        self._decimal.value = work.decimal or ""
        in_doubt = bool(work.decimal) or work.problem is DecimalMarkError
        extra = [self._sheet] * bool(sheets) + [self._decimal] * in_doubt
        self.children = [*self._menus.values(), self._nodata, *extra]
        is_long = max(map(len, names.values())) > _NARROW
        (self.add_class if is_long else self.remove_class)("ps12-long-names")

    def _chosen(self, axis: str, chosen: Any) -> None:
        """Taking another axis's column swaps the two."""
        columns = {name: menu.value for name, menu in self._menus.items()}
        columns = {name: chosen.old if at == chosen.new else at for name, at in columns.items()}
        columns[axis] = chosen.new
        self._change(**{name: None if at == -1 else at for name, at in columns.items()})


def _told_apart(names: Sequence[str]) -> list[str]:
    """Label columns so that the start of each label, which is all that shows, is its own."""
    labels = [name or f"column {number}" for number, name in enumerate(names)]
    for (a, i), (b, j) in pairwise(sorted(zip(labels, range(len(labels)), strict=True))):
        shared = len([*takewhile(bool, map(str.__eq__, a, b))])
        for number, name in ((i, a), (j, b)):
            if a == b:
                labels[number] = f"{number}: {name}"
            elif shared > _WIDE - 6 and len(name) > _WIDE:
                start = len(re.sub(r"[^\W_]{0,9}$", "", name[:shared]))
                labels[number] = min(labels[number], f"{name[:9]}…{name[start:]}", key=len)
    return labels
