"""Lesson 10: from a model on paper to a log posterior, and from draws to an answer."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mcmc_core._util import laws, special
from mcmc_core._util.types import Array
from mcmc_core.models.challenger import MILD, oring_posterior
from mcmc_core.models.datasets import pumps
from mcmc_workbook.checkers import Verdict, check_number

from ..catalogue import define
from ..shared._log_densities import LogPosterior, check_log_density
from ..shared.laws import NegativeBinomial

DATA = {"x": np.array([-2.0, -1, 0, 0.5, 2.5]), "y": np.array([1.2, 2.9, 3.1, 9.4, 6.3])}
# Each differs from the first in one parameter, so that a verdict can say which is at fault.
LINES = [
    {"alpha": alpha, "beta": beta, "sigma": sigma, **DATA}
    for alpha, beta, sigma in [(4, 1, 2.0), (2.5, 1, 2.0), (4, -0.5, 2.0), (4, 1, 0.7), (1, 2, 5.0)]
]
PUMP_LINES = [
    {"level": level, "slope": slope, "shape": shape}
    for level, slope, shape in [(-1, 0, 2.0), (0.3, 0, 2.0), (-1, -0.6, 2.0), (-1, 0, 0.7)]
]


def _line(
    alpha: float,
    beta: float,
    sigma: float,
    x: Array,
    y: Array,
    *,
    of_miss: Callable[[Array], Array] = lambda z: -(z**2) / 2,
    log_sigmas: int | None = None,  # how often log σ is taken away; by rights, once for each point
    priors: float = 1,  # how often the prior is counted
) -> float:
    misses = (y - alpha - beta * x) / sigma
    count = len(y) if log_sigmas is None else log_sigmas
    log_prior = -((alpha / 10) ** 2) / 2 - (beta / 10) ** 2 / 2 - sigma / 5
    return float(of_miss(misses).sum() - count * math.log(sigma) + priors * log_prior)


@define(
    "10-once-or-each",
    "Once, or once for each point?",
    "find the bug",
    starter="""
    def line_density(alpha, beta, sigma, x, y):
        misses = (y - alpha - beta * x) / sigma
        log_prior = -((alpha / 10) ** 2) / 2 - (beta / 10) ** 2 / 2 - sigma / 5
        return np.sum(-(misses**2) / 2 + log_prior) - np.log(sigma)
    """,
    hints=[
        """Write the posterior as a product, for three points. How many factors come from the prior,
        and how many from the likelihood?""",
        r"""Each point's normal density has its own factor $1/\sigma$. Whatever stands inside
        `np.sum` is counted once for each point.""",
    ],
    solution="""
    def line_density(alpha, beta, sigma, x, y):
        misses = (y - alpha - beta * x) / sigma
        log_prior = -((alpha / 10) ** 2) / 2 - (beta / 10) ** 2 / 2 - sigma / 5
        return np.sum(-(misses**2) / 2 - np.log(sigma)) + log_prior
    """,
    reasoning=r"""
    NumPy adds a number to every element of an array without a murmur, so one misplaced bracket
    counts the prior $n$ times, and more data can then never overrule it. Keeping `log_likelihood`
    and `log_prior` on lines of their own, as the template does, makes the slip hard to make.
    """,
)
def once_or_each(line_density: LogPosterior) -> Verdict:
    n = len(DATA["y"])
    slips: dict[str, LogPosterior] = {
        "the prior is counted once for each point.": partial(_line, priors=n),
        "log σ is counted once, but each point has its own 1/σ.": partial(_line, log_sigmas=1),
        "the prior is counted for each point, and log σ only once.": partial(
            _line, priors=n, log_sigmas=1
        ),
    }
    return check_log_density(line_density, _line, LINES, slips)


@define(
    "10-heavy-tails",
    "A line that shrugs off a typo",
    "write it",
    starter="""
    def robust_density(alpha, beta, sigma, x, y):
        # Return the log likelihood plus the log prior.
        ...
    """,
    hints=[
        """Start from your answer to the last exercise. Only one term changes.""",
        """The log of the power is `-2.5 * np.log(1 + misses**2 / 4)`, and each point still pays
        `np.log(sigma)`.""",
    ],
    solution="""
    def robust_density(alpha, beta, sigma, x, y):
        misses = (y - alpha - beta * x) / sigma
        log_likelihood = np.sum(-2.5 * np.log(1 + misses**2 / 4) - np.log(sigma))
        log_prior = -((alpha / 10) ** 2) / 2 - (beta / 10) ** 2 / 2 - sigma / 5
        return log_likelihood + log_prior
    """,
    reasoning=r"""
    A residual of $10\sigma$ costs 50 under the normal, and only 8 under this law, so the line can
    afford to ignore it. This is **robust regression**. Put the same likelihood into the template,
    run its cell, and drag the point in lab 4 again: the slope now hardly moves. (The exact row
    stays with the normal model.) Nothing about the sampler had to change.
    """,
)
def heavy_tails(robust_density: LogPosterior) -> Verdict:
    robust = partial(_line, of_miss=laws.StudentT(4).logpdf)
    slips: dict[str, LogPosterior] = {
        "the misses are still normal.": _line,
        "each point's factor 1/σ is missing.": partial(robust, log_sigmas=0),
        "log σ is counted once, but each point has its own 1/σ.": partial(robust, log_sigmas=1),
        "the prior is missing.": partial(robust, priors=0),
        "the prior is counted once for each point.": partial(robust, priors=len(DATA["y"])),
    }
    return check_log_density(robust_density, robust, LINES, slips)


def _even_odds(share: float) -> float:
    """The temperature at which the log odds of damage are negative with this probability."""

    def chance(temperature: float) -> float:
        return float(oring_posterior(temperature).marginals[0].cdf(0))

    low, high = 50.0, 75.0
    while high - low > 0.1:  # each chance costs a quadrature, so finish by interpolation
        middle = (low + high) / 2
        low, high = (middle, high) if chance(middle) < share else (low, middle)
    return float(np.interp(share, [chance(low), chance(high)], [low, high]))


@define(
    "10-even-odds",
    "The template, on real data",
    "work it out",
    starter="""
    temperature, damaged = models.orings().temperature, models.orings().damaged

    median = ...
    tenth = ...
    """,
    hints=[
        """A flight with log odds `z` has the log likelihood `damaged * z - np.logaddexp(0, z)`.
        Neither parameter needs a bound.""",
        """The log odds are zero at `70 - a / b`. Work that out for every draw, and only then take
        the quantiles.""",
    ],
    solution="""
    temperature, damaged = models.orings().temperature, models.orings().damaged


    def damage_density(a, b):
        z = a + b * (temperature - 70)
        return np.sum(damaged * z - np.logaddexp(0, z)) - (a / 5) ** 2 / 2 - b**2 / 2


    damage = mc.sample(damage_density, start={"a": 0, "b": 0}, seed=1)
    median, tenth = np.quantile(70 - damage["a"] / damage["b"], [0.5, 0.1])
    """,
    reasoning="""
    To learn about any function of the parameters, apply it to each draw. That keeps the correlation
    between them, which is lost if you summarise each first and combine the summaries. Quantiles
    suit a ratio better than a mean does, since a draw of `b` near zero throws it far out.
    """,
)
def even_odds(median: float, tenth: float) -> Verdict:
    exact = _even_odds(0.5)
    slips = {
        "that is measured from 70 °F, so add the 70 back.": exact - MILD,
        "the sign is wrong: a + b(T − 70) is zero at T = 70 − a/b.": 2 * MILD - exact,
    }
    first = check_number(median, exact, tolerance=0.7, mistakes=slips, name="median")
    if not first:
        return first
    slips = {"that is the 90% quantile.": _even_odds(0.9)}
    return first.then(
        check_number(tenth, _even_odds(0.1), tolerance=0.7, mistakes=slips, name="tenth")
    )


def _pumps_by_use(level: float, slope: float, shape: float, jacobian: int = 0) -> float:
    y, t = pumps().failures, pumps().thousand_hours
    chance = special.expit(math.log(shape) - level - slope * np.log(t / 10) - np.log(t))
    log_prior = -(level**2) / 8 - slope**2 / 2 - shape / 5 + jacobian * math.log(shape)
    return float(NegativeBinomial(shape, chance).logpmf(y).sum() + log_prior)


@define(
    "10-pumps-by-use",
    "A regression for counts",
    "write it",
    starter="""
    counts, running = models.pumps().failures, models.pumps().thousand_hours


    def pumps_by_use(level, slope, shape):
        # Return the log likelihood plus the log prior.
        ...
    """,
    hints=[
        """The mean count is the rate times the running time:
        `np.exp(level + slope * np.log(running / 10)) * running`.""",
        """Lab 7's `negative_binomial` gives the log likelihood. You are not changing the scale of
        the shape yourself, so do you owe a Jacobian?""",
    ],
    solution="""
    counts, running = models.pumps().failures, models.pumps().thousand_hours


    def pumps_by_use(level, slope, shape):
        means = np.exp(level + slope * np.log(running / 10)) * running
        terms = np.array([math.lgamma(count + shape) for count in counts])
        terms += shape * np.log(shape) - math.lgamma(shape)
        terms += counts * np.log(means) - (counts + shape) * np.log(shape + means)
        return terms.sum() - level**2 / 8 - slope**2 / 2 - shape / 5
    """,
    reasoning="""
    Fit it with `start={"level": 0, "slope": 0, "shape": 1}` and `bounds={"shape": (0, None)}`. The
    slope is about −0.6, and nearly all of its posterior lies below zero: a pump that ran ten times
    as long has about a quarter of the rate. That is an association, and no proof that running a
    pump does it good.
    """,
)
def counts_regression(pumps_by_use: LogPosterior) -> Verdict:
    slips = {
        "you added a Jacobian, which mc.sample would add again.": partial(_pumps_by_use, jacobian=1)
    }
    return check_log_density(pumps_by_use, _pumps_by_use, PUMP_LINES, slips)
