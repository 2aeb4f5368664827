"""Lesson 04: Metropolis and the scale of its proposal."""

import math
from typing import Any

import numpy as np

from mcmc_core import models
from mcmc_core._util.types import Seed
from mcmc_workbook.checkers import Verdict, check_chain, check_number, check_setting, check_step

from ..catalogue import define
from .mixing import burn_in_errors, uniform_walk

VON_MISES = models.by_quadrature(
    lambda x: 3 * math.cos(x) if abs(x) < math.pi else -math.inf, -math.pi, math.pi
)

BULB_LIFE = models.gamma(100, 0.05)


@define(
    "04-von-mises",
    "Metropolis from memory",
    "write it",
    starter="""
    def step(x, rng):
        # Draw a candidate, decide, and return the next state.
        ...


    mean_cosine = ...
    """,
    hints=[
        """A step has three parts: propose, compare, and move or stay. What does it return when the
        candidate is rejected?""",
        r"""The proposal is symmetric, so the ratio is $r = f(y) / f(x)$ and
        $\log r = 3 (\cos y - \cos x)$. Beyond $\pm\pi$, $f$ is zero and so is $r$.""",
        """Draw `y = x + rng.uniform(-1, 1)`. Return `y` if it lies in the support and
        `np.log(rng.random())` is below log r, and `x` otherwise. In your loop, record the state
        after every step, then average the cosines.""",
    ],
    solution="""
    def log_f(x):
        return 3 * np.cos(x) if -np.pi < x < np.pi else -np.inf


    def step(x, rng):
        y = x + rng.uniform(-1, 1)
        if np.log(rng.random()) < log_f(y) - log_f(x):
            return y
        return x


    rng = np.random.default_rng(1)
    x, draws = 1.0, []
    for _ in range(20_000):
        x = step(x, rng)
        draws.append(x)
    mean_cosine = np.cos(draws).mean()
    """,
    reasoning=r"""
    Since $q(y \mid x) = q(x \mid y)$, the ratio is $r = f(y) / f(x)$, and the unknown constant
    cancels. A uniform $u$ is below $r$ with probability $\min(1, r)$, so the test
    $\log u < \log r$ needs no `min` and no `exp`.

    Giving $\log f = -\infty$ outside $(-\pi, \pi)$ turns a candidate out there into an ordinary
    rejection. For an angle you could wrap it round the circle instead, which is symmetric too.
    What you may not do is draw again until it lands inside: near the ends $q$ would no longer be
    symmetric.
    """,
)
def von_mises(step: Any, mean_cosine: Any, seed: Seed) -> Verdict:
    rate, _ = uniform_walk(VON_MISES, 1.0)
    kernel = check_step(
        step,
        VON_MISES,
        seed,
        acceptance=(rate - 0.005, rate + 0.005),
        method="metropolis",
        allowed=lambda x, y: math.cos(y - x) >= math.cos(1.000001),  # it may wrap round the circle
    )
    if not kernel:
        return kernel
    if mean_cosine is ...:
        return kernel.then(Verdict(False, "Now run it from x = 1, and fill in `mean_cosine`."))
    slips = {"this is cos(E X). Take the cosine of each draw first, then average.": 1.0}
    exact = VON_MISES.expect(np.cos)
    return kernel.then(
        check_number(mean_cosine, exact, tolerance=0.02, mistakes=slips, name="mean_cosine")
    )


@define(
    "04-two-bugs",
    "Two bugs in nine lines",
    "find the bug",
    starter="""
    def run(start, steps, rng):
        x, draws = start, []
        for _ in range(steps):
            y = x + 2.4 * rng.normal()
            log_ratio = (x**2 - y**2) / 2
            if rng.random() < log_ratio:
                x = y
                draws.append(x)
        return np.array(draws)
    """,
    hints=[
        "How many draws come back from 100 steps? How many should?",
        """Take a candidate a little further from 0 than the state. What is the sign of
        `log_ratio`, and what is the chance of a move? What should it be?""",
        """One line is indented too far. Another compares a number between 0 and 1 with a
        logarithm.""",
    ],
    solution="""
    def run(start, steps, rng):
        x, draws = start, []
        for _ in range(steps):
            y = x + 2.4 * rng.normal()
            log_ratio = (x**2 - y**2) / 2
            if np.log(rng.random()) < log_ratio:  # a log against a log
                x = y
            draws.append(x)  # moved or not
        return np.array(draws)
    """,
    reasoning=r"""
    **The test.** If the candidate has the lower density, $\log r$ is negative, and no uniform is
    below it. The chain could only climb, so it was a poor optimiser and no sampler at all. Compare
    $\log u$ with $\log r$.

    **The record.** A state's probability comes partly from arrivals and partly from repeats.
    Keep only the arrivals and the draws follow $\pi(x)\,a(x)$, where $a(x)$ is the chance of
    leaving $x$. Here the mode is the hardest place to leave, so it loses most, and the histogram
    comes out a little too wide. This is the more dangerous bug, because the picture looks fine.
    """,
)
def two_bugs(run: Any, seed: Seed) -> Verdict:
    return check_chain(run, models.normal(), seed, method="metropolis")


