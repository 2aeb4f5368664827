"""Slips that ordinary runs hide, each beside right answers that look much like it."""

import math
from functools import partial

import numpy as np
import pytest

import mcmc_core as mc
from mcmc_workbook.checkers import _runners, check_chain, check_diagnostic, check_step
from tests.workbook.checkers.bugs.acceptance import generator_in_place_of_the_density
from tests.workbook.checkers.public_bugs import passes
from tests.workbook.checkers.solutions import NORMAL


@pytest.fixture(autouse=True)
def few_copies(monkeypatch):
    monkeypatch.setattr(_runners, "COPIES", ((math.inf, 400),))


def summed(terms):
    return lambda draws: 1 + 2 * terms(mc.autocorrelation(draws)[1:]).sum()


def batch_means(draws):
    size = math.isqrt(len(draws))
    return size * draws[: size**2].reshape(size, size).mean(axis=1).var(ddof=1) / draws.var()


def sokal(rho):
    return rho[: np.argmax(np.arange(1, len(rho) + 1) >= 5 * (1 + 2 * rho.cumsum())) + 1]


SOUND_TIMES = {
    "Geyer": lambda draws: len(draws) / mc.ess(draws, method="mean"),
    "first negative": summed(lambda rho: rho[: np.argmax(rho < 0)]),
    "threshold": summed(lambda rho: rho[: np.argmax(rho < 0.05)]),
    "Sokal": summed(sokal),
    "batch means": batch_means,
}


def check_time(time, kind, seed=0):
    def result(draws):
        ess = len(draws) / time(draws)
        return ess if kind == "ess" else draws.std(ddof=1) / math.sqrt(ess)

    return check_diagnostic(result, kind, seed)


@pytest.mark.parametrize("name", SOUND_TIMES)
def test_a_sound_ess_is_not_held_to_a_slow_chain(name):
    assert "right answer in 4 cases" in check_time(SOUND_TIMES[name], "ess").message


@pytest.mark.parametrize(
    ("terms", "kind", "words"),
    [
        (lambda rho: rho[:3], "ess", "stops after lag 3,"),
        (lambda rho: rho[:100], "ess", "stops after lag 100,"),
        (lambda rho: rho[:30], "mcse", "stops after lag 30,"),
        (lambda rho: rho[rho > 0], "mcse", "every positive autocorrelation"),
        (lambda rho: np.abs(rho[:5000]), "ess", "absolute value of every"),
    ],
)
def test_the_terms_of_a_wrong_sum_are_named(terms, kind, words):
    verdict = check_time(summed(terms), kind)
    assert not verdict.passed and words in verdict.message and "lag 0" not in verdict.message


def seldom_rejects(x, steps, rng, repeats):
    draws = []
    for _ in range(steps):
        y = x + 1e-8 * rng.normal()
        accepted = passes((x * x - y * y) / 2, rng)
        x = y if accepted else x
        draws += [x] * (accepted or repeats)
    return draws


def test_a_forced_rejection_must_be_recorded():
    assert check_chain(partial(seldom_rejects, repeats=True), NORMAL).passed
    verdict = check_chain(partial(seldom_rejects, repeats=False), NORMAL)
    assert not verdict.passed and "when one is forced" in verdict.message


def test_a_side_on_which_nothing_moves_is_a_wall():
    def step(x, rng):
        y = x * math.exp(0.3 * rng.normal())
        return y if x < 0 and passes((x * x - y * y) / 2 + math.log(y / x), rng) else x

    assert "Stuck on one side" in check_step(step, NORMAL).message


def test_a_ratio_of_draws_is_named_though_it_can_be_negative():
    assert "holds a random number" in check_step(generator_in_place_of_the_density, NORMAL).message


@pytest.mark.slow
def test_the_last_of_many_moves_is_probed():
    def step(x, rng):
        for _ in range(3):
            y = x + rng.normal()
            x = y if rng.random() < 3 * math.exp(-y * y / 2) else x
        return x

    assert "looks at f(y) alone" in check_step(step, NORMAL).message
