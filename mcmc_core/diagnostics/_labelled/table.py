"""A table's columns, wide or long, arranged by chain and draw."""

import re
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

import numpy as np

from ..._util import checks
from ..._util.checks import brief
from ..._util.question import AmbiguousFile
from ..._util.types import Array
from ..._util.warning import warn
from ..draws import Draws, element_name
from . import bookkeeping
from .columns import PAIR, Answers, Column, codes, is_internal, natural_order
from .joining import Part
from .keys import CHAIN, REPEATS, VALUE, Keys, find_keys, is_ordered

LAYOUTS = {
    "chains": "each is a chain of one quantity",
    "parameters": "together they are one chain",
    "weighted": "a weight, −log posterior, then parameters, as from GetDist or MultiNest",
}
DEFAULT_HEADING = re.compile(r"|V\d+|\d+", re.IGNORECASE)  # as R and pandas name a matrix's columns
# chain1; or samples.chain1.mu, as R writes the list of chains from NIMBLE; or mu_chain1
CHAIN_IN_HEADING = re.compile(
    r"(?:(.+?)[ _.:$/({\[-]+)??((?:chain|walker)[ _.:#\[-]?\d+)(?:[\])}]|\b|(?=_))[ _.:$/-]*(.*)",
    re.IGNORECASE,
)
# 1.mu, as R writes an array of draws
NUMBER_IN_HEADING = re.compile(r"()(?:X|(?:samples?|chains|draws)\.)?(\d+)\.([^\W\d].*)")
# As from InferenceData.to_dataframe: ('posterior', 'theta[0]', 'Choate')
GROUP_IN_HEADING = re.compile(
    r"\('(posterior|sample_stats|\w*(?:prior|predictive|likelihood|warmup)\w*)', '([^']*)'.*\)"
)


def from_table(source: str, columns: list[Column], answers: Answers, alone: bool) -> list[Part]:
    """`alone` is whether this is the only table: several are taken to be a chain each."""
    wanted = answers.parameters or ()
    columns = [replace(c, meant=True) if c.name in wanted else c for c in map(_ungrouped, columns)]
    keys = find_keys(source, _unstacked(columns), answers)
    found, lengths = _arranged(source, keys)
    walkers = keys.chain is not None and "walker" in keys.chain.word
    if not keys.variable and not keys.indexes:
        found = _with_layout(source, found, answers, alone, wide=keys.chain is None)
    if found and keys.chain is None and (side_by_side := _chains_side_by_side(source, found)):
        found, labels = side_by_side
        lengths = dict.fromkeys(labels, sum(lengths.values()))
        walkers = "walker" in labels[0].casefold()
    found, weights = bookkeeping.take_weights(source, found, answers.weight_column)
    found, statistics = bookkeeping.take_statistics(found)
    if not found:
        raise ValueError(
            f"{source} has no column of draws, only {brief([c.name for c in columns])}. Columns "
            "that number the chains or draws, or that end in __, are not parameters."
        )
    if not any(column.heading for column in found):
        numbered = enumerate(found, 1)
        found = [replace(c, name=f"x[{i}]" if len(found) > 1 else "x") for i, c in numbered]
    rows = Draws(
        sampler_stats=statistics, weights=weights.values if weights else None, walkers=walkers
    )
    rows = rows.holding((column.name, column.values) for column in found)
    if weights and weights.is_whole and not is_internal(weights.heading):
        rows, lengths = _repeated(rows, lengths, weights.values)
    faults = {column.name: column.fault for column in found}
    return [Part(name, draws, faults) for name, draws in _by_chain(source, rows, lengths)]


def _ungrouped(column: Column) -> Column:
    if not (match := GROUP_IN_HEADING.fullmatch(column.heading)):
        return column
    group, name = match.groups()
    heading = {"posterior": f"'{name}", "sample_stats": f"{name}__"}.get(group, f"{group}__")
    return replace(column, name=name, heading=heading, meant=group == "posterior")


def _unstacked(columns: list[Column]) -> list[Column]:
    """ArviZ's dataset_to_dataframe labels each row with a pair: (chain, draw)."""
    first, *rest = columns
    if (
        not first.levels
        or not all(map(PAIR.fullmatch, first.levels))
        or np.isnan(first.values).any()
    ):
        return columns
    if any(column.role in CHAIN for column in rest):
        return rest
    pairs = np.array([PAIR.findall(level)[0] for level in first.levels], float)
    chain, draw = pairs[first.values.astype(int)].T
    return [Column("chain", "chain", chain), Column("draw", "draw", draw), *rest]


