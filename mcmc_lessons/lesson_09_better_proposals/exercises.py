"""Lesson 09: proposals in several dimensions, and one that follows the gradient."""

from typing import Any

import numpy as np

from mcmc_core import models
from mcmc_core._util import laws
from mcmc_core._util.types import Array, Seed
from mcmc_core.proposals.base import Proposal
from mcmc_core.proposals.walks import CorrelatedWalk, UniformWalk
from mcmc_workbook.checkers import check_draws, check_step
from mcmc_workbook.checkers._methods import Allowed
from mcmc_workbook.checkers._student import numbers
from mcmc_workbook.checkers.verdict import Fault, Verdict, faults_as_verdicts, named

from ..catalogue import define
from ..shared.laws import MultivariateNormal
from ..shared.normal_rates import (
    bivariate_normal_acceptance,
    standard_normal_walk_acceptance,
    standard_normal_walk_jump,
)
from .biased import langevin_on_logistic

RIDGE = models.bivariate_normal(0.9)
MONTHS = np.arange(20, 31)
DESIGN = np.vander(MONTHS, 2, increasing=True)
LINE_COVARIANCE = np.linalg.inv(DESIGN.T @ DESIGN)
GOOD_ENOUGH = 0.7  # of the best possible squared jump, in the slowest direction


def _near(rate: float) -> tuple[float, float]:
    return rate - 0.005, rate + 0.005


def _walks_the_ridge(
    step: Any, proposal: Proposal, seed: Seed, allowed: Allowed | None = None
) -> Verdict:
    covariance = np.array([[1, 0.9], [0.9, 1]])
    slips = {
        "log f lacks its factor of 1/2.": MultivariateNormal([1, 2], covariance / 2),
    }
    rate = bivariate_normal_acceptance(0.9, proposal)
    return check_step(
        step,
        RIDGE,
        seed,
        acceptance=_near(rate),
        mistakes=slips,
        method="metropolis",
        allowed=allowed,
    )


@define(
    "09-uniform-walk",
    "The ridge, by a uniform walk",
    "write it",
    starter="""
    def step(x, rng):
        # x has shape (2,). Return the next state.
        ...
    """,
    hints=[
        """Invert the covariance matrix once, outside `step`. With `d = x - mean`, the quadratic
        form is `d @ precision @ d`.""",
        """You need two independent uniforms for the candidate, and a third for the decision.""",
        """`y = x + half_widths * rng.uniform(-1, 1, size=2)`. The box is symmetric, so compare
        `np.log(rng.random())` with `log_f(y) - log_f(x)`.""",
    ],
    solution="""
    mean = np.array([1, 2])
    precision = np.linalg.inv([[1, 0.9], [0.9, 1]])


    def log_f(x):
        return -0.5 * (x - mean) @ precision @ (x - mean)


    def step(x, rng):
        y = x + np.array([0.75, 1]) * rng.uniform(-1, 1, size=2)
        return y if np.log(rng.random()) < log_f(y) - log_f(x) else x
    """,
    reasoning=r"""
    This is the step of lesson 4 with arrays for numbers. There is still one ratio and one
    decision, however many coordinates there are.

    Mind `size=2`. Without it both coordinates get the same uniform, and the chain can only slide
    along one line. It keeps the target, and never explores it.
    """,
)
def uniform_on_ridge(step: Any, seed: Seed) -> Verdict:
    box = np.array([0.75, 1])
    return _walks_the_ridge(
        step, UniformWalk(box), seed, lambda x, y: np.all(np.abs(y - x) <= box + 1e-6)
    )


@define(
    "09-normal-walk",
    "The ridge, by a normal walk",
    "write it",
    starter="""
    def step(x, rng):
        # The same target as in the last exercise.
        ...
    """,
    hints=[
        "Only the line that draws `y` changes.",
        "Are 0.6 and 0.4 variances or standard deviations? Which does `rng.normal` take?",
        "`y = x + np.sqrt([0.6, 0.4]) * rng.normal(size=2)`.",
    ],
    solution="""
    def log_f(x):
        u, v = x[0] - 1, x[1] - 2
        return -(u**2 - 1.8 * u * v + v**2) / (2 * (1 - 0.9**2))


    def step(x, rng):
        y = x + np.sqrt([0.6, 0.4]) * rng.normal(size=2)
        return y if np.log(rng.random()) < log_f(y) - log_f(x) else x
    """,
    reasoning=r"""
    A covariance matrix holds variances, and a standard normal must be multiplied by their square
    roots. For a matrix that is not diagonal, the square root is the Cholesky factor:
    `np.linalg.cholesky(D) @ rng.normal(size=2)`. That one change gives the shaped walk.

    Here $\log f$ is written out, to show what the matrix form means.
    """,
)
def normal_on_ridge(step: Any, seed: Seed) -> Verdict:
    return _walks_the_ridge(step, CorrelatedWalk(np.diag([0.6, 0.4])), seed)


