"""The labels of counts: put in order of time, with none repeated, or skipped unasked."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array

from .._tables import _values
from ..files import AmbiguousFile
from . import _calendar
from ._calendar import each

QUARTER = r"(\d{4})[- ]?Q([1-4])"
SEASON = r"(\d{4})[-/–](?:\d\d){1,2}"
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
        return labels, np.arange(len(cells))
    order = np.argsort(times)
    if len(wide := _skips(times)) and not skip:
        before, after = order[wide[0]], order[wide[0] + 1]
        raise unrecorded(
            f"{name}, row {rows[after]:,}: the labels skip from {cells[before]} to {cells[after]}."
        )
    return labels, order


def times_of(labels: Array) -> Array:
    """Where ordered labels lie in time, in any unit: evenly spaced unless periods are skipped."""
    numbers = labels if labels.dtype.kind in "if" else None
    times = _likeliest(list(map(str, labels)), numbers)
    return np.arange(len(labels)) if times is None or not len(_skips(times)) else times


def _likeliest(cells: Sequence[str], numbers: Array | None) -> Array | None:
    """A reading that spaces the labels evenly; else one in the file's order, with fewest skips."""
    uneven = []
    for times in _readings(cells, numbers):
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
    if quarters := each(QUARTER, cells, lambda match: 4 * int(match[1]) + int(match[2])):
        yield np.array(quarters)
    seasons = each(SEASON, cells, lambda match: int(match[1]))
    if seasons and len(set(seasons)) == len(cells):
        yield np.array(seasons)
    parts = each(NUMBERED, cells, re.Match.groups) if numbers is None else []
    if len({(before, after) for before, _, after in parts}) == 1:
        yield np.array([int(digits) for _, digits, _ in parts])
