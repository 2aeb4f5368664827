import math

import numpy as np
import pytest
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_03_markov_chains.integers import by_weights
from mcmc_workbook.checkers import _runners, _student, check_chain, check_step
from tests.workbook.checkers.solutions import (
    NORMAL,
    PAIR,
    POISSON,
    hop,
    independent,
    log_normal,
    metropolis,
    walk,
)


@pytest.fixture(autouse=True)
def fewest_copies_of_a_scipy_step(monkeypatch):
    """Quicker, and it holds every rule at the size that a costly step gets."""
    monkeypatch.setattr(_runners, "COPIES", ((math.inf, 400),))


def forgetful(x, rng):
    y = x + rng.normal()
    if math.log(rng.random()) < log_normal(y) - log_normal(x):
        return y


def in_a_box(x, rng):
    return metropolis(log_normal, lambda x, rng: rng.uniform(-1, 1))(x, rng) if abs(x) < 1 else x


@pytest.mark.parametrize(
    ("step", "target", "words"),
    [
        (forgetful, NORMAL, "Is a `return` missing?"),
        (lambda x, rng: np.log(x - 9), NORMAL, "returned nan"),
        (lambda x, rng: np.array([np.inf, 0]), PAIR, "an infinity"),
        (lambda x, rng: (x, True), NORMAL, "has shape (2,)"),
        (lambda x, rng: x[0], PAIR, "an array of shape (2,)"),
        (lambda x, rng: "0.5", NORMAL, "returned '0.5'"),
        (lambda x, rng: x + ..., NORMAL, "still a `...`"),
        (lambda x, rng: 1 / 0, NORMAL, "ZeroDivisionError"),
        (lambda x, rng: math.log(x), NORMAL, "inside the support"),
        (lambda x: x, NORMAL, "calls it with (x, rng)"),
        (0.3, NORMAL, "no brackets"),
        (lambda x, rng: x * 1e9, NORMAL, "runs away"),
        (lambda x, rng: x + rng.normal(), POISSON, "Out of bounds"),
        (lambda x, rng: x + np.random.default_rng(0).normal(), NORMAL, "same random numbers"),
        (lambda x, rng: x + rng.normal(), NORMAL, "every candidate is accepted"),
        (lambda x, rng: rng.normal(size=2), PAIR, "not from its marginal"),
        (lambda x, rng: x if rng.random() < 0.5 else -x, NORMAL, "Stuck in a loop"),
        (metropolis(log_normal, hop(0.7)), NORMAL, "multiple of 0.7"),
        (lambda k, rng: k // 3 * 3 + rng.integers(3), stats.randint(0, 6), "x = 2 but never"),
        (in_a_box, NORMAL, "Stuck on one side"),
    ],
)
def test_a_broken_step_is_told_why(step, target, words):
    verdict = check_step(step, target)
    assert verdict.passed is False
    assert words in verdict.message


def test_a_crash_shows_the_students_line():
    def step(x, rng):
        return x + sigma * rng.normal()  # noqa: F821

    assert "return x + sigma * rng.normal()" in check_step(step, NORMAL).message


class OnlyADensity(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x


VALLEY = by_weights([5, 5, 0.001, 5, 5])


@pytest.mark.parametrize(
    ("step", "target"),
    [
        (lambda k, rng: (k + 1) % 7, stats.randint(0, 7)),
        (lambda k, rng: [1, 0][k], stats.bernoulli(0.5)),
        (lambda x, rng: rng.normal() if rng.random() < 0.01 else -x, NORMAL),
        (lambda x, rng: rng.normal(size=1), NORMAL),
        (lambda x, rng: rng.multinomial(9, [0.2, 0.3, 0.5]), stats.multinomial(9, [0.2, 0.3, 0.5])),
        (lambda x, rng: rng.gamma(0.01), stats.gamma(0.01)),
        (lambda x, rng: rng.normal(1e9, 1e-3), stats.norm(1e9, 1e-3)),
        (lambda x, rng: rng.normal(size=30), models.standard_normal(30)),
        (lambda x, rng: rng.random() ** 0.5, OnlyADensity(a=0, b=1)()),
        (metropolis(VALLEY.log_density, hop(1)), VALLEY),
        (independent(0.2, 1), NORMAL),
    ],
)
def test_an_unusual_but_valid_kernel_passes(step, target):
    verdict = check_step(step, target)
    assert verdict.passed, verdict.message


def test_a_slow_kernel_passes_with_a_note_unless_speed_is_asked_for():
    slow = metropolis(log_normal, walk(0.05))
    assert "mixes slowly" in check_step(slow, NORMAL).message
    assert check_step(slow, NORMAL).passed
    assert not check_step(slow, NORMAL, max_correlation=0.5).passed
    assert not check_step(slow, NORMAL, acceptance=(0.3, 0.6)).passed


def test_no_cause_is_named_without_evidence():
    verdict = check_step(lambda x, rng: rng.uniform(-(3**0.5), 3**0.5), NORMAL)
    assert not verdict.passed
    assert "cause" not in verdict.message


def test_a_loop_is_told_of_the_global_generator_only_if_it_uses_it():
    own = check_chain(lambda start, steps, rng: rng.normal(size=steps), NORMAL)
    shared = check_chain(lambda start, steps, rng: np.random.normal(size=steps), NORMAL)  # noqa: NPY002
    assert own.passed and "global" not in own.message
    assert shared.passed and "global generator" in shared.message


def test_the_global_generator_is_repeatable_remarked_on_and_restored(capsys):
    def step(x, rng):
        print(x)
        return np.random.normal() if np.random.random() < 0.5 else x  # noqa: NPY002

    before = repr(np.random.get_state())  # noqa: NPY002
    first, again, other = (check_step(step, NORMAL, seed=seed) for seed in (1, 1, 2))
    assert first.passed and first.message == again.message != other.message
    assert "global generator" in first.message and "printed was hidden" in first.message
    assert repr(np.random.get_state()) == before  # noqa: NPY002
    assert capsys.readouterr().out == ""
    assert "global" not in check_step(lambda x, rng: rng.normal(), NORMAL).message


def test_a_step_that_never_returns_is_stopped(monkeypatch):
    def step(x, rng):
        while True:
            try:  # noqa: SIM105
                rng.random()
            except Exception:
                pass

    monkeypatch.setattr(_student, "SECONDS_FOR_A_CALL", 0.2)
    assert "a loop that cannot end" in check_step(step, NORMAL).message


def test_a_whole_loop_may_return_its_start_or_a_chain():
    def run(start, steps, rng):
        return mc.metropolis_hastings(
            log_normal, mc.NormalWalk(2), start=start, steps=steps, seed=rng
        )

    assert check_chain(run, NORMAL).passed
    assert check_chain(lambda *arguments: run(*arguments).path, NORMAL).passed
    assert check_chain(run(0.0, 5000, 1), NORMAL).passed


def test_a_loop_that_records_one_array_again_and_again():
    def run(x, steps, rng):
        draws = []
        for _ in range(steps):
            x[:] = rng.normal(size=2)
            draws.append(x)
        return draws

    assert "x.copy()" in check_chain(run, models.standard_normal(2)).message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"target": "normal"}, "target='normal'"),
        ({"target": stats.gamma}, "frozen"),
        ({"target": NORMAL, "seed": -1}, "seed=-1"),
        ({"target": NORMAL, "acceptance": 0.4}, "acceptance=0.4"),
        ({"target": NORMAL, "max_correlation": 2}, "max_correlation=2"),
    ],
)
def test_a_bad_argument_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        check_step(walk(1), **options)