@define(
    "04-step-size",
    "An acceptance rate to be proud of",
    "tune it",
    starter="""
    epsilon = 10

    log_f = models.gamma(100, 0.05).log_density
    chain = mc.metropolis_hastings(log_f, mc.UniformWalk(epsilon), start=2000, steps=20_000, seed=1)
    print(f"acceptance {chain.acceptance_rate:.2f}, ESS {mc.ess(chain.draws):.0f}")
    """,
    hints=[
        """A step is large or small only in comparison with the target. How does ε compare with
        `chain.draws.std()`?""",
        """For a bell-shaped target in one dimension, aim to accept four or five candidates in ten.
        Change ε by factors of 2 or 3, not by small amounts.""",
        "In labs 3 and 8, how many of the target's standard deviations was the best ε?",
    ],
    solution="""
    log_f = models.gamma(100, 0.05).log_density
    pilot = mc.metropolis_hastings(log_f, mc.UniformWalk(300), start=2000, steps=5000, seed=1)
    epsilon = 3.6 * pilot.draws.std()
    """,
    reasoning=r"""
    The target is close to normal, so borrow what lab 3 found for $N(0, 1)$: the best half-width is
    about 3.6 standard deviations. A short pilot run puts the standard deviation near 200, which
    gives $\varepsilon \approx 700$. More than half of the candidates are now rejected, and the
    chain is far better for it.

    The checker's curve has a broad top. Get the scale roughly right, and spend your time on
    something else.
    """,
)
def step_size(epsilon: Any) -> Verdict:
    return check_setting(
        epsilon,
        lambda value: uniform_walk(BULB_LIFE, value)[1],
        grid=np.geomspace(10, 10_000, 46),
        at_least=0.9,
        name="ε",
        measure="ESS per step",
        too_small="Most candidates are accepted, but each one goes hardly anywhere.",
        too_large="Most candidates land where f is tiny, so the chain spends its time waiting.",
    )


@define(
    "04-burn-in",
    "How much to throw away",
    "tune it",
    starter="""
    discard = 0

    log_f, starts = models.normal().log_density, [-30, -10, 0, 10, 30]
    chains = mc.run_chains(log_f, mc.NormalWalk(0.5), starts=starts, steps=2000, seed=1)
    _, axes = plt.subplots(figsize=(7, 2.5))
    axes.plot(chains.draws.T, linewidth=0.7)
    axes.axvline(discard, color="grey", linestyle="--")
    axes.set(xlabel="step", ylabel="x")
    plt.show()
    print("means of the kept draws:", chains.draws[:, discard:].mean(axis=1).round(2))
    """,
    hints=[
        "Cover the left of the plot with your hand. From where on do the chains look alike?",
        """The slowest chain decides, and with another seed it might have been slower. Leave a
        margin.""",
        r"""Far out, a step towards 0 is accepted and a step away almost never is, so the chain
        gains about $\sigma / \sqrt{2\pi} \approx 0.2$ a step. How long does it need from 30?""",
    ],
    solution="""
    discard = 250
    """,
    reasoning=r"""
    Far from the mode only the inward half of the candidates is accepted, so the chain comes in at
    a steady $\sigma / \sqrt{2\pi} \approx 0.2$ a step: hence the straight lines in the traces.
    From 30 that takes about 150 steps, and longer on an unlucky run, so 250 leaves a margin.

    The two errors are not alike. A draw from the journey in is many standard deviations out, and a
    few dozen of them spoil the mean. Discarding 100 good draws costs only about 6% of the
    precision. So be generous, but notice that discarding half of this run would be wasteful.
    """,
)
def far_starts(discard: Any) -> Verdict:
    errors = burn_in_errors(0.5, 30.0, 2000)
    return check_setting(
        discard,
        lambda value: 1 / errors[int(value)],
        grid=np.arange(len(errors)),
        at_least=0.8,
        name="burn-in",
        measure="precision",
        too_small="The chains from ±30 may still be on their way in, which biases the mean.",
        too_large="The bias went long before that, and you are now throwing good draws away.",
    )


@define(
    "04-gamma",
    "A target with an edge",
    "write it",
    starter="""
    def step(x, rng):
        # Any proposal will do, if the acceptance test matches it.
        ...
    """,
    hints=[
        r"""The simplest choice is a normal walk, with $\log f(x) = 2 \log x - 2x$. What should
        happen when $y \le 0$?""",
        r"""A candidate at or below 0 is a rejection: return $x$, and do not draw again. The
        target's standard deviation is $\sqrt{3} / 2$, which tells you the scale of the step.""",
        r"""If $y = x e^{\sigma z}$, then $q(y \mid x)$ is a lognormal density, with a factor
        $1 / y$ in front. So $q(x \mid y) / q(y \mid x) = y / x$, and that belongs in the ratio.""",
    ],
    solution="""
    def log_f(x):
        return 2 * np.log(x) - 2 * x


    def step(x, rng):
        y = x * np.exp(1.4 * rng.normal())
        log_hastings = np.log(y) - np.log(x)
        if np.log(rng.random()) < log_f(y) - log_f(x) + log_hastings:
            return y
        return x
    """,
    reasoning=r"""
    This is a normal walk on $\log x$, so it never proposes a negative value, and it takes small
    steps near 0 and long ones in the tail. It is symmetric in $\log x$ but not in $x$:
    $q(y \mid x) \propto \frac{1}{y} \exp\{-(\log y - \log x)^2 / 2\sigma^2\}$. The exponentials
    cancel and leave the Hastings ratio $y / x$.

    Delete that term and run the check again. The chain then samples $f(x) / x$, a gamma with shape
    2, whose histogram is perfectly plausible and whose mean is 1 instead of 1.5.

    A plain walk, `y = x + 2 * rng.normal()`, passes as well, so long as $y \le 0$ counts as a
    rejection.
    """,
)
def gamma_target(step: Any, seed: Seed) -> Verdict:
    slips = {
        "the 2 is used as a scale. It is a rate, so log f has −2x.": models.gamma(3, 0.5),
        "x³ in place of x² (shape 3 means x²), or a Hastings ratio counted twice.": (
            models.gamma(4, 2)
        ),
    }
    return check_step(
        step, models.gamma(3, 2), seed, max_correlation=0.2, mistakes=slips, method="metropolis"
    )
