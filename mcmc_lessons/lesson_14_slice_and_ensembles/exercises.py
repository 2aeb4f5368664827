"""Lesson 14: a slice step, the stretch move's factor, and an ensemble's effective sample size."""

import math
from typing import Any

from mcmc_core import models
from mcmc_core._util import laws
from mcmc_core._util.types import Seed
from mcmc_workbook.checkers import Verdict, check_number, check_step

from ..catalogue import define


@define(
    "14-slice",
    "A slice with no width",
    "write it",
    starter="""
    def step(x, rng):
        # Draw a level, shrink (0, 1) until a point lies above it, and return that point.
        ...
    """,
    hints=[
        """The level is a uniform fraction of f(x). Draw it once, before the loop.""",
        """After a miss at `y`, keep the part of the bracket that holds `x`.""",
        """If `y < x`, the miss becomes the new left end. Otherwise it is the new right end.""",
    ],
    solution="""
    def f(x):
        return x**2 * (1 - x) ** 8


    def step(x, rng):
        level = rng.random() * f(x)
        left, right = 0, 1
        while True:
            y = rng.uniform(left, right)
            if f(y) > level:
                return y
            left, right = (y, right) if y < x else (left, y)
    """,
    reasoning="""
    The loop must end, because the bracket closes in on `x`, which is above the level. Without the
    shrinking the step would still be right. But a posterior a thousandth as wide as the bracket
    would then take a thousand tries, where shrinking takes about a dozen.
    """,
)
def own_slice(step: Any, seed: Seed) -> Verdict:
    return check_step(step, laws.Beta(3, 9), seed, method="chain", acceptance=(1, 1))


@define(
    "14-stretch",
    "A stretch that shrinks",
    "find the bug",
    starter="""
    def step(x, rng):
        partner = rng.normal(size=3)
        z = (1 + rng.random()) ** 2 / 2
        y = partner + z * (x - partner)
        log_ratio = (x @ x - y @ y) / 2
        return y if np.log(rng.random()) < log_ratio else x
    """,
    hints=[
        """Is a stretch a symmetric proposal? Compare the area of a sphere of radius 1 round the
        partner with that of a sphere of radius 2.""",
        r"""The Hastings ratio is a power of $z$ that equals 1 when $d = 1$.""",
    ],
    solution="""
    def step(x, rng):
        partner = rng.normal(size=3)
        z = (1 + rng.random()) ** 2 / 2
        y = partner + z * (x - partner)
        log_ratio = (x @ x - y @ y) / 2 + 2 * np.log(z)
        return y if np.log(rng.random()) < log_ratio else x
    """,
    reasoning=r"""
    The ratio needs the factor $z^{d-1}$. Without it a move outwards gets no credit for the extra
    room there, and the walkers huddle together. A test in one dimension cannot find this bug,
    since $z^0 = 1$.
    """,
)
def shrinking_stretch(step: Any, seed: Seed) -> Verdict:
    return check_step(step, models.standard_normal(3), seed, method="metropolis")


@define(
    "14-error-bar",
    "A colleague's error bar",
    "work it out",
    starter="""
    ess = ...
    mcse = ...
    """,
    hints=[
        r"""Each walker earns one effective draw in every $\tau$ sweeps.""",
        """The MCSE is the posterior sd, divided by the square root of the ESS.""",
    ],
    solution="""
    ess = 32 * 5000 / 80
    mcse = 0.6 / math.sqrt(ess)
    """,
    reasoning=r"""
    Their error bar is too short by a factor of $\sqrt{\tau}$, which is about 9. More walkers would
    add draws, but would not shorten $\tau$. Nor could they stand in for a long run: $\tau$ can be
    measured only on walkers that have run for many times that long.
    """,
)
def error_bar(ess: float, mcse: float) -> Verdict:
    slips = {
        "that counts every draw as independent, as flattening does.": 32 * 5000,
        "that is the ESS of one walker, and there are 32.": 5000 / 80,
        "τ already counts the lags on both sides, so it is not doubled.": 32 * 5000 / 160,
    }
    first = check_number(ess, 32 * 5000 / 80, tolerance=1, mistakes=slips, name="ess")
    slips = {"the sd is divided by the square root of the ESS.": 0.6 / 2000}
    exact = 0.6 / math.sqrt(2000)
    return first.then(check_number(mcse, exact, tolerance=1e-4, mistakes=slips, name="mcse"))


@define(
    "14-bracket",
    "A bracket in the middle",
    "find the bug",
    starter="""
    def log_f(x):
        return -x if x > 0 else -np.inf


    def step(x, rng):
        level = log_f(x) - rng.exponential()
        left, right = x - 0.5, x + 0.5
        if log_f(left) > level:
            left -= 1
        if log_f(right) > level:
            right += 1
        while log_f(y := rng.uniform(left, right)) < level:
            left, right = (y, right) if y < x else (left, y)
        return y
    """,
    hints=[
        """The way back must be as likely as the way there. Would a step from `y` ever build the
        bracket that a step from `x` did?""",
        """A bracket of fixed length is valid with no stepping out at all, as long as `x` is equally
        likely to be anywhere in it.""",
    ],
    solution="""
    def log_f(x):
        return -x if x > 0 else -np.inf


    def step(x, rng):
        level = log_f(x) - rng.exponential()
        left = x - 3 * rng.random()
        right = left + 3
        while log_f(y := rng.uniform(left, right)) < level:
            left, right = (y, right) if y < x else (left, y)
        return y
    """,
    reasoning="""
    Every point that the step could move to must be equally likely to build the same bracket. A
    random offset sees to that. You may then step out without limit, as in lab 2. To step out with
    one, as the package's `Slice` does, share the allowed steps between the two sides at random too.
    """,
)
def middle_bracket(step: Any, seed: Seed) -> Verdict:
    return check_step(step, laws.Gamma(1), seed, method="chain", acceptance=(1, 1))
