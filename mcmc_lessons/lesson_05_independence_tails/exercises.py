"""Lesson 05: independence chains and the tails of their proposals."""

import math
from typing import Any

import numpy as np

from mcmc_core import models
from mcmc_core._util import checks, laws
from mcmc_core._util.types import Law, Seed
from mcmc_workbook.checkers import Verdict, check_setting, check_step

from ..catalogue import define
from .independence_mixing import IndependenceMixing


def _check_candidates(step: Any, target: Law, proposal: Law, seed: Seed, **options: Any) -> Verdict:
    """A valid step that accepts as often as one with candidates from `proposal` does."""
    rate = IndependenceMixing(target, proposal, 0, float(target.ppf(1 - 1e-5))).acceptance_rate
    kernel = check_step(step, target, seed, method="metropolis", **options)
    if not kernel:
        return kernel
    if check_step(step, target, seed, acceptance=(rate - 0.005, rate + 0.005)):
        return kernel
    message = (
        "Your step keeps the target, but its candidates are not those of the task, which would "
        f"be accepted {rate:.0%} of the time. Draw each one afresh, whatever the state."
    )
    return Verdict(False, message, kernel.plot)


@define(
    "05-beta",
    "A beta from uniform candidates",
    "write it",
    starter="""
    def step(x, rng):
        # Draw a candidate, compare the weights, and return the next state.
        ...
    """,
    hints=[
        "What is $q(y)$ here, and so what is the weight?",
        r"$q$ is 1 everywhere, so $w \propto f$ and $r = f(y) / f(x)$.",
        """Draw `y = rng.random()`. Return `y` if a second uniform is below `f(y) / f(x)`, and `x`
        otherwise.""",
    ],
    solution="""
    def f(x):
        return x**1.5 * (1 - x) ** 5


    def step(x, rng):
        y = rng.random()
        return y if rng.random() < f(y) / f(x) else x
    """,
    reasoning=r"""
    A flat $q$ is the one case in which the Hastings ratio of an independence chain is 1. The
    weight is the beta density itself, which is bounded, so the chain is safe from any start.

    Compare lesson 2's test, $u < f(y)/c$. The density at the present state has taken the place of
    the envelope, so you never had to find the peak. The price is that draws repeat.
    """,
)
def beta_target(step: Any, seed: Seed) -> Verdict:
    return _check_candidates(step, models.beta(2.5, 6), laws.Uniform(), seed)


@define(
    "05-ratio",
    "A ratio with all the right parts",
    "find the bug",
    starter="""
    def log_f(x):
        return 3 * np.log(x) - x


    def log_q(x):
        return -x / 4


    def step(x, rng):
        y = rng.exponential(4)
        log_ratio = log_f(y) - log_f(x) + log_q(y) - log_q(x)
        return y if np.log(rng.random()) < log_ratio else x
    """,
    hints=[
        "A candidate that is proposed very often: should that help it to be accepted, or hinder?",
        r"Write `log_ratio` as $\log w(y) - \log w(x)$. What is this code's $w$?",
        r"It uses $w = f q$, and the weight should be $f / q$.",
    ],
    solution="""
    def log_f(x):
        return 3 * np.log(x) - x


    def log_q(x):
        return -x / 4


    def step(x, rng):
        y = rng.exponential(4)
        log_ratio = (log_f(y) - log_q(y)) - (log_f(x) - log_q(x))
        return y if np.log(rng.random()) < log_ratio else x
    """,
    reasoning=r"""
    The Hastings ratio was upside down. A chain that compares weights $w$ samples $w \, q$. With
    $w = f q$ that is $f q^2 = x^3 e^{-1.5 x}$: a gamma with mean 2.67 instead of 4, and a
    perfectly plausible histogram.

    Write the ratio as one weight over another, and there is no order to get wrong.
    """,
)
def upside_down(step: Any, seed: Seed) -> Verdict:
    return check_step(step, models.gamma(4, 1), seed, method="metropolis")


