"""Send draws elsewhere: to a CSV file, or to ArviZ."""

import csv
import os
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn
from mcmc_core.diagnostics._inputs import all_were_sampled, as_draws
from mcmc_core.diagnostics.draws import STATISTICS, Draws
from mcmc_core.fitting.fit import Fit
from mcmc_core.samplers.gibbs_run import GibbsRun
from mcmc_core.samplers.metropolis import Chain
from mcmc_core.samplers.several_chains import Chains

from . import chains
from ._draws import _names
from ._tables._table import MAX_COLUMNS
from .files import MB

VALUES_AT_A_TIME = 50_000
LONGEST_NAME = 1000


def write_chains(
    draws: Any,
    path: str | os.PathLike[str],
    *,
    names: Sequence[str] | None = None,
    overwrite: bool = False,
) -> Path:
    """Write a CSV file from which `read_chains` gets the same names, values and verdict.

    `draws` and `names` are as for `summary`. The sampler's statistics and any weights go in
    columns that end in __. The file is written whole or not at all, and replaces another only
    with `overwrite=True`. Returns its path.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path={brief(path)}: give a file name, such as 'draws.csv'.")
    target = Path(os.path.expanduser(path))
    if os.path.lexists(target) and overwrite is not True:
        raise ValueError(f"path={str(path)!r} exists: choose another, or give overwrite=True.")
    named = _named_chains(draws, names)
    room = MAX_COLUMNS - 2 - len(_bookkeeping(named))
    if len(named) > room or max(map(len, named)) > LONGEST_NAME:
        raise ValueError(
            f"draws={brief(list(named))}: give at most {room:,} quantities, with names "
            f"of at most {LONGEST_NAME:,} characters."
        )
    _require_room(_least_size(named))
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        _write_csv(named, draft)
        if not overwrite:
            target.touch(exist_ok=False)  # in case it has appeared since
        draft.replace(target)
    except OSError as error:
        raise ValueError(
            f"path={str(path)!r} cannot be written ({error.strerror}). Choose a file in a folder "
            "that exists, and close any program that is using it."
        ) from None
    finally:
        if os.path.exists(draft):
            draft.unlink()
    return target


def to_arviz(draws: Any, *, names: Sequence[str] | None = None) -> Any:
    """ArviZ's `posterior` and `sample_stats` groups. `draws` and `names` are as for `summary`.

    A fit's pointwise log likelihood goes too, as "observed" in the group `log_likelihood`.
    A vector keeps its shape, except from a `Chain`, `Chains`, Gibbs run or plain mapping, which
    give a variable for each element; pass `run.by_chain()` to keep theirs.
    The result is an `InferenceData` before ArviZ 1.0, and an `xarray.DataTree` from then on.
    """
    named = _named_chains(draws, names)
    by_element = names is not None or isinstance(draws, Chain | Chains | GibbsRun)
    if hasattr(draws, "by_chain") and not by_element:
        named = named.holding(draws.by_chain().items())
    for name in named:
        if name in ("chain", "draw") or "/" in name:
            raise ValueError(
                f"The name {brief(name)} cannot go to ArviZ, which keeps 'chain' and 'draw' for "
                "its axes and '/' for its groups. Rename that quantity."
            )
    try:
        import arviz
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "to_arviz needs ArviZ, which is optional. Run `%pip install arviz` in a cell, or "
            "`pip install arviz` in a terminal, and try again.",
            name="arviz",
        ) from error
    if named.weights is not None:
        warn("ArviZ has no weights, so it gets the draws resampled in proportion to theirs.")
    even = named.resampled()
    groups: dict[str, Any] = {"posterior": dict(even)}
    if named.sampler_stats:
        groups["sample_stats"] = named.sampler_stats
    if isinstance(draws, Fit) and draws.log_likelihood is not None:
        if draws.log_likelihood.shape[:2] == next(iter(named.values())).shape[:2]:
            groups["log_likelihood"] = {"observed": draws.log_likelihood}
        else:
            warn("The log likelihood was thinned to save memory, so ArviZ does not get it.")
    dims = {name: [f"{name}_dim_{i}" for i in range(x.ndim - 2)] for name, x in even.items()}
    coords = {  # from 1, so that ArviZ's table names the elements as ours does
        dim: np.arange(1, size + 1)
        for name, values in even.items()
        for dim, size in zip(dims[name], values.shape[2:], strict=True)
    }
    if arviz.__version__.startswith("0."):
        data = arviz.from_dict(**groups, coords=coords, dims=dims)
    else:
        data = arviz.from_dict(groups, coords=coords, dims=dims)
    if named.walkers:
        data.posterior.attrs["walkers"] = "the chains are the walkers of one ensemble"
    return data


def _named_chains(draws: Any, names: Sequence[str] | None) -> Draws:
    """Each quantity shaped (chain, draw), all alike."""
    named = as_draws(draws, names)
    first = next(iter(named))
    for name, values in named.items():
        if values.shape != named[first].shape:
            raise ValueError(
                f"draws[{name!r}] has shape {values.shape} and draws[{first!r}] has "
                f"{named[first].shape}: give every quantity the same chains and draws."
            )
    stuck = [name for name, values in named.items() if values.min() == values.max()]
    if all_were_sampled(draws) and 0 < len(stuck) < len(named):
        warn(f"{brief(stuck)} never moved. Once exported, that will pass for a constant.", 4)
    if named.doubts:
        warn(f"Once exported, these draws lose the doubt on their model: {named.doubts[0][0]}", 4)
    if named.populations:
        warn("Once exported, populations pass for chains, and their ESS may be too high.", 4)
    return named


def _bookkeeping(draws: Draws) -> dict[str, Array]:
    columns = {STATISTICS[name]: 1.0 * values for name, values in draws.sampler_stats.items()}
    return columns if draws.weights is None else columns | {"weight__": draws.weights}


def _write_csv(draws: Draws, path: Path) -> None:
    named = {_names.escape(name): values for name, values in draws.items()} | _bookkeeping(draws)
    headings = ["walker" if draws.walkers else "chain", "draw", *named]
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    encoding = "utf-8" if all(map(str.isascii, headings)) else "utf-8-sig"
    count, length = next(iter(named.values())).shape
    stride = max(1, VALUES_AT_A_TIME // len(named))
    with path.open("x", encoding=encoding, newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(headings)
        for chain in range(count):
            for start in range(0, length, stride):
                block = np.stack(
                    [values[chain, start : start + stride] for values in named.values()]
                )
                # csv writes a float's repr, the shortest text that reads back as the same bits.
                rows = enumerate(block.T.tolist(), start + 1)
                writer.writerows([chain + 1, draw, *values] for draw, values in rows)
                _require_room(stream.tell())


def _least_size(draws: Draws) -> float:
    """A little under the bytes that the file will hold, judged by a sample of the values."""
    columns = [*draws.values(), *_bookkeeping(draws).values()]
    size, shape = columns[0].size, columns[0].shape
    # An irrational stride falls in step with no pattern in the draws.
    picks = (np.arange(max(1, VALUES_AT_A_TIME // len(columns))) * 0.618034 % 1 * size).astype(int)
    widths = sum(len(repr(value)) + 1 for x in columns for value in x.flat[picks].tolist())
    numbering = np.char.str_len((np.array(np.unravel_index(picks, shape)) + 1).astype(str)) + 1
    return float(0.99 * size * (widths + numbering.sum()) / len(picks))


def _require_room(size: float) -> None:
    if size > chains.MAX_BYTES:
        raise ValueError(
            f"draws would fill more than the {chains.MAX_BYTES // MB} MB that read_chains accepts. "
            "Thin them, or write fewer quantities."
        )
