"""Read the draws of another sampler: decode each file, find its table, give each column a role."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from mcmc_core._util import checks
from mcmc_core._util.warning import collect, warn
from mcmc_core.diagnostics._labelled.columns import Answers, Column
from mcmc_core.diagnostics._labelled.joining import Part, joined
from mcmc_core.diagnostics._labelled.table import LAYOUTS, from_table
from mcmc_core.diagnostics.draws import Draws

from ._draws import _binary, _coda
from ._draws._columns import read_columns
from ._tables._table import Options, Table, open_file
from ._tables._text import Text
from .files import MB, File, Source, sources

MAX_BYTES = 200 * MB


def read_chains(
    *paths: File | Iterable[File],
    parameters: str | Sequence[str] | None = None,
    columns_are: str | None = None,
    chain_column: str | None = None,
    draw_column: str | None = None,
    weight_column: str | None = None,
    walkers: int | None = None,
    axes: str | None = None,
    cut: bool = False,
    skip_incomplete: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
) -> Draws:
    """A dict with an array shaped (chain, draw) for each parameter, from the files of one run.

    Warm-up and bookkeeping are left out, but the result carries the sampler's statistics and any
    weights on to `summary`. No option is needed unless `AmbiguousFile` asks for it.

    paths: paths or `NamedFile`s: CmdStan's CSV, CODA, any table, ArviZ's .nc, emcee's .h5, or .npy.
    parameters: the names to read, if not all.
    columns_are: what unnamed columns hold: "chains", "parameters" or "weighted".
    chain_column, draw_column, weight_column: the heading that has this role, or "(none)".
    walkers: how many are interleaved in a flat file.
    axes: those of a .npy array, such as "draw,walker,parameter".
    cut: keep the end of each chain, if they are of unequal length.
    skip_incomplete: leave out the parameters that have missing values.
    sheet, encoding, delimiter, decimal, header_row: as for `read_counts`.
    """
    options = Options(sheet, encoding, delimiter, decimal, header_row)
    if columns_are is not None:
        checks.one_of("columns_are", columns_are, LAYOUTS)
    wanted = None if parameters is None else [str(name) for name in _listed(parameters)]
    if wanted == []:
        raise ValueError("parameters=[]: name at least one, or leave it out to read them all.")
    roles = chain_column, draw_column, weight_column
    answers = Answers(wanted, columns_are, *roles, cut, skip_incomplete)
    given = [file for path in paths for file in _listed(path)]
    if not given:
        raise ValueError("paths is empty: give one file, or one for each chain.")
    with collect() as warnings:  # so that each points at the caller
        parts = _read(sources(given, MAX_BYTES), options, answers, axes)
        if walkers is not None:
            parts = [_by_walker(part, checks.whole("walkers", walkers, 2)) for part in parts]
        draws = joined(parts, answers)
    for warning in warnings:
        warn(warning)
    return draws


def _listed(value: Any) -> list[Any]:
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return list(value) if several and not hasattr(value, "read") else [value]


def _read(found: list[Source], options: Options, answers: Answers, axes: str | None) -> list[Part]:
    binary = [source for source in found if source.format in _binary.READABLE]
    parts = [p for file in binary for p in _binary.read_binary(file, answers, axes, options.sheet)]
    files = [open_file(source, options) for source in found if source not in binary]
    if any(map(_coda.is_index, files)):
        return parts + _coda.read_run(files, options)
    lists = [file for file in files if isinstance(file, Text) and file.name.endswith(".paramnames")]
    files = [file for file in files if file not in lists]
    if lists and not files:
        raise ValueError(f"{lists[0].name} only names parameters: give its chain files too.")
    models: dict[str | None, str] = {}
    for file in files:
        table = Table(file, options)
        columns, model = read_columns(table, answers.parameters, options.decimal)
        if lists and not table.has_header:
            columns = _with_getdist_names(columns, lists[0], table.name)
        parts += from_table(table.name, columns, answers, alone=len(files) == 1)
        table.require_certain(parts[-1].draws)
        models.setdefault(model, table.name)
    if len(named := [f"{checks.brief(m)} in {file}" for m, file in models.items() if m]) > 1:
        warn(f"The files come from different models, {' and '.join(named[:2])}. Do not pool them.")
    return parts


def _with_getdist_names(columns: list[Column], listing: Text, file: str) -> list[Column]:
    """Each line of a .paramnames file starts with a name, which has a * if it is derived."""
    names = [line.split()[0].rstrip("*") for _, line in listing.lines() if line.strip()]
    if len(names) != len(columns) - 2:
        raise ValueError(
            f"{listing.name} has {len(names):,} names, and {file} has {len(columns):,} columns, "
            "which should be two more. Give the files of one run."
        )
    named = enumerate(zip(columns, ["weight", "minuslogpost", *names], strict=True))
    return [replace(c, name=name, heading=name, meant=place > 1) for place, (c, name) in named]


def _by_walker(part: Part, walkers: int) -> Part:
    chains, length = part.shape
    if chains > 1 or length % walkers:
        raise ValueError(
            f"walkers={walkers}: {part.name} has {chains:,} × {length:,} draws. Give one flat "
            f"chain whose length is a multiple of {walkers}."
        )
    draws = part.draws.mapped(lambda values: values.reshape(-1, walkers).T)
    draws.walkers = True
    return replace(part, draws=draws)