@define(
    "09-three-dimensions",
    "Three dimensions, from far away",
    "write it",
    starter="""
    def step(x, rng):
        # x has shape (3,). Return the next state.
        ...


    draws = ...
    """,
    hints=[
        r"""$\log f(x) = -\frac12 x \cdot x$. What is the standard deviation of each step?""",
        """Most candidates will be rejected, so be generous with the length. Plot one coordinate to
        choose the burn-in.""",
        """Use `x + 3 * rng.normal(size=3)`, take 20,000 steps, and drop the first 500.""",
    ],
    solution="""
    def step(x, rng):
        y = x + 3 * rng.normal(size=3)
        return y if np.log(rng.random()) < (x @ x - y @ y) / 2 else x


    rng = np.random.default_rng(1)
    path = [np.array([10.0, 10.0, 10.0])]
    for _ in range(20_000):
        path.append(step(path[-1], rng))
    draws = np.array(path[500:])
    """,
    reasoning=r"""
    A covariance of $9I$ means $\sigma = 3$. That would be nearly ideal in one dimension, but in
    three it accepts only 8% of its candidates. The rule $2.38/\sqrt{3}$ gives $\sigma = 1.37$, a
    covariance near $1.9I$, which doubles the mean squared jump.

    The long steps do have one merit: they bring the chain in from $(10, 10, 10)$ within a few
    dozen steps. The best scale for finding a target is not the best for exploring it.
    """,
)
def three_dimensions(step: Any, draws: Any, seed: Seed) -> Verdict:
    target, rate = models.standard_normal(3), standard_normal_walk_acceptance(3, 3)
    kernel = check_step(step, target, seed, acceptance=_near(rate), method="metropolis")
    if not kernel:
        return kernel
    if draws is ...:
        return kernel.then(Verdict(False, "Now run it from (10, 10, 10), and fill in `draws`."))
    return kernel.then(named("draws", check_draws(draws, target, seed, method="chain")))


@define(
    "09-langevin",
    "Uphill, and too narrow",
    "find the bug",
    starter="""
    def log_f(x):
        return -2 * np.log(np.cosh(x / 2))


    def centre(x):
        return x - 2 * np.tanh(x / 2)  # x + (σ²/2) × gradient, with σ = 2


    def step(x, rng):
        y = centre(x) + 2 * rng.normal()
        log_ratio = log_f(y) - log_f(x)
        return y if np.log(rng.random()) < log_ratio else x
    """,
    hints=[
        "From x = 3, how likely is a candidate near 1? From 1, how likely is a candidate near 3?",
        r"""The ratio lacks $q(x \mid y) / q(y \mid x)$. Both are normal densities with
        $\sigma = 2$, and they have different centres.""",
        r"""Up to a constant, $\log q(y \mid x) = -\big(y - c(x)\big)^2 / 2\sigma^2$. Add the log
        density of the reverse move, and subtract that of the forward move.""",
    ],
    solution="""
    def log_f(x):
        return -2 * np.log(np.cosh(x / 2))


    def centre(x):
        return x - 2 * np.tanh(x / 2)


    def log_q(y, x):
        return -((y - centre(x)) ** 2) / (2 * 2**2)


    def step(x, rng):
        y = centre(x) + 2 * rng.normal()
        log_ratio = log_f(y) - log_f(x) + log_q(x, y) - log_q(y, x)
        return y if np.log(rng.random()) < log_ratio else x
    """,
    reasoning=r"""
    The proposal already favours uphill moves, by nearly the right amount. Judging them by
    $f(y)/f(x)$ alone favours them a second time, so the draws gather near the mode, and the
    variance is about halved. The Hastings ratio takes the first favour back.

    Compare lab 3. With no accept step the draws were too wide, and with half of one they are too
    narrow. The reverse move must use the gradient at $y$, not the one that you have at $x$.
    """,
)
def langevin_bug(step: Any, seed: Seed) -> Verdict:
    mistakes = {
        "the Hastings ratio is missing, or its two halves cancel.": langevin_on_logistic(0)[0],
        "the Hastings ratio is upside down. It is q(x | y) over q(y | x).": (
            langevin_on_logistic(-1)[0]
        ),
    }
    rate = _near(langevin_on_logistic(1)[1])
    return check_step(
        step, laws.Logistic(), seed, acceptance=rate, mistakes=mistakes, method="metropolis"
    )