@pytest.mark.parametrize(("marginals", "cause"), [(False, "old values"), (True, "on its own")])
def test_chance_ties_in_a_small_count_do_not_hide_why_correlation_is_lost(marginals, cause):
    def draw(rng, size):
        rates = rng.gamma(3, 1, size)
        return np.column_stack([rng.poisson(rates), rates])

    def sweep(x, rng):
        count, rate = draw(rng, 2)[[0, 1], [0, 1]]
        return (count, rate) if marginals else (rng.poisson(x[1]), rng.gamma(3 + x[0], 0.5))

    def log_density(x):
        return (x[0] + 2) * math.log(x[1]) - 2 * x[1] - math.lgamma(x[0] + 1)

    target = models.JointTarget("pair", log_density, draw, (stats.nbinom(3, 0.5), stats.gamma(3)))
    assert cause in check_step(sweep, target).message


@pytest.mark.parametrize("kept", [slice(100, None), slice(5, None), slice(None, None, 2)])
def test_a_right_loop_that_drops_draws_is_asked_for_them_all(kept):
    def run(x, steps, rng):
        return [x := metropolis(log_normal, walk(2))(x, rng) for _ in range(steps)][kept]

    message = check_chain(run, NORMAL).message
    assert "Return every draw" in message and "rejections" not in message
