"""Lesson 13: swaps, what heat does to the modes, and the evidence."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array
from mcmc_workbook.checkers import Verdict, check_function, check_number

from ..catalogue import define

SWAPS = [
    {"log_f_cold": -1.0, "log_f_hot": -5.0, "T_cold": 1.0, "T_hot": 2.0},
    {"log_f_cold": -7.0, "log_f_hot": -3.0, "T_cold": 1.0, "T_hot": 4.0},
    {"log_f_cold": -2000.0, "log_f_hot": -2006.0, "T_cold": 3.0, "T_hot": 9.0},
]


def _chance(factor: Callable[[float, float], float], cap: float = 0) -> Callable[..., float]:
    """The chance of a swap, if `factor` of the two temperatures multiplies the gain in log f."""
    return lambda cold, hot, *temperatures: math.exp(min(factor(*temperatures) * (hot - cold), cap))


@define(
    "13-swap",
    "The chance of a swap",
    "write it",
    starter="""
    def swap_chance(log_f_cold, log_f_hot, T_cold, T_hot):
        # Return a probability.
        ...
    """,
    hints=[
        r"""Write down the log of the joint density before the swap, and after it. Each rung
        contributes $\log f$ of its state, divided by its own $T$.""",
        """Subtract before from after, and only then take the exponential. As a check, a swap that
        gives the cold rung the likelier state should be certain.""",
    ],
    solution="""
    def swap_chance(log_f_cold, log_f_hot, T_cold, T_hot):
        log_ratio = (1 / T_cold - 1 / T_hot) * (log_f_hot - log_f_cold)
        return math.exp(min(log_ratio, 0))
    """,
    reasoning=r"""
    Only a difference of $\log f$ appears, so the unknown constant of every rung cancels. Both
    values were computed when the rungs last moved, so a swap costs no evaluation at all.
    """,
)
def own_swap(swap_chance: Callable[..., object]) -> Verdict:
    def gap(cold: float, hot: float) -> float:
        return 1 / cold - 1 / hot

    slips = {
        "the sign is reversed, which sends the likelier state up the ladder.": _chance(
            lambda cold, hot: -gap(cold, hot)
        ),
        "that uses the gap in T, where the gap in 1/T is needed.": _chance(
            lambda cold, hot: hot - cold
        ),
        "only the cold rung's gain is counted, and not the hot rung's loss.": _chance(
            lambda cold, hot: 1 / cold
        ),
        "that is the ratio r. A probability is at most 1.": _chance(gap, math.inf),
    }
    return check_function(swap_chance, _chance(gap), SWAPS, mistakes=slips)


def _narrow_share(dim: int, power: float = 1 - 1 / 4, odds: float = 9 ** (1 / 4)) -> float:
    return float(special.expit(math.log(odds) + dim * power * math.log(0.5)))


@define(
    "13-lost-mode",
    "The mode that melts away",
    "work it out",
    starter="""
    in_one = ...
    in_ten = ...
    """,
    hints=[
        r"""Mass is height times width. A mode with mass $p$ and standard deviation $\sigma$ has a
        height proportional to $p / \sigma^d$, and covers a volume proportional to $\sigma^d$.""",
        r"""Heat raises the height to the power $1/T$, and stretches both modes alike. So the mass
        is proportional to $(p / \sigma^d)^{1/T} \sigma^d$. Divide by the sum for both modes.""",
    ],
    solution="""
    def narrow_share(d):
        narrow, wide = (0.9 / 0.5**d) ** (1 / 4) * 0.5**d, 0.1 ** (1 / 4)
        return narrow / (narrow + wide)


    in_one, in_ten = narrow_share(1), narrow_share(10)
    """,
    reasoning="""
    In ten dimensions, the mode that holds 90% of the target holds 1% of the hot rung. In thirty it
    would hold three parts in ten million. The hot rung would never find it, and so would never hand
    it down, while every swap rate looked healthy. Tempering crosses valleys, but it does not find
    needles.
    """,
)
def lost_mode(in_one: float, in_ten: float) -> Verdict:
    def check(answer: float, dim: int, name: str) -> Verdict:
        slips = {
            "that heats the two masses, and leaves out the widths.": _narrow_share(dim, power=0),
            "that compares the heights of the peaks, and not their masses.": _narrow_share(
                dim, power=-1 / 4
            ),
            "that is the probability of the wide mode.": 1 - _narrow_share(dim),
        }
        return check_number(answer, _narrow_share(dim), tolerance=0.001, mistakes=slips, name=name)

    first = check(in_one, 1, "in_one")
    return check(in_ten, 10, "in_ten") if first else first


def _swapped(x: Array, heated: Array, beta: Array, u: float, keeps: str = "right") -> Array:
    log_f = heated / beta
    if math.log(u) >= (beta[0] - beta[1]) * (log_f[1] - log_f[0]):
        return np.array([x, heated])
    kept = {"right": beta * log_f[::-1], "old": heated, "raw": log_f[::-1], "moved": heated[::-1]}
    return np.array([x[::-1], kept[keeps]])


@define(
    "13-luggage",
    "A swap that keeps the wrong density",
    "find the bug",
    starter="""
    def offer_swap(x, heated, beta, u):
        log_f = heated / beta
        if np.log(u) < (beta[0] - beta[1]) * (log_f[1] - log_f[0]):
            return x[::-1], heated[::-1]
        return x, heated
    """,
    hints=[
        """After a swap, is `heated[0]` still `beta[0]` times the log density at `x[0]`?""",
        """A state takes its `log_f` with it. The temperature stays with the rung.""",
    ],
    solution="""
    def offer_swap(x, heated, beta, u):
        log_f = heated / beta
        if np.log(u) < (beta[0] - beta[1]) * (log_f[1] - log_f[0]):
            return x[::-1], beta * log_f[::-1]
        return x, heated
    """,
    reasoning=r"""
    The starter sent each state off with a value that belonged to its old temperature. The rung's
    next Metropolis step then compared its candidate with the wrong number. It is safer to remember
    only the unheated $\log f$, and to multiply by $\beta$ at the moment of use.
    """,
)
def luggage(offer_swap: Callable[..., object]) -> Verdict:
    x, beta = np.array([1.0, 2.0]), np.array([0.5, 0.125])
    cases = [
        {"x": each, "heated": -beta * each**2, "beta": beta, "u": u}
        for each, u in [(x, 0.2), (x, 0.5), (x[::-1], 0.9)]
    ]
    slips = {
        "the remembered values stay behind, while the states move.": "old",
        "the remembered values are not heated to their new rungs.": "raw",
        "each remembered value keeps the temperature of its old rung.": "moved",
    }
    mistakes = {cause: partial(_swapped, keeps=keeps) for cause, keeps in slips.items()}
    return check_function(offer_swap, _swapped, cases, mistakes=mistakes)


def _log_evidence(
    betas: Array, log_likelihoods: Array, whole: bool = False, mean: str = "of weights"
) -> float:
    log_weights = (betas[1:] if whole else np.diff(betas))[:, None] * log_likelihoods
    if mean == "of logs":
        return float(log_weights.mean(axis=1).sum())
    count = 1 if mean == "none" else log_weights.shape[1]
    return float(np.sum(special.logsumexp(log_weights, axis=1) - math.log(count)))


@define(
    "13-evidence",
    "Add up the evidence",
    "write it",
    starter="""
    def log_evidence(betas, log_likelihoods):
        # Return one number.
        ...
    """,
    hints=[
        r"""Each stage contributes the log of its mean weight, and a weight is $L$ to the power of
        the *rise* in $\beta$.""",
        """Subtract the largest log weight before you take exponentials, and add it back after you
        take the log. `np.logaddexp.reduce` does that for a sum.""",
    ],
    solution="""
    def log_evidence(betas, log_likelihoods):
        total = 0
        for rise, row in zip(np.diff(betas), log_likelihoods, strict=True):
            log_weights = rise * row
            peak = log_weights.max()
            total += peak + np.log(np.mean(np.exp(log_weights - peak)))
        return total
    """,
    reasoning=r"""
    The rows need not come from a population. The rungs of parallel tempering will do, if they heat
    only the likelihood, and the same sum is then called the *stepping-stone* estimator.
    """,
)
def own_evidence(log_evidence: Callable[..., object]) -> Verdict:
    betas = np.array([0, 0.1, 0.4, 1])
    rows = -np.array([[9.0, 30, 4, 16], [3, 8, 5, 12], [2, 4, 3, 6]])
    cases = [
        {"betas": np.array([0.0, 1.0]), "log_likelihoods": rows[:1]},
        {"betas": betas, "log_likelihoods": rows},
        {"betas": betas, "log_likelihoods": rows - 50_000},
    ]
    slips = {
        "each weight uses the whole of β, and not its rise.": partial(_log_evidence, whole=True),
        "that is the mean of the log weights, and not the log of their mean.": partial(
            _log_evidence, mean="of logs"
        ),
        "the weights are summed, and should be averaged.": partial(_log_evidence, mean="none"),
    }
    return check_function(log_evidence, _log_evidence, cases, mistakes=slips)
