"""Lesson 01: averages, their errors, and importance weights."""

import math
from typing import Any

import numpy as np

from mcmc_core import models
from mcmc_core._util import special
from mcmc_core._util.types import Array
from mcmc_workbook.checkers import Verdict, check_function, check_number, check_setting

from ..catalogue import define

FLASHES = np.array([0.8, 1.9, 2.3, 3.1, 9.4])


@define(
    "01-two-raindrops",
    "Two raindrops",
    "write it",
    starter="""
    rng = np.random.default_rng(1)

    mean_distance = ...
    standard_error = ...
    """,
    hints=[
        "One pair of drops takes four uniform numbers, and gives one distance.",
        """`rng.random((100_000, 2))` has a row for each first drop. Make the second drops in the
        same way, and use Pythagoras on each row of the difference.""",
        r"""With the 100,000 distances in an array, the estimate is their mean. Its standard error
        is their standard deviation divided by $\sqrt{n}$.""",
    ],
    solution="""
    rng = np.random.default_rng(1)
    n = 100_000
    gaps = rng.random((n, 2)) - rng.random((n, 2))
    distances = np.sqrt((gaps**2).sum(axis=1))

    mean_distance = distances.mean()
    standard_error = distances.std(ddof=1) / np.sqrt(n)
    """,
    reasoning=r"""
    Simulate the story, compute the quantity each time, and average. The integral can be done by
    hand, with patience, and comes to $\big(2 + \sqrt 2 + 5 \ln(1 + \sqrt 2)\big)/15$. Make the
    stone an L shape and that work is wasted, while the simulation changes by a line or two.

    The standard deviation, about 0.25, says how much one distance differs from another. The
    standard error, about 0.0008, says how well you know their mean.
    """,
)
def raindrops(mean_distance: Any, standard_error: Any) -> Verdict:
    mean = (2 + math.sqrt(2) + 5 * math.asinh(1)) / 15
    n, variance = 100_000, 1 / 3 - mean**2
    error = math.sqrt(variance / n)
    slips = {
        "this is the mean squared distance, or the gap along one side only.": 1 / 3,
        "the square root is taken after averaging. Take it for each pair.": math.sqrt(1 / 3),
    }
    first = check_number(
        mean_distance, mean, tolerance=4.5 * error, mistakes=slips, name="mean_distance"
    )
    slips = {
        "the standard deviation is divided by n. Divide it by √n.": math.sqrt(variance) / n,
        "the variance is used in place of the standard deviation.": variance / math.sqrt(n),
    }
    if isinstance(standard_error, float) and math.isclose(standard_error**2, variance, rel_tol=0.1):
        slips = {"this is the spread of one distance. Divide it by √n.": standard_error}
    return first.then(
        check_number(
            standard_error, error, tolerance=0.05 * error, mistakes=slips, name="standard_error"
        )
    )


def _weighted_mean(values: Array, log_f: Array, log_q: Array) -> float:
    return float(special.softmax(log_f - log_q) @ values)


@define(
    "01-weighted-mean",
    "A weighted mean that depends on Z",
    "find the bug",
    starter="""
    def weighted_mean(values, log_f, log_q):
        weights = np.exp(log_f - log_q)
        return np.mean(weights * values)
    """,
    hints=[
        "Double f. What happens to the result, and what should happen?",
        "Divide by the total weight, not by the number of draws. Then try `np.exp(-2000)`.",
        """Once a constant cancels, you may choose it. Subtract the largest log weight from them
        all before calling `np.exp`.""",
    ],
    solution="""
    def weighted_mean(values, log_f, log_q):
        log_weights = log_f - log_q
        weights = np.exp(log_weights - log_weights.max())
        return np.sum(weights * values) / np.sum(weights)
    """,
    reasoning=r"""
    The mean of $w\,g$ estimates $Z \cdot \mathrm{E}\,g(X)$, which is right only if $Z = 1$.
    Dividing by the total weight cancels $Z$.

    On paper that is the end of it. But a computer rounds $e^{-2000}$ to 0, and the answer becomes
    0/0. After subtracting the largest log weight, the heaviest draw has weight exactly 1, and any
    weight that still rounds to 0 was too small to matter.
    """,
)
def any_constant(weighted_mean: Any) -> Verdict:
    x = np.linspace(-3, 4, 8)

    def check(*constants: float) -> Verdict:
        log_q = -(x**2) / 8
        cases = [
            {"values": values, "log_f": constant - (x - 1) ** 2 / 2, "log_q": log_q}
            for constant in constants
            for values in (x, x**2)
        ]
        slips = {
            "the sum is divided by the number of draws, so Z does not cancel.": (
                lambda g, f, q: np.mean(np.exp(f - q) * g)
            ),
            "the sum is divided by the number of draws. Divide by the total weight.": (
                lambda g, f, q: np.mean(np.exp(f - q - np.max(f - q)) * g)
            ),
            "the weights are upside down. They are f / q.": lambda g, f, q: _weighted_mean(g, q, f),
            "q is left out of the weights.": lambda g, f, q: _weighted_mean(g, f, 0 * q),
        }
        return check_function(weighted_mean, _weighted_mean, cases, mistakes=slips)

    if not (moderate := check(0, 3)):
        return moderate
    if extreme := check(0, 3, -2000, 2000):
        return extreme
    return Verdict(
        False,
        "Your function is right when log f is of moderate size, but not when 2000 is added to it "
        "or taken away. What does `np.exp` make of such numbers?",
    )


