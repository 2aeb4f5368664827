"""Lines of text to rows of cells: comments, quoting and the choice of delimiter."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from ..files import AmbiguousFile
from . import _values
from ._text import Text
from ._values import Row

DELIMITERS = ("\t", ";", "|", ",", " ")  # a comma or a space can also occur inside a number
ONE_COLUMN = "\x1f"  # a delimiter that no table uses
HEAD_ROWS, HEAD_CHARACTERS = 200, 100_000

# A spreadsheet's #N/A is a missing value and #3 a label: dropping either would lose a row.
COMMENT = re.compile(rf'\s*"?(?:(?!{_values.SPREADSHEET_ERROR})#(?!\d)|```|sep=.?"?\W*$)')


class Delimited:
    """A table in a text file."""

    def __init__(self, text: Text, delimiter: str | None, decimal: str | None) -> None:
        self.text, self.name = text, text.name
        self.comments: deque[tuple[int, str]] = deque(maxlen=1000)  # among the first lines
        self._head = self._first_lines()
        self.delimiter = delimiter or self._find_delimiter(decimal)
        self.head = list(self.split(self._head, whole=False))

    def rows(self) -> Iterator[Row]:
        return self.split(line for line in self.text.lines() if not COMMENT.match(line[1]))

    def rows_with(self, pieces: Sequence[str]) -> Iterator[Row]:
        """The rows whose line, in lower case, holds one of `pieces`. Other lines are not split."""
        for first, lines in self.text.blocks():
            block = "\n".join(lines).lower()
            for number, line in enumerate(lines if any(p in block for p in pieces) else (), first):
                if any(piece in line.lower() for piece in pieces) and not COMMENT.match(line):
                    yield from self.split([(number, line)], whole=False)

    def split(self, lines: Iterable[tuple[int, str]], whole: bool = True) -> Iterator[Row]:
        """A blank line gives a row of no cells. A quoted cell may run over several lines."""
        numbers: list[int] = []
        empty = set()  # pandas writes a missing value in a lone column as ""

        def feed() -> Iterator[str]:
            for number, line in chain(lines, [(0, "")]):  # an open quote swallows the extra line
                numbers.append(number)
                if line == '""' and self.delimiter == ONE_COLUMN:
                    empty.add(number)
                yield (line.replace("\t", " ").strip() if self.delimiter == " " else line) + "\n"

        try:
            for cells in csv.reader(feed(), delimiter=self.delimiter, skipinitialspace=True):
                if numbers[-1]:
                    yield numbers[0], cells if numbers[0] in empty else _values.trimmed(cells)
                elif numbers[0] and whole:
                    raise csv.Error
                numbers.clear()
        except csv.Error:
            if whole:
                raise ValueError(
                    f"{self.name}, row {numbers[0]:,}: a quotation mark is never closed, or a cell "
                    "is too long. Mend that row; if it is the last, the file may be cut short."
                ) from None

    def _first_lines(self) -> list[tuple[int, str]]:
        lines: list[tuple[int, str]] = []
        filled = size = 0
        for number, line in self.text.lines():
            if COMMENT.match(line):
                self.comments.append((number, line))
            elif line.strip() or (lines and lines[-1][1].strip()):
                lines.append((number, line))
                filled, size = filled + bool(line.strip()), size + len(line)
            if filled >= HEAD_ROWS or (filled >= 8 and size > HEAD_CHARACTERS):
                break
        return lines

    def _find_delimiter(self, decimal: str | None) -> str:
        for _, line in self.comments:
            if declared := re.match(r'"?sep=([^\w"])', line):
                return declared[1]
        # A lone number is quoted only to protect its comma from being read as the delimiter.
        quoted = any(re.fullmatch(r'"[-\d.]+,[\d.,]+"', line) for _, line in self._head)
        best, best_score = "," if quoted else ONE_COLUMN, (0, 0)
        for self.delimiter in DELIMITERS:
            if any(self.delimiter in line for _, line in self._head):
                score = self._score()
                if score > best_score and not self._splits_decimals(decimal):
                    best, best_score = self.delimiter, score
        return best

    def _score(self) -> tuple[int, int]:
        """How many rows this delimiter splits into numbers only, and into at least one number."""
        head = (cells[:50] for _, cells in self.split(self._head, whole=False))
        rows = [cells for cells in head if any(map(_values.is_number, cells))]
        narrow = sum(len(cells) < 2 for cells in rows)
        # A column of missing values leaves the rows narrow, but their lines still have the mark.
        marked = sum(self.delimiter in line.strip(" ") for _, line in self._head)
        if 2 * narrow > len(rows) and (self.delimiter == " " or marked < len(rows)):
            return 0, 0
        return sum(all(_values.is_number(c) for c in cells if c) for cells in rows), len(rows)

    def _splits_decimals(self, decimal: str | None) -> bool:
        """Whether lines such as 3,14 are single numbers, though a comma splits them neatly."""
        if self.delimiter != ",":
            return False
        lines = [(n, line.strip()) for n, line in self._head if line.strip()]
        numeric = [(n, line) for n, line in lines if _values.is_number(line)]
        if {pair for pair in lines if "," in pair[1]} - set(numeric):
            return False
        firsts = [_values.number(line.split(",")[0], ".") or 0 for _, line in numeric]
        if firsts[0] != firsts[-1] and _values.is_sorted(firsts):  # years, or row numbers
            return False
        if decimal is None:
            number, line = next(pair for pair in numeric if "," in pair[1])
            raise AmbiguousFile(
                f"{self.name}, row {number:,}: {line!r} could be one number or two.",
                "decimal",
                {",": "one, with a decimal comma", ".": "the comma is not a decimal mark"},
            )
        return decimal == "," or all(_values.number(line, ".") is not None for _, line in numeric)
