"""Bytes to numbered lines, a block at a time, whatever the encoding and the line endings."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from mcmc_core._util.checks import brief

from ..files import MB, AmbiguousFile, Source

BLOCK = 250_000  # characters
LONGEST_LINE = 5 * MB

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("mac_roman", "cp850", "gb18030", "cp932", "cp949", "big5"),
)


class Text:
    """A text file. Digits are the same in every code page, so a doubt about it may not matter."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self.source, self.name = source, source.name
        self.ends_in_newline = True  # known once the last block has been read
        self._doubt: AmbiguousFile | None = None
        if encoding is not None:
            _require_known(encoding)
        start = source.first_bytes()
        marked = next((name for name, marks in MARKS.items() if start.startswith(marks)), None)
        known = marked or encoding or _unmarked_utf16(start)
        if "\0" in start.decode(known or "latin-1", "ignore").rstrip("\0"):
            raise ValueError(
                f"{self.name} holds NUL bytes, so it is neither text nor an .xlsx workbook. If it "
                "is compressed, unpack it; if it is an .xls, .rds or other binary file, save it as "
                "CSV."
            )
        self.encoding = known or self._guess()

    def is_certain(self, words: Iterable[str]) -> bool:
        """Whether `words` are the same in every encoding that the file could have."""
        return not self._doubt or all(word.isascii() for word in words)

    def require_certain(self, words: Iterable[str]) -> None:
        if self._doubt and not self.is_certain(words):
            raise self._doubt

    def blocks(self) -> Iterator[tuple[int, list[str]]]:
        """Runs of whole lines, each with the number of its first."""
        errors = "replace" if self._doubt else "strict"
        with io.TextIOWrapper(self.source.open(), self.encoding, errors) as stream:
            number = 1
            while block := self._read_block(stream, number):
                # Joined files can have a byte-order mark on any line; DOS ended with Ctrl-Z.
                block = block.replace("\ufeff", "").rstrip("\x1a")
                self.ends_in_newline = block.endswith("\n")
                lines = block.removesuffix("\n").split("\n")
                yield number, lines
                number += len(lines)

    def lines(self) -> Iterator[tuple[int, str]]:
        for first, lines in self.blocks():
            yield from enumerate(lines, first)

    def _read_block(self, stream: io.TextIOWrapper, number: int) -> str:
        try:
            block, rest = stream.read(BLOCK), stream.readline(LONGEST_LINE)
        except UnicodeError:
            raise ValueError(
                f"{self.name} is not valid {self.encoding} at or after line {number:,}. It may be "
                "cut short or in another encoding: save it again as UTF-8."
            ) from None
        if len(rest) == LONGEST_LINE:
            raise ValueError(
                f"{self.name} has a line longer than the limit of {LONGEST_LINE:,} characters. "
                "Put each count or draw on its own row, and save fewer columns."
            )
        return block + rest

    def _guess(self) -> str:
        if _is_utf8(self.source):
            return "utf-8"
        with io.TextIOWrapper(self.source.open(), "latin-1") as stream:
            lines = enumerate(iter(lambda: stream.readline(LONGEST_LINE), ""), 1)
            odd = ((n, line.encode("latin-1")) for n, line in lines if not line.isascii())
            sample = dict(islice(odd, 100))
        number = next((n for n, line in sample.items() if not _decodes(line, "utf-8")), None)
        readings = _readings(b"".join(sample.values()), sample[number or min(sample)])
        self._doubt = AmbiguousFile(
            f"{self.name} is not UTF-8{f' (see line {number:,})' if number else ''} and does not "
            "say what its encoding is. Save it as UTF-8, or say which reading is right.",
            "encoding",
            readings,
        )
        return next(iter(readings))


def _require_known(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise ValueError(
            f"encoding={brief(encoding)}: give the name of one, such as 'utf-8' or 'cp1252'."
        ) from None


def _unmarked_utf16(start: bytes) -> str | None:
    """Digits in UTF-16 leave every other byte zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(source: Source) -> bool:
    with io.TextIOWrapper(source.open(), "utf-8", newline="") as stream:
        try:
            while stream.read(BLOCK):
                pass
        except UnicodeError:
            return False
    return True


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _readings(sample: bytes, line: bytes) -> dict[str, str]:
    """The code pages that fit `sample`, likeliest first, each with its reading of `line`."""
    mess: dict[str, float] = {}
    with suppress(ImportError):  # without it, the pages are offered in the order of our list
        from charset_normalizer import from_bytes

        matches = from_bytes(sample[:BLOCK], cp_isolation=list(CODE_PAGES))
        mess = {page: round(m.chaos, 1) for m in matches for page in m.could_be_from_charset}
    distinct: dict[str, str] = {}
    for page in sorted(CODE_PAGES, key=lambda page: mess.get(page, 1)):
        if _decodes(sample, page):
            distinct.setdefault(sample.decode(page), page)
    found = re.search(rb"[\x80-\xff]", line)
    start = max(0, found.start() - 12) if found else 0
    return {page: line.decode(page)[start : start + 30].strip() for page in distinct.values()}
