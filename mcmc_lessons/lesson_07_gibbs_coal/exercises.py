"""Lesson 07: the coal-mining change point, and the pumps."""

from typing import Any

import numpy as np

from mcmc_core import models
from mcmc_core._util.types import Seed
from mcmc_core.changepoint.posterior import changepoint_exact
from mcmc_workbook.checkers import check_function, check_number, check_sampler, check_step
from mcmc_workbook.checkers.verdict import Verdict, named

from ..catalogue import define
from . import _posteriors


@define(
    "07-three-questions",
    "Ask the draws",
    "work it out",
    starter="""
    run = mc.changepoint_gibbs(models.coal().counts, steps=20_000, seed=1)
    k, theta, lam = run["k"], run["theta"], run["lambda"]

    already_new = ...
    rate_in_1890 = ...
    quiet_year = ...
    """,
    hints=[
        r"""1851 is year $i = 1$. Which $i$ is 1890? For which $k$ is that year at the new rate?""",
        """The mean of an array of `True` and `False` is a probability. `np.where` picks θ or λ for
        each draw.""",
        r"""1890 is $i = 40$, so it is at the new rate if $k < 40$. A Poisson($\lambda$) count is 0
        with probability $e^{-\lambda}$.""",
    ],
    solution="""
    run = mc.changepoint_gibbs(models.coal().counts, steps=20_000, seed=1)
    k, theta, lam = run["k"], run["theta"], run["lambda"]

    already_new = np.mean(k < 40)
    rate_in_1890 = np.where(k < 40, lam, theta).mean()
    quiet_year = np.exp(-lam).mean()
    """,
    reasoning=r"""
    Each draw is one complete account of what happened, so work out the answer within a draw, and
    average last. Plugging in the likeliest $k$, 41, would put 1890 at the old rate for certain,
    and give a rate above 3.

    The mean rate in 1890 lies between $\theta$ and $\lambda$, although no single draw is there.
    That is why the fitted curve of lab 3 slopes, when the model has only a step.

    For the last part you could simulate a count for each draw, and see how many are 0. Averaging
    $e^{-\lambda}$ has the same expectation and less noise, and is called Rao–Blackwellising.
    """,
)
def questions(already_new: Any, rate_in_1890: Any, quiet_year: Any) -> Verdict:
    exact = changepoint_exact(models.coal().counts)
    below, rates = exact.k_probabilities.cumsum(), exact.mean_rates
    slip = "an off-by-one. 1851 is year 1, and year k is the last at the old rate."
    parts = {
        "already_new": (already_new, below[38], 0.02, {slip: below[39]}),
        "rate_in_1890": (rate_in_1890, rates[39], 0.05, {slip: rates[40]}),
        "quiet_year": (quiet_year, exact.lambda_.expect(lambda lam: np.exp(-lam)), 0.015, {}),
    }
    verdict = Verdict(True, "")
    for name, (answer, value, tolerance, slips) in parts.items():
        part = check_number(answer, value, tolerance=tolerance, mistakes=slips, name=name)
        verdict = verdict.then(part)
    return verdict


@define(
    "07-rate-for-scale",
    "Suspiciously reliable pumps",
    "find the bug",
    starter="""
    y, t = models.pumps().failures, models.pumps().thousand_hours


    def step(state, rng):
        beta = state[-1]
        theta = rng.gamma(0.7 + y) / (beta + t)
        beta = rng.gamma(0.1 + 10 * 0.7, 1 + theta.sum())
        return np.append(theta, beta)
    """,
    hints=[
        r"""Every rate is too low if $\beta$ is too high. Lab 5 found $S$ near 1.85. What $\beta$
        does one call of `step` return?""",
        r"""Gamma($a$, $b$) has mean $a/b$. Work out the mean that each of the two gamma draws ought
        to have. Then read `help(np.random.Generator.gamma)`.""",
        "The second argument of `rng.gamma` multiplies the draw.",
    ],
    solution="""
    y, t = models.pumps().failures, models.pumps().thousand_hours


    def step(state, rng):
        beta = state[-1]
        theta = rng.gamma(0.7 + y) / (beta + t)
        beta = rng.gamma(0.1 + 10 * 0.7) / (1 + theta.sum())
        return np.append(theta, beta)
    """,
    reasoning=r"""
    The formula for $\beta$ was copied faithfully from the page, where the second parameter is a
    rate. NumPy took it as a scale, so $\beta$ was *multiplied* by $1 + \sum \theta_i$ where it
    should have been divided. A large $\beta$ acts like many thousands of extra hours with no
    failures, and so flatters every pump.

    The chain still settled down, to the wrong distribution, and no convergence diagnostic would
    object. One habit prevents the bug: always write `rng.gamma(shape) / rate`.
    """,
)
def reliable_pumps(step: Any, seed: Seed) -> Verdict:
    return check_step(step, _posteriors.pumps(), seed, method="gibbs")


