"""Data frames, xarray's arrays and ArviZ's results, each known by its attributes."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ..._util.checks import brief
from ..._util.question import AmbiguousFile
from ..._util.types import Array
from ..draws import FLAGS, Draws, element_name
from .bookkeeping import STATISTIC
from .columns import PAIR, Answers, Column, role, word
from .joining import Part, joined
from .keys import CHAIN, DRAW, LIKELY_DRAW
from .table import CHAIN_IN_HEADING, from_table

Foreign = Any  # an object of pandas, Polars, xarray or ArviZ, none of which we depend on


def labelled_draws(given: Foreign) -> Draws | None:
    """None if nothing labels the axes of `given`."""
    if (columns := columns_of(given)) is not None:
        try:
            return joined(from_table("draws", columns, Answers(), alone=False), Answers())
        except AmbiguousFile as question:
            raise ValueError(
                f"{question.problem} To settle it, save the table as CSV: read_chains "
                "offers the choices. A dict of arrays is taken to hold only parameters."
            ) from None
    if hasattr(getattr(given, "posterior", None), "data_vars"):
        statistics = getattr(given, "sample_stats", None)
        part = from_dataset("draws", given.posterior, statistics)
    elif hasattr(given, "data_vars"):
        part = from_dataset("draws", given, None)
    elif any(not str(dim).startswith("dim_") for dim in getattr(given, "dims", ())):
        part = from_dataset("draws", given.to_dataset(name=_name_of(given)), None)
    else:
        return None
    return joined([part], Answers())


def _name_of(array: Foreign) -> str:
    return "x" if array.name is None else str(array.name)


def columns_of(table: Foreign) -> list[Column] | None:
    """The columns of a data frame, of a series with a named index, or of a structured array."""
    if fields := getattr(getattr(table, "dtype", None), "names", None):
        return (
            [c for name in fields for c in _columns(name, table[name])] if table.ndim == 1 else None
        )
    levels = [name for name in getattr(getattr(table, "index", None), "names", ()) if name]
    if hasattr(table, "to_frame") and len(levels) > 1:
        table = table.to_frame(name=_name_of(table))
    if not hasattr(type(table), "columns"):
        return None
    headings = list(table.columns)
    if not levels and headings == list(range(len(headings))) and len(headings) > len(table):
        return None  # an array shaped (chain, draw), to which pandas added nothing
    if not len(table) or len(set(headings)) < len(headings):
        raise ValueError("draws has no rows, or two columns of one name: give each its own.")
    cells = [(n, table.index.get_level_values(n)) for n in levels if n not in headings]
    if not levels and PAIR.fullmatch(str(next(iter(getattr(table, "index", ())), ""))):
        cells = [("sample", np.array(list(map(str, table.index))))]
    cells += [(_heading(table, heading), table[heading]) for heading in headings]
    return [column for name, values in cells for column in _columns(name, values)]


def _heading(table: Foreign, heading: Foreign) -> object:
    """One for a column that pandas heads on several levels, if we know what the levels mean."""
    levels = list(getattr(table.columns, "names", ()))
    if len(levels) < 2:
        return heading
    if levels[0] == "label":  # from ArviZ
        return heading[0]
    dotted = ".".join(
        f"{n}{x}" if n == "chain" else str(x) for n, x in zip(levels, heading, strict=True)
    )
    return dotted if CHAIN_IN_HEADING.fullmatch(dotted) else heading


def _columns(heading: object, cells: Foreign) -> list[Column]:
    """One column, or one for each element if every row holds a vector or a matrix."""
    array = np.asarray(cells)
    if array.dtype == object and len(array) and isinstance(array[0], list | np.ndarray):
        with suppress(TypeError, ValueError):
            array = np.array(array.tolist(), float)
    if array.ndim == 1:
        return [_column(heading, cells)]
    return [
        _column(element_name(str(heading), [i + 1 for i in index]), array[:, *index])
        for index in np.ndindex(array.shape[1:])
    ]


def _column(heading: object, cells: Foreign) -> Column:
    name = str(heading)
    if hasattr(cells, "isna") and cells.isna().any():
        cells = np.where(cells.isna(), np.nan, cells.astype(object))
    try:
        if np.asarray(cells).dtype.kind in "mM":
            raise TypeError
        return Column(name, name, np.ma.filled(np.ma.asarray(cells).astype(float), np.nan))
    except (TypeError, ValueError):
        levels: dict[str, int] = {}
        places = [levels.setdefault(str(cell), len(levels)) for cell in cells]
        return Column(name, name, np.array(places, float), list(levels))


def from_dataset(source: str, posterior: Foreign, statistics: Foreign) -> Part:
    """The variables of an xarray Dataset, whatever the order of their dimensions."""
    attributes = posterior.attrs
    posterior, chain, draw = _with_axes(source, posterior)
    from_emcee = attributes.get("inference_library") == "emcee"
    draws = Draws(walkers=from_emcee or "walkers" in attributes or role(chain) == "walker")
    if statistics is not None:
        statistics, *axes = _with_axes(source, statistics)
        shared = {dim: posterior[dim] for dim in axes if dim in posterior.coords}
        for key, array in statistics.reindex(shared).data_vars.items():
            name = STATISTIC.get(word(str(key)))
            if name and set(axes) <= set(array.dims) and (array.ndim == 2 or name in FLAGS):
                values = np.asarray(array.transpose(*axes, ...), float)
                # PyMC adds a dimension when several samplers share the work.
                values = values.reshape(*values.shape[:2], -1).max(axis=2)
                draws.sampler_stats.setdefault(name, values)
    return Part(source, draws.holding(_elements(posterior, chain, draw)))


def _with_axes(source: str, data: Foreign) -> tuple[Foreign, str, str]:
    """The dataset with dimensions for chains and draws, and the names of those two."""
    data = data.to_dataset() if hasattr(data, "children") else data
    for dim in list(data.dims):  # az.extract stacks the chains and draws into one dimension
        stacked = [c for c in data.coords if role(str(c)) in (*CHAIN, *DRAW) and c != dim]
        stacked = [c for c in stacked if data[c].dims == (dim,)]
        if len(stacked) == 2:
            if stacked[0] not in data.xindexes:
                data = data.set_index({dim: stacked})
            count, data = data.sizes[dim], data.unstack(dim)
            if count < data.sizes[stacked[0]] * data.sizes[stacked[1]]:
                raise ValueError(f"{source} holds only some draws of each chain: give them all.")
    dims = [str(dim) for dim in data.dims]
    chain = next((dim for dim in dims if role(dim) in CHAIN), None)
    others = [dim for dim in dims if dim != chain]
    likely = [dim for dim in others if LIKELY_DRAW.fullmatch(role(dim))]
    found = [dim for dim in others if role(dim) in DRAW] or likely or others
    if len(found) != 1:
        raise ValueError(
            f"{source} has the dimensions {brief(dims)}: call one 'draw', and one 'chain' if there "
            "are several chains."
        )
    return (data, chain, found[0]) if chain else (data.expand_dims("chain"), "chain", found[0])


def _elements(data: Foreign, chain: str, draw: str) -> Iterator[tuple[str, Array]]:
    for name, array in data.data_vars.items():
        if {chain, draw} <= set(array.dims) and array.dtype.kind in "biuf" and array.size:
            array = array.transpose(..., chain, draw)
            labels = itertools.product(*(array[dim].values for dim in array.dims[:-2]))
            values = np.asarray(array, float).reshape(-1, *array.shape[-2:])
            yield from zip((element_name(str(name), x) for x in labels), values, strict=True)