def _arranged(source: str, keys: Keys) -> tuple[list[Column], dict[str, int]]:
    """A column for each quantity, with its chains end to end; and the length of each chain."""
    chain, draw = _in_natural_order(keys.chain), keys.draw
    if not (columns := _holding_draws(source, keys)):
        return [], {}
    indexes = [keys.variable, *keys.indexes] if keys.variable else keys.indexes
    places = [key.values for key in (draw, chain) if key]
    first: Array | slice = slice(None)  # a slice copies nothing
    if indexes:
        rows = _rows_of_elements(source, indexes, places)
        first = rows[0]
        columns = [each for c in columns for each in _split(c, indexes, rows, keys.variable)]
    elif not is_ordered(chain, draw):
        first = np.lexsort(places)
        columns = [replace(column, values=column.values[first]) for column in columns]
    labels = chain.values[first] if chain else np.zeros(len(columns[0].values), np.int8)
    starts = np.flatnonzero(np.concatenate([[True], labels[1:] != labels[:-1]]))
    names = [f"chain {chain.label(labels[start])}" if chain else "" for start in starts]
    if draw:
        _check_numbers(source, draw, draw.values[first], starts, names)
    return columns, dict(zip(names, np.diff(starts, append=len(labels)).tolist(), strict=True))


def _in_natural_order(chain: Column | None) -> Column | None:
    if chain is None or not chain.levels:
        return chain
    order = sorted(range(len(chain.levels)), key=lambda i: natural_order(chain.levels[i]))
    places = np.argsort(order)[chain.values.astype(int)]
    return replace(chain, values=places, levels=[chain.levels[i] for i in order])


def _holding_draws(source: str, keys: Keys) -> list[Column]:
    kept = [column for column in keys.rest if not column.levels]
    values = [column for column in kept if column.role == VALUE]
    if keys.variable:
        kept = values[:1]
    elif values and (varied := [column.name for column in keys.rest if len(column.levels) > 1]):
        raise ValueError(
            f"{source}: if {brief(varied[0])} names the parameter or the chain of each value, "
            "call it 'parameter' or 'chain'. Otherwise delete it."
        )
    if others := sorted(column.name for column in set(keys.rest) - set(kept)):
        warn(f"{source}: left out {brief(others)}, for holding something other than draws.")
    return kept


def _rows_of_elements(source: str, indexes: list[Column], places: list[Array]) -> Array:
    """Shaped (element, row), with each element's rows in order of chain and draw."""
    element = codes(*(index.values for index in indexes))
    sizes = np.bincount(element)
    if sizes.min() != sizes.max():
        few, many = (
            brief(",".join(index.label(index.values[element == code][0]) for index in indexes))
            for code in (sizes.argmin(), sizes.argmax())
        )
        raise ValueError(
            f"{source} has unequal numbers of rows for {few} ({sizes.min():,}) and {many} "
            f"({sizes.max():,}). A name may be misspelt, or the file cut short."
        )
    rows = np.lexsort([*places, element]).reshape(len(sizes), -1)
    if places and np.any(places[-1][rows] != places[-1][rows[0]]):
        raise ValueError(f"{source} does not give every parameter the same chains and draws.")
    return rows


def _split(
    column: Column, indexes: list[Column], rows: Array, variable: Column | None
) -> Iterator[Column]:
    """A column for each element. A long table repeats a quantity along an index that it lacks."""
    block, heads = column.values[rows], rows[:, 0]

    def groups(kept: list[Column]) -> tuple[Array, Array]:
        found = codes(np.zeros(len(heads)), *(index.values[heads] for index in kept))
        return np.unique(found, return_index=True)[1], found

    for index in [] if variable else list(indexes):
        others = [other for other in indexes if other is not index]
        firsts, group = groups(others)
        if np.array_equal(block[firsts[group]], block, equal_nan=True):
            indexes = others
    for element in groups(indexes)[0]:
        labels = [index.label(index.values[heads[element]]) for index in indexes]
        if variable:
            name = heading = element_name(labels[0], [x for x in labels[1:] if x != "NA"])
        else:
            name, heading = element_name(column.name, labels), column.heading
        yield replace(column, name=name, heading=heading, values=block[element])


