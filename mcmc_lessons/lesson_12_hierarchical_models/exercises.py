"""Lesson 12: pooling, the non-centred form, and Gibbs for a hierarchy."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mcmc_core._util import laws
from mcmc_core._util.types import Array, Seed
from mcmc_core.models.schools import MU_SD, eight_schools
from mcmc_workbook.checkers import Verdict, check_number, check_step

from ..catalogue import define
from ..shared._log_densities import LogPosterior, check_log_density
from ..shared.laws import MultivariateNormal

WARDS = {"counts": np.array([3, 0, 7, 2]), "days": np.array([2.0, 0.5, 3.0, 4.0])}
ETAS = np.array([0.5, -1, 1.2, 0]), np.array([-0.3, 0.4, 2, -1.5])
POINTS = [
    {"mu": mu, "tau": tau, "eta": ETAS[which], **WARDS}
    for mu, tau, which in [(0.2, 0.6, 0), (-0.7, 0.6, 0), (0.2, 0.6, 1), (0.2, 1.4, 0)]
]


@define(
    "12-ninth-school",
    "A ninth school",
    "work it out",
    starter="""
    mean = ...
    sd = ...
    """,
    hints=[
        r"""The school keeps the fraction $\tau^2 / (\tau^2 + s^2)$ of its distance from $\mu$.""",
        r"""A precision is one over a variance. The posterior's precision is the prior's,
        $1/\tau^2$, plus the report's.""",
    ],
    solution="""
    kept = 6**2 / (6**2 + 12**2)
    mean = 4 + kept * (24 - 4)
    sd = (1 / 6**2 + 1 / 12**2) ** -0.5
    """,
    reasoning=r"""
    The report has twice the prior's sd, so it has a quarter of the precision, and a fifth of the
    weight. The sd is only a little below $\tau$: most of what we know about this school, we learnt
    from the others.
    """,
)
def ninth_school(mean: float, sd: float) -> Verdict:
    kept, variance = 36 / (36 + 144), 1 / (1 / 36 + 1 / 144)
    slips = {
        "the weights are the wrong way round. An imprecise report gets less.": 24 - kept * 20,
        "the weights come from variances, and not from standard deviations.": 4 + 6 / 18 * 20,
        "the report is pulled towards μ, and not towards zero.": kept * 24,
    }
    first = check_number(mean, 4 + kept * 20, tolerance=0.01, mistakes=slips, name="mean")
    slips = {
        "that is the variance.": variance,
        "that is the sd of a report, before it is seen. Add precisions, and not variances.": 180
        ** 0.5,
    }
    return first.then(check_number(sd, variance**0.5, tolerance=0.01, mistakes=slips, name="sd"))


def _wards(
    mu: float,
    tau: float,
    eta: Array,
    counts: Array,
    days: Array,
    *,
    log_taus: int = 0,  # how often log τ is added
    eta_sd: float | None = 1,  # None for τ
) -> float:
    log_likelihood = laws.Poisson(days * np.exp(mu + tau * eta)).logpmf(counts).sum()
    log_prior = -(mu**2) / 2 - tau - np.sum((eta / (eta_sd or tau)) ** 2) / 2
    return float(log_likelihood + log_prior + log_taus * np.log(tau))


@define(
    "12-non-centre",
    "Out of the funnel",
    "write it",
    starter="""
    def centred_wards(mu, tau, theta, counts, days):
        log_likelihood = np.sum(counts * theta - days * np.exp(theta))
        between = np.sum(-(((theta - mu) / tau) ** 2) / 2 - np.log(tau))
        return log_likelihood + between - mu**2 / 2 - tau


    def wards(mu, tau, eta, counts, days):
        # Return the log posterior of mu, tau and eta.
        ...
    """,
    hints=[
        """Build `theta` from the three arguments. The likelihood then stays as it is.""",
        r"""Write the model afresh: each $\eta_j$ is drawn from $N(0, 1)$. Does $\tau$ appear
        anywhere in that density?""",
    ],
    solution="""
    def wards(mu, tau, eta, counts, days):
        theta = mu + tau * eta
        log_likelihood = np.sum(counts * theta - days * np.exp(theta))
        between = np.sum(-(eta**2) / 2)
        return log_likelihood + between - mu**2 / 2 - tau
    """,
    reasoning=r"""
    Putting $\mu + \tau\eta$ into the centred function is not enough, because it leaves a
    $-\log\tau$ for each ward. Changing the variable from $\theta_j$ to $\eta_j$ brings the Jacobian
    $d\theta_j/d\eta_j = \tau$, which cancels it. Writing the model afresh, with standard normals,
    gets this right without any calculus.
    """,
)
def non_centre(wards: LogPosterior) -> Verdict:
    n = len(WARDS["counts"])
    slips: dict[str, LogPosterior] = {
        "each ward still pays −log τ, but the density of η has no τ in it.": partial(
            _wards, log_taus=-n
        ),
        "η has no prior. It should be standard normal.": partial(_wards, eta_sd=np.inf),
        "η has the sd τ, and should have the sd 1.": partial(_wards, eta_sd=None, log_taus=-n),
        "you added a Jacobian for log τ, which mc.sample would add again.": partial(
            _wards, log_taus=1
        ),
    }
    return check_log_density(wards, _wards, POINTS, slips)


def _given_tau(tau: float) -> MultivariateNormal:
    """The posterior of (μ, θ₁, …, θ₈), which is normal."""
    schools = eight_schools()
    gaps = np.column_stack([-np.ones(8), np.eye(8)]) / tau
    own = np.append(1 / MU_SD**2, 1 / schools.standard_errors**2)
    covariance = np.linalg.inv(gaps.T @ gaps + np.diag(own))
    return MultivariateNormal(covariance @ (own * np.append(0, schools.effects)), covariance)


@define(
    "12-gibbs",
    "The schools by Gibbs",
    "write it",
    starter="""
    reports, errors = models.eight_schools().effects, models.eight_schools().standard_errors


    def sweep(state, rng):
        # Redraw the eight thetas and then mu, and return the new array of nine.
        ...
    """,
    hints=[
        r"""Given $\mu$, each school is the ninth school of the first exercise.""",
        r"""Given the $\theta_j$, the reports say nothing more about $\mu$. It has eight
        observations of precision $1/\tau^2$, and a prior of mean 0 and precision $1/25$.""",
    ],
    solution="""
    reports, errors = models.eight_schools().effects, models.eight_schools().standard_errors


    def sweep(state, rng):
        mu, tau = state[0], 5
        variances = 1 / (1 / errors**2 + 1 / tau**2)
        means = variances * (reports / errors**2 + mu / tau**2)
        theta = means + np.sqrt(variances) * rng.normal(size=8)
        variance = 1 / (8 / tau**2 + 1 / 5**2)
        mu = rng.normal(variance * theta.sum() / tau**2, np.sqrt(variance))
        return np.append(mu, theta)
    """,
    reasoning=r"""
    At $\tau = 0.1$ every $\theta_j$ is tied to $\mu$, and $\mu$ to their mean. So $\mu$ moves about
    0.05 in a sweep, across a posterior whose sd is 3. That is the funnel's neck again. It slows
    Gibbs too, but Gibbs has no divergences to tell you so.
    """,
)
def schools_by_gibbs(sweep: Callable[..., Array], seed: Seed) -> Verdict:
    return check_step(sweep, _given_tau(5), seed, method="gibbs")
