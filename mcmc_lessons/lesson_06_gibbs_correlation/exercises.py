"""Lesson 06: Gibbs sampling."""

from typing import Any

import numpy as np

from mcmc_core._util.types import Seed
from mcmc_core.diagnostics.rhat import rhat
from mcmc_workbook.checkers import check_draws, check_number, check_sampler, check_step
from mcmc_workbook.checkers._student import numbers
from mcmc_workbook.checkers._wording import WORDING
from mcmc_workbook.checkers.verdict import Fault, Verdict, faults_as_verdicts

from ..catalogue import define
from ..shared.laws import MultivariateNormal
from . import _joint_laws as laws

MEANS, COVARIANCE = [1, 2], np.array([[4, 4.8], [4.8, 9]])
MEASUREMENTS = (2.1, 4.3, 0.9, 3.6, 5.1)


@define(
    "06-cholesky",
    "No chain at all",
    "write it",
    starter="""
    def sample(size, rng):
        # Turn standard normal draws into an array of shape (size, 2).
        ...
    """,
    hints=[
        r"""Write down the covariance matrix $\Sigma$ first. Its diagonal holds variances, and the
        other two entries are the correlation times both standard deviations.""",
        r"""`np.linalg.cholesky` gives the $L$ with $L L^\top = \Sigma$. One draw is
        $\mu + L z$, where $z$ is a column of two standard normals.""",
        r"""Your draws are rows, not columns. The transpose of $L z$ is $z^\top L^\top$.""",
    ],
    solution="""
    def sample(size, rng):
        covariance = np.array([[4, 4.8], [4.8, 9]])
        factor = np.linalg.cholesky(covariance)
        return np.array([1, 2]) + rng.standard_normal((size, 2)) @ factor.T
    """,
    reasoning=r"""
    The covariance of $Lz$ is $L L^\top = \Sigma$. Written out, $x = 1 + 2 z_1$ and
    $y = 2 + 2.4 z_1 + 1.8 z_2$: first $x$ from its *marginal*, then $y$ from its conditional given
    $x$. The second half is just a Gibbs update. The first half is what Gibbs lacks, and it is why
    these draws remember nothing.

    Leave out the transpose and you get the covariance $L^\top L$, which is a different ellipse.
    """,
    without=["multivariate_normal"],
)
def cholesky(sample: Any, seed: Seed) -> Verdict:
    factor = np.linalg.cholesky(COVARIANCE)
    slips = {
        "the factor is the wrong way round. For draws in rows, multiply by `L.T`.": (
            factor.T @ factor
        ),
        "the noise is multiplied by the covariance matrix. Use its Cholesky factor.": (
            COVARIANCE @ COVARIANCE
        ),
    }
    wrong = {cause: MultivariateNormal(MEANS, matrix) for cause, matrix in slips.items()}
    target = MultivariateNormal(MEANS, COVARIANCE)
    return check_sampler(sample, target, seed, mistakes=wrong)


@define(
    "06-old-values",
    "Two perfect histograms",
    "find the bug",
    starter="""
    def step(state, rng):
        count, rate = state
        count, rate = (
            rng.poisson(rate),
            rng.gamma(3 + count, 1 / 1.1),  # NumPy's second argument is a scale
        )
        return np.array([count, rate])
    """,
    hints=[
        "Which `count` does the gamma draw see?",
        """Python works out the whole right-hand side of an assignment before it changes any name
        on the left. That is why `a, b = b, a` swaps.""",
        "Make it two assignments, one after the other.",
    ],
    solution="""
    def step(state, rng):
        count, rate = state
        count = rng.poisson(rate)
        rate = rng.gamma(3 + count, 1 / 1.1)  # given the new count
        return np.array([count, rate])
    """,
    reasoning=r"""
    The one assignment drew both variables from the old state. Follow the dependence: this sweep's
    count comes from the last sweep's rate, which came from the count before that. So the run was
    two correct Gibbs chains plaited together, which never met. Each recorded pair took one variable
    from each chain: right marginals, and no dependence.

    Either order of the two lines is correct, so long as the second sees the result of the first.
    """,
)
def old_values(step: Any, seed: Seed) -> Verdict:
    return check_step(step, laws.poisson_gamma(), seed, method="gibbs")