@define(
    "05-scale",
    "Fit the proposal to the posterior",
    "tune it",
    starter="""
    scale = 0.5

    theta = np.linspace(0.001, 0.999, 999)
    weight = models.linkage().pdf(theta) / models.student_t(4, 0.625, scale).pdf(theta)
    print(f"C = {weight.max():.2f}, at θ = {theta[weight.argmax()]:.3f}")
    """,
    hints=[
        "The largest weight is where $q$ falls furthest short. Is that in the middle or in a tail?",
        """If it is in the middle, $q$ is spread too thin. If it is in a tail, $q$ is too narrow.
        At the best scale the two are close to a balance.""",
        "Start from the posterior's own spread, `models.linkage().std()`.",
    ],
    solution="""
    scale = models.linkage().std()
    """,
    reasoning=r"""
    The posterior is nearly normal, and a $t$ with the same centre and scale is a little lower in
    the middle and higher in the tails. That gives $C$ below 1.2, so the bound on the total
    variation falls by a factor of more than 6 at every step.

    This is the standard recipe: find the mode, measure the spread there, and propose from a $t$.
    In one dimension, if in doubt, go wide. Twice the best scale about doubles $C$, and half of it
    does more harm.
    """,
)
def fitted_t(scale: Any) -> Verdict:
    theta = np.linspace(0.001, 0.999, 999)
    density = models.linkage().pdf(theta)
    return check_setting(
        scale,
        lambda value: 1 / np.max(density / laws.StudentT(4, 0.625, value).pdf(theta)),
        grid=np.geomspace(0.005, 1, 81),
        at_least=0.9,
        name="scale",
        measure="value of 1/C",
        too_small="The largest weight is in a tail, which the proposal seldom reaches.",
        too_large="The largest weight is in the middle: too many candidates land far from it.",
    )


@define(
    "05-lognormal",
    "A lognormal from gamma candidates",
    "write it",
    starter="""
    def step(x, rng):
        # Mind that NumPy's gamma takes a scale.
        ...


    safe_gamma = ...
    """,
    hints=[
        r"""A gamma with shape $a$ and rate $b$ has $\log q(x) = (a - 1) \log x - b x$, up to a
        constant. NumPy draws from it with `rng.gamma(a, 1 / b)`.""",
        r"""So $\log w(x) = -\frac{1}{2} (\log x)^2 - a \log x + b x$. Accept when $\log u$ is below
        $\log w(y) - \log w(x)$.""",
        r"As $x \to \infty$, which of those three terms wins? Does that depend on $a$ and $b$?",
    ],
    solution="""
    def log_w(x):
        log_f = -np.log(x) - np.log(x) ** 2 / 2
        log_q = 0.5 * np.log(x) - 0.8 * x
        return log_f - log_q


    def step(x, rng):
        y = rng.gamma(1.5, 1 / 0.8)
        return y if np.log(rng.random()) < log_w(y) - log_w(x) else x


    safe_gamma = None
    """,
    reasoning=r"""
    For any shape $a$ and rate $b$, $\log w = b x - a \log x - \frac{1}{2} (\log x)^2$ plus a
    constant, and $b x$ outgrows every power of $\log x$. **No gamma has tails heavy enough.** A
    smaller rate only moves the trouble further out, and wastes more candidates on the way.

    The step is valid, and its histogram looks fine. But the lognormal's variance lives in its far
    tail, and most runs will report too little of it. The cure is to change the variable or the
    family: propose $\log y$ from a Student $t$, and the weight is bounded.
    """,
)
def lognormal(step: Any, safe_gamma: Any, seed: Seed) -> Verdict:
    from scipy import stats

    target, proposal = stats.lognorm(1), stats.gamma(1.5, scale=1 / 0.8)
    # Candidates with the rate 1/0.8, weighed as if it were 0.8, tilt the target.
    tilted = models.by_quadrature(
        lambda x: -math.log(x) - math.log(x) ** 2 / 2 - (1 / 0.8 - 0.8) * x, 0, 40
    )
    slips = {"the rate 0.8 is used as a scale. NumPy's gamma wants 1 / rate.": tilted}
    kernel = _check_candidates(step, target, proposal, seed, mistakes=slips)
    return kernel.then(_check_safe_gamma(safe_gamma))


def _check_safe_gamma(answer: Any) -> Verdict:
    if answer is None:
        return Verdict(True, "And you are right that no gamma gives a bounded weight.")
    try:
        shape, rate = (checks.between("safe_gamma", value, 1e-100, 1e100) for value in answer)
    except (TypeError, ValueError):
        return Verdict(False, "Now set `safe_gamma` to two positive numbers, or to `None`.")
    log_x = max(0, math.log(shape / rate)) + np.linspace(0, 250, 2501)
    log_bx = log_x + math.log(rate)
    log_w = laws.Normal().logpdf(log_x) - shape * log_bx + np.exp(log_bx) + math.lgamma(shape)
    place = math.exp(log_x[np.argmax(log_w > math.log(1e6))])
    message = (
        f"With shape {shape:g} and rate {rate:g}, the weight is over a million at "
        f"x = {place:,.6g}. Write down log w, and follow it as x grows."
    )
    return Verdict(False, message)