@define(
    "07-off-by-one",
    "Right for the wrong reasons",
    "find the bug",
    starter="""
    counts = models.coal().counts


    def sample_k(size, rng):
        k = np.arange(1, len(counts))
        log_weights = k * (0.9 - 3.1) + counts.cumsum()[:-1] * np.log(3.1 / 0.9)
        weights = np.exp(log_weights - log_weights.max())
        return rng.choice(len(k), size, p=weights / weights.sum())


    def last_old_year(k):
        return 1851 + k


    draws = sample_k(10_000, np.random.default_rng(1))
    print("likeliest year:", last_old_year(np.bincount(draws).argmax()))
    """,
    hints=[
        "Try the smallest case. If k = 1, which years are at the old rate?",
        "What is the smallest value that `rng.choice(111)` can return? What is the smallest k?",
        "Give `rng.choice` the values of k themselves, and count the years from 1850.",
    ],
    solution="""
    counts = models.coal().counts


    def sample_k(size, rng):
        k = np.arange(1, len(counts))
        log_weights = k * (0.9 - 3.1) + counts.cumsum()[:-1] * np.log(3.1 / 0.9)
        weights = np.exp(log_weights - log_weights.max())
        return rng.choice(k, size, p=weights / weights.sum())


    def last_old_year(k):
        return 1850 + k
    """,
    reasoning=r"""
    `rng.choice(len(k))` returns a *position*, counted from 0, so every draw was one too small.
    `1851 + k` is the first year at the *new* rate, which is one too late. In the printed year the
    two errors cancelled.

    Inside a Gibbs sampler they would not. The next updates use $k$ to split the data, and would
    give $\lambda$ a year that belongs to $\theta$. Test an index at its ends: $k = 1$ must mean
    that 1851 alone is at the old rate.
    """,
)
def two_wrongs(sample_k: Any, last_old_year: Any, seed: Seed) -> Verdict:
    slip = "an off-by-one. That is the first year at the new rate."
    years = check_function(
        last_old_year,
        lambda k: models.coal().labels[k - 1],
        [{"k": k} for k in (1, 41, 111)],
        mistakes={slip: lambda k: models.coal().labels[k]},
    )
    drawn = check_sampler(sample_k, _posteriors.coal_k_given(3.1, 0.9), seed)
    return named("sample_k", drawn).then(named("last_old_year", years))


@define(
    "07-faulty-batches",
    "A change point of your own",
    "write it",
    starter=f"""
    faulty = np.array({_posteriors.FAULTY})


    def step(state, rng):
        # Redraw p, q and k in turn, and return the new array of three.
        ...
    """,
    hints=[
        r"""Let $F_k$ be the number of faulty parts in the first $k$ batches, and $G_k = 50k - F_k$
        the number of good ones. Those batches contribute $p^{F_k} (1 - p)^{G_k}$.""",
        r"""So $p$ is Beta($1 + F_k$, $1 + G_k$), and $q$ is the same for the other batches. Use
        `int(k)` as an index.""",
        r"""Up to a constant, the log weight of $k$ is
        $F_k \log(p/q) + G_k \log\{(1 - p)/(1 - q)\}$. Subtract the largest before you take
        `np.exp`, and remember that position 0 stands for $k = 1$.""",
    ],
    solution=f"""
    faulty = np.array({_posteriors.FAULTY})
    bad, good = faulty.cumsum(), (50 - faulty).cumsum()


    def step(state, rng):
        k = int(state[2])
        p = rng.beta(1 + bad[k - 1], 1 + good[k - 1])
        q = rng.beta(1 + bad[-1] - bad[k - 1], 1 + good[-1] - good[k - 1])
        log_weights = bad[:-1] * np.log(p / q) + good[:-1] * np.log((1 - p) / (1 - q))
        weights = np.exp(log_weights - log_weights.max())
        k = 1 + rng.choice(19, p=weights / weights.sum())
        return np.array([p, q, k])
    """,
    reasoning=r"""
    With $F$ faulty and $G$ good parts in all, the posterior is proportional to
    $p^{F_k} (1 - p)^{G_k}\, q^{F - F_k} (1 - q)^{G - G_k}$. As a function of $p$, or of $q$, that
    is a beta density. As a function of $k$, the factor $q^F (1 - q)^G$ is constant and drops out.

    It is the coal sampler with betas in place of gammas. The pattern fits any change-point model
    with a conjugate prior: given the split, two ordinary posteriors; given the parameters, one
    weight for each split, from running sums.
    """,
)
def batches(step: Any, seed: Seed) -> Verdict:
    return check_step(step, _posteriors.faulty_batches(), seed, method="gibbs")
