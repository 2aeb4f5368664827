"""Rows that sum up the others, which would pass for one more observation."""

import re
from collections import Counter

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn

from ._table import Table

SUMS = "total|totaal|totaux|sum|soma|somme|gesamt|razem|итого|всего|合計|合计"
MEANS = "mean|average|avg|median|mittelwert|durchschnitt|moyenne|media|média|promedio|overall"
TOTAL = re.compile(rf"\W*(?:grand |sub-?|ins|zwischen)?(?:{SUMS})(?:[aest]|m[ae])?\W*", re.I)
MEAN = re.compile(rf"\W*(?:{MEANS})s?\W*", re.I)
FEWEST_TO_ADD_UP = 5  # of fewer rows, one may be the sum of the rest by chance
FOOT = 6  # the last rows, among which a spreadsheet has its totals, means and so on


def find(table: Table, values: Array, rows: Array) -> Array:
    """A mask of the `rows` that hold totals or means.

    A firm may be called Total, and a grade Average. So a label is believed only if the numbers
    agree, or it is Total at the foot of the table.
    """
    labels = _labels(table)
    uses = Counter(labels.values())
    places = np.flatnonzero(np.isin(rows, list(labels))).tolist()
    totals = np.zeros(len(rows), bool)
    foot = len(rows)  # where the labelled rows at the end begin
    while foot > max(1, len(rows) - FOOT) and rows[foot - 1] in labels:
        foot -= 1
    if foot < len(rows) and uses[labels[rows[foot]]] > len(rows) - foot:
        foot = len(rows)  # it is a category
    bounds = [-1, *places, len(rows)]
    for before, place, after in zip(bounds, places, bounds[2:], strict=False):
        label = labels[rows[place]]
        above, below = values[before + 1 : place], values[place + 1 : after]
        if _is_total(label) and any(_adds_up(values[place], x, 2).any() for x in (above, below)):
            totals[place] = True
        elif place >= foot:
            totals[place] = bool(TOTAL.fullmatch(label)) or _is_central(
                values[place], values[:foot]
            )
    doubtful = [p for p in places if uses[labels[rows[p]]] == 1 and not totals[p]]
    largest = [np.fmax.reduce(np.abs(column), initial=0) for column in values[1:-FOOT].T]
    edges = [*range(1, len(rows))[-FOOT:], 0]
    for place in (edge for edge in edges if np.any(np.abs(values[edge]) > largest)):
        others = slice(place) if place else slice(1, None)
        sums = _adds_up(values[place], values[others][~totals[others]], FEWEST_TO_ADD_UP)
        sums &= values[place] != 2 * values[place - 1]  # what doubles is near the sum of its past
        if sums.any() and not totals[place]:
            totals[place] = len(sums) > 1 and (sums | ~np.isfinite(values[place])).all()
            doubtful.append(place)
    if totals.any():
        warn(f"{table.name}: left out {_listed(rows[totals])}, for holding totals or means.", 4)
    if kept := sorted({place for place in doubtful if not totals[place]}):
        warn(
            f"{table.name}: {_listed(rows[kept])} may hold a total or a mean. If so, delete it.", 4
        )
    return totals


def _labels(table: Table) -> dict[int, str]:
    return {
        row: cell
        for row, cells in table.rows_with(f"{SUMS}|{MEANS}".split("|"))
        for cell in reversed(cells)
        if len(cell) < 40 and (_is_total(cell) or MEAN.fullmatch(cell))
    }


def _is_total(label: str) -> bool:
    return any(map(TOTAL.fullmatch, label.split()))


def _adds_up(row: Array, others: Array, fewest: int) -> Array:
    """For each column, whether `row` holds the sum of `others`, to within their rounding."""
    known = np.where(np.isfinite(others), others, 0)
    sums, largest = known.sum(axis=0), np.abs(known).max(axis=0, initial=0)
    agree = np.isclose(row, sums, rtol=1e-3, atol=0) & (np.abs(row) > 1.1 * largest)
    return np.asarray(agree & (np.count_nonzero(known, axis=0) >= fewest))


def _is_central(row: Array, others: Array) -> bool:
    """Whether a number in `row` is near its column's mean or median."""
    known, row = np.ma.masked_invalid(others), np.ma.masked_invalid(row)
    nearest = np.minimum(abs(row - known.mean(axis=0)), abs(row - np.ma.median(known, axis=0)))
    return bool(np.any(nearest <= known.std(axis=0) / 30))


def _listed(rows: Array) -> str:
    return f"row {rows[0]:,}" if len(rows) == 1 else f"rows {brief(rows.tolist())}"
