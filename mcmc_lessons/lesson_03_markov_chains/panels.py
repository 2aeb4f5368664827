"""Panels for a chain on four states in a ring: its path, its distribution, and its flows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import mcse
from mcmc_core.finite.markov import MarkovChain
from mcmc_core.samplers.metropolis import RULES
from mcmc_workbook.lab.colours import ACCEPTED, DATA, DRAWS, REJECTED, SECOND, TARGET, of_chain
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.plot import Limits, Plot

from .state_diagram import four_states

STATES = {state: str(state) for state in range(4)}
RECENT = 25  # steps
SMALLEST_DISTANCE = 1e-4
POPULATION = 1000
HERE, NEXT = np.arange(4), (np.arange(4) + 1) % 4
EDGES = {state: f"{state}⇄{(state + 1) % 4}" for state in range(4)}
BAR, OFFSET = 0.3, 0.17
RULE_STYLES = {"metropolis": ("Metropolis", DRAWS), "barker": ("Barker", SECOND)}


@dataclass(frozen=True, kw_only=True)
class CurrentState:
    """The diagram of `chain`, with the last move in the run, which is a path of states."""

    chain: MarkovChain

    def __call__(self, plot: Plot, run: Array) -> None:
        before, now = run[-2:].tolist()
        four_states(plot, "The chain", self.chain.matrix, filled=np.eye(4)[now], lit=(before, now))


def recent_path(plot: Plot, run: Array) -> None:
    """The last 25 transitions of `run`, which is a path of states."""
    ticks = {-back: str(back) for back in range(0, RECENT + 1, 5)}
    x, y = (-RECENT - 1, 1), (-0.4, 3.4)
    plot.axes("The path", x=x, y=y, xticks=ticks, yticks=STATES, xlabel="steps ago", ylabel="state")
    path = run[-RECENT - 1 :]
    steps = np.arange(1 - len(path), 1)
    plot.line(steps, path, DRAWS, width=1.2)
    plot.dots(steps, path, DRAWS, size=5)


@dataclass(frozen=True, kw_only=True)
class TimeShares:
    """The share of the draws in each state, beside the probabilities `exact`."""

    of: Any
    exact: Any
    label: str

    def __call__(self, plot: Plot, view: View) -> None:
        draws, exact = view.resolve(self.of), view.resolve(self.exact)
        shares = np.bincount(np.asarray(draws, dtype=int), minlength=4) / len(draws)
        plot.axes("Time in each state", x=(-0.6, 3.6), y=(0, 1.02), xticks=STATES, xlabel="state")
        plot.bars(list(STATES), shares, DRAWS, width=0.7, label="this run")
        plot.dots(list(STATES), exact, TARGET, size=8, label=self.label)
        for state in STATES:
            plot.report(f"time in state {state}", shares[state], exact[state], digits=3)


def distribution_panels(law: Array, *, steps: int, report: bool = True) -> list[Any]:
    """Three panels, for controls `t` and `start` and a run that is a chain which keeps `law`."""

    def diagram(plot: Plot, run: MarkovChain, start: int, t: int) -> None:
        now = run.distributions(start=start, steps=t)[-1]
        captions = [f"{chance:.0%}" for chance in now]
        four_states(plot, "The distribution at step t", run.matrix, filled=now, captions=captions)
        if report:
            plot.report("% in each state", ", ".join(f"{100 * chance:.0f}" for chance in now))

    def history(plot: Plot, run: MarkovChain, start: int, t: int) -> None:
        plot.axes("Probability of each state", x=(-1, steps + 1), y=(-0.03, 1.03), xlabel="step t")
        for level in np.unique(law.round(9)):
            plot.hline(level, TARGET, width=0.8, dashed=True, label="π")
        for state, chances in enumerate(run.distributions(start=start, steps=t).T):
            plot.line(np.arange(t + 1), chances, of_chain(state), label=f"state {state}")
            plot.dots(t, chances[-1], of_chain(state), size=7)

    def distance(plot: Plot, run: MarkovChain, start: int, t: int) -> None:
        x, y = (-1, steps + 1), (SMALLEST_DISTANCE, 1.5)
        plot.axes("Distance from π", x=x, y=y, xlabel="step t", log_y=True)
        gaps = np.abs(run.distributions(start=start, steps=t) - law).sum(axis=1) / 2
        rate, times = abs(run.second_eigenvalue), np.arange(steps + 1)
        floor = SMALLEST_DISTANCE / 100  # off the axes, but with a logarithm
        plot.line(times, np.maximum(rate**times, floor), DATA, width=1.2, label="|λ₂|ᵗ")
        plot.dots(times[: t + 1], np.maximum(gaps, floor), TARGET, size=5, label="distance")
        if report:
            plot.report("distance from π", gaps[-1] if gaps[-1] > 1e-12 else 0)
            plot.report("|λ₂|", rate, digits=3)

    return [diagram, history, distance]


def flow_diagram(plot: Plot, run: MarkovChain) -> None:
    """The chain's stationary law and its flows, as counts in a population of 1,000."""
    title, law = f"Flows among {POPULATION:,} chains", run.stationary()
    counts = [f"holds {POPULATION * chance:.0f}" for chance in law]
    four_states(
        plot, title, _moving(run), filled=law, captions=counts, thickest=90, text="{:.0f}".format
    )
    plot.report("stationary distribution", ", ".join(f"{chance:.3f}" for chance in law))