def _draws_saved(shift: float) -> float:
    """The variance of the plain estimate of P(X > 4), over that from N(shift, 1) with weights."""
    p = special.ndtr(-4)
    return float(p * (1 - p) / (math.exp(shift**2) * special.ndtr(-4 - shift) - p**2))


@define(
    "01-rare-event",
    "A rare event",
    "tune it",
    starter="""
    shift = 0

    x = np.random.default_rng(1).normal(shift, 1, size=10_000)
    weights = models.normal().pdf(x) / models.normal(shift).pdf(x)
    print(mc.estimate_mean(weights * (x > 4)), f"exact: {models.normal().sf(4):.5g}")
    """,
    hints=[
        "Only draws above 4 add anything. What proportion of yours get there?",
        """Try shifts of 2, 4 and 6, and compare the standard errors. Then look more finely near
        the best.""",
        "Given that X exceeds 4, where does it typically lie? Centre the proposal there.",
    ],
    solution="""
    shift = 4.1
    """,
    reasoning=r"""
    Nearly all of the probability beyond 4 lies between 4 and 5, so that is where the draws should
    go. With a shift near 4, about half of them count, and the variance falls some 7,000-fold.
    Shift much further and the draws land where the target has next to nothing, while the few
    that fall near 4 get all the weight.

    So weights are more than a repair for the wrong distribution. For one particular expectation,
    a well-chosen proposal can beat draws from the target itself.
    """,
)
def rare_event(shift: Any) -> Verdict:
    return check_setting(
        shift,
        _draws_saved,
        grid=np.linspace(0, 8, 81),
        at_least=0.9,
        name="shift",
        measure="relative efficiency",
        too_small="Too few of the draws get past 4.",
        too_large="Most draws overshoot, to where the weights are tiny.",
    )


@define(
    "01-lighthouse",
    "Find the lighthouse",
    "write it",
    starter="""
    flashes = np.array([0.8, 1.9, 2.3, 3.1, 9.4])

    posterior_mean = ...
    beyond_three = ...
    """,
    hints=[
        "Draw values of θ from the prior. What is the weight f / q then?",
        """The weight of a θ is its likelihood: the product of five Cauchy densities, one for each
        flash. `flashes - theta[:, None]` has a row for each θ.""",
        """Scale the weights to sum to 1. The mean is then `weights @ theta`, and a probability is
        the mean of a condition: `weights @ (theta > 3)`. 100,000 draws are plenty.""",
    ],
    solution="""
    flashes = np.array([0.8, 1.9, 2.3, 3.1, 9.4])
    theta = np.random.default_rng(1).uniform(0, 10, size=100_000)
    likelihood = np.prod(1 / (1 + (flashes - theta[:, None]) ** 2), axis=1)
    weights = likelihood / likelihood.sum()

    posterior_mean = weights @ theta
    beyond_three = weights @ (theta > 3)
    """,
    reasoning=r"""
    With the prior as the proposal, $w = f/q$ is the likelihood, and its constant factors cancel.

    The average of the flashes is 3.5, dragged out by the one at 9.4; as lab 5 showed, it is no
    better a guide than a single flash. The posterior knows that wild flashes happen, and gives that
    one little say. Monte Carlo has no trouble here, because we average values of $\theta$, which
    lie between 0 and 10, and not Cauchy draws.
    """,
)
def lighthouse(posterior_mean: Any, beyond_three: Any) -> Verdict:
    def log_f(theta: float) -> float:
        return -sum(math.log1p((x - theta) ** 2) for x in FLASHES.tolist())

    posterior = models.by_quadrature(log_f, 0, 10)
    summed = models.by_quadrature(lambda t: math.log(np.sum(1 / (1 + (FLASHES - t) ** 2))), 0, 10)
    slips = {
        "this is the prior mean. The weights have not been used.": 5.0,
        "this is the average of the flashes, which the wild one drags away.": FLASHES.mean(),
        "the five densities are added. Independent flashes multiply.": summed.mean(),
    }
    first = check_number(
        posterior_mean, posterior.mean(), tolerance=0.02, mistakes=slips, name="posterior_mean"
    )
    slips = {
        "this is the prior probability. Add up the weights of those draws.": 0.7,
        "this is the probability that θ is below 3.": posterior.cdf(3),
    }
    return first.then(
        check_number(
            beyond_three, 1 - posterior.cdf(3), tolerance=0.02, mistakes=slips, name="beyond_three"
        )
    )
