"""Right and wrong solutions, on which the checkers are measured and tested."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import signal, stats

from mcmc_core import models
from mcmc_core.models.normal_mixture import two_modes
from mcmc_workbook.checkers import (
    check_chain,
    check_diagnostic,
    check_draws,
    check_envelope,
    check_sampler,
    check_step,
)


class Case(NamedTuple):
    check: Callable  # (seed) -> Verdict
    words: str = ""  # that the verdict on a wrong solution should hold
    cause: str | None = None  # the id that it should give


def step(function, target, words=""):
    return Case(partial(check_step, function, target), words)


def sampler(function, target, words=""):
    return Case(partial(check_sampler, function, target), words)


NORMAL, GAMMA, BETA = stats.norm(), stats.gamma(3, scale=0.5), stats.beta(3, 2)
POISSON, DIRICHLET = stats.poisson(4), stats.dirichlet([5, 4, 3, 2])
RHO = 0.8
PAIR = stats.multivariate_normal([0, 0], [[1, RHO], [RHO, 1]])
SPHERE = models.standard_normal(3)
log_normal, log_gamma = models.normal().log_density, models.gamma(3, 2).log_density


def log_poisson(k):
    return k * math.log(4) - math.lgamma(k + 1) if k >= 0 else -math.inf


def metropolis(log_f, propose, log_hastings=lambda x, y: 0.0, transform=math.log):
    def kernel(x, rng):
        y = propose(x, rng)
        return y if transform(rng.random()) < log_f(y) - log_f(x) + log_hastings(x, y) else x

    return kernel


def walk(sigma):
    return lambda x, rng: x + sigma * rng.normal()


def hop(size):
    return lambda k, rng: k + (size if rng.random() < 0.5 else -size)


def scaled(power):
    return metropolis(
        log_gamma, lambda x, rng: x * math.exp(rng.normal()), lambda x, y: power * math.log(y / x)
    )


def independent(sd, sign):
    return metropolis(
        log_normal,
        lambda x, rng: sd * rng.normal(),
        lambda x, y: sign * (y * y - x * x) / 2 / sd**2,
    )


def slice_step(x, rng):
    half_width = math.sqrt(x * x + 2 * rng.exponential())
    return half_width * (2 * rng.random() - 1)


def until_accepted(x, rng, log_f=log_normal):
    while True:
        y = x + 2.4 * rng.normal()
        if math.log(rng.random()) < log_f(y) - log_f(x):
            return y


def until_positive(x, rng):
    while (y := x + 2 * rng.normal()) <= 0:
        pass
    return y


def gibbs(sd=(1 - RHO**2) ** 0.5, old=False):
    def sweep(x, rng):
        first = x[0]
        x[0] = rng.normal(RHO * x[1], sd)  # in place
        x[1] = rng.normal(RHO * (first if old else x[0]), sd)
        return x

    return sweep


def one_coordinate(count):
    def update(x, rng):
        x[int(count * rng.random())] = rng.normal()
        return x

    return update


def dirichlet_gibbs(x, rng):
    for i, a in enumerate([5, 4, 3]):
        room = x[i] + x[3]
        x[i] = room * rng.beta(a, 2)
        x[3] = room - x[i]
    return x


def uncopied(x, rng):
    y = x
    y += rng.normal(size=3)
    return y if math.log(rng.random()) < SPHERE.log_density(y) - SPHERE.log_density(x) else x


def rotation(x, rng):
    angle = 6 * rng.random()
    c, s = math.cos(angle), math.sin(angle)
    return c * x[0] - s * x[1], s * x[0] + c * x[1]


# A count k and a rate: k − 1 ~ Poisson(4), and given k the rate is Gamma(k + 20, rate 10).
def _draw_count_and_rate(rng, size):
    k = 1 + rng.poisson(4, size)
    return np.column_stack([k, rng.gamma(k + 20, 0.1)])


def _log_count_and_rate(x):
    k, rate = x
    return log_poisson(k - 1) + (k + 19) * math.log(10 * rate) - 10 * rate - math.lgamma(k + 20)


MIXED = models.JointTarget("mixed", _log_count_and_rate, _draw_count_and_rate, (None, None))


def mixed_sweep(first=1, scale=0.1):
    def sweep(x, rng):
        k = first + rng.poisson(4)
        return k, rng.gamma(k + 20, scale)

    return sweep


def loop(repeats=True, refresh=True):
    def run(start, steps, rng):
        x, log_f_x, draws = start, log_normal(start), []
        while len(draws) < steps:
            y = x + 2.4 * rng.normal()
            accepted = math.log(rng.random()) < log_normal(y) - log_f_x
            if accepted:
                x, log_f_x = y, log_normal(y) if refresh else log_f_x
            if accepted or repeats:
                draws.append(x)
        return draws

    return run


def rejection(height):
    """For f(x) = x²(1 − x), whose peak is 4/27."""

    def sample(size, rng):
        x, u = rng.random((2, 4 * size + 100))
        return x[u * height < x * x * (1 - x)][:size]

    return sample


def finished(sd, words=""):
    def check(seed):
        noise = np.random.default_rng([seed, 1]).standard_normal(10_200)
        return check_draws(signal.lfilter([0.6 * sd], [1, -0.8], noise)[200:], NORMAL, seed)

    return Case(check, words)


def rhat(draws, power=0.5):
    n, within = draws.shape[1], draws.var(axis=1, ddof=1).mean()
    return ((n - 1) / n + draws.mean(axis=1).var(ddof=1) / within) ** power


def batch_ess(draws):
    return 500 * draws.var() / draws.reshape(500, -1).mean(axis=1).var(ddof=1)


def threshold_ess(draws):
    centred, time = draws - draws.mean(), 1
    for lag in range(1, len(draws)):
        if (rho := centred[lag:] @ centred[:-lag] / (centred @ centred)) < 0.05:
            break
        time += 2 * rho
    return len(draws) / time


def barker(x, rng):
    y = x + 2 * rng.normal()
    return y if rng.random() < 1 / (1 + math.exp(log_normal(x) - log_normal(y))) else x


def hamiltonian(x, rng):
    start, size = rng.normal(), rng.uniform(0.6, 1.2)
    y, p = x, start
    for _ in range(3):
        p -= size * y / 2
        y += size * p
        p -= size * y / 2
    return y if 2 * math.log(rng.random()) < x * x + start * start - y * y - p * p else x


RIGHT = {
    "Barker's rule": step(barker, NORMAL),
    "Hamiltonian, with a random step size": step(hamiltonian, NORMAL),
    "reflecting walk": step(metropolis(log_gamma, lambda x, rng: abs(rng.normal(x, 2))), GAMMA),
    "ESS up to ρ = 0.05": Case(partial(check_diagnostic, threshold_ess, "ess")),
    "normal walk": step(metropolis(log_normal, walk(2.4)), NORMAL),
    "tiny steps, σ = 0.001": step(metropolis(log_normal, walk(0.001)), NORMAL),
    "huge steps, σ = 200": step(metropolis(log_normal, walk(200)), NORMAL),
    "light-tailed independence": step(independent(0.2, 1), NORMAL),
    "slice sampler": step(slice_step, NORMAL),
    "walk on a Cauchy": step(metropolis(models.cauchy().log_density, walk(2)), stats.cauchy()),
    "walk between far modes": step(metropolis(two_modes(12).log_density, walk(1)), two_modes(12)),
    "log-scale walk on a gamma": step(scaled(1), GAMMA),
    "±1 walk on a Poisson": step(metropolis(log_poisson, hop(1)), POISSON),
    "Gibbs, in place": step(gibbs(), PAIR),
    "random-scan Gibbs": step(one_coordinate(3), SPHERE),
    "Gibbs on a Dirichlet": step(dirichlet_gibbs, DIRICHLET),
    "a count and a rate": step(mixed_sweep(), MIXED),
    "walk with SciPy's logpdf": step(metropolis(NORMAL.logpdf, walk(2.4)), NORMAL),
    "whole Metropolis loop": Case(partial(check_chain, loop(), NORMAL)),
    "rejection sampler": sampler(rejection(0.15), BETA),
    "Cholesky draws": sampler(lambda n, rng: rng.normal(size=(n, 2)) @ [[1, RHO], [0, 0.6]], PAIR),
    "a walk, held to its method": Case(
        partial(check_step, scaled(1), GAMMA, method="metropolis", max_correlation=0.2)
    ),
    "a sweep, held to its method": Case(partial(check_step, gibbs(), PAIR, method="gibbs")),
    "rejection sampler, held to its method": Case(
        partial(check_sampler, rejection(0.15), BETA, method="rejection")
    ),
    "finished chain": finished(1),
    "classic R-hat": Case(partial(check_diagnostic, rhat, "rhat")),
    "ESS by batch means": Case(partial(check_diagnostic, batch_ess, "ess")),
}

WRONG = {
    "retries until accepted": step(until_accepted, NORMAL, "not recorded as repeats"),
    "loop drops rejections": Case(
        partial(check_chain, loop(repeats=False), NORMAL), "not recorded as repeats"
    ),
    "loop keeps a stale log f": Case(
        partial(check_chain, loop(refresh=False), NORMAL), "stale log f"
    ),
    "Hastings term missing": step(independent(2, 0), NORMAL, "Hastings"),
    "Hastings term inverted": step(independent(2, -1), NORMAL, "Hastings"),
    "Hastings term missing, SciPy's logpdf": step(
        metropolis(NORMAL.logpdf, lambda x, rng: 2 * rng.normal()), NORMAL, "Hastings"
    ),
    "retries until accepted, SciPy's logpdf": step(
        partial(until_accepted, log_f=NORMAL.logpdf), NORMAL, "not recorded as repeats"
    ),
    "Jacobian missing": step(scaled(0), GAMMA, "term is missing."),
    "Jacobian inverted": step(scaled(-1), GAMMA, "term is upside down"),
    "log ratio against u": step(
        metropolis(log_normal, walk(2.4), transform=float), NORMAL, "plain uniform"
    ),
    "ratio upside down": step(metropolis(lambda x: x * x / 2, walk(1)), NORMAL, "ratio is upside"),
    "redraws outside the support": step(
        metropolis(log_gamma, until_positive), GAMMA, "drawn again"
    ),
    "unadjusted Langevin, σ = 0.7": step(
        lambda x, rng: x - 0.245 * x + 0.7 * rng.normal(), NORMAL, "every candidate is accepted"
    ),
    "Gibbs, variance for sd": step(gibbs(sd=1 - RHO**2), PAIR, "a variance given"),
    "Gibbs from old values": step(gibbs(old=True), PAIR, "old values"),
    "Gibbs, rate for scale": step(mixed_sweep(scale=10), MIXED, "a rate given"),
    "k off by one": step(mixed_sweep(first=0), MIXED, "off-by-one"),
    "candidate not copied": step(uncopied, SPHERE, "makes no copy"),
    "identity": step(lambda x, rng: x, NORMAL, "never moved"),
    "x → −x": step(lambda x, rng: -x, NORMAL, "Stuck in a loop"),
    "a coordinate never updated": step(one_coordinate(2), SPHERE, "`x[2]` is stuck"),
    "±2 walk on a Poisson": step(metropolis(log_poisson, hop(2)), POISSON, "multiple of 2"),
    "one noise for all coordinates": step(
        metropolis(SPHERE.log_density, walk(1)), SPHERE, "Stuck on a slice"
    ),
    "random rotation": step(rotation, models.standard_normal(2), "Stuck on a curve"),
    "never changes sign": step(
        lambda x, rng: math.copysign(rng.normal(), x), NORMAL, "Stuck on one side"
    ),
    "draws, variance for sd": sampler(
        lambda n, rng: rng.normal(1, 1.44, n), stats.norm(1, 1.2), "a variance given"
    ),
    "draws, rate for scale": sampler(lambda n, rng: rng.gamma(3, 2, n), GAMMA, "a rate given"),
    "draws, envelope 25% too low": sampler(rejection(1 / 9), BETA, "envelope that is too low"),
    "draws, correlation lost": sampler(
        lambda n, rng: rng.normal(size=(n, 2)), PAIR, "Correlation lost"
    ),
    "finished chain 25% too wide": finished(1.25, "Too wide"),
    "envelope 1% too low": Case(
        lambda seed: check_envelope(lambda x: math.log(0.99 * 4 / 27), models.beta(3, 2)), "too low"
    ),
    "R-hat without its root": Case(
        partial(check_diagnostic, partial(rhat, power=1), "rhat"), "square root"
    ),
}
