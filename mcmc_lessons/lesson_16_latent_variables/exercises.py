"""Lesson 16: a truncated normal, a mixture's labels, and censored lifetimes."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from mcmc_core import models
from mcmc_core._util import special
from mcmc_core._util.types import Seed
from mcmc_workbook.checkers import Verdict, check_function, check_sampler, check_step

from ..catalogue import define

LABELS = [
    {"y": 0.5, "mu_1": -1.0, "mu_2": 2.0, "weight": 0.2},
    {"y": 1.0, "mu_1": 0.0, "mu_2": 3.0, "weight": 0.7},
    {"y": 60.0, "mu_1": 0.01, "mu_2": 0.0, "weight": 0.5},
]


def _positive(mean: float) -> models.Target:
    return models.by_quadrature(lambda z: -((z - mean) ** 2) / 2, 0, 9)


@define(
    "16-truncated",
    "A truncated normal",
    "write it",
    starter="""
    bell = models.normal()  # It has cdf and ppf, which take arrays.


    def sample(size, rng):
        # Return `size` independent draws.
        ...
    """,
    hints=[
        r"""Write $z = -2 + e$, where $e$ is standard normal. Which values of $e$ make $z$ positive,
        and which values of $\Phi(e)$ do they have?""",
        r"""$\Phi(e)$ is uniform between $\Phi(2)$ and 1. Draw that, and undo $\Phi$ with `ppf`.""",
    ],
    solution="""
    bell = models.normal()


    def sample(size, rng):
        u = rng.uniform(bell.cdf(2), 1, size)
        return -2 + bell.ppf(u)
    """,
    reasoning="""
    Drawing normals until one is positive is also right, but here it discards 98% of them, and at a
    mean of −6 it needs a billion tries for each draw. The inverse CDF needs one uniform.
    """,
    without=["truncated_normal"],
)
def own_truncated(sample: Any, seed: Seed) -> Verdict:
    slips = {"the mean before truncation is −2, and not 0.": _positive(0)}
    return check_sampler(sample, _positive(-2), seed, mistakes=slips)


def _first_label(y: float, mu_1: float, mu_2: float, weight: float, prior: float = 1) -> float:
    log_odds = ((y - mu_2) ** 2 - (y - mu_1) ** 2) / 2 + prior * math.log(weight / (1 - weight))
    return float(special.expit(log_odds))


@define(
    "16-labels",
    "Whose point is it?",
    "find the bug",
    starter="""
    def chance_of_first(y, mu_1, mu_2, weight):
        first = np.exp(-((y - mu_1) ** 2) / 2)
        second = np.exp(-((y - mu_2) ** 2) / 2)
        return first / (first + second)
    """,
    hints=[
        """This is Bayes' rule for one label. The code has the likelihoods: where is the prior?""",
        """For a point far from both means, both likelihoods round to zero. Work with the log of
        their ratio, and add the log of the prior odds.""",
    ],
    solution="""
    def chance_of_first(y, mu_1, mu_2, weight):
        log_odds = ((y - mu_2) ** 2 - (y - mu_1) ** 2) / 2 + np.log(weight / (1 - weight))
        return 1 / (1 + np.exp(-log_odds))
    """,
    reasoning="""
    The weight is the label's prior probability. It cancelled in lab 4 only because it was a half.
    A single outlier is enough to make 0/0 of the first version, and the NaN then spreads to the
    means.
    """,
)
def own_labels(chance_of_first: Callable[..., object]) -> Verdict:
    slips = {
        "the weights are left out.": partial(_first_label, prior=0),
        "the weight is given to the second component.": partial(_first_label, prior=-1),
    }
    return check_function(chance_of_first, _first_label, LABELS, mistakes=slips)


@define(
    "16-censored",
    "Bulbs that are still burning",
    "write it",
    starter="""
    def step(rate, rng):
        # Draw the three missing lifetimes, and return a new rate given all eight.
        ...
    """,
    hints=[
        """The exponential distribution has no memory: a bulb that has lasted 6 years has as long
        to live as a new one.""",
        """Given all eight lifetimes, the rate is Gamma(2 + 8, 1 + their sum). NumPy's
        `exponential` and `gamma` both take a scale, which is one over the rate.""",
    ],
    solution="""
    def step(rate, rng):
        missing = 6 + rng.exponential(1 / rate, size=3)
        return rng.gamma(2 + 8, 1 / (1 + 12 + missing.sum()))
    """,
    reasoning="""
    This model is simple enough to check by hand. Each survivor contributes $e^{-6\\lambda}$ to the
    likelihood, so the posterior is Gamma(7, 31). The same two steps work for censored data from
    any distribution that you can truncate, where no such formula exists.
    """,
)
def own_censored(step: Any, seed: Seed) -> Verdict:
    slips = {
        "the survivors are counted as if they had failed at 6 years.": models.gamma(10, 31),
        "the 6 years that each survivor has already lasted are left out.": models.gamma(7, 13),
    }
    return check_step(step, models.gamma(7, 31), seed, mistakes=slips, method="gibbs")
