"""Read columns of numbers by their headings, as for a regression."""

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn

from ._tables import _values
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

    A cell that is not a number is refused by row. One that is missing raises `AmbiguousFile`,
    and `skip_incomplete=True` leaves its row out.
    """
    options = Options(sheet, encoding, delimiter, decimal, header_row)
    (source,) = sources([path], MAX_BYTES)
    table = Table(open_file(source, options), options)
    places = [_place(table, heading) for heading in headings or [None]]
    rows = [
        (row, [_values.cell_at(cells, place) for place in places])
        for row, cells in table.rows()
        if cells
    ]
    # Where commas part the columns, or a workbook keeps the numbers, 1,234 is not a fraction.
    harmless = ".," if getattr(table.grid, "delimiter", ",") == "," else ""
    marked = ((row, cell) for row, cells in rows for cell in cells)
    mark = decimal or _values.decimal_mark(table.name, marked, harmless)

    complete = []
    for row, cells in rows:
        numbers = [_values.number(cell, mark) for cell in cells]
        for heading, cell, number in zip(headings, cells, numbers, strict=True):
            if number is None and not (skip_incomplete and _values.is_missing(cell)):
                fault = f"{table.name}, row {row:,}: {heading} {_values.not_a_number(cell, mark)}."
                if not _values.is_missing(cell):
                    raise ValueError(f"{fault} Mend the cell, or delete the row.")
                raise AmbiguousFile(fault, "skip_incomplete", {True: "leave out all such rows"})
        if None not in numbers:
            complete.append(numbers)
    if not complete:
        raise ValueError(f"{table.name} has no row with a number under each of those headings.")
    if left_out := len(rows) - len(complete):
        warn(f"{table.name}: left out {left_out:,} of {len(rows):,} rows, for a missing value.")
    return list(np.array(complete, dtype=float).T.copy())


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
