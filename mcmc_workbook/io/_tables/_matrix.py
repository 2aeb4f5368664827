"""A table's values as one array. NumPy parses each block; only an odd one goes cell by cell."""

from array import array
from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from mcmc_core._util.checks import brief

from . import _values
from ._delimited import COMMENT, Delimited
from ._table import Table
from ._values import Row, cell_at

MAX_COMMENTS = 1000


class Matrix:
    """`values` has the chosen columns. One of text holds places in its list of `levels`.

    A missing value is NaN and an unreadable one infinite; `faults` describes each column's first.
    `rows` has the number of each row in the file. With `money`, $, % and the like are ignored.
    """

    def __init__(
        self,
        table: Table,
        columns: Sequence[int],
        text: Collection[int],
        decimal: str | None,
        money: bool = False,
    ) -> None:
        self._table, self._columns, self._names = table, list(columns), table.names()
        self._codes: dict[int, dict[str, int]] = {column: {} for column in text}
        self._store = array("d")  # which grows in place, so that the values are never held twice
        self.rows = array("i")
        self.comments: list[tuple[int, str]] = []  # each with the number of rows above it
        self._money = money
        self._units: dict[int, tuple[int, str]] = {}  # each column's first, with its row
        self.faults: dict[int, str] = {}
        first = (
            (n, cell_at(cells, c)) for n, cells in table.head[:50] for c in columns if c not in text
        )
        self.decimal = decimal or _values.decimal_mark(table.name, first, harmless=".")
        if isinstance(table.grid, Delimited):
            self._read_text(table.grid)
        else:
            self._add_cell_by_cell(table.rows())
        self.values = np.frombuffer(self._store).reshape(-1, len(self._columns))
        self.levels = {column: list(codes) for column, codes in self._codes.items()}

    def _read_text(self, grid: Delimited) -> None:
        converters = self._converters()
        for first, lines in grid.text.blocks():
            breaks = [i for i, line in enumerate(lines) if "#" in line or "```" in line]
            breaks = [i for i in breaks if COMMENT.match(lines[i])]
            start = 0
            for end in [*breaks, len(lines)]:
                start = max(start, self._table.start - first)
                run = lines[start:end]
                known = [len(codes) for codes in self._codes.values()]
                if any(run) and not self._add_block(run, first + start, grid.delimiter, converters):
                    self._forget_levels(known)
                    rows = grid.split(enumerate(run, first + start))
                    self._add_cell_by_cell(self._table.fitted(rows))
                if end < len(lines) and len(self.comments) < MAX_COMMENTS:
                    self.comments.append((len(self.rows), lines[end][:200]))
                start = end + 1

    def _forget_levels(self, known: list[int]) -> None:
        """NumPy may have misread a name in the block that it gave up on."""
        for codes, count in zip(self._codes.values(), known, strict=True):
            while len(codes) > count:
                codes.popitem()

    def _converters(self) -> dict[int, Callable[[str], float]]:
        unused = set(range(len(self._table.headings))) - set(self._columns)
        wordy = [c for c in unused if not all(map(_values.is_number, self._table.column(c)[:8]))]
        converters: dict[int, Callable[[str], float]] = dict.fromkeys(wordy, len)
        return converters | {column: self._coder(column) for column in self._codes}

    def _coder(self, column: int) -> Callable[[str], float]:
        codes = self._codes[column]

        def code(cell: str) -> float:
            if '"' in (cell := _values.tidy(cell.strip())):
                raise ValueError(cell)
            return codes.setdefault(cell, len(codes)) if cell else np.nan

        return code

    def _add_block(self, lines: list[str], first: int, delimiter: str, converters: dict) -> bool:
        """Whether the lines were regular enough."""
        if self.decimal == ",":
            if delimiter == "," or self._codes or any("." in line for line in lines):
                return False
            lines = [line.replace(",", ".") for line in lines]
        if delimiter != " " and lines[0].endswith(delimiter):
            lines = [line.rstrip(delimiter) for line in lines]
        filled = [number for number, line in enumerate(lines, first) if line.strip()]
        if not filled:
            return True
        try:
            block = np.loadtxt(
                lines if len(filled) == len(lines) else filter(str.strip, lines),
                delimiter=None if delimiter == " " else delimiter,
                converters=converters or None,
                comments=None,
                quotechar='"',
                ndmin=2,
                encoding=None,
            )
        except ValueError:
            return False
        if block.shape != (len(filled), len(self._table.headings)):
            return False
        block = block[:, self._columns]
        holed = np.flatnonzero(~np.isfinite(block).all(axis=0))
        if regular := all(self._columns[place] in self.faults for place in holed):
            self._store.frombytes(block.tobytes())
            self.rows.extend(filled)
        return regular

    def _add_cell_by_cell(self, rows: Iterable[Row]) -> None:
        for number, cells in rows:
            if cells:
                self._store.extend([self._value(number, cells, c) for c in self._columns])
                self.rows.append(number)

    def _require_one_unit(self, row: int, column: int, unit: str) -> None:
        """Accounts give the currency only here and there, but 0.5 among per cents may be 50%."""
        first_row, first = self._units.setdefault(column, (row, unit))
        if unit != first and ((unit and first) or "%" in unit + first):
            raise ValueError(
                f"{self._table.name}: {brief(self._names[column])} has {first or 'no unit'} in row "
                f"{first_row:,} and {unit or 'no unit'} in row {row:,}. Give them all in one unit."
            )
        if unit and not first:
            self._units[column] = row, unit

    def _value(self, row: int, cells: list[str], column: int) -> float:
        cell = cell_at(cells, column)
        if cell and column in self._codes:
            return self._codes[column].setdefault(_values.tidy(cell), len(self._codes[column]))
        value, unit = _values.number(cell, self.decimal), ""
        if value is None and self._money:
            bare, unit = _values.without_unit(cell)
            value = _values.number(bare, self.decimal)
        if value is not None:
            if self._money and value:
                self._require_one_unit(row, column, unit)
            return value
        if column not in self.faults:
            advice = "Mend that row."
            if column >= len(cells) - 1:
                advice += " If it is the last, the file may be cut short."
            self.faults[column] = (
                f"{self._table.name}, row {row:,}: the value of {brief(self._names[column])} "
                f"{_values.not_a_number(cell, self.decimal)}. {advice}"
            )
        if "inf" in cell.lower() or not _values.is_missing(cell):
            return -np.inf if cell.lower() == "-inf" else np.inf
        return np.nan
