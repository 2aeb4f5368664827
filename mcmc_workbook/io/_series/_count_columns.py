"""Which column holds the counts, and which their labels."""

import re
from collections import Counter
from itertools import pairwise

from mcmc_core._util.checks import brief
from mcmc_core._util.question import NONE

from .._tables import _values
from .._tables._table import Table
from ..files import AmbiguousFile
from . import _periods, _split_dates

TIME_HEADING = re.compile(
    r"year|yr|date|month|week|day|quarter|period|time|time[ _]?period|t|label|"
    r"jahr|année|annee|año|ano|anno",
    re.IGNORECASE,
)
COUNT_HEADING = re.compile(r"counts?", re.IGNORECASE)
INDEX_HEADING = re.compile(r"x|id|index|row|rownames|no\.?", re.IGNORECASE)


def choose(table: Table, counts: str | None, labels: str | None) -> tuple[int, dict[str, int]]:
    """The place of the counts, and those of the labels: none, one, or the parts of a date."""
    _require_upright(table)
    columns = [c for c, heading in enumerate(table.headings) if heading or any(table.column(c))]
    parts, taken = _split_dates.find(table)
    if parts and labels is None:
        others = [column for column in columns if column not in taken]
        count = (
            _find_counts(table, others)
            if counts is None
            else _named(table, "count_column", counts, columns)
        )
        if count not in parts.values():
            return count, parts
    label = None if labels in (None, NONE) else _named(table, "label_column", labels, columns)
    if counts is None:
        count = _find_counts(table, [column for column in columns if column != label])
    else:
        count = _named(table, "count_column", counts, columns)
    if count == label:
        raise ValueError(f"label_column={brief(labels)} also holds the counts: name another.")
    if labels is None:
        label = _find_labels(table, [column for column in columns if column != count])
    return count, {} if label is None else {"label": label}


def _require_upright(table: Table) -> None:
    for cells in (table.headings, table.head[0][1]):
        years = [int(cell) for cell in cells if re.fullmatch(r"(1[5-9]|20)\d\d", cell, re.ASCII)]
        if len(years) > 3 and {b - a for a, b in pairwise(years)} in ({1}, {-1}, {5}, {10}):
            raise ValueError(
                f"{table.name} has its years across the top, from {years[0]} to {years[-1]}. "
                "Transpose it, so that each year has a row."
            )


def is_row_number(table: Table, column: int) -> bool:
    heading, cells = table.headings[column], table.column(column)
    unnamed = _values.ROW_NUMBER_HEADING.fullmatch(heading) and (table.has_header or column == 0)
    return bool(unnamed or INDEX_HEADING.fullmatch(heading)) and _values.counts_from(cells)


def _find_counts(table: Table, columns: list[int]) -> int:
    if named := [c for c in columns if COUNT_HEADING.fullmatch(table.headings[c])]:
        return _only(table, "count_column", named)
    others = [c for c in columns if not is_time(table, c)]
    if len(columns) > 1:
        others = [c for c in others if not _is_index(table, c)]
    numeric = [c for c in others if any(map(_values.is_number, table.column(c)))]
    # Once the labels are known, a few counts that happen to rise must not pass for more labels.
    dated = any(is_time(table, c) or _is_years(table, c) for c in columns)
    irregular = [
        c for c in numeric if not _is_sequence(table, c) or (dated and _may_be_chance(table, c))
    ]
    if len(irregular) > 1:  # a column of notes may hold the odd number
        irregular = [c for c in irregular if _numbers(table, c)] or irregular
    plain = [c for c in numeric if not _is_years(table, c)]
    if found := irregular or plain or (others if len(others) == 1 and not numeric else []):
        return _only(table, "count_column", found)
    table.require_certain(table.headings)
    raise ValueError(
        f"{table.name} seems to hold labels but no counts, in the columns {brief(table.names())}. "
        "Add the counts; if one of these does hold them, name it with count_column=."
    )


