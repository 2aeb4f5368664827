"""Lesson 08: R-hat, and how to give it a fair chance."""

import math
from typing import Any

import numpy as np

from mcmc_core import models
from mcmc_core._util.streams import streams
from mcmc_core._util.types import Seed
from mcmc_core._util.warning import collect
from mcmc_core.diagnostics.ess import ess
from mcmc_core.diagnostics.rhat import rhat
from mcmc_core.proposals.walks import NormalWalk
from mcmc_core.samplers.several_chains import run_chains
from mcmc_workbook.checkers import check_diagnostic, check_draws, check_number
from mcmc_workbook.checkers._student import numbers
from mcmc_workbook.checkers.verdict import Fault, Verdict, faults_as_verdicts, named

from ..catalogue import define

READINGS = (9.6, 10.1, 10.4, 49.5, 50.0, 50.3)
TRIALS = 5


def log_location(x: float) -> float:
    return -sum(math.log1p((reading - x) ** 2) for reading in READINGS)


def cauchy_prior_posterior() -> models.Target:
    return models.by_quadrature(
        lambda mu: -10 * (mu - 0.06) ** 2 - math.log1p(mu * mu), -3, 3, name="the posterior"
    )


@define(
    "08-rhat",
    "R-hat from memory",
    "write it",
    starter="""
    def classic_rhat(draws):
        # draws.shape is (chains, n). Return one number.
        ...


    def split_rhat(draws):
        # Two lines will do.
        ...
    """,
    hints=[
        """Start with two short arrays: the mean of each chain, and the variance of each chain.
        Which axis do they run along?""",
        r"""$W$ is the mean of the variances, and $B$ is $n$ times the variance of the means. Both
        are sample variances, so NumPy needs `ddof=1`.""",
        r"""$V = (n - 1)W/n + B/n$ and $\hat R = \sqrt{V/W}$. For the split version, stack
        `draws[:, :half]` on `draws[:, half:]` and treat the result as twice as many chains.""",
    ],
    solution="""
    def classic_rhat(draws):
        n = draws.shape[1]
        within = draws.var(axis=1, ddof=1).mean()
        between = n * draws.mean(axis=1).var(ddof=1)
        pooled = (n - 1) / n * within + between / n
        return np.sqrt(pooled / within)


    def split_rhat(draws):
        half = draws.shape[1] // 2
        return classic_rhat(np.vstack([draws[:, :half], draws[:, half:]]))
    """,
    reasoning=r"""
    This is a one-way analysis of variance with the chains as the groups. The `ddof=1` matters most
    in $B$: with four chains, dividing by 4 instead of 3 shrinks the very term that detects
    disagreement by a quarter.

    After splitting, $n$ is the length of a half. Calling `classic_rhat` on the stacked halves takes
    care of that, and it also works for a single chain.
    """,
)
def own_rhat(classic_rhat: Any, split_rhat: Any, seed: Seed) -> Verdict:
    classic = named("classic_rhat", check_diagnostic(classic_rhat, "rhat", seed))
    if not classic:
        return classic
    return classic.then(named("split_rhat", check_diagnostic(split_rhat, "split_rhat", seed)))


@define(
    "08-too-good",
    "Too good to be true",
    "find the bug",
    starter="""
    def walk(x, steps):
        rng = np.random.default_rng(1)
        path = []
        for _ in range(steps):
            y = x + 2.4 * rng.normal()
            if np.log(rng.random()) < (x**2 - y**2) / 2:
                x = y
            path.append(x)
        return path[200:]


    draws = np.array([walk(start, 3000) for start in (-10, 10, -5, 5)])
    print(f"R-hat: {mc.rhat(draws, 'classic'):.4f}")
    """,
    hints=[
        "Plot only the last 100 steps. When one chain jumps up, what do the others do?",
        "Which random numbers does the second call of `walk` use?",
        "Make the generator once, outside `walk`, or give each chain a seed of its own.",
    ],
    solution="""
    def walk(x, steps, rng):
        path = []
        for _ in range(steps):
            y = x + 2.4 * rng.normal()
            if np.log(rng.random()) < (x**2 - y**2) / 2:
                x = y
            path.append(x)
        return path[200:]


    rng = np.random.default_rng(1)
    draws = np.array([walk(start, 3000, rng) for start in (-10, 10, -5, 5)])
    """,
    reasoning=r"""
    Every call began again from seed 1, so all four chains were offered the same steps and the same
    uniforms. Chains that share their randomness move together, and so they share their errors
    too. $B$ is then too small, and $\hat R$ flatters the run.

    $\hat R$ assumes that the chains are independent. Fix the seed once for the whole run, as
    `mc.run_chains` does, and never once for each chain.
    """,
)
def too_good(draws: Any, seed: Seed) -> Verdict:
    return _independent_chains(draws) and check_draws(draws, models.normal(), seed, method="chain")


