"""Several series in one table, one below another or in turns: which rows are wanted?"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from mcmc_core._util.checks import brief
from mcmc_core._util.warning import warn

from .._tables import _values
from .._tables._table import Table
from .._tables._totals import TOTAL
from ..files import AmbiguousFile
from ._count_columns import is_time
from ._periods import is_dated
from ._spellings import OTHER, frequency

ALL = "(all)"
YEAR_OR_MONTH = re.compile(r"[12]\d{3}(0[1-9]|1[0-2])?")
Cells = Sequence[str]


def possible_keys(table: Table, taken: Sequence[int | None]) -> list[int]:
    """Columns that could name a series: those of words, then those of a few whole numbers."""
    others = [p for p in range(len(table.headings)) if p not in taken and not is_time(table, p)]
    heads = {place: table.column(place) for place in others}
    words = [place for place, head in heads.items() if not any(map(_values.is_number, head))]
    few = [p for p, head in heads.items() if 2 * len(set(head)) <= len(head) and p not in words]
    return [*words, *(place for place in few if all(map(str.isdigit, heads[place])))][:30]


def choose(
    table: Table, labels: Cells | None, keys: list[Cells], series: object
) -> list[int] | None:
    """The places of the chosen series' rows, or None for all. `keys` holds whole columns."""
    repeated = labels is not None and len(set(labels)) < len(labels)
    keys = _telling_apart(labels or (), keys) if repeated else _marking_groups(keys)
    if frequencies := _frequencies(labels or ()):
        keys = [*keys, frequencies] if repeated else [frequencies]
    names = [", ".join(filter(None, cells)) or "(blank)" for cells in zip(*keys, strict=True)]
    sizes = Counter(names)
    if series is not None and series != ALL:
        if not sizes:
            raise ValueError(f"series={brief(series)}: {table.name} holds only one. Leave it out.")
        if str(series) in sizes:
            return [place for place, name in enumerate(names) if name == str(series)]
    elif not sizes or series == ALL:
        if labels is None and _has_repeated_time(table):
            warn(f"{table.name} repeats its periods. If it holds several series, split it.", 4)
        return None
    elif labels is not None and not repeated and not frequencies:
        warn(
            f"{table.name} has rows for {brief(list(sizes))}, read as one series. If they are "
            "different things, a change between them means nothing: pick one with series=.",
            4,
        )
        return None
    table.require_certain(sizes)
    ordered = sizes.most_common() if frequencies else sizes.items()
    choices = {name: f"{size:,} rows" for name, size in ordered if size > 1}
    if not repeated and not _has_repeated_time(table) and len({*frequencies} - {OTHER}) < 2:
        choices[ALL] = "the rows are one series, in order of time"
    problem = f"{table.name} holds {len(sizes):,} series of counts."
    if frequencies:
        examples = dict(zip(frequencies, labels or (), strict=True)).items()
        kinds = ", ".join(f"{name} ({brief(label)})" for name, label in examples)
        problem = f"{table.name} mixes periods of several kinds: {kinds}."
    if strays := [name for name in sizes if name not in choices]:
        problem += f" {brief(strays)} is on one row only: mend it first if it is misspelt."
    raise AmbiguousFile(problem, "series", choices)


def _frequencies(labels: Cells) -> Cells:
    """That of each row, if the labels mix several, as years do with their quarters."""
    periods = [
        x for x in dict.fromkeys(labels) if not (_values.is_missing(x) or TOTAL.fullmatch(x))
    ]
    if all(map(_values.is_number, periods)):
        if not all(map(YEAR_OR_MONTH.fullmatch, periods)) or len(set(map(len, periods))) < 2:
            return []
    elif is_dated(periods):
        return []
    kinds = {label: frequency(label) for label in periods}
    sizes = Counter(kinds.values())
    if len(sizes) < 2 or 2 * sizes[OTHER] > len(periods):
        return []
    commonest = sizes.most_common(1)[0][0]
    return [kinds.get(label, commonest) for label in labels]


def _telling_apart(labels: Cells, keys: list[Cells]) -> list[Cells]:
    """The fewest leading keys with which no label is repeated, if any are enough."""
    most = 2 * max(Counter(labels).values())
    chosen: list[Cells] = []
    distinct = len(set(labels))
    for key in keys:
        if len(set(key)) > (most if key[0].isdigit() else len(key) / 2):
            continue  # another count, or a note
        if (finer := len(set(zip(labels, *chosen, key, strict=True)))) > distinct:
            chosen, distinct = [*chosen, key], finer
    # A stray repeat within one series is reported once that series has been chosen.
    return chosen if len(labels) - distinct <= (len(labels) - len(set(labels))) / 10 else []


def _marking_groups(keys: list[Cells]) -> list[Cells]:
    """The first key whose words come in blocks or in strict turns."""
    for key in keys:
        sizes = Counter(key)
        count = len(sizes)
        if count < 2 or min(sizes.values()) < 3 or not all(map(_values.is_word, sizes)):
            continue
        if len(list(groupby(key))) == count or key[count:] == key[:-count]:
            return [key]
    return []


def _has_repeated_time(table: Table) -> bool:
    times = [table.column(place) for place in range(len(table.headings)) if is_time(table, place)]
    moments = list(zip(*times, strict=True))
    return len(set(moments)) < len(moments)
