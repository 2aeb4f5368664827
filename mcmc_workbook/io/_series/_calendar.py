"""Dates as people and spreadsheets spell them, placed on a line of evenly spaced numbers."""

import calendar
import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from mcmc_core._util.types import Array

from ._spellings import MONTHS

NAME = rf"(?:{'|'.join(MONTHS)})[a-z]*"
MONTH, NAMED_MONTH = rf"(?P<m>\d\d?|{NAME})", rf"(?P<m>{NAME})"
YEAR, SHORT_YEAR, DAY = r"(?P<y>[12]\d{3})", r"(?P<y>\d\d)", r"(?P<d>\d\d?)"
DATES = (
    rf"{YEAR}[-/. ]{MONTH}(?:[-/. ]{DAY})?",
    rf"(?:{DAY}[-/. ])?{MONTH}[-/. ]{YEAR}",
    rf"{MONTH}[-/. ]{DAY},?[-/. ]{YEAR}",
    rf"{YEAR}(?P<m>\d\d)(?P<d>\d\d)?",
)
SHORT_DATES = (
    rf"{DAY}[-/. ]{MONTH}[-/. ]{SHORT_YEAR}",
    rf"{MONTH}[-/. ]{DAY},?[-/. ]{SHORT_YEAR}",
    rf"{SHORT_YEAR}[-/.]{MONTH}[-/.]{DAY}",
    rf"{NAMED_MONTH}[-/. ]{SHORT_YEAR}",
    rf"{MONTH}/{SHORT_YEAR}",
    rf"{SHORT_YEAR}[-/. ]{NAMED_MONTH}",
)
YEARLESS_DATES = (
    *(rf"{DAY}[-/. ]{NAMED_MONTH}", rf"{NAMED_MONTH}[-/. ]{DAY}"),
    *(rf"{DAY}/{MONTH}", rf"{MONTH}/{DAY}"),
)
CLOCK = r"(.*?)[ T,]+(\d\d?):(\d\d)(?::(\d\d))?(?: ?([AP])M)?"
TIMESTAMP = r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d.*"


def readings(cells: Sequence[str]) -> Iterator[Array]:
    """Each way to read all the cells as dates or times."""
    if seconds := each(TIMESTAMP, cells, _seconds):
        yield np.array(seconds)
    if clocks := each(CLOCK, cells, _day_and_time):
        cells = [day for day, _ in clocks]
    times = np.array([time for _, time in clocks])
    # Two-digit years are tried in two centuries, since a series may cross the end of either.
    forms = [(pattern, 0) for pattern in DATES]
    forms += [(pattern, century) for pattern in SHORT_DATES for century in (1969, 2000)]
    for pattern, century in forms:
        if dates := each(pattern, cells, partial(_date, earliest_year=century)):
            month_ends = all(d.day == calendar.monthrange(d.year, d.month)[1] for d in dates)
            if len(set(times)) > 1:
                yield 86_400 * np.array([date.toordinal() for date in dates]) + times
            elif month_ends or len({date.day for date in dates}) == 1:
                yield np.array([12 * date.year + date.month for date in dates])
            else:
                yield np.array([date.toordinal() for date in dates])
    for pattern in YEARLESS_DATES:
        for year, length in ((2001, 365), (2000, 366)):
            if dates := each(pattern, cells, partial(_date, earliest_year=year)):
                yield across_new_year([date.toordinal() for date in dates], length)
    if months := each(NAMED_MONTH, cells, _month):
        yield across_new_year(months, 12)


def each(pattern: str, cells: Sequence[str], convert: Callable) -> list:
    """Every cell converted, or nothing if one does not fit."""
    fullmatch = re.compile(pattern, re.IGNORECASE | re.ASCII).fullmatch
    values = []
    with suppress(ValueError):
        for cell in cells:
            if not (match := fullmatch(cell)):
                return []
            values.append(convert(match))
        return values
    return []


def _date(match: re.Match[str], earliest_year: int) -> datetime.date:
    parts = match.groupdict()
    year = int(parts.get("y", earliest_year))
    if year < 100:
        year = earliest_year + (year - earliest_year) % 100
    return datetime.date(year, _month(match), int(parts.get("d") or 1))


def _month(match: re.Match[str]) -> int:
    return int(match["m"]) if match["m"].isdigit() else MONTHS.index(match["m"][:3].lower()) + 1


def _day_and_time(match: re.Match[str]) -> tuple[str, int]:
    day, hour, minute, second, half = match.groups("0")
    hours = int(hour) if half == "0" else int(hour) % 12 + 12 * (half.upper() == "P")
    return day, 3600 * hours + 60 * int(minute) + int(second)


def _seconds(match: re.Match[str]) -> float:
    time = datetime.datetime.fromisoformat(match[0])
    return time.replace(tzinfo=time.tzinfo or datetime.UTC).timestamp()


def across_new_year(places: list[int], length: int) -> Array:
    """From each row to the next by the shorter way round the year, and forwards in a tie."""
    steps = np.diff(places, prepend=places[0]) % length
    return np.cumsum(np.where(2 * steps > length, steps - length, steps))