def _check_numbers(
    source: str, draw: Column, numbers: Array, starts: Array, chains: list[str]
) -> None:
    each = np.split(numbers, starts[1:])
    steps = [np.diff(chain / 2) for chain in each]
    for name, chain, step in zip(chains, each, steps, strict=True):
        if step.all():
            continue
        problem = f"{source}: draw {chain[np.argmin(step != 0)]:.15g} is repeated"
        if name:
            raise ValueError(
                f"{problem} in {name}. Give each draw one row, or one for each element. A label "
                "may be misspelt, or the table cut short."
            )
        if draw.heading and np.count_nonzero(chain == chain[0]) > 1:
            choices = {REPEATS: "each repeat belongs to another chain of the same model"}
            raise AmbiguousFile(f"{problem}, and no column labels chains.", "chain_column", choices)
        raise ValueError(
            f"{problem}. Give each draw one row, and tell chains apart in a column called 'chain'. "
            "A CODA chain needs its index file beside it."
        )
    # MrBayes counts 1, 500, 1000, …, so the first step may be one short.
    if any(np.any(s[1:] != s[-1]) or s[-1] - s[0] not in (0, 0.5) for s in steps if len(s)):
        warn(f"{source}: the draws are not evenly numbered, so some may be missing.")


def _with_layout(
    source: str, columns: list[Column], answers: Answers, alone: bool, wide: bool
) -> list[Column]:
    """Columns that the file does not name, under headings that say what they are."""
    layout = answers.columns_are
    unnamed = len(columns) > 1 and all(DEFAULT_HEADING.fullmatch(c.heading) for c in columns)
    if layout is None and answers.weight_column is None and unnamed and wide:
        weighted = bookkeeping.may_be_weighted(columns, plainly=not alone)
        offered = {"chains": alone, "parameters": True, "weighted": weighted}
        if alone or weighted:
            raise AmbiguousFile(
                f"{source} has {len(columns):,} columns of draws, and does not say what of.",
                "columns_are",
                {name: hint for name, hint in LAYOUTS.items() if offered[name]},
            )
    if layout == "chains" and wide:
        return [replace(c, heading=f"chain{i}") for i, c in enumerate(columns, 1)]
    if layout == "weighted" and len(columns) > 2:
        weight, posterior, *rest = columns
        posterior = replace(posterior, heading=bookkeeping.MINUS_LOG_POSTERIOR)
        return [replace(weight, heading="weight"), posterior, *rest]
    return columns


def _chains_side_by_side(
    source: str, columns: list[Column]
) -> tuple[list[Column], list[str]] | None:
    """The quantities and the chains, if every heading names one of each."""
    matches = {
        c: match
        for c in columns
        if not c.meant
        and (
            match := CHAIN_IN_HEADING.fullmatch(c.heading) or NUMBER_IN_HEADING.fullmatch(c.heading)
        )
    }
    one_prefix = len({match[1] for match in matches.values()}) == 1
    parts: dict[str, dict[str, Column]] = {}
    for column, match in matches.items():
        before, chain, after = match.groups("")
        before = "" if one_prefix and after[:1].isalpha() else before
        name = before + ("." if before and after[:1].isalnum() else "") + after
        parts.setdefault(name or "x", {})[chain] = column
    chains = next(iter(parts.values()), {}).keys()
    if len(parts) * len(chains) != len(columns) or any(x.keys() != chains for x in parts.values()):
        if len(chains) > 1:
            warn(
                f"{source} was read as one chain. If {brief([c.name for c in matches])} are chains "
                "side by side, give every chain the same columns, and delete any others."
            )
        return None
    return [
        Column(
            name,
            name,
            np.concatenate([each[chain].values for chain in chains]),
            fault=max(column.fault for column in each.values()),
        )
        for name, each in parts.items()
    ], list(chains)


def _repeated(rows: Draws, lengths: dict[str, int], times: Array) -> tuple[Draws, dict[str, int]]:
    """Whole weights count the steps for which a chain stayed put, so repeats restore the chain."""
    if times.max() > checks.MAX_VALUES or times.sum() * len(rows) > checks.MAX_VALUES:
        return rows, lengths
    times = times.astype(int)
    totals = np.add.reduceat(times, np.cumsum([0, *lengths.values()])[:-1])
    if not totals.all():
        return rows, lengths
    rows = rows.mapped(lambda values: values.repeat(times))
    rows.weights = None
    return rows, dict(zip(lengths, totals.tolist(), strict=True))


def _by_chain(source: str, rows: Draws, lengths: dict[str, int]) -> Iterator[tuple[str, Draws]]:
    """All the chains together if they are of one length, and otherwise one by one."""
    if len(set(lengths.values())) == 1:
        yield source, rows.mapped(lambda values: values.reshape(len(lengths), -1))
        return
    for (chain, length), end in zip(lengths.items(), np.cumsum([*lengths.values()]), strict=True):
        yield f"{chain} of {source}", rows.mapped(itemgetter((None, slice(end - length, end))))
