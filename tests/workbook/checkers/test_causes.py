"""Each kind of bug is named, and where none is certain the verdict only narrows it down."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import special, stats

import mcmc_core as mc
from mcmc_workbook.checkers import (
    _runners,
    check_chain,
    check_diagnostic,
    check_draws,
    check_sampler,
    check_step,
)
from tests.workbook.checkers.bugs.spins import RING
from tests.workbook.checkers.solutions import (
    BETA,
    GAMMA,
    NORMAL,
    PAIR,
    SPHERE,
    gibbs,
    log_gamma,
    log_normal,
    metropolis,
    walk,
)

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def few_copies(monkeypatch):
    monkeypatch.setattr(_runners, "COPIES", ((math.inf, 800),))


def with_rule(accepts):
    def step(x, rng):
        y = x + 2 * rng.normal()
        return y if accepts(log_normal(x), log_normal(y), rng) else x

    return step


def leapfrog(x, p, last=0.5, size=1.2):
    p -= size * x / 2
    x += size * p
    p -= size * x
    x += size * p
    return x, p - last * size * x


def hmc(sign=1, kinetic=0.5, last=0.5, test=True):
    def step(x, rng):
        y, end = leapfrog(x, p := rng.normal(), last)
        gain = log_normal(y) - log_normal(x) + kinetic * (p * p - end * end)
        return y if not test or math.log(rng.random()) < sign * gain else x

    return step


def truncated(x, rng):
    below = special.ndtr(-x)
    return x + special.ndtri(rng.uniform(below, 1))


def legacy(x, rng):
    y = np.random.gamma(2, x / 2)  # noqa: NPY002
    return y if np.random.rand() < math.exp(log_gamma(y) - log_gamma(x)) else x  # noqa: NPY002


def careless_loop(slip):
    def run(start, steps, rng):
        x, y, stored, u, draws = start, start, log_normal(start), rng.random(), []
        for _ in range(steps):
            y = {"start": start, "rejected": y}.get(slip, x) + 2 * rng.normal()
            accepted = math.log(u if slip == "u" else rng.random()) < log_normal(y) - stored
            stored = log_normal(y) if accepted or slip == "stored" else stored
            draws.append(x := y if accepted else x)
        return draws

    return run


def test_a_loop_that_never_updates_x_fails_though_each_draw_is_exact():
    step = metropolis(log_normal, walk(2))
    verdict = check_chain(lambda x, steps, rng: [step(x, rng) for _ in range(steps)], NORMAL)
    assert not verdict.passed and "x is never updated" in verdict.message


def by_rejection(keep, propose=lambda rng: rng.random()):
    def sample(size, rng):
        draws = []
        while len(draws) < size:
            if keep(x := propose(rng), rng):
                draws.append(x)
        return draws

    return sample


def hump(x):
    return x * x * (1 - x)


def shaped(log_f, log_q, sign=-1):
    """Candidates are Gamma(4, scale x/4). `sign` is that of log q(y | x)."""
    return metropolis(
        log_f, lambda x, rng: rng.gamma(4, x / 4), lambda x, y: log_q(x, y) + sign * log_q(y, x)
    )


def log_q(y, x, rate=False):
    scale = 4 / x if rate else x / 4
    return 3 * math.log(y) - y / scale - 4 * math.log(scale)


def stale_sweep(x, rng):
    def log_f(a, b):
        return -(a * a - 1.6 * a * b + b * b) / 0.72

    stored = log_f(*x)
    for axis in np.eye(2):
        y = x + axis * rng.normal()
        x = y if math.log(rng.random()) < log_f(*y) - stored else x
    return x


def two_candidates(x, rng):
    gain = log_normal(x + rng.normal()) - log_normal(x)
    return x + rng.normal() if math.log(rng.random()) < gain else x


def box_muller(rng):
    return math.sqrt(-2 * math.log(rng.random())) * math.cos(math.tau * rng.random())


def on_the_log_scale(x, rng):
    step = metropolis(lambda z: log_gamma(math.exp(z)), walk(1))
    return math.exp(step(math.log(x), rng))


def bounce(k, rng):
    return abs(k + rng.choice([-1, 1]))


def flips_with_the_wrong_sign(x, rng):
    for i in range(4):
        x[i] *= -1 if rng.random() < math.exp(0.8 * x[i] * (x[i - 1] + x[(i + 1) % 4])) else 1
    return x


def two_together(x, rng):
    return *rng.multivariate_normal([x[2], 0], [[1, 0.8], [0.8, 1]]), rng.normal()


STEPS = [
    (two_together, SPHERE, "`x[0]`, `x[1]` has the wrong centre and covariance"),
    (lambda x, rng: (a := rng.normal(1e4 * x[1]), rng.normal(1e4 * a)), PAIR, "wrong centre"),
    (with_rule(lambda a, b, r: r.random() < 0.5 + math.atan(b - a) / 9), NORMAL, "test is wrong"),
    (metropolis(lambda x: -x * x, lambda x, rng: x + box_muller(rng)), NORMAL, "power 2"),
    (on_the_log_scale, GAMMA, "term is missing"),
    (metropolis(lambda k: -k / 5, bounce), stats.planck(0.2), "bounced back"),
    (lambda k, rng: max(0, k + rng.choice([-1, 1])), stats.planck(0.5), "in the support is"),
    (flips_with_the_wrong_sign, RING, "wrong sign"),
    (lambda x, rng: (a := 0.8 * x[1] + rng.random(), rng.normal(0.8 * a, 0.6)), PAIR, "family"),
    (shaped(log_gamma, partial(log_q, rate=True)), GAMMA, "term does not match"),
    (shaped(lambda x: -x, log_q), GAMMA, "not the target's"),
    (shaped(log_gamma, log_q, sign=1), GAMMA, "brackets and signs"),
    (with_rule(lambda a, b, rng: b > a), NORMAL, "no move downhill"),
    (two_candidates, NORMAL, "drawn after the test"),
    (stale_sweep, PAIR, "start of the sweep"),
    (with_rule(lambda a, b, rng: b - a > rng.exponential()), NORMAL, "the acceptance test"),
    (with_rule(lambda a, b, rng: rng.random() > math.exp(b - a)), NORMAL, "wrong way round"),
    (with_rule(lambda a, b, rng: rng.random() < (b - 1) / (a - 1)), NORMAL, "divided by the other"),
    (with_rule(lambda a, b, rng: math.log(rng.random()) < 3 * (b - a)), NORMAL, "term or factor"),
    (metropolis(lambda x: -1.5 * x * x, walk(2)), NORMAL, "power 3"),
    (with_rule(lambda a, b, rng: rng.random() < 5 * math.exp(b)), NORMAL, "f(y) alone"),
    (with_rule(lambda a, b, rng: rng.normal() < math.exp(b - a)), NORMAL, "from a normal law"),
    (with_rule(lambda a, b, rng: math.exp(b - a) > 0.5), NORMAL, "no random number decides"),
    (metropolis(lambda x: -abs(x), walk(2)), NORMAL, "not the target's"),
    (metropolis(log_gamma, truncated), GAMMA, "term is missing"),
    (metropolis(lambda x: -x, lambda x, rng: max(0, x + rng.normal())), stats.expon(), "clipped"),
    (legacy, GAMMA, "term is missing"),
    (hmc(test=False), NORMAL, "every candidate is accepted"),
    (hmc(sign=-1), NORMAL, "wrong sign"),
    (hmc(kinetic=0), NORMAL, "kinetic energy"),
    (hmc(kinetic=1), NORMAL, "2 times what your proposal needs"),
    (hmc(last=0), NORMAL, "half step"),
    (gibbs(sd=1), PAIR, "`x[0]` has the wrong spread"),
]
LOOPS = {"start": "starting point", "stored": "stale", "u": "once"}
SAMPLERS = [
    (lambda n, rng: rng.random(n) ** 2, stats.beta(2, 1), "not the inverse"),
    (lambda n, rng: rng.normal(size=(n, 2)) @ [[1, 0], [0.8, 0.6]], PAIR, "wrong way round"),
    (
        by_rejection(lambda x, rng: rng.random() < math.exp(-x * x / 2), box_muller),
        NORMAL,
        "h is missing",
    ),
    (by_rejection(lambda x, rng: 0.15 * rng.random() > hump(x)), BETA, "wrong way round"),
    (by_rejection(lambda x, rng: 0.15 * x < hump(x)), BETA, "no random number decides"),
    (by_rejection(lambda x, rng: rng.random() < 4 * x * (1 - x)), BETA, "not the target's"),
    (
        by_rejection(lambda x, rng: 0.15 * rng.random() < hump(x), lambda r: 0.8 * r.random()),
        BETA,
        "cover",
    ),
    (
        by_rejection(lambda x, rng: rng.random() < math.exp(-x * x / 2), lambda r: r.exponential()),
        stats.halfnorm(),
        "h is missing",
    ),
]


def ess(draws, first=1, factor=2):
    return len(draws) / (1 + factor * mc.autocorrelation(draws, 40)[first:].sum())


def rhat(draws, ddof=1, power=0.5, factor=1):
    n, between = draws.shape[1], draws.mean(axis=1).var(ddof=ddof)
    return ((n - 1) / n + factor * between / draws.var(axis=1, ddof=1).mean()) ** power


DIAGNOSTICS = [
    (lambda draws: rhat(draws[:, 1:]), "rhat", "each chain's first draw"),
    (partial(ess, first=0), "ess", "includes lag 0"),
    (partial(ess, factor=1), "ess", "the 2 is missing"),
    (partial(ess, first=0, factor=1), "ess", "two slips at once"),
    (lambda draws: ess(draws, first=0) / len(draws), "ess", "The factor n is lost"),
    (partial(rhat, factor=1.7), "rhat", "1.7 times what it should be"),
    (partial(rhat, ddof=0, power=1), "rhat", "2 slips at once. (1) This is V/W"),
    (lambda draws: rhat(draws, factor=draws.shape[1]), "rhat", "B in full"),
]


@pytest.mark.parametrize(
    ("check", "function", "target", "words"),
    [
        *((check_step, *case) for case in STEPS),
        *((check_chain, careless_loop(slip), NORMAL, words) for slip, words in LOOPS.items()),
        *((check_sampler, *case) for case in SAMPLERS),
        *((check_diagnostic, *case) for case in DIAGNOSTICS),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(check, function, target, words):
    before = dict(vars(np.random))
    verdict = check(function, target)
    assert not verdict.passed and verdict.cause
    assert words in verdict.message.partition("Likely cause:")[2], verdict.message
    assert vars(np.random) == before


def test_a_loop_that_proposes_from_a_rejected_candidate_is_named(monkeypatch):
    monkeypatch.undo()  # Its drift is slight: a quarter of the copies miss it one time in four.
    verdict = check_chain(careless_loop("rejected"), NORMAL)
    assert not verdict.passed
    assert "a rejected one" in verdict.message.partition("Likely cause:")[2], verdict.message


def short_slice(x, rng):
    """It never steps out, and its window is always centred on x."""
    level, low, high = log_normal(x) - rng.exponential(), x - 0.5, x + 3
    while log_normal(y := rng.uniform(low, high)) < level:
        low, high = (y, high) if y < x else (low, y)
    return y


@pytest.mark.parametrize(
    ("verdict", "words"),
    [
        (lambda: check_step(lambda x, rng: rng.normal(0.8 * x, 0.6), PAIR), "always moves"),
        (lambda: check_step(short_slice, NORMAL), "always moves"),
        (lambda: check_draws(NORMAL.rvs(999, random_state=1) * 4, stats.norm(0, 2)), "Too wide"),
        (lambda: check_diagnostic(partial(rhat, power=0.3), "rhat"), "factors of n and m"),
    ],
)
def test_an_unknown_bug_is_narrowed_down_and_not_named(verdict, words):
    found = verdict()
    assert words in found.message and "Likely cause" not in found.message and not found.cause


def test_a_step_that_caches_its_density_is_told_that_it_remembers():
    class Cached:
        stored = None

        def __call__(self, x, rng):
            y, end = leapfrog(x, p := rng.normal())
            self.stored = log_normal(x) if self.stored is None else self.stored
            if math.log(rng.random()) < log_normal(y) - self.stored + (p * p - end * end) / 2:
                x, self.stored = y, log_normal(y)
            return x

    assert check_step(hmc(), NORMAL).passed
    message = check_step(Cached(), NORMAL).message
    assert "seems to remember its last call" in message and "Too wide" not in message
