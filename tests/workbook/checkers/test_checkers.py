"""The checkers of draws, envelopes, diagnostics and numbers."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons import exercise
from mcmc_workbook.checkers import (
    check_diagnostic,
    check_draws,
    check_envelope,
    check_function,
    check_number,
    check_sampler,
    check_setting,
)
from tests.workbook.checkers.solutions import NORMAL, PAIR, POISSON, rhat


@pytest.mark.parametrize(
    ("sample", "target", "words"),
    [
        (lambda n, rng: None, NORMAL, "`return` missing"),
        (lambda n, rng: rng.normal(size=n // 2), NORMAL, "until that many are accepted"),
        (lambda n, rng: rng.normal(size=(2, n)), PAIR, "Transpose"),
        (lambda n, rng: np.sqrt(rng.normal(size=n)), NORMAL, "NaN"),
        (lambda n, rng: np.sort(rng.normal(size=n)), NORMAL, "not independent"),
        (lambda n, rng: rng.choice(rng.normal(size=3 * n), n), NORMAL, "not independent"),
        (lambda n, rng: rng.poisson(4, n) + 1, POISSON, "moved down by 1"),
        (lambda n, rng: rng.normal(0, 2, n), stats.norm(0, 4), "one square root too many"),
        (lambda n, rng: rng.standard_cauchy(n) + 0.3, stats.cauchy(), "Shifted up: the median"),
    ],
)
def test_a_broken_sampler_is_told_why(sample, target, words):
    verdict = check_sampler(sample, target)
    assert verdict.passed is False
    assert words in verdict.message


def test_a_declared_mistake_is_named_only_when_it_fits():
    mistakes = {"shape 4.": stats.gamma(4)}
    for shape, named in [(4, True), (6, False)]:
        verdict = check_sampler(
            lambda n, rng, shape=shape: rng.gamma(shape, size=n), stats.gamma(3), mistakes=mistakes
        )
        assert not verdict.passed and ("shape 4." in verdict.message) == named


def test_finished_chains():
    def chains(sigma):
        log_f, starts = models.normal().log_density, [-1, 0, 1]
        return mc.run_chains(log_f, mc.NormalWalk(sigma), starts=starts, steps=2000, seed=1)

    assert check_draws(chains(2.4), NORMAL).passed
    assert "Shifted up" in check_draws(chains(2.4).draws + 0.4, NORMAL).message
    assert "Too little to judge" in check_draws(chains(0.02), NORMAL).message
    assert "Too little to judge" in check_draws(np.zeros(2000), NORMAL).message
    assert "too few" in check_draws([], NORMAL).message


def test_envelopes():
    tangents = check_envelope(lambda x: 0.5 - abs(x), models.normal())
    exact = math.sqrt(2 * math.pi) / (2 * math.exp(0.5))
    assert tangents.passed and f"{exact:.1%}" in tangents.message
    assert not check_envelope(lambda x: 0.499 - abs(x), models.normal()).passed
    loose = check_envelope(lambda x: 2 - abs(x), models.normal(), min_acceptance=0.5)
    assert not loose.passed and "Tighten" in loose.message
    assert "in a tail" in check_envelope(lambda x: 5 - x * x / 99, models.cauchy()).message
    assert "returned nan" in check_envelope(lambda x: math.nan, models.normal()).message
    with pytest.raises(ValueError, match="continuous"):
        check_envelope(abs, POISSON)


@pytest.mark.parametrize(
    ("function", "kind", "words"),
    [
        (lambda draws: rhat(draws.T), "rhat", "axes are swapped"),
        (lambda d: rhat(d.cumsum(axis=1) / np.arange(1, d.shape[1] + 1)), "rhat", "running means"),
        (lambda draws: draws.var(axis=1), "rhat", "not one number"),
        (rhat, "split_rhat", "not split"),
        (len, "ess", "autocorrelation is ignored"),
        (stats.sem, "mcse", "treated as independent"),
    ],
)
def test_a_wrong_diagnostic_is_named(function, kind, words):
    verdict = check_diagnostic(function, kind)
    assert not verdict.passed and words in verdict.message


def test_right_diagnostics():
    assert check_diagnostic(lambda d: rhat(d.reshape(2 * len(d), -1)), "split_rhat").passed
    assert check_diagnostic(lambda d: stats.sem(d.reshape(400, -1).mean(axis=1)), "mcse").passed


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.floats(-100, 100), st.floats(-3, 3))
def test_a_number_passes_within_its_tolerance(exact, error):
    assert check_number(exact + error, exact, tolerance=1).passed == (
        abs(exact + error - exact) <= 1
    )


def test_a_wrong_number_does_not_reveal_the_answer():
    message = check_number([1, 5], [1, 2.718], tolerance=0.1, mistakes={"x.": [1, 5]}).message
    assert "Entry [1]" in message and "too high" in message and "cause: x." in message
    assert "2.718" not in message
    for answer in (None, "2", math.nan, [2, 2], ..., math.inf):
        assert check_number(answer, 2, tolerance=0.1).passed is False


def test_a_function_may_change_its_arguments():
    def total(x):
        x += 1
        return x.sum() - len(x)

    cases = [{"x": np.arange(3.0)}]
    assert check_function(total, np.sum, cases).passed
    assert cases[0]["x"].tolist() == [0, 1, 2]
    assert not check_function(np.mean, np.sum, cases).passed


@pytest.mark.parametrize(
    ("setting", "words"), [(1.1, "99%"), (0.2, "too small"), (4, "too large"), (-1, "try one from")]
)
def test_a_setting(setting, words):
    grid = np.linspace(0.1, 5, 50)
    options = {"grid": grid, "at_least": 0.9, "name": "σ", "measure": "gain"}
    verdict = check_setting(setting, lambda s: s * math.exp(-s), **options)
    assert verdict.passed == (setting == 1.1) == (verdict.png is not None)
    assert words in verdict.message


THURSDAY, LONG_RUN = [0.3, 0.36, 0.34], [0.417, 0.312, 0.271]


@pytest.mark.parametrize(
    ("thursday", "long_run", "words"),
    [
        ([THURSDAY], np.array(LONG_RUN)[:, None], "`long_run` is right"),
        (THURSDAY, np.round(LONG_RUN, 2), "give more digits"),
        (100 * np.array(THURSDAY), ..., "a percentage"),
        (THURSDAY, [42, 31, 27], "a percentage"),
        (THURSDAY, [0.5, 0.3, 0.2], "Entry [0] of `long_run`, 0.5, is too high"),
    ],
)
def test_each_part_and_each_slip_of_notation_is_named(thursday, long_run, words):
    verdict = exercise("03-weather").check(thursday, long_run)
    assert words in verdict.message and "`thursday`" in verdict.message
    assert verdict.passed == ("is right" in words)


def test_a_pass_on_finished_draws_says_what_it_could_have_missed():
    log_f = models.normal().log_density
    draws = mc.metropolis_hastings(log_f, mc.UniformWalk(1), start=0, steps=10_000, seed=1).draws
    accepted_only = check_draws(draws[1:][np.diff(draws) != 0], NORMAL).message
    assert "No draw repeats" in accepted_only
    assert float(re.search(r"out by ([\d.]+)%", accepted_only)[1]) > 100 * (1 - 0.957)
    assert "No draw repeats" not in check_draws(draws, NORMAL).message
    assert "No draw repeats" not in check_draws(NORMAL.rvs(999, random_state=1), NORMAL).message