@define(
    "06-three-exponentials",
    "Gibbs from memory",
    "write it",
    starter="""
    def step(state, rng):
        # Redraw x, y and z in turn, and return the new array of three.
        ...


    mean_product = ...
    """,
    hints=[
        r"""Hold $y$ and $z$ fixed, and strike out every term that has no $x$ in it. What family is
        left?""",
        r"""What is left is $\exp\{-(1 + y + z)\,x\}$: an exponential density with rate
        $1 + y + z$. The other two follow by symmetry.""",
        """`rng.exponential` takes the mean, which is 1 / rate. For the estimate, multiply the
        three numbers of each draw, then average.""",
    ],
    solution="""
    def step(state, rng):
        x, y, z = state
        x = rng.exponential(1 / (1 + y + z))
        y = rng.exponential(1 / (1 + x + z))
        z = rng.exponential(1 / (1 + x + y))
        return np.array([x, y, z])


    rng = np.random.default_rng(1)
    state, draws = np.ones(3), []
    for _ in range(20_000):
        state = step(state, rng)
        draws.append(state)
    mean_product = np.prod(draws, axis=1).mean()
    """,
    reasoning=r"""
    The joint distribution has no name, and its normalising constant is a triple integral. But the
    exponent is linear in each variable alone, so every full conditional is exponential. That is the
    typical case for Gibbs: a hard joint distribution with easy full conditionals.

    When one variable is large the others have high rates, and so are small. Because of that
    negative dependence, $\mathrm{E}\,XYZ$ is well below the product of the three means.
    """,
)
def three_exponentials(step: Any, mean_product: Any, seed: Seed) -> Verdict:
    target = laws.coupled_exponentials()
    kernel = check_step(
        step,
        target,
        seed,
        mistakes={WORDING["rate-for-scale"]: laws.with_rates_as_scales()},
        method="gibbs",
    )
    if mean_product is ...:
        return kernel.then(Verdict(False, "Now run it, and fill in `mean_product`."))
    slips = {
        "this is the product of the means. Multiply within each draw, then average.": (
            target.marginals[0].mean() ** 3
        )
    }
    exact = laws.mean_product()
    return kernel.then(
        check_number(mean_product, exact, tolerance=0.006, mistakes=slips, name="mean_product")
    )


@define(
    "06-within-gibbs",
    "One conditional with no name",
    "write it",
    starter=f"""
    y = np.array({list(MEASUREMENTS)})


    def step(state, rng):
        # The state is the array (mu, tau). Update each in turn, and return the new array.
        ...
    """,
    hints=[
        r"""Write $\log f$ as a function of both variables. The Metropolis step compares it at the
        candidate and at the present $\mu$, with the same $\tau$ in both.""",
        r"""The power of $\tau$ is $a - 1$, so $a = 4.5$. The rate $b$ is the bracket in the
        exponent, worked out at the newest $\mu$.""",
        r"""A rejection leaves $\mu$ as it was, but the sweep goes on: $\tau$ is drawn either
        way.""",
    ],
    solution=f"""
    y = np.array({list(MEASUREMENTS)})


    def rate(mu):
        return 2 + np.sum((y - mu) ** 2) / 2


    def log_f(mu, tau):
        return 3.5 * np.log(tau) - tau * rate(mu) - np.log(1 + mu**2)


    def step(state, rng):
        mu, tau = state
        candidate = mu + rng.uniform(-2, 2)
        if np.log(rng.random()) < log_f(candidate, tau) - log_f(mu, tau):
            mu = candidate
        tau = rng.gamma(4.5) / rate(mu)
        return np.array([mu, tau])
    """,
    reasoning=r"""
    With a normal prior, the conditional of $\mu$ would have been normal too. The Cauchy prior
    spoils that, and it costs us three lines. You can choose the prior that you believe, and not
    only the one that is convenient.

    Both values of $\log f$ are worked out afresh in every sweep. A plain Metropolis loop can save
    time by remembering $\log f$ at the present state. Here $\tau$ has changed since then, so a
    remembered value would be out of date.
    """,
)
def within_gibbs(step: Any, seed: Seed) -> Verdict:
    slip = "the Cauchy prior is missing from the ratio. It is the factor 1 / (1 + μ²)."
    return check_step(
        step,
        laws.mean_and_precision(MEASUREMENTS),
        seed,
        mistakes={slip: laws.mean_and_precision(MEASUREMENTS, cauchy_prior=False)},
        method="chain",
        allowed=lambda old, new: abs(np.subtract(new, old)[0]) <= 2,
    )


@define(
    "06-dirichlet",
    "Parts of a whole",
    "write it",
    starter="""
    def step(state, rng):
        # Redraw x, y and z in turn, and return the new array of three.
        ...
    """,
    hints=[
        r"""Given $y$ and $z$, how large can $x$ be? Call that limit $s$, and write $f$ as a
        function of $x$ and $s$.""",
        r"""With $s = 1 - y - z$, the conditional is proportional to $x^4 (s - x)$ on $(0, s)$.
        Put $x = s u$. What is the distribution of $u$?""",
        r"""Beta($a$, $b$) has density proportional to $u^{a - 1} (1 - u)^{b - 1}$, so $u$ is
        Beta(5, 2). Work out $s$ afresh before each of the three updates.""",
    ],
    solution="""
    def step(state, rng):
        x, y, z = state
        x = (1 - y - z) * rng.beta(5, 2)
        y = (1 - x - z) * rng.beta(4, 2)
        z = (1 - x - y) * rng.beta(3, 2)
        return np.array([x, y, z])
    """,
    reasoning=r"""
    The support is part of the density. Given the others, $x$ lives on $(0, s)$ with
    $s = 1 - y - z$, and $x^4 (s - x)$ is proportional to $u^4 (1 - u)$ for $u = x / s$. A beta's
    parameters are its exponents plus 1.

    With the remainder $1 - x - y - z$ as a fourth proportion, this is the Dirichlet(5, 4, 3, 2),
    and the means are 5/14, 4/14 and 3/14. Gibbs can never leave the support, so it has nothing to
    reject. Updates from old values can: the three proportions may then add up to more than 1.
    """,
)
def shares(step: Any, seed: Seed) -> Verdict:
    slip = "the exponents are used as the beta's parameters. Each parameter is an exponent plus 1."
    wrong = {slip: laws.dirichlet(4, 3, 2, 1)}
    return check_step(step, laws.dirichlet(5, 4, 3, 2), seed, mistakes=wrong, method="gibbs")


