"""The diagnostics of lesson 8, for the draws of any sampler."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn

from ...io import example_files, read_chains
from ...io.chains import _listed
from ..controls import Control, choice
from ..plot import Plot
from ..predict import Predict
from . import _panels
from ._file_lab import Data, FileLab, Reader
from ._kept import Kept, burn_in_slider

EXAMPLES = {
    "example: steps too small": "unhealthy",
    "example: CmdStan layout": "stan_layout",
    "example: JAGS": "coda",
}


def chains_lab(*paths: Any, predict: Predict | None = None, **options: Any) -> FileLab:
    """Show traces, ranks, R-hat, ESS and a verdict, for examples, uploads, or the files named.

    `paths` and `options` are the arguments of `read_chains`, and `predict` is a question to ask
    first. The lab's `data` is what was read, and its `run` maps each name to the draws that are
    left after the burn-in.
    """
    if any(isinstance(path, Mapping) for path in paths):
        raise ValueError("paths holds a dict: give file names. write_chains saves draws to a file.")
    files = [file for path in paths for file in _listed(path)]
    if paths and not files:
        raise ValueError("paths is an empty list. If it came from a pattern, no file matched.")
    made = FileLab(
        your_chains,
        Reader(read_chains, several=True, controls_for=_controls_for),
        {label: read_chains(example_files(name)) for label, name in EXAMPLES.items()},
        {"percent": burn_in_slider(0)},
        panels=[_trace, _ranks, _histogram],
        widths=[4, 3, 3],
        predict=predict,
    )
    return made.open(files, options)


def your_chains(data: Data, percent: int) -> Kept:
    for warning in data.warnings:
        warn(warning)
    return Kept(data.content, percent)


def _controls_for(draws: Mapping[str, Array]) -> dict[str, Control]:
    moving = (name for name, values in draws.items() if values.min() < values.max())
    return {"parameter": choice("parameter", list(draws), value=next(moving, next(iter(draws))))}


def _trace(plot: Plot, run: Kept, parameter: str) -> None:
    """The axes fit the kept draws, which a distant start would otherwise squash into a line."""
    _panels.draw_trace(plot, run, parameter, _panels.steady_limits(run[parameter]))
    _panels.report_checks(plot, run, parameter)


def _ranks(plot: Plot, run: Kept, parameter: str) -> None:
    _panels.ranks_panel(plot, run.evenly_weighted, parameter)


def _histogram(plot: Plot, run: Kept, parameter: str) -> None:
    """Its limits leave out the furthest draws, or one of them could squash the rest into a bar."""
    run = run.evenly_weighted
    bulk = np.quantile(run[parameter], [0.002, 0.998])
    _panels.draw_histogram(plot, run, parameter, _panels.steady_limits(bulk))
    plot.count_outside(x=run[parameter])
    chains, draws = run[parameter].shape
    plot.report(f"{'walkers' if run.walkers else 'chains'} × draws", f"{chains:,} × {draws:,}")