@define(
    "09-shape",
    "Shape the step",
    "tune it",
    starter="""
    covariance = 0.0001 * np.eye(2)

    months = np.arange(20, 31)
    heights = np.array([84.1, 85.9, 85.2, 87.4, 86.9, 89.3, 88.6, 90.8, 90.1, 91.2, 92.9])


    def log_posterior(line):
        return -0.5 * np.sum((heights - line[0] - line[1] * months) ** 2)


    walk = mc.CorrelatedWalk(covariance)
    pilot = mc.metropolis_hastings(log_posterior, walk, start=[69, 0.78], steps=5000, seed=1)
    print(f"acceptance {pilot.acceptance_rate:.2f}, ESS {mc.ess(pilot.draws[:, 0]):.0f}")
    """,
    hints=[
        "Plot one coordinate of the pilot against the other. What is `np.cov(pilot.draws.T)`?",
        r"""By labs 2 and 4, use the target's covariance times $2.38^2/d$.""",
        """The first pilot sees only a short piece of the ridge, so its covariance is too small.
        But it is better than what you had. Run again with it, and repeat until it settles.""",
    ],
    solution="""
    months = np.arange(20, 31)
    heights = np.array([84.1, 85.9, 85.2, 87.4, 86.9, 89.3, 88.6, 90.8, 90.1, 91.2, 92.9])


    def log_posterior(line):
        return -0.5 * np.sum((heights - line[0] - line[1] * months) ** 2)


    covariance = 0.0001 * np.eye(2)
    for seed in range(5):
        walk = mc.CorrelatedWalk(covariance)
        pilot = mc.metropolis_hastings(log_posterior, walk, start=[69, 0.78], steps=5000, seed=seed)
        covariance = 2.38**2 / 2 * np.cov(pilot.draws.T)
    """,
    reasoning=r"""
    Each pilot travels further than the last, so a few rounds find the whole ridge. All of them are
    warm-up: freeze the covariance, and then make the run that you will report.

    A walk shaped like a normal target behaves just as a round walk does on $N(0, I)$, which is why
    lab 4's rule applies. You could also straighten the target. Measure time from month 25, and the
    intercept and slope, which had correlation $-0.99$, become independent.
    """,
)
@faults_as_verdicts
def shaped_step(covariance: Any) -> Verdict:
    matrix = numbers(covariance, "a 2 × 2 matrix", "`covariance` is")
    if matrix.shape != (2, 2) or not (np.abs(matrix) < 1e50).all():
        raise Fault("Give `covariance` as a 2 × 2 matrix of ordinary numbers.")
    try:
        CorrelatedWalk(matrix)
    except ValueError as error:
        raise Fault(str(error)) from None
    whiten = np.linalg.inv(np.linalg.cholesky(LINE_COVARIANCE))
    scales = np.sqrt(np.maximum(np.linalg.eigvalsh(whiten @ matrix @ whiten.T), 1e-100))
    fraction = slowest_jump(scales) / standard_normal_walk_jump(2.38 / np.sqrt(2), 2)
    message = f"In its slowest direction, your walk's squared jump is {fraction:.0%} of the best."
    if fraction >= GOOD_ENOUGH:
        return Verdict(True, message)
    if scales[1] > 1.5 * scales[0]:
        advice = (
            f"The shape is wrong: beside the target's width, steps are {scales[1] / scales[0]:.2g} "
            "times as long in one direction as in another."
        )
    else:
        advice = (
            f"The shape is good, but the steps are too {'short' if scales[0] < 1.5 else 'long'}."
        )
    return Verdict(False, f"{message} {advice}")


def slowest_jump(scales: Array) -> float:
    """The lesser mean squared jump on N(0, I), for normal steps with these two scales.

    Steps in any one direction are accepted as those of a round walk with the same lengths are.
    """
    angles = (np.arange(200) + 0.5) * np.pi / 400
    squares = (scales * np.column_stack([np.cos(angles), np.sin(angles)])) ** 2
    lengths = np.sqrt(squares.sum(axis=1))
    jumps = standard_normal_walk_jump(lengths, 2)
    return float((2 * jumps / lengths**2 @ squares).min() / len(angles))
