"""Where a table starts: past titles and export details, but never past a faulty first row."""

import re
from collections import Counter
from itertools import pairwise

from ..files import AmbiguousFile
from . import _values
from ._values import Row, cell_at

UNIT = re.compile(r"|\((?![\d.,]+\)).*\)|\[(?![\d.,]+\]).*\]")  # (4) may be an accountant's −4


def find_start(name: str, head: list[Row], header_row: int | None) -> tuple[list[str], int]:
    """The headings, if any, and the number of the first row of values. `head` has no blank rows."""
    numeric = numeric_columns(head)
    if header_row is None:
        header_row = _find_header(name, head, numeric)
        if not header_row:
            return [], _first_without_header(head, numeric)
    headings = dict(head).get(header_row, [])
    if header_row and not headings:
        raise ValueError(
            f"header_row={header_row}: that row of {name} is blank, a comment, or too far down. "
            "Count rows from 1, or give 0 if there are no headings."
        )
    below = [row for row in head if row[0] > header_row]
    if headings and below and _is_units(below[0][1]):
        return headings, below[0][0] + 1
    return headings, header_row + 1


def numeric_columns(head: list[Row]) -> list[int]:
    """The columns with more numbers than words, in the rows that have any number."""
    balance: Counter[int] = Counter()
    rows = [cells for _, cells in head if any(map(_values.is_number, cells))]
    for cells in rows[len(rows) // 3 :]:
        for column, cell in enumerate(cells):
            balance[column] += 1 if _values.is_number(cell) else -(not _values.is_missing(cell))
    return sorted(column for column, excess in balance.items() if excess > 0)


def _find_header(name: str, head: list[Row], numeric: list[int]) -> int:
    first = _first_full_row(head, numeric)
    if first + 1 < len(head) and _is_numbered(head[first][1], head[first + 1][1], numeric):
        return head[first][0]
    found = [
        row
        for row, following in pairwise(head[: first + 1])
        if _is_header(row[1], numeric) or _is_numbered(row[1], following[1], numeric)
    ]
    found = [row for row in found if not _is_units(row[1])] or found
    if not found:
        return 0
    # A title is set off by a blank row, and a row of group names has gaps or repeats.
    gaps = [i for i in range(1, len(found)) if found[i][0] > found[i - 1][0] + 1]
    found = found[max(gaps, default=0) :]
    most = max(len(set(cells) - {""}) for _, cells in found)
    found = [row for row in found if len(set(row[1]) - {""}) == most]
    if len(found) == 2 and len(numeric) == 1 and _is_annotated(cell_at(found[1][1], numeric[0])):
        return found[0][0]
    if len(found) > 1:
        raise AmbiguousFile(
            f"{name} has several rows of words above its numbers, and one holds the headings. "
            "Any below it must be deleted, or replaced by numbers.",
            "header_row",
            {number: ", ".join(cells)[:40] for number, cells in found},
        )
    return found[0][0]


def _first_full_row(head: list[Row], numeric: list[int]) -> int:
    """The place in `head` of the first row with all its numbers, other than an export detail."""
    for place, (_, cells) in enumerate(head):
        full = all(_values.is_number(cell_at(cells, column)) for column in numeric)
        if full and any(map(_values.is_number, cells)) and not _is_detail(head, place, numeric):
            return place
    return next(i for i, (_, cells) in enumerate(head) if any(map(_values.is_number, cells)))


def _is_detail(head: list[Row], place: int, numeric: list[int]) -> bool:
    """A row like 'Rows, 112', with a blank row and then headings soon after it."""
    label = head[place][1][0]
    return _values.is_word(label) and any(
        _is_header(cells, numeric) and (number > before + 1 or label.endswith(":"))
        for (before, _), (number, cells) in zip(
            head[place : place + 10], head[place + 1 : -1], strict=False
        )
    )


def _first_without_header(head: list[Row], numeric: list[int]) -> int:
    for number, cells in head:
        filled = [cell for cell in cells if cell]
        is_title = len(filled) == 1 and _values.is_word(filled[0])
        could_be_label = numeric[:1] != [0] and number + 1 in dict(head)
        if not is_title or could_be_label:
            return number
    return 1


def _is_header(cells: list[str], numeric: list[int]) -> bool:
    over_numbers = [cell_at(cells, column) for column in numeric] or cells
    if any(map(_values.is_value, cells)) or not any(map(_values.is_word, over_numbers)):
        return False
    # R's write.table gives the row numbers no heading, which leaves one word over two columns.
    from_r = numeric == [0, 1] and cells[0].isidentifier()
    return sum(map(bool, cells)) > 1 or all(over_numbers[1:]) or from_r


def _is_numbered(cells: list[str], following: list[str], numeric: list[int]) -> bool:
    """Headings that only number the columns, as pandas writes for an array."""
    if len(cells) < 2:
        return False
    if not cells[0] and 0 in numeric:
        return _values.counts_from(cells[1:], [0]) and following[0] == "0"
    if _values.is_word(cells[0]) and 0 in numeric:
        return len(cells) > 2 and _values.counts_from(cells[1:])
    if not all(map(str.isdigit, cells)) or not _values.counts_from(cells):
        return False
    return not any(cell.lstrip("-").isdigit() for cell in following) and 0 in numeric


def _is_units(cells: list[str]) -> bool:
    return any(cells) and all(UNIT.fullmatch(c) and not _values.is_number(c) for c in cells)


def _is_annotated(cell: str) -> bool:
    """A value such as 'about 4'."""
    return bool(re.search(r"(?<![\w.\[])\d", cell))
