"""Read a series of counts, such as events in each year, for the change-point model."""

import sys
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.warning import warn
from mcmc_core.models.datasets import Counts

from ._series import _count_columns, _groups, _periods, _split_dates
from ._tables import _values
from ._tables._table import Options, Table, open_file
from ._tables._totals import TOTAL
from ._tables._values import cell_at
from .files import MB, AmbiguousFile, File, sources

MAX_BYTES = 50 * MB
MAX_COUNTS = 250_000
LARGEST_COUNT = 10**12  # so that the sum of them all fits an int64
UNRECORDED = -1

Entry = tuple[int, str, str]  # row, label, count


def read_counts(
    path: File,
    *,
    count_column: str | None = None,
    label_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    skip_blank_rows: bool = False,
    series: str | None = None,
    skip_unrecorded: bool = False,
) -> Counts:
    """The counts in a CSV, TSV or .xlsx file, with their labels, or else 1, 2, 3, …

    No option is needed unless `AmbiguousFile` asks for it, as it does about several series or a
    period with no count. A negative or fractional count, or a repeated year, is refused by row.

    path: a path, or a `NamedFile`.
    count_column, label_column: headings, in any letter case; "(none)" for no labels.
    sheet, encoding, delimiter, decimal: how it was saved, such as "Data", "cp1252", ";" and ",".
    header_row: the row of headings, counted from 1, or 0 for none.
    skip_blank_rows: a blank row among unlabelled counts is not a missing count.
    series: which to read, if the table holds several.
    skip_unrecorded: go on without the periods in which nobody counted.
    """
    options = Options(sheet, encoding, delimiter, decimal, header_row)
    (source,) = sources([path], MAX_BYTES)
    table = Table(open_file(source, options), options)
    count_at, parts = _count_columns.choose(table, count_column, label_column)
    label_at = next(iter(parts.values()), None)
    entries, keys = _entries(table, count_at, parts, skip_blank_rows)
    periods = None if label_at is None else [label for _, label, _ in entries]
    if (chosen := _groups.choose(table, periods, keys, series)) is not None:
        entries = [entries[place] for place in chosen]
    if TOTAL.fullmatch(entries[0][1]):
        entries.append(entries.pop(0))
    marked = ((row, cell) for row, *pair in entries for cell in pair if not cell.isdigit())
    decimal = decimal or table.decimal_mark(marked)
    counts = [_count(table.name, row, cell, decimal, skip_unrecorded) for row, _, cell in entries]
    counts = _without_total(table.name, entries, counts)
    if len(counts) - counts.count(UNRECORDED) < 2:
        raise ValueError(f"{table.name} holds only one count: give two or more, one in each row.")
    labels, order = np.arange(1, len(counts) + 1), np.arange(len(counts))
    if label_at is not None:
        rows, cells, _ = zip(*entries[: len(counts)], strict=True)
        table.require_certain(cell for cell in cells if not _values.is_number(cell))
        given, order = _periods.in_order(table.name, rows, cells, decimal, skip_unrecorded)
        if label_column or not _count_columns.is_row_number(table, label_at):
            labels = given[order]
    ordered = np.array(counts)[order]
    recorded = ordered != UNRECORDED
    headings = [
        ", ".join(filter(None, (table.headings[at] for at in parts.values()))),
        table.headings[count_at],
    ]
    if table.text and not table.text.is_certain(headings):
        warn(
            f"{table.name} is not UTF-8, so its headings were read as {table.text.encoding}: "
            f"{checks.brief(headings)}. If they look wrong, give encoding=."
        )
    return Counts(labels[recorded], ordered[recorded], *headings)


def _entries(
    table: Table, count_at: int, parts: dict[str, int], skip_blank: bool
) -> tuple[list[Entry], list[Sequence[str]]]:
    """The rows, and beside them each column that could name a series."""
    keys: dict[int, list[str]] = {
        at: [] for at in _groups.possible_keys(table, [count_at, *parts.values()])
    }
    entries: list[Entry] = []
    after_blank: list[int] = []  # places in `entries`
    blank, year = False, ""
    for row, cells in table.rows():
        if cells:
            if blank and (entries or table.has_header):
                after_blank.append(len(entries))
            label, *finer = [_values.tidy(cell_at(cells, at)) for at in parts.values()] or [""]
            if any(finer):
                year = label or year  # a spreadsheet may give it only on the first of its rows
                label = _split_dates.label(list(parts), [year, *finer])
            entries.append((row, label, cell_at(cells, count_at)))
            for place, key in keys.items():
                key.append(sys.intern(_values.tidy(str(cell_at(cells, place)))))
        blank = not cells
        if len(entries) > MAX_COUNTS:
            raise ValueError(
                f"{table.name} has more than the limit of {MAX_COUNTS:,} counts. "
                "Add them up over longer periods."
            )
    double_spaced = len(after_blank) >= len(entries) - 1 > 2
    if not parts and after_blank and not (skip_blank or double_spaced):
        raise AmbiguousFile(
            f"{table.name}, row {entries[after_blank[0]][0] - 1:,} is blank, which may be a "
            "missing count. If it is, fill it in.",
            "skip_blank_rows",
            {True: "no count is missing"},
        )
    end = _start_of_notes(entries, after_blank)
    return entries[:end], [key[:end] for key in keys.values()]


def _start_of_notes(entries: list[Entry], after_blank: list[int]) -> int:
    """Words below a blank row, such as a source, cannot be a period if the labels are numbers."""
    for start, end in reversed(list(pairwise([*after_blank, len(entries)]))):
        notes = all(_values.is_word(label) and not count for _, label, count in entries[start:end])
        if not notes or not _values.is_value(entries[0][1]):
            return end
    return after_blank[0] if after_blank else len(entries)


def _count(name: str, row: int, cell: str, decimal: str, skip: bool) -> int:
    value = _values.number(cell, decimal)
    if value is None:
        fault = _values.not_a_number(cell, decimal)
        if _values.is_missing(cell) and "inf" not in cell.lower():
            if skip:
                return UNRECORDED
            raise _periods.unrecorded(f"{name}, row {row:,}: the count {fault}.")
    elif value < 0:
        fault = f"is negative ({cell[:30]})"
    elif not value.is_integer():
        fault = f"is fractional ({cell[:30]})"
    elif value > LARGEST_COUNT:
        fault = f"is above the limit of {LARGEST_COUNT:,}"
    else:
        return int(value)
    raise ValueError(
        f"{name}, row {row:,}: the count {fault}. Give a whole number, with 0 only if nothing "
        "happened and NA if nobody counted. Delete the row if it is not a period."
    )


def _without_total(name: str, entries: list[Entry], counts: list[int]) -> list[int]:
    row, label, _ = entries[-1]
    total = sum(count for count in counts[:-1] if count != UNRECORDED)
    adds_up = counts[-1] == total
    if TOTAL.fullmatch(label):
        if not adds_up and counts[-1] != UNRECORDED:
            raise ValueError(
                f"{name}, row {row:,}: the total is {counts[-1]:,}, but the counts add up to "
                f"{total:,}. Look for a missing row, or delete the total."
            )
        return counts[:-1]
    if adds_up and np.count_nonzero(counts) > 5 and not _values.is_value(label):
        warn(f"{name}, row {row:,} is the sum of the rows above. If it is a total, delete it.", 4)
    return counts
