"""CODA output from JAGS or BUGS: an index of the rows of each name, and a file for each chain."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, takewhile

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core.diagnostics._labelled.columns import natural_order
from mcmc_core.diagnostics._labelled.joining import Part
from mcmc_core.diagnostics.draws import Draws

from .._tables import _values
from .._tables._delimited import COMMENT
from .._tables._matrix import Matrix
from .._tables._table import MAX_COLUMNS, Options, Table
from .._tables._text import Text
from .._tables._workbook import Sheet

# R writes row 100000 as 1e+05, and a spreadsheet may add quotes or change the delimiter.
ROW = r'[\s,;]+"?(\d{1,12}(?:\.\d{1,20})?(?:[eE]\+?\d\d?)?)"?'
ENTRY = re.compile(rf'"?([^\s",;[]+(?:\[[^]]*\])?)"?{ROW}{ROW}')
TITLE_LINES = 3
Index = dict[str, slice]


def is_index(file: Text | Sheet) -> bool:
    """By its first entry, which gives a name to the rows from 1."""
    if isinstance(file, Sheet):
        return False
    entries = [_entry(line) for _, line in islice(_lines(file), 2)]
    if not entries or entries[0] is None:
        return False
    name, first, last = entries[0]
    # In a table whose rows are chain name, draw and value, the name comes again.
    repeated = any(entry and entry[0] == name for entry in entries[1:])
    return _values.is_word(name) and first == 1 and last > 2 and not repeated


def read_run(files: list[Text | Sheet], options: Options) -> list[Part]:
    first, *others = (file for file in files if isinstance(file, Text) and is_index(file))
    if others:
        raise ValueError(
            f"{first.name} and {others[0].name} are both CODA indexes. "
            "Give one, with its chain files."
        )
    index = _read_index(first)
    chains = sorted((f for f in files if f is not first), key=lambda f: natural_order(f.name))
    if not chains:
        raise ValueError(f"{first.name} is a CODA index: give its chain files too.")
    return [_read_chain(file, index, first.name, options) for file in chains]


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    """The filled lines, less any title that a blank line sets off."""
    lines = ((n, line.strip(" \t,;")) for n, line in text.lines() if not COMMENT.match(line))
    top = list(islice(lines, TITLE_LINES + 1))
    titles = list(takewhile(lambda pair: not _entry(pair[1]), top))
    start = max((place for place, (_, line) in enumerate(titles) if not line), default=0)
    return (pair for pair in chain(top[start:], lines) if pair[1])


def _entry(line: str) -> tuple[str, int, int] | None:
    """A name, its first row and its last."""
    if not (match := ENTRY.fullmatch(line.strip())):
        return None
    first, last = float(match[2]), float(match[3])
    return (match[1], int(first), int(last)) if first.is_integer() and last.is_integer() else None


def _read_index(text: Text) -> Index:
    index: Index = {}
    end = 0
    for number, line in _lines(text):
        entry = _entry(line)
        if not entry or entry[0] in index or not end + 1 == entry[1] <= entry[2]:
            raise ValueError(
                f"{text.name}, row {number:,}: {brief(line)} should give a new name, its first row "
                f"({end + 1}) and its last. The index may be cut short: copy it again."
            )
        index[entry[0]], end = slice(end, entry[2]), entry[2]
        if len(index) > MAX_COLUMNS:
            raise ValueError(f"{text.name} has more than the limit of {MAX_COLUMNS:,} names.")
    text.require_certain(index)
    return index


def _read_chain(file: Text | Sheet, index: Index, index_name: str, options: Options) -> Part:
    table = Table(file, replace(options, header_row=None))
    if len(table.headings) != 2:
        raise ValueError(
            f"{table.name} is not a CODA chain, which has two columns: iteration and value. "
            f"Give {index_name} with its own chain files only."
        )
    matrix = Matrix(table, [0, 1], (), options.decimal)
    iterations, values = matrix.values.T
    promised = max(rows.stop for rows in index.values())
    if 0 in matrix.faults or (1 in matrix.faults and len(values) != promised):
        raise ValueError(min(matrix.faults.items())[1])
    if len(values) != promised:
        short = table.name if len(values) < promised else index_name
        raise ValueError(
            f"{table.name} has {len(values):,} rows, and {index_name} lists {promised:,}. "
            f"Either {short} is cut short, or they come from different runs."
        )
    for name, rows in index.items():
        if np.any(iterations[rows][1:] <= iterations[rows][:-1]):
            raise ValueError(
                f"{table.name}: the iterations go backwards in the rows that {index_name} gives "
                f"to {brief(name)}. Give an index and chains from the same run."
            )
    draws = Draws({name: values[None, rows] for name, rows in index.items()})
    return Part(table.name, draws, dict.fromkeys(index, matrix.faults.get(1, "")))