def flows_by_edge(plot: Plot, run: MarkovChain) -> None:
    """The stationary flow each way between neighbours. Detailed balance makes the two equal."""
    flows = _moving(run)
    plot.axes(
        "Between neighbours", x=(-0.6, 3.6), y=(0, 100), xticks=EDGES, xlabel="pair of states"
    )
    plot.bars(HERE - OFFSET, flows[HERE, NEXT], DRAWS, width=BAR, label="clockwise")
    plot.bars(HERE + OFFSET, flows[NEXT, HERE], SECOND, width=BAR, label="anticlockwise")
    plot.report("detailed balance", "yes" if run.is_reversible else "no")


def flows_by_state(plot: Plot, run: MarkovChain) -> None:
    """The stationary flow into and out of each state. Global balance makes the two equal."""
    arriving, leaving = _moving(run).sum(axis=0), _moving(run).sum(axis=1)
    plot.axes("At each state", x=(-0.6, 3.6), y=(0, 100), xticks=STATES, xlabel="state")
    plot.bars(HERE - OFFSET, arriving, DATA, width=BAR, alpha=0.85, label="in")
    plot.bars(HERE + OFFSET, leaving, DATA, width=BAR, alpha=0.35, label="out")
    plot.report("global balance", "yes" if np.allclose(arriving, leaving) else "no")


def _moving(chain: MarkovChain) -> Array:
    return POPULATION * chain.flows() * (1 - np.eye(4))


def trimmed_flows(plot: Plot, run: Mapping[str, Any], *, top: float = 0.5) -> None:
    """At each edge, the proposed flow each way, split into what is accepted and what is not."""
    proposed = run["target"][:, None] * run["proposal"]
    accepted = run["chain"].flows(run["target"])
    plot.axes(
        "Flows at the target", x=(-0.6, 3.6), y=(0, top), xticks=EDGES, xlabel="pair of states"
    )
    places, moves = np.r_[HERE - OFFSET, HERE + OFFSET], (np.r_[HERE, NEXT], np.r_[NEXT, HERE])
    plot.bars(places, accepted[moves], ACCEPTED, width=BAR, alpha=0.7, label="accepted")
    for place, low, high in zip(places, accepted[moves], proposed[moves], strict=True):
        sides = [place - BAR / 2, place + BAR / 2]
        plot.band(sides, low, high, REJECTED, alpha=0.55, label="rejected")
    plot.report("rejection rate", (proposed - accepted)[moves].sum(), digits=3)
    plot.count_outside(y=proposed[moves], what="bars")


def kernel_diagram(plot: Plot, run: Mapping[str, Any]) -> None:
    """The transition probabilities of `run["chain"]`, and its stationary law."""
    chain = run["chain"]
    law = chain.stationary()
    captions = [f"{chance:.0%}" for chance in law]
    four_states(plot, "The kernel, and its π", chain.matrix, filled=law, captions=captions)


def acceptance_rules(plot: Plot) -> None:
    """The acceptance probability against the ratio r, by the rules of Metropolis and of Barker."""
    plot.axes("Two rules", x=(0.02, 50), y=(0, 1.05), xlabel="ratio r", ylabel="α", log_x=True)
    ratios = np.geomspace(0.02, 50, 81)
    for rule, (name, colour) in RULE_STYLES.items():
        plot.line(ratios, RULES[rule][1](np.log(ratios)), colour, label=name)


def variance_curves(
    kernel: Callable[[float, str], MarkovChain], *, room: int, weights: Limits, top: float
) -> Callable[..., None]:
    """The asymptotic variance of the time in `room`, against the control `weight`.

    `kernel(weight, rule)` is the exact chain, and the run maps each rule to its draws.
    """
    grid, inside = np.geomspace(*weights, 50), room == HERE

    @cache
    def curves() -> dict[str, list[float]]:
        chains = {rule: [kernel(weight, rule) for weight in grid] for rule in RULE_STYLES}
        found = {rule: [c.asymptotic_variance(inside) for c in chains[rule]] for rule in chains}
        chances = [chain.stationary()[room] for chain in chains["metropolis"]]
        return found | {"independent": [p * (1 - p) for p in chances]}

    def panel(plot: Plot, run: Mapping[str, Array], weight: float) -> None:
        xlabel, x = f"f of state {room}", (0.9 * weights[0], 1.1 * weights[1])
        plot.axes("Asymptotic variance", x=x, y=(0, top), xlabel=xlabel, log_x=True)
        plot.line(grid, curves()["independent"], DATA, dashed=True, label="independent draws")
        for rule, (name, colour) in RULE_STYLES.items():
            visits = (run[rule] == room).astype(float)
            estimate, chain = len(visits) * mcse(visits) ** 2, kernel(weight, rule)
            plot.line(grid, curves()[rule], colour)
            plot.dots(weight, estimate, colour, size=10)
            plot.count_outside(y=[estimate], what="estimates")
            plot.report(f"{name}: time in state {room}", visits.mean(), chain.stationary()[room])
            plot.report(f"{name}: variance", estimate, chain.asymptotic_variance(inside))

    return panel
