"""An exercise holds the student to its task, and lets every honest method pass."""

import math

import numpy as np
import pytest
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons import exercise
from mcmc_lessons.lesson_04_mh_proposal_scale.exercises import VON_MISES
from mcmc_lessons.lesson_06_gibbs_correlation import _joint_laws
from mcmc_lessons.lesson_07_gibbs_coal import _posteriors
from mcmc_lessons.lesson_08_gelman_rubin.exercises import cauchy_prior_posterior
from mcmc_workbook.checkers import check_function, check_step
from mcmc_workbook.checkers.definition import define
from tests.workbook.checkers.solutions import GAMMA, log_gamma, metropolis, rhat, walk

pytestmark = pytest.mark.slow

FRIENDS = [[1, 2, 3, 4, 5], [0, 2], [0, 1, 3], [0, 2], [0], [0]]
COVARIANCE = [[4, 4.8], [4.8, 9]]
SHARES = _joint_laws.dirichlet(5, 4, 3, 2)
OWN = np.random.default_rng(1)


def packaged_step(x, rng):
    proposal = mc.UniformWalk(1)
    return mc.metropolis_hastings(VON_MISES.log_density, proposal, start=x, steps=1, seed=rng).draws


def exact_gamma(x, rng):
    return rng.gamma(3, 0.5)


def slice_gamma(x, rng):
    level = log_gamma(x) - rng.exponential()
    while log_gamma(y := rng.uniform(0, 12)) < level:
        pass
    return y


def exact_posterior():
    draws = cauchy_prior_posterior().rvs(size=4000, random_state=1).reshape(4, -1)
    return draws, draws.mean(), draws.var()


LAZY = [
    ("03-friends", [lambda x, rng: rng.integers(6)], "straight from the target"),
    ("03-friends", [lambda x, rng: (x + rng.choice([-1, 0, 1])) % 6], "proposal cannot do"),
    ("03-bounce", [lambda x, rng: rng.poisson(1.5)], "straight from the target"),
    ("04-gamma", [exact_gamma], "straight from the target"),
    ("04-gamma", [lambda x, rng: x if rng.random() < 0.3 else exact_gamma(x, rng)], "straight"),
    ("04-gamma", [lambda x, rng: np.random.gamma(3, 0.5)], "straight"),  # noqa: NPY002
    ("04-gamma", [slice_gamma], "never rejects"),
    ("04-von-mises", [packaged_step, 0.81], "`metropolis_hastings`"),
    ("04-von-mises", [metropolis(VON_MISES.log_density, walk(0.6)), 0.81], "proposal cannot do"),
    ("06-dirichlet", [lambda x, rng: rng.dirichlet([5, 4, 3, 2])[:3]], "straight from the target"),
    ("06-dirichlet", [lambda x, rng: OWN.dirichlet([5, 4, 3, 2])[:3]], "straight from the target"),
    (
        "06-dirichlet",
        [metropolis(SHARES.log_density, lambda x, rng: x + 0.1 * rng.normal(size=3))],
        "The task is a Gibbs sweep",
    ),
    ("06-cholesky", [lambda n, rng: rng.multivariate_normal([1, 2], COVARIANCE, n)], "yourself"),
    ("06-cholesky", [stats.multivariate_normal([1, 2], COVARIANCE).rvs], "yourself"),
    ("02-half-normal", [lambda n, rng: abs(rng.normal(size=n))], "made directly"),
    ("02-half-normal", [lambda n, rng: stats.halfnorm.rvs(size=n)], "made directly"),
    ("08-rhat", [lambda d: mc.rhat(d, "classic"), lambda d: mc.rhat(d, "split")], "`rhat`"),
    ("08-rhat", [rhat, lambda d: mc.rhat(d, "split")], "`split_rhat`: Your code calls `rhat`"),
    ("08-stop", exact_posterior(), "look independent"),
]


@pytest.mark.parametrize(("id", "answers", "words"), LAZY)
def test_a_lazy_answer_fails_kindly(id, answers, words):
    verdict = exercise(id).check(*answers)
    assert verdict.attempted and not verdict.passed
    assert words in verdict.message


def barker(x, rng):
    y = FRIENDS[x][rng.integers(len(FRIENDS[x]))]
    return y if rng.random() < len(FRIENDS[x]) / (len(FRIENDS[x]) + len(FRIENDS[y])) else x


def shuffled_sweep(x, rng):
    for i in rng.permutation(3):
        x[i] = (1 - x.sum() + x[i]) * OWN.beta(5 - i, 2)
    return x


def darts_at_once(size, rng):
    x = np.random.exponential(size=2 * size + 50)  # noqa: NPY002
    return x[rng.random(len(x)) < np.exp(-((x - 1) ** 2) / 2)][:size]


def loop_that_keeps_its_start(start, steps, rng):
    step, draws = metropolis(models.normal().log_density, walk(2.4)), [start]
    for _ in range(1, steps):
        draws.append(step(draws[-1], rng))
    return draws


NEARLY_EXACT = metropolis(
    mc.Counted(log_gamma),
    lambda x, rng: rng.gamma(3, 1 / 1.95),
    lambda x, y: 1.95 * (y - x) - 2 * math.log(y / x),
)


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("03-friends", barker),
        ("04-gamma", NEARLY_EXACT),
        ("04-two-bugs", loop_that_keeps_its_start),
        ("06-dirichlet", shuffled_sweep),
        ("02-half-normal", darts_at_once),
    ],
)
def test_an_honest_method_passes(id, answer):
    verdict = exercise(id).check(answer)
    assert verdict.passed, verdict.message


def test_the_rules_bind_only_inside_their_exercise():
    def with_rules(**rules):
        texts = {"task": "", "starter": "f = ...", "hints": [], "solution": "", "reasoning": ""}
        return define("99-rules", "Rules", "write it", **texts, **rules)(judge)

    def judge(f):
        return check_function(f, mc.ess, [{"draws": np.random.default_rng(0).normal(size=99)}])

    assert not with_rules().check(mc.ess)
    assert with_rules(may_call=["diagnostics"]).check(mc.ess)
    assert judge(mc.ess) and check_step(exact_gamma, GAMMA)
    with pytest.raises(ValueError, match="may_call"):
        with_rules(may_call=["diagnostic"])
    with pytest.raises(ValueError, match="method='hmc'"):
        check_step(exact_gamma, GAMMA, method="hmc")


def test_a_costly_sweep_is_called_little_and_the_check_shows_that_it_is_working(
    monkeypatch, capsys
):
    faulty, calls = np.array(_posteriors.FAULTY), []

    def sweep(state, rng):
        calls.append(k := int(state[2]))
        p, q = (rng.beta(1 + y.sum(), 1 + (50 - y).sum()) for y in (faulty[:k], faulty[k:]))
        rates = (np.where(np.arange(20) < k, p, q) for k in range(1, 20))
        weights = np.exp([stats.binom.logpmf(faulty, 50, each).sum() for each in rates])
        return np.array([p, q, 1 + rng.choice(19, p=weights / weights.sum())])

    monkeypatch.setattr("mcmc_workbook.checkers._student.SECONDS_OF_SILENCE", 0)
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    verdict = exercise("07-faulty-batches").check(sweep)
    assert verdict.passed, verdict.message
    assert len(calls) < 4000
    assert "calls of your function so far" in capsys.readouterr().out
