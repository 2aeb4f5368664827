"""A table with headings, from text or a workbook. Only its first rows are held in memory."""

import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from mcmc_core._util import checks

from ..files import ZIP, Source
from . import _headings, _values
from ._delimited import DELIMITERS, Delimited
from ._text import Text
from ._values import Row, cell_at
from ._workbook import Sheet

MAX_COLUMNS = 100_000


@dataclass(frozen=True)
class Options:
    """What the caller has settled about how a file was saved."""

    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    header_row: int | None

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            checks.one_of("delimiter", self.delimiter, DELIMITERS)
        if self.decimal is not None:
            checks.one_of("decimal", self.decimal, (".", ","))
        if self.header_row is not None:
            object.__setattr__(self, "header_row", checks.whole("header_row", self.header_row, 0))


def open_file(source: Source, options: Options) -> Text | Sheet:
    if source.format == ZIP:
        return Sheet(source, options.sheet)
    if source.format:
        raise ValueError(
            f"{source.name} is {source.format}, so it is neither text nor an .xlsx workbook. "
            "Unpack it, or open it in the program that made it and save the table as CSV."
        )
    return Text(source, options.encoding)


class Table:
    """`headings` has one for each column, empty where the file gives none."""

    def __init__(self, file: Text | Sheet, options: Options) -> None:
        self.name = file.name
        self.text = file if isinstance(file, Text) else None
        self.grid = (
            Delimited(file, options.delimiter, options.decimal) if isinstance(file, Text) else file
        )
        head = [row for row in self.grid.head if row[1]]
        if any(len(cells) > MAX_COLUMNS for _, cells in head):
            raise ValueError(
                f"{self.name} has more than the limit of {MAX_COLUMNS:,} columns. Save fewer."
            )
        if not any(_values.is_number(cell) for _, cells in head for cell in cells):
            raise self._no_numbers()
        headings, self.start = _headings.find_start(self.name, head, options.header_row)
        self.head = [row for row in head if row[0] >= self.start]
        if not self.head:
            raise self._no_numbers()
        width = max(statistics.multimode(len(cells) for _, cells in self.head))
        if not headings and options.header_row is None:
            headings = self._commented_headings(width)
        if headings and len(headings) == width - 1 and self._has_row_names(width):
            headings = ["", *headings]
        self.has_header = bool(headings)
        self.headings = [str(heading) for heading in headings] + [""] * (width - len(headings))

    def column(self, column: int) -> list[str]:
        """Its first cells."""
        return [cell_at(cells, column) for _, cells in self.head]

    def rows(self) -> Iterator[Row]:
        """Every row from the first of the values, blank ones included."""
        return self.fitted(row for row in self.grid.rows() if row[0] >= self.start)

    def fitted(self, rows: Iterable[Row]) -> Iterator[Row]:
        width = len(self.headings)
        for number, cells in rows:
            if len(cells) > width and any(map(_values.is_number, cells[width:])):
                raise ValueError(
                    f"{self.name}, row {number:,} has {len(cells):,} cells, and the table has "
                    f"{width:,}. Look for a stray delimiter, such as a comma inside a number."
                )
            yield number, cells

    def decimal_mark(self, cells: Iterable[tuple[int, str]]) -> str:
        # Where commas part the columns, or a workbook keeps the numbers, 1,234 is not a fraction.
        harmless = ".," if getattr(self.grid, "delimiter", ",") == "," else ""
        return _values.decimal_mark(self.name, cells, harmless)

    def rows_with(self, pieces: Sequence[str]) -> Iterator[Row]:
        """At least the rows that hold one of `pieces`. In text, they are found quickly."""
        rows = self.grid.rows_with(pieces) if isinstance(self.grid, Delimited) else self.grid.rows()
        return (row for row in rows if row[0] >= self.start)

    def names(self) -> list[str]:
        """A different name for each column."""
        uses = Counter(self.headings)
        return [
            heading if heading and uses[heading] == 1 else f"{heading} column {place}".lstrip()
            for place, heading in enumerate(self.headings, 1)
        ]

    def require_certain(self, words: Iterable[str]) -> None:
        if self.text:
            self.text.require_certain(words)

    def _commented_headings(self, width: int) -> list[str]:
        """NumPy's savetxt writes the headings as the last comment, and CosmoSIS as the first."""
        if not isinstance(self.grid, Delimited):
            return []
        comments = dict(self.grid.comments)
        above = 1 if "\t" in comments.get(1, "").strip() else self.head[0][0] - 1
        line = comments.get(above, "").strip()
        if not line.startswith("#") or (width == 1 and len(line[1:].split()) > 1):
            return []
        for _, cells in self.grid.split([(1, line[1:])], whole=False):
            if len(cells) == width and not any(map(_values.is_value, cells)):
                return cells
        return []

    def _has_row_names(self, width: int) -> bool:
        """R's write.table gives its row numbers no cell among the headings."""
        return _values.counts_from(self.column(0)[:3], [1]) and any(
            map(_values.is_number, self.column(width - 1))
        )

    def _no_numbers(self) -> ValueError:
        return ValueError(
            f"{self.name} has no rows of numbers. Give a table with one count or draw in each "
            "row; if it should be one, it may be cut short."
        )