@faults_as_verdicts
def _independent_chains(draws: Any) -> Verdict:
    chains = _several_chains(draws)
    moves = np.diff(chains)
    if not moves.any(axis=1).all():
        raise Fault("One of your chains never moves.")
    closest = np.abs(np.corrcoef(moves) - np.eye(len(moves))).max()
    if closest > 8 / math.sqrt(moves.shape[1]):
        raise Fault(
            f"The chains are not independent: the moves of two of them have correlation "
            f"{closest:.2f}. Are they using the same random numbers?"
        )
    return Verdict(True, "")


def _several_chains(draws: Any) -> Any:
    chains = numbers(getattr(draws, "draws", draws), "an array of draws", "`draws` is")
    if chains.ndim != 2 or not 4 <= len(chains) <= 64 or chains.shape[1] < 100:
        raise Fault(
            f"`draws` has shape {chains.shape}. Give a row for each of four or more chains, "
            "with at least 100 draws in each."
        )
    if not (np.abs(chains) < 1e100).all():
        raise Fault("Some of your draws are NaN or enormous. Look for a chain that runs away.")
    return chains


@define(
    "08-starts",
    "Give R-hat a chance",
    "tune it",
    starter="""
    starts = [7, 9, 11, 13]

    readings = np.array([9.6, 10.1, 10.4, 49.5, 50.0, 50.3])


    def log_f(x):
        return -np.log1p((readings - x) ** 2).sum()


    chains = mc.run_chains(log_f, mc.NormalWalk(1.0), starts=starts, steps=2000, seed=1)
    print(mc.summary(chains, burn_in=500))
    """,
    hints=[
        "Look at the readings before you look at the output. Which values of x could explain them?",
        """A Cauchy error is sometimes huge, so the model can write off either group of readings as
        outliers. Plot `log_f` from 0 to 60.""",
        """Cover the range of the data, and not much more. Far outside it the density is nearly
        flat, and a walk takes very long to come back.""",
    ],
    solution="""
    starts = [0, 15, 45, 60]
    """,
    reasoning=r"""
    The posterior has two modes, near 10 and near 50, with about half of the mass in each. Steps of
    size 1 do not cross the valley between them. From the new starts two chains settle in each
    mode, and $\hat R$ is far above 1.01.

    That failure is the right answer. It does not mend the sampler, which needs the longer jumps of
    lesson 9, but you will no longer report 10 with a small error bar. Take starts from what the
    data and the prior allow, not just from where an earlier run went.
    """,
)
@faults_as_verdicts
def fair_starts(starts: Any, seed: Seed) -> Verdict:
    points = numbers(starts, "a list of four numbers", "`starts` is")
    if points.shape != (4,) or not (np.abs(points) < 1e100).all():
        raise Fault("Give `starts` as a list of four ordinary numbers.")
    kept = np.array(
        [
            run_chains(log_location, NormalWalk(1.0), starts=points, steps=2000, seed=rng).draws
            for rng in streams(seed, TRIALS)
        ]
    )[..., 500:]
    nearest = np.abs(kept[..., :100, None] - np.array(READINGS)).min(axis=(2, 3))
    if (late := (nearest > 2).sum(axis=0)).max() > TRIALS / 2:
        raise Fault(
            f"The chain from {points[late.argmax()]:g} is usually still on its way when the "
            "burn-in ends. Start it nearer to values that the readings make plausible."
        )
    ends = kept[..., -1] > np.mean(READINGS)
    if (ends.any(axis=1) & ~ends.all(axis=1)).sum() < TRIALS / 2:
        raise Fault(
            "Your chains usually all settle in the same place, so R-hat has nothing to compare it "
            "with. Is that the only place that explains the readings?"
        )
    typical = np.median([rhat(draws) for draws in kept])
    return Verdict(True, f"The chains find both modes, and R-hat says so: about {typical:.1f}.")


