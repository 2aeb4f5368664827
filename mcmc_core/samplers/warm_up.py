"""Tune a kernel's step and its mass matrix, then freeze them. The chains pool what they learn."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._util.streams import streams
from .._util.types import Array, Seed
from .driver import Info, Kernel, State, step_each
from .leapfrog import Hamiltonian

# Where the stages end, as shares of the warm-up. The first only finds the mass of the target,
# the next three each estimate its shape, and the last two settle the step.
STAGES = (0.0, 0.06, 0.16, 0.33, 0.63, 0.8, 1.0)
SHAPING, SETTLING = (1, 2, 3), 5
ROUGH, BACK_OFF = 8.0, 0.85  # an error in energy, and what it does to the step


class Tuned(NamedTuple):
    hamiltonian: Hamiltonian
    step_size: float
    positions: Array  # (chain, coordinate): where to go on from
    step_sizes: Array  # the one in use at each step of the warm-up
    averages: dict[str, float]  # of each statistic, in the last stage


class DualAveraging:
    """Nesterov's scheme, as Hoffman and Gelman use it, on the log of the step size.

    The step answers to the sum of all past misses. It never stops wavering, but its average does.
    """

    def __init__(self, step_size: float, acceptance: float) -> None:
        self.acceptance, self.count, self.missed = acceptance, 0, 0.0
        self.anchor = self.latest = self.average = math.log(step_size)

    def update(self, acceptance: float) -> None:
        self.count += 1
        self.missed += acceptance - self.acceptance  # above 0: be bolder
        self.latest = self.anchor + 8 * self.missed * math.sqrt(self.count) / (self.count + 10)
        self.average += (self.latest - self.average) / self.count**0.75


def warm_up(
    family: Callable[[Hamiltonian, float], Kernel[State, Info]],
    hamiltonian: Hamiltonian,
    *,
    starts: Array,
    steps: int,
    acceptance: float = 0.8,
    dense: bool = True,
    cautious: bool = False,
    seed: Seed = None,
    on_step: Callable[[], None] = lambda: None,
) -> Tuned:
    """Find the mass matrix and step at which `family(hamiltonian, step_size)` accepts as asked.

    If `cautious`, the last stage is a rehearsal at a fixed step, which is shortened whenever a
    path's energy goes far astray. Such paths give warning of divergences too rare to be seen.
    A step that is already short is left alone: there a shorter one would only hide a funnel.
    """
    rngs, positions = streams(seed, len(starts)), list(starts)
    usual = len(starts[0]) ** -0.25  # a safe step in a round bowl
    tuner, step_sizes = DualAveraging(usual, acceptance), []
    for stage, (begin, end) in enumerate(pairwise(round(share * steps) for share in STAGES)):
        rehearsing, visited, seen = cautious and stage == SETTLING, [], []
        with np.errstate(all="ignore"):
            states = [family(hamiltonian, 1.0).start(position) for position in positions]
        for _ in range(begin, end):
            step_sizes.append(math.exp(tuner.average if rehearsing else tuner.latest))
            states, infos = step_each(family(hamiltonian, step_sizes[-1]), states, rngs)
            stats = [info.stats() for info in infos]
            if not rehearsing:
                tuner.update(sum(map(_score, stats)) / len(stats))
            elif step_sizes[-1] > usual / 2 and any(map(_is_rough, stats)):
                tuner.average += math.log(BACK_OFF)
            visited.append(positions := [state.position for state in states])
            seen += stats
            on_step()
        if stage in SHAPING and len(visited) > 2:
            hamiltonian = Hamiltonian(
                hamiltonian.density, reshaped(hamiltonian.root, np.array(visited), dense)
            )
            tuner = DualAveraging(math.exp(tuner.average), acceptance)
    averages = {name: sum(one[name] for one in seen) / len(seen) for name in seen[0]}
    step_size = math.exp(tuner.average)
    return Tuned(hamiltonian, step_size, np.array(positions), np.array(step_sizes), averages)


def _score(stats: dict[str, float]) -> float:
    """The acceptance rate. But no step is short enough to avoid a wall, so that is let off."""
    if stats.get("met_wall"):
        return (1 - 0.5 / stats["n_steps"]) * math.exp(-max(stats["max_energy_error"], 0))
    return stats["acceptance_rate"]


def _is_rough(stats: dict[str, float]) -> bool:
    return abs(stats.get("max_energy_error", 0)) > ROUGH


def reshaped(root: Array, visited: Array, dense: bool) -> Array:
    """A root of the covariance within chains, from points shaped (step, chain, coordinate).

    It is estimated along the present axes or the parameters' own, whichever leave less to
    correlation. What correlation remains is shrunk by the share of it that could be noise.
    """
    gaps = (visited - visited.mean(axis=0)).reshape(-1, len(root))
    own = np.diag(np.linalg.norm(root, axis=1))
    candidates = []
    for axes in (root, own) if dense else (own,):
        whitened = np.linalg.solve(axes, gaps.T)
        # A thousandth of the old variance keeps a window without a move from giving zero.
        widths = np.sqrt(np.mean(whitened**2, axis=1) + 1e-3)
        log_volume = np.linalg.slogdet(axes)[1] + np.log(widths).sum()
        candidates.append((log_volume, axes * widths, whitened / widths[:, None]))
    _, axes, standard = min(candidates, key=lambda candidate: candidate[0])
    if not dense:
        return axes
    correlation = standard @ standard.T / len(gaps)
    np.fill_diagonal(correlation, 0)
    noise = 2 * len(root) * (len(root) - 1) / len(gaps)  # a product takes two draws to renew
    trusted = 1 - noise / total if (total := np.sum(correlation**2)) > noise else 0.0
    return axes @ np.linalg.cholesky(np.eye(len(root)) + trusted * correlation)
