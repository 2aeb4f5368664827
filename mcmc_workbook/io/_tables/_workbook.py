"""One sheet of an .xlsx workbook as rows of cells. Formulas give their saved values."""

import datetime
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from mcmc_core._util.checks import brief

from ..files import MB, AmbiguousFile, Source
from . import _values
from ._delimited import HEAD_ROWS
from ._values import Row, Stored

MAX_UNPACKED = 50 * MB
MAX_CELLS = 10_000_000  # blank ones too: one far-off cell costs a whole row of them
MAX_ROWS = 1_048_576  # as in Excel


class Sheet:
    """The named sheet, or else the only one with a table of numbers."""

    def __init__(self, source: Source, sheet: str | None) -> None:
        self._source, self.name = source, source.name
        self._require_small()
        with self._open() as book:
            heads = {
                page.title: self._first_rows(page)
                for page in book.worksheets
                if page.sheet_state == "visible" or page.title == sheet
            }
        self._title = self._choose(heads, sheet)
        self.head = heads[self._title]
        if len(heads) > 1:
            self.name = f"{source.name}, sheet {self._title!r}"

    def rows(self) -> Iterator[Row]:
        with self._open() as book:
            yield from self._rows_of(book[self._title])

    def _choose(self, heads: dict[str, list[Row]], sheet: str | None) -> str:
        if sheet is None:
            fitting = [title for title, rows in heads.items() if _has_table(rows)] or list(heads)
            problem = f"{self.name} has several sheets that could hold the table."
        else:
            fitting = [title for title in heads if title.casefold() == str(sheet).casefold()]
            problem = f"sheet={brief(sheet)}: {self.name} has no such sheet."
        if len(fitting) == 1:
            return fitting[0]
        if not heads:
            raise ValueError(f"{self.name} has no visible sheet of cells. Save the table as CSV.")
        firsts = {title: heads[title][0][1] if heads[title] else [] for title in fitting or heads}
        hints = {title: ", ".join(cells)[:40] or "empty" for title, cells in firsts.items()}
        raise AmbiguousFile(problem, "sheet", hints)

    def _first_rows(self, page: Any) -> list[Row]:
        return list(islice((row for row in self._rows_of(page) if row[1]), HEAD_ROWS))

    def _rows_of(self, page: Any) -> Iterator[Row]:
        page.reset_dimensions()  # some programs record the wrong size, which would hide rows
        seen = 0
        for number, values in enumerate(page.iter_rows(values_only=True), 1):
            if (seen := seen + len(values)) > MAX_CELLS or number > MAX_ROWS:
                raise _TooLarge(
                    f"{self.name} spans more than the limit of {MAX_CELLS:,} cells or "
                    f"{MAX_ROWS:,} rows. Copy the table to a new workbook, or save it as CSV."
                )
            yield number, _values.trimmed(map(_as_text, values))

    def _require_small(self) -> None:
        # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
        with self._explained(), self._source.open() as stream, zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
        if any(member.filename.endswith(".npy") for member in members):
            raise ValueError(
                f"{self.name} is NumPy's .npz archive. Open it with np.load, then give the arrays "
                "to summary or save one with np.save."
            )
        size = sum(member.file_size for member in members)
        if size > MAX_UNPACKED:
            raise ValueError(
                f"{self.name} unpacks to {size / MB:,.1f} MB, and the limit is "
                f"{MAX_UNPACKED // MB} MB. Save the sheet that you need as CSV."
            )

    @contextmanager
    def _open(self) -> Iterator[Any]:
        # openpyxl parses through defusedxml if it can, and then never expands an XML entity.
        self._source.library("defusedxml", "openpyxl defusedxml")
        openpyxl = self._source.library("openpyxl", "openpyxl defusedxml")
        with self._source.open() as stream, self._explained():
            yield openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except _TooLarge:
            raise
        except Exception as error:  # a damaged workbook can raise nearly anything
            raise ValueError(
                f"{self.name} is damaged, cut short, or not an .xlsx workbook. If it is a zip "
                "archive, unpack it; otherwise save it again as .xlsx or CSV."
            ) from error


class _TooLarge(ValueError):
    pass


def _has_table(rows: list[Row]) -> bool:
    return sum(any(map(_values.is_number, cells)) for _, cells in rows) >= 2


def _as_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value)
