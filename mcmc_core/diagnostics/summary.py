"""One table of estimates and diagnostics for a whole run, with a verdict."""

import csv
import io
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._util import checks, tables
from .._util.types import Array
from .._util.warning import collect, warn
from . import _preparing
from ._inputs import all_were_sampled, as_draws
from ._run_checks import RunEvidence, examine, returning_lag
from ._verdict import Evidence, judge, shown_ess, shown_rhat
from .draws import Draws
from .ess import ess, mcse
from .rhat import rhat

HEADINGS = ("", "mean", "sd", "5%", "50%", "95%", "MCSE", "bulk ESS", "tail ESS", "R-hat", "check")
QUANTILES = (0.05, 0.5, 0.95)


@dataclass(frozen=True, repr=False)
class SummaryRow:
    """One quantity, with its chains pooled. `mcse` is the Monte Carlo error of `mean`."""

    mean: float
    sd: float
    q5: float
    q50: float
    q95: float
    mcse: float
    ess_bulk: float
    ess_tail: float
    rhat: float
    healthy: bool

    def __repr__(self) -> str:
        shown = zip(vars(self), [*_cells(self), self.healthy], strict=True)
        return f"SummaryRow({', '.join(f'{field}={value}' for field, value in shown)})"


class Summary(tables.Shown, Mapping[str, SummaryRow]):
    """A row for each name. `verdict` and `next_step` say in words what the rows amount to."""

    def __init__(
        self,
        rows: Mapping[str, SummaryRow],
        evidence: Mapping[str, Evidence],
        *,
        run: RunEvidence | None = None,
    ) -> None:
        self._rows, self._evidence, self._run = rows, evidence, run or RunEvidence()

    @property
    def healthy(self) -> bool:
        """Whether every row passes, and the run as a whole. That is no proof of convergence."""
        return self._run.is_sound and all(row.healthy for row in self.values())

    @property
    def verdict(self) -> str:
        """Whether the draws can be trusted, and if not, why."""
        return judge(self._evidence, self._run)[0]

    @property
    def next_step(self) -> str:
        """What to try next."""
        return judge(self._evidence, self._run)[1]

    def to_dataframe(self) -> Any:
        """The rows as a pandas DataFrame, unrounded, with the table's `check` column."""
        import pandas

        return pandas.DataFrame(self._records()).set_index("name")

    def to_csv(self, path: str | os.PathLike[str] | None = None, *, overwrite: bool = False) -> Any:
        """Write the same to a CSV file, which must be new unless `overwrite`. No path: the text."""
        records = self._records()
        writer = csv.DictWriter(text := io.StringIO(), records[0], lineterminator="\n")
        writer.writeheader()
        for record in records:  # a spreadsheet must not take a name for a formula
            quote = "'" * record["name"].lstrip().startswith(tuple("=+-@"))
            writer.writerow(record | {"name": quote + record["name"]})
        if path is None:
            return text.getvalue()
        try:
            with open(os.path.expanduser(path), "wb" if overwrite else "xb") as file:
                file.write(
                    text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")
                )
        except OSError as error:
            cure = (
                "give overwrite=True" if isinstance(error, FileExistsError) else "check its folder"
            )
            raise ValueError(
                f"path={str(path)!r}: {error.strerror}. Choose another, or {cure}."
            ) from None
        return None

    def _records(self) -> list[dict[str, Any]]:
        return [
            {"name": name, **vars(row), "healthy": row.healthy and self._run.is_sound}
            | {"check": self._line(name)[-1]}
            for name, row in self.items()
        ]

    def __getitem__(self, name: str) -> SummaryRow:
        return self._rows[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def _table(self) -> tables.Cells:
        return [HEADINGS, *map(self._line, self)]

    def _line(self, name: str) -> list[str]:
        cells, found = _cells(self[name]), self._evidence[name]
        if found.is_fixed:
            return [name, *cells[:5], *"––––", "constant"]
        return [name, *cells, found.problem or ("ok" if self._run.is_sound else "see below")]

    def _notes(self) -> list[str]:
        return [self.verdict, f"Next: {self.next_step}"]


def summary(draws: object, *, burn_in: int = 0, names: Sequence[str] | None = None) -> Summary:
    """Estimates and diagnostics for each quantity, without the first `burn_in` draws of any chain.

    `draws` is a run; an array shaped (draw,), (chain, draw) or (chain, draw, dim); a mapping from
    names to such arrays; a data frame; or an object of xarray or ArviZ. `names` labels the
    coordinates of a chain or an array, which are otherwise "x", or "x[1]", "x[2]", …

    A row is healthy if every chain moved ten times, rank R-hat is below 1.01, and bulk and tail
    ESS both reach 100 for each chain and 400 in all. The run is healthy if its rows are, and the
    sampler reported no divergence, no trajectory cut short and no E-BFMI below 0.3.
    """
    kept = as_draws(draws, names)
    for name, values in kept.items():
        kept[name] = _preparing.as_chains(values, name=f"draws[{name!r}]", walkers=kept.walkers)
    kept = kept.mapped(lambda values: _after_burn_in(values, burn_in))
    if kept.weights is not None and not kept.weights.any(axis=1).all():
        raise ValueError(f"burn_in={burn_in} leaves a chain with no weight. Discard fewer.")
    run = examine(kept)
    if run.is_sorted:  # their order would pass for a drift
        order = np.random.default_rng(0).permutation(next(iter(kept.values())).shape[1])
        kept = kept.mapped(lambda values: values[:, order])
    may_be_fixed = not all_were_sampled(draws) and any(
        _preparing.moved(chains).any() for chains in kept.values()
    )
    others_move = any(_preparing.moved(x).all() and not _is_rare(x) for x in kept.values())
    rows, evidence = {}, {}
    for name, chains in kept.resampled().items():
        is_fixed = may_be_fixed and kept[name].min() == kept[name].max()
        is_rare = may_be_fixed and others_move and _is_rare(chains)
        if not (is_fixed or is_rare) and (stuck := _preparing.stuck_message(chains)):
            warn(f"{name}: {stuck}")
        with collect():  # or each diagnostic would repeat that warning
            row = _row(chains)
            if kept.weights is not None:
                row = _weighted(row, kept[name], kept.weights, run.weights_worth)
            if kept.walkers:
                row = _of_ensemble(row, chains)
            if kept.populations:
                row = _of_populations(row, chains)
        evidence[name] = _evidence(row, chains, kept, is_fixed, is_rare)
        rows[name] = replace(row, healthy=not evidence[name].problem)
    return Summary(rows, evidence, run=run)


def _row(chains: Array) -> SummaryRow:
    unit = _preparing.unit(chains)
    mean = float((chains / unit).mean()) * unit
    sd = float(_preparing.rescaled(chains).std(ddof=1)) * unit
    q5, q50, q95 = (float(q) * unit for q in np.quantile(chains / unit, QUANTILES))
    bulk, tail = ess(chains, "bulk"), ess(chains, "tail")
    return SummaryRow(mean, sd, q5, q50, q95, mcse(chains), bulk, tail, rhat(chains), False)


def _weighted(row: SummaryRow, chains: Array, weights: Array, worth: float) -> SummaryRow:
    """`row` is that of the resampled draws. Its estimates give way to the exactly weighted ones."""
    unit = _preparing.unit(chains)
    order = np.argsort(chains[weights > 0])
    values, shares = chains[weights > 0][order] / unit, weights[weights > 0][order] / weights.max()
    shares /= shares.sum()
    mean = float(shares @ values)
    sd = math.sqrt(shares @ (values - mean) ** 2) * unit
    q5, q50, q95 = (np.interp(QUANTILES, shares.cumsum() - shares / 2, values) * unit).tolist()
    error = float(np.maximum(row.mcse, sd / math.sqrt(worth)))
    bulk, tail = np.minimum([row.ess_bulk, row.ess_tail], worth).tolist()
    return SummaryRow(mean * unit, sd, q5, q50, q95, error, bulk, tail, row.rhat, False)


def _of_ensemble(row: SummaryRow, walkers: Array) -> SummaryRow:
    """Walkers may move together, which only the error of the ensemble's own mean shows."""
    error = mcse(_preparing.rescaled(walkers).mean(axis=0))
    return _with_error(row, error * _preparing.unit(walkers))


def _of_populations(row: SummaryRow, populations: Array) -> SummaryRow:
    """Particles share ancestors, which only the scatter of the populations' means shows."""
    means = _preparing.rescaled(populations).mean(axis=1)
    error = float(means.std(ddof=1)) / math.sqrt(len(means))
    return _with_error(row, error * _preparing.unit(populations))


def _with_error(row: SummaryRow, error: float) -> SummaryRow:
    """A second estimate of the error is noisy, so it lowers the ESS only if plainly larger."""
    if not error > row.mcse:
        return row
    worth = (row.mcse / error) ** 2
    share = worth if worth < 0.5 else 1
    return replace(row, mcse=error, ess_bulk=row.ess_bulk * share, ess_tail=row.ess_tail * share)


def _is_rare(chains: Array) -> bool:
    """Whether it is 0 or 1, and so seldom the rarer that a good chain might not show it."""
    ones = np.count_nonzero(chains)
    few = 0 < min(ones, chains.size - ones) <= min(chains.size / 10, 20 * len(chains))
    return bool(few and ones == np.sum(chains == 1))


def _evidence(
    row: SummaryRow, chains: Array, run: Draws, is_fixed: bool, is_rare: bool
) -> Evidence:
    moves = int((chains[:, 1:] != chains[:, :-1]).sum(axis=1).min())
    tamed = _preparing.rescaled(chains.clip(row.q5, row.q95))
    lag = 0 if run.walkers or run.populations else returning_lag(tamed, moves)
    least = float(np.minimum(row.ess_bulk, row.ess_tail))
    first, later = chains[:, : 5 + chains.shape[1] // 200], chains[:, chains.shape[1] // 2 :]
    apart = bool(((first < later.min()) | (first > later.max())).mean(axis=1).max() > 0.5)
    return Evidence(len(chains), moves, row.rhat, least, is_fixed, lag, is_rare, apart)


def _after_burn_in(chains: Array, burn_in: int) -> Array:
    kept = chains[:, checks.burn_in(burn_in, chains.shape[1]) :]
    if kept.shape[1] < _preparing.FEWEST_DRAWS:
        raise ValueError(
            f"burn_in={burn_in} leaves {kept.shape[1]} of the {chains.shape[1]:,} draws, and "
            f"{_preparing.FEWEST_DRAWS} are needed. Discard fewer, or run for longer."
        )
    return kept


def _cells(row: SummaryRow) -> list[str]:
    # Enough digits to show the spread, even about a large mean such as a year.
    size, spread = max(abs(row.q5), abs(row.q95)), row.q95 - row.q5
    digits = 4 + (int(math.log10(size / spread)) if 0 < spread < size else 0)
    mean, *quantiles = (f"{x:.{digits}g}" for x in (row.mean, row.q5, row.q50, row.q95))
    sizes = (f"{shown_ess(x):.0f}" for x in (row.ess_bulk, row.ess_tail))
    ratio = f"{shown_rhat(row.rhat):#.4g}"
    return [mean, f"{row.sd:.4g}", *quantiles, f"{row.mcse:.2g}", *sizes, ratio]
