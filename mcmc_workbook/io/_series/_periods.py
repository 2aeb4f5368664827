"""The labels of counts: put in order of time, with none repeated, or skipped unasked."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn

from .._tables import _values
from ..files import AmbiguousFile
from . import _calendar, _spellings
from ._calendar import each

SEASON = r"(\d{4})[-/–](?:\d\d){1,2}"
PACKED = r"([12]\d{3})\.?(\d\d?)"  # week 202105, or quarter 2021.3
NUMBERED = r"(\D*)(\d{1,9})(\D*)"


def unrecorded(problem: str) -> AmbiguousFile:
    return AmbiguousFile(
        f"{problem} If nothing happened then, put in a count of 0.",
        "skip_unrecorded",
        {True: "nobody counted: go on with the other counts, under their own labels"},
    )


def in_order(
    name: str, rows: Sequence[int], cells: Sequence[str], decimal: str, skip: bool
) -> tuple[Array, Array]:
    """The labels as they stand, and the order that puts them from first to last."""
    numbers = [_values.number(cell, decimal) for cell in cells]
    numeric = 2 * numbers.count(None) < len(numbers)
    first_rows: dict[object, int] = {}
    for row, cell, value in zip(rows, cells, numbers, strict=True):
        if not cell or (value is None and (numeric or _values.is_missing(cell))):
            raise ValueError(
                f"{name}, row {row:,}: the label {_values.not_a_number(cell, decimal)}. "
                "Mend that row, or delete it if it is not a period."
            )
        if (first := first_rows.setdefault(value if numeric else cell, row)) != row:
            raise ValueError(
                f"{name}, row {row:,}: {brief(str(cell))} is repeated from row {first:,}. "
                "Give each period one row, and each series its own file or a column that names it."
            )
    labels = np.array(numbers if numeric else list(map(str, cells)), float if numeric else object)
    if numeric and np.all(labels == np.round(labels)) and np.abs(labels).max() < 2**53:
        labels = labels.astype(np.int64)
    if (times := _likeliest(cells, labels if numeric else None)) is None:
        return labels, _order_of_years(name, cells)
    for sign in () if numeric else (1, -1):
        if set(sign * np.diff(times)) - {13} == {1, -11}:  # January 2019 ends the fiscal year 2019
            times = sign * np.arange(len(times))
    order = np.argsort(times)
    if len(wide := _skips(times)) and not skip:
        before, after = order[wide[0]], order[wide[0] + 1]
        raise unrecorded(
            f"{name}, row {rows[after]:,}: the labels skip from {cells[before]} to {cells[after]}."
        )
    return labels, order


def _order_of_years(name: str, cells: Sequence[str]) -> Array:
    """Labels that we cannot place keep the file's order, unless their years run backwards."""
    years = [found[0] for cell in cells if (found := _spellings.YEAR.search(cell))]
    backwards = years == sorted(years, reverse=True) and len(set(years)) > 1
    order = np.arange(len(cells))[:: -1 if backwards and len(years) == len(cells) else 1]
    if 2 * len(years) > len(cells):
        warn(
            f"{name}: the labels were not understood as dates, so they are taken to run from "
            f"{brief(cells[order[0]])} to {brief(cells[order[-1]])} with none skipped.",
            5,
        )
    return order


def times_of(labels: Array) -> Array:
    """Where ordered labels lie in time, in any unit: evenly spaced unless periods are skipped."""
    numbers = labels if labels.dtype.kind in "if" else None
    times = _likeliest(list(map(str, labels)), numbers)
    return np.arange(len(labels)) if times is None or not len(_skips(times)) else times


def _likeliest(cells: Sequence[str], numbers: Array | None) -> Array | None:
    """A reading that spaces the labels evenly; else one in the file's order, with fewest skips."""
    uneven = []
    for times in _readings(cells, numbers):
        if len(np.unique(times)) < len(times):
            continue
        if not len(_skips(times)):
            return times
        uneven.append(times)
    return min(
        uneven, key=lambda x: (not _values.is_sorted(x.tolist()), len(_skips(x))), default=None
    )


def _skips(times: Array) -> Array:
    gaps = np.diff(np.sort(times) / 2)  # halved, so that no difference overflows
    # The slack allows for rounded fractions of a year, such as 2020.083 and 2020.167.
    return np.flatnonzero(gaps / 1.25 > gaps.min())


def is_dated(cells: Sequence[str]) -> bool:
    return next(_readings(cells, None), None) is not None


def _readings(cells: Sequence[str], numbers: Array | None) -> Iterator[Array]:
    """Each way to place all the labels in time."""
    if numbers is not None:
        yield numbers
    yield from _calendar.readings(cells)
    seasons = each(SEASON, cells, lambda match: int(match[1]))
    if seasons and len(set(seasons)) == len(cells):
        yield np.array(seasons)
    if numbers is not None:
        if packed := each(PACKED, cells, lambda match: (int(match[1]), "", match[2])):
            yield from _within_years(packed)
        return
    if _spellings.frequency(cells[0]) != _spellings.OTHER or re.search(r"\d", cells[0]):
        words = list(map(_spellings.words_of, cells))
        yield from _within_years(list(map(_spellings.numbered, words)))
        dates, others = zip(*map(_spellings.date_in, words), strict=True)
        if len(set(others)) == 1:
            yield from _calendar.readings(dates)
    parts = each(NUMBERED, cells, re.Match.groups)
    if len({(before, after) for before, _, after in parts}) == 1:
        places = [int(digits) for _, digits, _ in parts]
        wrapped = _calendar.across_new_year(places, max(places) or 1)
        if max(places) in (12, 52, 53) and len(set(np.diff(wrapped))) == 1:
            yield wrapped  # months or weeks that start again within the file
        yield np.array(places)


def _within_years(found: list[tuple[int, str, str] | None]) -> Iterator[Array]:
    """Periods numbered within their years. If no mark says of what, the numbers do."""
    periods = [period for period in found if period]
    if len(periods) < len(found) or len({mark for _, mark, _ in periods}) != 1:
        return
    years, numbers = np.array([(year, int(digits)) for year, _, digits in periods]).T
    least = max(numbers.max(), 10 ** (max(len(digits) for *_, digits in periods) - 1))
    if name := _spellings.frequency_of_mark(periods[0][1]):
        least = _spellings.FREQUENCIES[name][1]
    most = next((most for most in (2, 4, 12, 53) if most >= least), 0)
    if 1 <= numbers.min() <= numbers.max() <= most:
        long_years = np.unique(years[numbers == 53])
        yield min(most, 52) * years + numbers + long_years.searchsorted(years)
