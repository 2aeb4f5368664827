"""A table of draws as numbered columns, ready to be given their roles."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core.diagnostics._labelled.bookkeeping import is_known
from mcmc_core.diagnostics._labelled.columns import PAIR, Column, elements
from mcmc_core.diagnostics._labelled.keys import ROW_NUMBERS

from .._tables import _values
from .._tables._matrix import Matrix
from .._tables._table import Table
from . import _names, _stan

FEW_COLUMNS = 50  # up to this many are all read, whichever were asked for
TRUTH = {"false": 0.0, "true": 1.0}


def read_columns(
    table: Table, parameters: Sequence[str] | None, decimal: str | None
) -> tuple[list[Column], str | None]:
    """The columns without any warm-up, and the name of the model if the file gives it."""
    places = _worth_reading(table, parameters)
    words = {place for place in places if _holds_words(table.column(place))}
    _require_distinct(table, [place for place in places if place not in words])
    matrix = Matrix(table, places, words, decimal)
    settings = _stan.settings_in(matrix)
    rows = matrix.values[_stan.warm_up_rows(table, matrix, settings) :]
    if not len(rows):
        raise ValueError(f"{table.name} has no draws after its warm-up: it may be cut short.")
    names, ours = table.names(), _names.is_own_table(table)
    columns = []
    for place, values in zip(places, rows.T, strict=True):
        heading, fault = table.headings[place], matrix.faults.get(place, "")
        levels = matrix.levels.get(place, [])
        column = Column(_names.unescape(names[place]), heading, values, levels, fault, meant=ours)
        columns.append(_as_row_numbers(table, place, _as_truth(column)))
    return columns + _stan.depth_flags(columns, settings), settings.get("model")


def _worth_reading(table: Table, parameters: Sequence[str] | None) -> list[int]:
    """Of a very wide table, only what was asked for and what could be bookkeeping."""
    places = [p for p, heading in enumerate(table.headings) if heading or any(table.column(p))]
    names = dict.fromkeys(map(_names.unescape, table.headings))
    found = [elements(parameter, names) for parameter in parameters or ()]
    if len(places) <= FEW_COLUMNS or not found or not all(found):
        return places
    wanted = set().union(*found)
    return [
        place
        for place in places
        if _names.unescape(heading := table.headings[place]) in wanted
        or is_known(heading)
        or not any((_values.number(cell, ".") or 0) % 1 for cell in table.column(place)[:8])
    ]


def _holds_words(cells: list[str]) -> bool:
    """Or a few labels such as #1. Many cells such as (0.5) are draws that we cannot read."""
    if any(map(_values.is_number, cells)) or all(map(_values.is_missing, cells)):
        return False
    return (
        any(map(_values.is_word, cells))
        or all(map(PAIR.fullmatch, cells))
        or 2 * len(set(cells)) <= len(cells)
    )


def _require_distinct(table: Table, places: list[int]) -> None:
    named = {p: table.headings[p] for p in places if not _is_unnamed(table.headings[p])}
    table.require_certain(named.values())
    uses = Counter(named.values())
    for place, heading in named.items():
        if uses[heading] > 1:
            raise _bad_heading(table, place, f"shares the heading {brief(heading)}")


def _is_unnamed(heading: str) -> bool:
    return bool(_values.ROW_NUMBER_HEADING.fullmatch(heading))


def _bad_heading(table: Table, place: int, fault: str) -> ValueError:
    return ValueError(
        f"{table.name}: column {place + 1} {fault}. Give each column its own, and check that no "
        "comma inside a name or a number has split a cell."
    )


def _as_truth(column: Column) -> Column:
    """True and false as 1 and 0."""
    if not column.levels or not all(level.casefold() in TRUTH for level in column.levels):
        return column
    meanings = np.array([*(TRUTH[level.casefold()] for level in column.levels), np.nan])
    places = np.nan_to_num(column.values, nan=-1).astype(int)
    return replace(column, values=meanings[places], levels=())


def _as_row_numbers(table: Table, place: int, column: Column) -> Column:
    """R and pandas write row numbers under no heading."""
    if column.levels or column.meant or len(table.headings) == 1:
        return column
    unnamed = table.has_header and _is_unnamed(column.heading)
    if unnamed and (column.heading or place == 0) and column.is_whole:
        return replace(column, heading=ROW_NUMBERS)
    if unnamed and not column.heading:
        raise _bad_heading(table, place, "has no heading")
    return column
