"""The answers as the terminal prints them."""

import textwrap
from collections.abc import Iterator, Sequence

from gidcompat.model.model import Model
from gidcompat.model.results.answers import Answer
from gidcompat.terminal.answer_tables import AnswerTable, AnswerTables

_WIDTH = 100
_NO_BARS = "These answers have no error bars. `gidcompat adapt --accuracy PERCENT` gives them."


def answers_text(model: Model, answers: Sequence[Answer], local_peaks: Sequence[Answer]) -> str:
    """Every load case's tables, then each remark once. A blank line follows each part."""
    shown = AnswerTables(model, answers, local_peaks)
    parts = []
    for case in (case for case in shown.cases if case.tables):
        first, *others = ("\n".join(_lines(table)) for table in case.tables)
        parts += [f"Answers: {case.title}\n{first}", *others]
    remarks = (textwrap.fill(each, _WIDTH, subsequent_indent="    ") for each in shown.remarks)
    lacks_bars = any(answer.error is None and not answer.remark for answer in answers)
    parts.append("\n".join([*remarks, *[_NO_BARS] * lacks_bars]))
    return "".join(f"{part}\n\n" for part in parts if part)


def _lines(table: AnswerTable) -> Iterator[str]:
    """Numbers stand under one another, with room for a minus sign."""
    rows = [
        [name, *(cell if cell.startswith("-") else f" {cell}" for cell in cells)]
        for name, *cells in table.rows
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield f"  {'  '.join(map(str.ljust, row, widths))}".rstrip()