@define(
    "06-truncated-exponentials",
    "Conditionals in search of a joint distribution",
    "write it",
    starter="""
    def step(state, rng):
        # Redraw x and y in turn, and return the new array of two.
        ...


    chains = ...
    moments = ...
    rhats = ...
    """,
    hints=[
        r"""Integrate $e^{-xy}$ from 0 to $x$, and divide by the integral up to $B$. Set that equal
        to a uniform $u$, and solve for $x$.""",
        r"""The CDF is $(1 - e^{-xy}) / (1 - e^{-By})$, so $x = -\log\{1 - u (1 - e^{-By})\} / y$.
        `np.log1p` and `np.expm1` keep this accurate when $y$ is tiny.""",
        r"""With `d = chains - chains.mean()`, the variance is the mean of `d**2`, and the skewness
        is the mean of `d**3` divided by the variance to the power 1.5.""",
    ],
    solution="""
    def draw_given(other, rng, bound=5):
        return -np.log1p(rng.random() * np.expm1(-bound * other)) / other


    def step(state, rng):
        x = draw_given(state[1], rng)
        y = draw_given(x, rng)
        return np.array([x, y])


    rng = np.random.default_rng(1)
    chains = np.empty((4, 10_000))
    for row, start in zip(chains, [0.01, 0.5, 2, 4.9], strict=True):
        state = np.array([start, start])
        for t in range(len(row)):
            state = step(state, rng)
            row[t] = state[0]

    d = chains - chains.mean()
    moments = [chains.mean(), np.mean(d**2), np.mean(d**3) / np.mean(d**2) ** 1.5]
    rhats = [mc.rhat(values, method="classic") for values in (chains, d**2, d**3)]
    """,
    reasoning=r"""
    The joint density is proportional to $e^{-xy}$ on the square, so the marginal of $x$ is
    proportional to $(1 - e^{-Bx}) / x$. Chains can agree on a mean and still differ in spread or
    in shape, so check each summary that you intend to report.

    At $B = \infty$ that marginal becomes $1/x$, whose area is infinite. **There is no joint
    distribution**, and so nothing to converge to. The sampler does not complain. Each sweep
    multiplies $x$ by the ratio of two standard exponentials, so $\log x$ is a random walk, which
    wanders off through hundreds of units. Proper conditionals do not prove that there is a proper
    target: remember that when lesson 7 uses an improper prior.
    """,
)
def truncated(step: Any, chains: Any, moments: Any, rhats: Any, seed: Seed) -> Verdict:
    kernel = check_step(step, laws.truncated_exponentials(5), seed, method="gibbs")
    if any(answer is ... for answer in (chains, moments, rhats)):
        return kernel.then(Verdict(False, "Now fill in `chains`, `moments` and `rhats`."))
    return kernel.then(_summaries(chains, moments, rhats, seed))


@faults_as_verdicts
def _summaries(chains: Any, moments: Any, rhats: Any, seed: Seed) -> Verdict:
    draws = numbers(chains, "an array of draws of x", "`chains` is")
    if draws.shape != (4, 10_000):
        raise Fault(f"`chains` has shape {draws.shape}, and should have shape (4, 10000).")
    law = laws.truncated_exponentials(5).marginals[0]
    if not (fit := check_draws(draws, law, seed, method="chain")):
        return fit
    exact, centred = [law.mean(), law.var(), law.skewness()], draws - draws.mean()
    slips = {
        "the standard deviation in place of the variance.": [exact[0], law.std(), exact[2]],
        "the third moment is not divided by the variance to the power 1.5.": (
            [*exact[:2], exact[2] * law.std() ** 3]
        ),
    }
    found = check_number(
        moments, exact, tolerance=[0.06, 0.11, 0.09], mistakes=slips, name="moments"
    )
    theirs = [rhat(values, method="classic") for values in (draws, centred**2, centred**3)]
    return found.then(check_number(rhats, theirs, tolerance=1e-6, name="rhats"))
