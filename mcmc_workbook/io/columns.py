"""Read columns of numbers by their headings, as for a regression."""

from itertools import chain

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn

from ._tables import _values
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
    `skip_incomplete=True` leaves its row out. The other options are as for `read_counts`.
    """
    options = Options(sheet, encoding, delimiter, decimal, header_row)
    (source,) = sources([path], MAX_BYTES)
    table = Table(open_file(source, options), options)
    places = [_place(table, heading) for heading in headings or [None]]
    matrix = Matrix(table, places, (), decimal or _decimal_mark(table, places))
    values, rows = matrix.values, np.asarray(matrix.rows)
    # Of the cells that gave no number, those that are merely missing are NaN.
    suspect = (np.isinf(values) if skip_incomplete else ~np.isfinite(values)).any(axis=1)
    wanted = dict(zip(places, headings, strict=True))
    _require_numbers(table, wanted, set(rows[suspect].tolist()), matrix.decimal, skip_incomplete)
    complete = np.isfinite(values).all(axis=1)
    if not complete.any():
        raise ValueError(f"{table.name} has no row with a number under each of those headings.")
    if left_out := np.count_nonzero(~complete):
        warn(f"{table.name}: left out {left_out:,} of {len(rows):,} rows, for a missing value.")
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
            if _values.number(cell, decimal) is not None:
                continue
            fault = f"{table.name}, row {row:,}: {heading} {_values.not_a_number(cell, decimal)}."
            if not _values.is_missing(cell):
                raise ValueError(f"{fault} Mend the cell, or delete the row.")
            if not skip_missing:
                raise AmbiguousFile(fault, "skip_incomplete", {True: "leave out all such rows"})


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
