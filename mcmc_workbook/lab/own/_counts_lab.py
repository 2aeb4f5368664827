"""The change-point lab of lesson 7 for any counts, with a check that there is a change at all."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util.streams import streams
from mcmc_core._util.warning import warn
from mcmc_core.changepoint.posterior import ChangepointPosterior, changepoint_exact
from mcmc_core.changepoint.sampler import changepoint_gibbs
from mcmc_core.diagnostics.draws import Draws
from mcmc_core.models.datasets import coal
from mcmc_core.samplers.gibbs_run import GibbsRun

from ...io import Counts, example_files, read_counts
from ...io._series._periods import times_of
from ..colours import SECOND
from ..controls import Control, length_slider, switch
from ..experiment import View
from ..panels.changepoint import ChangeTime, FittedRate
from ..plot import Plot
from ..predict import Predict
from ._change import LONG_SERIES, ChangeFinding, find_change
from ._file_lab import Data, FileLab, Reader
from ._panels import axis_name

LARGEST_GAP = 0.15  # between the cumulative probabilities of the drawn and the exact k


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    data: Counts
    draws: GibbsRun
    exact: ChangepointPosterior
    finding: ChangeFinding

    def by_chain(self) -> Draws:
        """The draws, with the last period at the old rate too if the periods are numbers."""
        draws, labels = self.draws.by_chain(), np.asarray(self.data.labels)
        if labels.dtype.kind in "iuf":
            name = f"last {self.data.label_heading or 'period'} at the old rate"
            draws[name] = labels[draws["k"].astype(int) - 1].astype(float)
        return draws

    def __repr__(self) -> str:
        return f"Analysis({self.data}, change={self.finding.answer!r})"


def counts_lab(path: Any = None, *, predict: Predict | None = None, **options: Any) -> FileLab:
    """Show the change-point model on examples, an upload, or the file named.

    `path` and `options` are the arguments of `read_counts`, and the lab's `data` is what that
    returned. `predict` is a question to ask first.
    """
    finding_for = lru_cache(maxsize=8)(lambda data: find_change(data.counts, times_of(data.labels)))

    def your_counts(data: Data, steps: int, shuffle: bool, seed: int) -> Analysis:
        for warning in data.warnings:
            warn(warning)
        series = data.content
        if shuffle:
            series = replace(series, counts=streams(seed, 2)[1].permutation(series.counts))
            warn("These counts are shuffled, so any change in them is chance.")
        draws = changepoint_gibbs(series.counts, steps=steps, seed=seed)
        return Analysis(series, draws, changepoint_exact(series.counts), finding_for(series))

    made = FileLab(
        your_counts,
        Reader(lambda files, **given: read_counts(*files, **given), False, _controls_for),
        _examples(),
        {"shuffle": switch("shuffle the counts")},
        panels=[_rates, _when],
        widths=[3, 2],
        predict=predict,
    )
    return made.open([] if path is None else [path], options)


def _examples() -> dict[str, Counts]:
    steady = read_counts(*example_files("no_change"))
    falling = np.random.default_rng(1).poisson(np.geomspace(9, 2, len(steady.counts)))
    return {
        "simulated: one change": read_counts(*example_files("change")),
        "simulated: no change": steady,
        "simulated: a trend": replace(steady, counts=falling),
        "coal-mining explosions": Counts(coal().labels, coal().counts, "year", "explosions"),
    }


def _controls_for(data: Counts) -> dict[str, Control]:
    """A sweep takes time in proportion to the counts, so a long series opens with fewer."""
    sweeps = 2000 if len(data.counts) <= LONG_SERIES else 500
    return {"steps": length_slider("sweeps", 100, 20_000, value=sweeps)}


def _shared_options(run: Analysis) -> dict[str, Any]:
    name = axis_name(run.data.label_heading, "period")
    return {"data": run.data, "exact": run.exact, "name": name}


def _rates(plot: Plot, run: Analysis) -> None:
    finding, counts = run.finding, run.data.counts
    counted = axis_name(run.data.count_heading, "count")
    title = "Counts and fitted rate" if finding.answer == "yes" else "The rate, if it changed once"
    FittedRate(**_shared_options(run), counted=counted, title=title)(plot, View(run.draws, {}))
    times = np.linspace(0, len(counts) - 1, 100).round().astype(int)
    if finding.trend is not None:
        plot.line(times + 1, finding.trend[times], SECOND, dashed=True, label="a smooth trend")
    elif finding.answer != "yes":
        plot.hline(counts.mean(), SECOND, dashed=True, label="no change")
    plot.report("a step?", finding.answer)
    plot.report("shuffle p-value", finding.p_value)
    plot.notes.insert(0, finding.sentence)


def _when(plot: Plot, run: Analysis) -> None:
    """Without evidence of a step, the readout gives no date and no pair of rates."""
    answer, exact = run.finding.answer, run.exact
    titles = {"yes": "When it changed", "perhaps a trend": "When, if it was a step at all"}
    title = titles.get(answer, f"When, if at all: {answer}")
    panel = ChangeTime(**_shared_options(run), title=title, report=answer == "yes")
    panel(plot, View(run.draws, {}))
    k = run.draws["k"].astype(int)
    shares = np.bincount(k, minlength=len(run.data.counts))[1:] / k.size
    if np.abs((shares - exact.k_probabilities).cumsum()).max() > LARGEST_GAP:
        plot.note("The bars are far from the exact dots: trust the dots, or take more sweeps.")
    if answer == "yes":
        old, new = exact.k_probabilities @ exact.means_given_k
        plot.report("old rate", run.draws["theta"].mean(), old)
        plot.report("new rate", run.draws["lambda"].mean(), new)
    else:
        plot.report("mean count", run.data.counts.mean())
