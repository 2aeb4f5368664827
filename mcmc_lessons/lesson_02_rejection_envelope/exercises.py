"""Lesson 02: rejection sampling and its envelopes."""

import math
from typing import Any

from mcmc_core import models
from mcmc_core._util.types import Seed
from mcmc_workbook.checkers import Verdict, check_envelope, check_number, check_sampler

from ..catalogue import define
from ..shared.flat_beta import beta_peak


def _log_humps(x: float) -> float:
    return math.log(x * math.sin(x) ** 2) if 0 < x < 2 * math.pi else -math.inf


@define(
    "02-tries",
    "The price of a draw",
    "work it out",
    starter="""
    c = ...
    darts_per_draw = ...
    """,
    hints=[
        "The envelope must reach the top of $f$. Where is the slope of $f$ zero?",
        r"""The peak is at $x = 1/4$. A candidate is accepted with probability (area under $f$) ÷
        (area under the envelope).""",
        r"""Substitute $s = 1 - x$: the area under $f$ is $\int_0^1 (1 - s) s^3 \, ds$. If each
        candidate is accepted with probability $p$, a draw takes $1/p$ of them on average.""",
    ],
    solution="""
    c = (1 / 4) * (3 / 4) ** 3
    darts_per_draw = c / (1 / 20)
    """,
    reasoning=r"""
    $f'(x) = (1 - x)^2 (1 - 4x)$ vanishes at $x = 1/4$, where $f = 27/256 \approx 0.105$. The area
    under $f$ is $1/4 - 1/5 = 1/20$, and the box has area $c$, so a draw costs $20c \approx 2.11$
    candidates.

    Had you normalised $f$ first, $c$ would have been 2.11 itself. That is worth remembering: for a
    normalised density, $c$ *is* the mean number of candidates per draw.
    """,
)
def price(c: Any, darts_per_draw: Any) -> Verdict:
    peak = beta_peak(2, 4)
    cost = 20 * peak  # the area under f is 1/20
    heights = {
        "this is where the peak is. Give the height of f there.": 0.25,
        "this is the peak of the normalised density. Use f as it is given.": cost,
    }
    height = check_number(c, peak, tolerance=0.001, mistakes=heights, name="c")
    costs = {"this is the acceptance rate. A draw costs its reciprocal.": 1 / cost}
    return height.then(
        check_number(darts_per_draw, cost, tolerance=0.015, mistakes=costs, name="darts_per_draw")
    )


@define(
    "02-two-humps",
    "A sampler of your own",
    "write it",
    starter="""
    def sample(size, rng):
        # Draw candidates until `size` of them have been accepted.
        ...
    """,
    hints=[
        r"""You need not find the peak, only a number that $f$ never exceeds. How large can
        $\sin^2 x$ be? And $x$?""",
        r"""$f(x) \le 2\pi$, so draw points in the square with sides $(0, 2\pi)$. You do not know
        how many it will take, so use a `while` loop.""",
        """Draw `x` and a height, each with `rng.uniform(0, 2 * np.pi)`. Append `x` if the height
        is below `x * np.sin(x) ** 2`. Otherwise record nothing, and draw both afresh.""",
    ],
    solution="""
    def sample(size, rng):
        c = 2 * np.pi
        draws = []
        while len(draws) < size:
            x = rng.uniform(0, 2 * np.pi)
            if c * rng.random() < x * np.sin(x) ** 2:
                draws.append(x)
        return np.array(draws)
    """,
    reasoning=r"""
    Since $\sin^2 x \le 1$ and $x < 2\pi$, the height $c = 2\pi$ is safe. The area under $f$ is
    $\pi^2$ and the box has area $4\pi^2$, so the acceptance rate is 1/4. A crude bound that you
    can prove beats a tight one that you guessed: too high costs only time.

    The same inequality gives a sloping envelope, $f(x) \le x$. Its candidates are
    $2\pi\sqrt{v}$ for a uniform $v$, by the inverse CDF method (see *Going further*). The test is
    $u < \sin^2 x$, and the acceptance rate is 1/2.
    """,
)
def two_humps(sample: Any, seed: Seed) -> Verdict:
    return check_sampler(
        sample, models.by_quadrature(_log_humps, 0, 2 * math.pi), seed, method="rejection"
    )


@define(
    "02-half-normal",
    "The right envelope, wrongly used",
    "find the bug",
    starter="""
    def sample(size, rng):
        c, draws = np.exp(0.5), []
        for _ in range(size):
            x = rng.exponential()
            if c * rng.random() < np.exp(-(x**2) / 2):
                draws.append(x)
        return np.array(draws)
    """,
    hints=[
        "If you ask for 100 draws, how many candidates does this try? How many draws come back?",
        "The height is uniform between 0 and the envelope. How high is the envelope at x = 3?",
        r"""Loop until there are enough draws, and accept when $u \, c \, h(x) < f(x)$.""",
    ],
    solution="""
    def sample(size, rng):
        c, draws = np.exp(0.5), []
        while len(draws) < size:
            x = rng.exponential()
            if c * np.exp(-x) * rng.random() < np.exp(-(x**2) / 2):
                draws.append(x)
        return np.array(draws)
    """,
    reasoning=r"""
    **The count.** `size` candidates give fewer than `size` draws. Count those that are accepted.

    **The height.** The envelope is $c \, h(x)$, not $c$. Candidates already favour small $x$, and
    dividing by $h$ is what undoes that. Without it the draws have density proportional to
    $h(x) f(x)$, and lie too close to 0. The slip is easy to make after flat envelopes, where $h$ is
    constant. You will meet it again in lesson 5.

    Give each draw a random sign, and you have a normal generator with an acceptance rate of 76%.
    """,
)
def half_normal(sample: Any, seed: Seed) -> Verdict:
    from scipy import stats

    forgotten = "h is missing from the test, so the draws follow h(x)·f(x). The envelope is c·h(x)."
    product = stats.truncnorm(1, math.inf, loc=-1)
    return check_sampler(
        sample, stats.halfnorm(), seed, mistakes={forgotten: product}, method="rejection"
    )


@define(
    "02-envelope",
    "An envelope for a gamma",
    "write it",
    starter="""
    def log_envelope(x):
        # The log of the envelope's height at x. It must never be below 2 log(x) - x.
        ...
    """,
    hints=[
        r"""The support has no right end, so a flat envelope will not do. What is the second
        derivative of $\log f$?""",
        r"""It is negative, so any tangent to $\log f$ is safe, and so is the lowest of several.
        The tangent at $a$ is $\log f(a) + (2/a - 1)(x - a)$.""",
        """Two tangents cannot reach 85%. Use three, placed as in lab 3: at the mode, and at the
        mode divided and multiplied by about 2.""",
    ],
    solution="""
    def tangent(a, x):
        return 2 * np.log(a) - a + (2 / a - 1) * (x - a)


    def log_envelope(x):
        return min(tangent(a, x) for a in (0.7, 2, 4.5))
    """,
    reasoning=r"""
    $\log f = 2 \log x - x$ has second derivative $-2/x^2$, so every tangent lies above it. One
    point must be to the right of the mode, $x = 2$, or the envelope never comes down and its area
    is infinite.

    A normal curve cannot do this job, however well it fits the peak. Its logarithm falls like
    $-x^2$ and that of $f$ only like $-x$, so sooner or later $f$ exceeds the envelope. **An
    envelope needs tails at least as heavy as the target's.**
    """,
)
def gamma_roof(log_envelope: Any) -> Verdict:
    return check_envelope(log_envelope, models.gamma(3, 1), min_acceptance=0.85)
