"""Read columns of numbers by their headings, as for a regression."""

from itertools import chain

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn

from ._series._periods import is_dated
from ._tables import _totals, _values
from ._tables._matrix import Matrix
from ._tables._table import Options, Table, open_file
from .files import MB, AmbiguousFile, File, sources

MAX_BYTES = 50 * MB


def read_columns(
    path: File,
    *headings: str,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    skip_incomplete: bool = False,
) -> list[Array]:
    """An array for each heading, from a CSV, TSV or .xlsx file: `x, y = read_columns(f, "x", "y")`.

    `path` is a path or a `NamedFile`, and a heading matches in any letter case. A cell that is not
    a number is refused by row. One that is missing raises `AmbiguousFile`, and
    `skip_incomplete=True` leaves its row out. $1,200 is read as 1200 and 12% as 12. A row of totals
    is left out, with a warning. The other options are as for `read_counts`.
    """
    options = Options(sheet, encoding, delimiter, decimal, header_row)
    (source,) = sources([path], MAX_BYTES)
    table = Table(open_file(source, options), options)
    places = [_place(table, heading) for heading in headings or [None]]
    matrix = Matrix(table, places, (), decimal or _decimal_mark(table, places), money=True)
    values, rows = matrix.values, np.asarray(matrix.rows)
    observed = ~_totals.find(table, values, rows)
    # Of the cells that gave no number, those that are merely missing are NaN.
    suspect = (np.isinf(values) if skip_incomplete else ~np.isfinite(values)).any(axis=1)
    wanted = dict(zip(places, headings, strict=True))
    _require_numbers(
        table, wanted, set(rows[suspect & observed].tolist()), matrix.decimal, skip_incomplete
    )
    complete = np.isfinite(values).all(axis=1) & observed
    if not complete.any():
        raise ValueError(f"{table.name} has no row with a number under each of those headings.")
    if left_out := np.count_nonzero(observed & ~complete):
        warn(
            f"{table.name}: left out {left_out:,} of {observed.sum():,} rows, for a missing value."
        )
    return [column[complete] for column in values.T]


def _decimal_mark(table: Table, places: list[int]) -> str:
    # Among commas that part the columns, a decimal comma must be quoted.
    marks = '"' if getattr(table.grid, "delimiter", None) == "," else ".,"
    rows = chain(table.head, table.rows_with(marks) if table.text else ())
    return table.decimal_mark(
        (row, _values.cell_at(cells, p)) for row, cells in rows for p in places
    )


def _require_numbers(
    table: Table, headings: dict[int, str], rows: set[int], decimal: str, skip_missing: bool
) -> None:
    for row, cells in table.rows() if rows else ():
        for place, heading in headings.items() if row in rows else ():
            cell = _values.cell_at(cells, place)
            if _values.number(_values.without_unit(cell)[0], decimal) is not None:
                continue
            fault = f"{table.name}, row {row:,}: {heading} {_values.not_a_number(cell, decimal)}."
            if not _values.is_missing(cell):
                raise ValueError(f"{fault} {_advice(table, place)}")
            if not skip_missing:
                raise AmbiguousFile(
                    f"{fault} Fill it in (with 0 only if it was 0), or go on without the row: add "
                    "skip_incomplete=True inside the brackets of read_columns(...).",
                    "skip_incomplete",
                    {True: f"leave out all such rows: {len(rows):,}"},
                )


def _advice(table: Table, place: int) -> str:
    cells = [cell for cell in table.column(place) if cell]
    if not cells or any(map(_values.is_number, cells)):
        return "Mend the cell, or delete the row."
    if is_dated(cells):
        return (
            "The column holds dates. Add a column of the time since the first, in days or years, "
            "and name that. In a spreadsheet, =A2-A$2 formatted as a number gives the days."
        )
    numeric = [
        name
        for at, name in enumerate(table.names())
        if any(map(_values.is_number, table.column(at)))
    ]
    return f"Write the column as plain numbers, or name one that is: {checks.brief(numeric)}."


def _place(table: Table, heading: object) -> int:
    """A heading matches in any letter case, unless two then match."""
    names = table.names()
    for spelling in (_values.tidy, lambda name: _values.tidy(name).casefold()):
        found = [i for i, name in enumerate(names) if spelling(name) == spelling(str(heading))]
        if isinstance(heading, str) and len(found) == 1:
            return found[0]
    table.require_certain(names)
    fault = "Name a column of" if heading is None else f"There is no {checks.brief(heading)} in"
    listed = ", ".join(map(checks.brief, names[:20])) + (", …" if len(names) > 20 else "")
    raise ValueError(f"{fault} {table.name}. Its columns are {listed}.")