@define(
    "08-stop",
    "Know when to stop",
    "write it",
    starter="""
    draws = ...  # shaped (chain, draw)
    mean = ...
    variance = ...
    """,
    hints=[
        r"""The likelihood depends on the data only through $\bar z$, which is $N(\mu, 1/20)$.""",
        r"""$\log f(\mu) = -10(\mu - 0.06)^2 - \log(1 + \mu^2)$. The posterior's sd is about
        $1/\sqrt{20}$, which suggests a step size.""",
        """Call `mc.run_chains` inside `while True:`, slice off the first half, and `break` when
        `mc.summary(draws).healthy`. That one test covers all three conditions.""",
    ],
    solution="""
    def log_f(mu):
        return -10 * (mu - 0.06) ** 2 - np.log1p(mu**2)


    steps = 200
    while True:
        runs = mc.run_chains(log_f, mc.NormalWalk(0.5), starts=[-5, 5, -2, 2], steps=steps, seed=1)
        draws = runs.draws[:, steps // 2 :]
        if mc.summary(draws).healthy:
            break
        steps *= 2

    mean, variance = draws.mean(), draws.var()
    """,
    reasoning=r"""
    Quadrature gives a mean of 0.0551 and a variance of 0.0460. Near 0 the prior acts like a normal
    one with variance 1/2, so it pulls the estimate a little from 0.06 towards 0.

    With one seed, each run extends the last, so this is one longer run and not a search among
    seeds. Why ask for an ESS as well? In a short run $\hat R$ is noisy, and a loop that keeps
    looking will stop at its first lucky dip. Even so, see what the rule buys: an ESS of 400 gives
    an MCSE of 0.011, a fifth of the mean that you are estimating. Whether that is small enough is
    for you to say.

    Passing the checks does not by itself make that error bar true. Here we have a further reason
    to believe it: the posterior is unimodal and light-tailed, so a walk explores it. Give the
    same loop the sampler of lab 7, and it may stop at a run that passes only because it missed the
    tails, with an answer that is many MCSEs out.
    """,
)
def stopping(draws: Any, mean: Any, variance: Any, seed: Seed) -> Verdict:
    posterior = cauchy_prior_posterior()
    slips = {
        "the likelihood is that of one observation, not of 20.": models.by_quadrature(
            lambda mu: -0.5 * (mu - 0.06) ** 2 - math.log1p(mu * mu), -8, 8
        )
    }
    verdict = _passes_the_checks(draws) and check_draws(
        draws, posterior, seed, mistakes=slips, method="chain"
    )
    if not verdict:
        return verdict
    confusion = {"this is the standard deviation. Square it.": posterior.std()}
    return verdict.then(check_number(mean, posterior.mean(), tolerance=0.045, name="mean")).then(
        check_number(
            variance, posterior.var(), tolerance=0.013, mistakes=confusion, name="variance"
        )
    )


@faults_as_verdicts
def _passes_the_checks(draws: Any) -> Verdict:
    chains = _several_chains(draws)
    with collect():
        ratio, size = rhat(chains), np.minimum(ess(chains), ess(chains, "tail"))
    if not (ratio < 1.01 and size >= 400):
        raise Fault(
            f"You stopped too soon: rank R-hat is {ratio:.3f}, and the smaller of the bulk and "
            f"tail ESS is {size:.0f}. They must be below 1.01 and at least 400."
        )
    return _independent_chains(chains)
