"""Panels for the flows between four rooms in a ring, and for the rules that balance them."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import mcse
from mcmc_core.finite.markov import MarkovChain
from mcmc_core.samplers.metropolis import RULES
from mcmc_workbook.lab.colours import ACCEPTED, DATA, DRAWS, REJECTED, SECOND
from mcmc_workbook.lab.plot import Limits, Plot

from .chain_panels import ROOMS
from .state_diagram import four_rooms

CROWD = 1000
HERE, NEXT = np.arange(4), (np.arange(4) + 1) % 4
DOORS = {room: f"{room}⇄{(room + 1) % 4}" for room in range(4)}
BAR, OFFSET = 0.3, 0.17
RULE_STYLES = {"metropolis": ("Metropolis", DRAWS), "barker": ("Barker", SECOND)}


def flow_diagram(plot: Plot, run: MarkovChain) -> None:
    title, crowd = f"Flows in a crowd of {CROWD:,}", run.stationary()
    people = [f"holds {CROWD * chance:.0f}" for chance in crowd]
    four_rooms(
        plot, title, _moving(run), filled=crowd, captions=people, thickest=90, text="{:.0f}".format
    )
    plot.report("stationary law", ", ".join(f"{chance:.3f}" for chance in crowd))


def each_door(plot: Plot, run: MarkovChain) -> None:
    flows = _moving(run)
    plot.axes("Through each door", x=(-0.6, 3.6), y=(0, 100), xticks=DOORS, xlabel="door")
    plot.bars(HERE - OFFSET, flows[HERE, NEXT], DRAWS, width=BAR, label="clockwise")
    plot.bars(HERE + OFFSET, flows[NEXT, HERE], SECOND, width=BAR, label="anticlockwise")
    plot.report("every door balances", "yes" if run.is_reversible else "no")


def each_room(plot: Plot, run: MarkovChain) -> None:
    arriving, leaving = _moving(run).sum(axis=0), _moving(run).sum(axis=1)
    plot.axes("At each room", x=(-0.6, 3.6), y=(0, 100), xticks=ROOMS, xlabel="room")
    plot.bars(HERE - OFFSET, arriving, DATA, width=BAR, alpha=0.85, label="in")
    plot.bars(HERE + OFFSET, leaving, DATA, width=BAR, alpha=0.35, label="out")
    plot.report("every room balances", "yes" if np.allclose(arriving, leaving) else "no")


def _moving(chain: MarkovChain) -> Array:
    return CROWD * chain.flows() * (1 - np.eye(4))


def trimmed_flows(plot: Plot, run: Mapping[str, Any]) -> None:
    """At each door, the proposed flow each way, split into what is accepted and what is not."""
    proposed = CROWD * run["target"][:, None] * run["proposal"]
    accepted = CROWD * run["chain"].flows(run["target"])
    plot.axes("Flows at the target", x=(-0.6, 3.6), y=(0, 500), xticks=DOORS, xlabel="door")
    places, moves = np.r_[HERE - OFFSET, HERE + OFFSET], (np.r_[HERE, NEXT], np.r_[NEXT, HERE])
    plot.bars(places, accepted[moves], ACCEPTED, width=BAR, alpha=0.7, label="accepted")
    for place, low, high in zip(places, accepted[moves], proposed[moves], strict=True):
        sides = [place - BAR / 2, place + BAR / 2]
        plot.band(sides, low, high, REJECTED, alpha=0.55, label="rejected")
    plot.report("share rejected", (proposed - accepted)[moves].sum() / CROWD, digits=3)
    plot.count_outside(y=proposed[moves], what="bars")


def kernel_diagram(plot: Plot, run: Mapping[str, Any]) -> None:
    chain = run["chain"]
    law = chain.stationary()
    captions = [f"{chance:.0%}" for chance in law]
    four_rooms(
        plot, "The chain, and its stationary law", chain.matrix, filled=law, captions=captions
    )


def acceptance_rules(plot: Plot) -> None:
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
        xlabel, x = f"f of room {room}", (0.9 * weights[0], 1.1 * weights[1])
        plot.axes("Asymptotic variance", x=x, y=(0, top), xlabel=xlabel, log_x=True)
        plot.line(grid, curves()["independent"], DATA, dashed=True, label="independent draws")
        for rule, (name, colour) in RULE_STYLES.items():
            visits = (run[rule] == room).astype(float)
            estimate, chain = len(visits) * mcse(visits) ** 2, kernel(weight, rule)
            plot.line(grid, curves()[rule], colour)
            plot.dots(weight, estimate, colour, size=10)
            plot.count_outside(y=[estimate], what="estimates")
            plot.report(f"{name}: time in room {room}", visits.mean(), chain.stationary()[room])
            plot.report(f"{name}: variance", estimate, chain.asymptotic_variance(inside))

    return panel
