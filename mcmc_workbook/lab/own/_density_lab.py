"""A tuning lab for any log density."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.streams import streams
from mcmc_core._util.types import LogDensity, Point
from mcmc_core._util.warning import collect, warn
from mcmc_core.proposals.walks import CorrelatedWalk, NormalWalk
from mcmc_core.samplers.metropolis import _log_density_at_start
from mcmc_core.samplers.several_chains import Chains, run_chains

from ..controls import Control, choice, length_slider, log_slider, stops
from ..core import Lab
from ..plot import Plot
from ..predict import Predict
from . import _panels
from ._kept import Kept, burn_in_slider
from ._quadrature import integrate
from ._survey import probe_of, scattered, survey

CHAINS, MOST_PARAMETERS = 4, 30
ROW_HEIGHT = 250  # leaves room on a 1366×768 screen for two rows of controls and a long verdict


def density_lab(
    log_density: LogDensity,
    start: Point | Mapping[str, float],
    *,
    exact: bool = True,
    seed: int = 1,
    predict: Predict | None = None,
) -> Lab:
    """Show four random walks on a density, with its exact curves if it has one or two parameters.

    Args:
        log_density: Is given a float if `start` is a number or a dict of one, and otherwise an
            array in the same order.
        start: A number, a list, or a dict of names and numbers.
        exact: False skips the quadrature.
        seed: That of the first run.
        predict: A question to ask first.

    Returns:
        The lab, whose `run` maps each name to its kept draws, shaped (chain, draw).
    """
    names, point = _named(start)
    _log_density_at_start(log_density, point)
    dim, scalar = len(names), isinstance(point, float)
    probe = probe_of(log_density, scalar)
    with collect() as doubts:
        found = survey(probe, np.atleast_1d(point), names, streams(seed, 1)[0])
        truth = integrate(probe, found) if exact and dim <= 2 else None
    laws = dict(zip(names, truth.marginals, strict=True)) if truth else {}
    # The pilot saw few points, so its range is widened.
    reach = found.centre + 1.3 * (found.points - found.centre)
    limits = {
        name: _panels.steady_limits(reach[:, i], laws.get(name)) for i, name in enumerate(names)
    }

    @lru_cache(maxsize=1)  # so that the burn-in slider does not sample again
    def sample(size: float, steps: int, spread: float, seed: int) -> Chains:
        offsets = streams(seed, CHAINS + 1)[-1].standard_normal((CHAINS // 2, dim))
        offsets *= spread * math.sqrt(dim) / np.linalg.norm(offsets, axis=1, keepdims=True)
        offsets[1::2] /= 2
        starts = scattered(probe, found, np.concatenate([offsets, -offsets]))
        root = size * found.root
        walk = NormalWalk(root.item()) if dim == 1 else CorrelatedWalk(root @ root.T)
        starts = starts[:, 0] if scalar else starts
        return run_chains(log_density, walk, starts=starts, steps=steps, seed=seed)

    def your_density(size: float, steps: int, spread: float, percent: int, seed: int) -> Kept:
        for doubt in doubts:
            warn(doubt)
        chains = sample(size, steps, spread, seed)
        draws = np.moveaxis(np.atleast_3d(chains.draws), -1, 0)
        return Kept(dict(zip(names, draws, strict=True)), percent, chains.acceptance_rate)

    def trace(plot: Plot, run: Kept, parameter: str = names[0]) -> None:
        _panels.draw_trace(plot, run, parameter, limits[parameter])
        _panels.report_checks(plot, run, parameter)

    def histogram(plot: Plot, run: Kept, parameter: str = names[0]) -> None:
        _panels.draw_histogram(plot, run, parameter, limits[parameter], laws.get(parameter))

    def third(plot: Plot, run: Kept, parameter: str = names[0]) -> None:
        if dim == 1:
            _panels.ranks_panel(plot, run, parameter)
            return
        pair = names if dim == 2 else [parameter, names[(names.index(parameter) + 1) % dim]]
        outlines = truth.outlines if truth else []
        _panels.draw_pair(plot, run, {name: limits[name] for name in pair}, outlines)

    panels: list[Any] = [trace, histogram, third]
    for panel in panels:
        panel.row_height = ROW_HEIGHT
    size = round(2.38 / math.sqrt(dim), 1)
    presets = {"timid": {"size": 0.1}, "suggested": {"size": size}, "reckless": {"size": 20.0}}
    made = Lab(
        your_density,
        _controls(names, size),
        panels=panels,
        widths=[4, 3, 3],
        presets=presets,
        seed=seed,
        predict=predict,
    )
    made.show()
    return made


def _controls(names: list[str], size: float) -> dict[str, Control]:
    # A tuned walk needs about 1,500 steps for each parameter to pass on an easy posterior.
    steps = next((n for n in (2000, 5000, 10_000, 20_000) if n >= 1500 * len(names)), 50_000)
    controls: dict[str, Control] = {
        "size": log_slider("step size", 0.02, 20, value=size),
        "steps": length_slider("steps", 100, 50_000, value=steps),
        "spread": stops("starts out to ±", [0, 1, 2, 3, 5, 10, 20, 50], value=3),
        "percent": burn_in_slider(10),
    }
    if len(names) > 1:
        controls["parameter"] = choice("parameter", names)
    return controls


def _named(start: Any) -> tuple[list[str], Point]:
    """The parameters' names, and the start as the log density takes it."""
    values = list(start.values()) if isinstance(start, Mapping) else start
    point = checks.point("start", values)
    dim = np.size(point)
    if dim > MOST_PARAMETERS:
        raise ValueError(
            f"start has {dim:,} parameters, and the limit is {MOST_PARAMETERS}. A random walk is "
            "too slow beyond that: use mcmc_core.sample."
        )
    if not isinstance(start, Mapping):
        return ["x"] if dim == 1 else [f"x[{i + 1}]" for i in range(dim)], point
    if not all(isinstance(name, str) for name in start):
        raise ValueError(f"start={checks.brief(start)}: give each name as a string.")
    return list(start), float(values[0]) if dim == 1 else point