def _find_labels(table: Table, columns: list[int]) -> int | None:
    columns = [c for c in columns if any(table.column(c)) or is_time(table, c)]
    named = [c for c in columns if not _is_index(table, c)]
    for found in (
        [c for c in named if is_time(table, c)],
        [c for c in named if _is_sequence(table, c) or _periods.is_dated(table.column(c))],
        [c for c in named if _is_distinct(table, c) and not _numbers(table, c)],
        sorted(set(columns) - set(named))[:1],
    ):
        if found:
            return _only(table, "label_column", found)
    # Years with many gaps must not pass as a column of something else.
    found = [c for c in named if _values.is_sorted(_numbers(table, c) or [0, 1, 0])]
    found = found or [c for c in named if _is_years(table, c)]
    return _only(table, "label_column", found) if found else None


def _named(table: Table, option: str, name: str | None, columns: list[int]) -> int:
    names = table.names()
    found = [c for c in columns if names[c] == name] or [
        c for c in columns if names[c].casefold() == str(name).strip().casefold()
    ]
    if len(found) == 1:
        return found[0]
    raise _question(
        table, f"{option}={brief(name)} names no column of {table.name}.", option, columns
    )


def _only(table: Table, option: str, columns: list[int]) -> int:
    if len(columns) == 1:
        return columns[0]
    what = option.removesuffix("_column")
    problem = f"{table.name} has several columns that could hold the {what}s."
    raise _question(table, problem, option, columns)


def _question(table: Table, problem: str, option: str, columns: list[int]) -> AmbiguousFile:
    names = table.names()
    table.require_certain(names[column] for column in columns)
    choices = {names[c]: ", ".join(table.column(c)[:3])[:40] + ", …" for c in columns}
    if option == "label_column":
        choices[NONE] = "1, 2, 3, …"
    return AmbiguousFile(problem, option, choices)


def _numbers(table: Table, column: int) -> list[float]:
    """The column's first numbers, or none if it is mostly words."""
    cells = [cell for cell in table.column(column) if not _values.is_missing(cell)]
    values = [_values.number(cell.replace(",", "."), ".") for cell in cells]
    numbers = [value for value in values if value is not None]
    return numbers if 2 * len(numbers) > len(cells) else []


def is_time(table: Table, column: int) -> bool:
    return bool(TIME_HEADING.fullmatch(table.headings[column]))


def _is_index(table: Table, column: int) -> bool:
    """Row numbers, perhaps with gaps where R or pandas filtered rows out."""
    unnamed = table.has_header and _values.ROW_NUMBER_HEADING.fullmatch(table.headings[column])
    leading = column == 0 and _numbers(table, column) and not _is_years(table, column)
    return bool(unnamed and leading) or is_row_number(table, column)


def _is_sequence(table: Table, column: int) -> bool:
    """Whether it runs one way in steps that are mostly equal, or is a shuffle of such years."""
    values = _numbers(table, column)
    if _is_years(table, column):
        values = sorted(values)
    steps = Counter(round(b - a, 2) for a, b in pairwise(values) if a != b)
    if not steps or len(set(values)) < 0.7 * len(values):
        return False
    return max(steps.values()) >= (0.5 if _values.is_sorted(values) else 0.8) * (len(values) - 1)


def _may_be_chance(table: Table, column: int) -> bool:
    steps = [round(b - a, 2) for a, b in pairwise(_numbers(table, column))]
    return not _is_years(table, column) and (len(steps) < 4 or len(set(steps)) > 1)


def _is_years(table: Table, column: int) -> bool:
    values = _numbers(table, column)
    if len(set(values)) < 2 or not 1000 <= min(values) <= max(values) <= 2500:
        return False
    return max(values) - min(values) < 1.5 * len(values) + 1


def _is_distinct(table: Table, column: int) -> bool:
    cells = table.column(column)
    return 2 * len(set(cells) - {""}) > len(cells)
