"""The quick version of measure.py: every solution once. The other seeds are measured there."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import special, stats

from mcmc_workbook.checkers import Verdict, _kernel_causes, check_step
from mcmc_workbook.checkers._probes.moves import RiggedStep
from mcmc_workbook.checkers._probes.rigged import LAWS
from mcmc_workbook.checkers._runners import StepRunner
from mcmc_workbook.checkers._truth import Truth
from tests.workbook.checkers.measure import outcome
from tests.workbook.checkers.solutions import GAMMA, NORMAL, RIGHT, WRONG, Case


@pytest.mark.parametrize("name", RIGHT)
@pytest.mark.slow
def test_a_right_solution_passes(name):
    verdict = RIGHT[name].check(0)
    assert verdict.passed is True, verdict.message


@pytest.mark.parametrize("name", [name for name in WRONG if "SciPy" not in name])
@pytest.mark.slow
def test_a_wrong_solution_is_caught_and_named(name):
    verdict = WRONG[name].check(0)
    assert verdict.passed is False
    assert WRONG[name].words in verdict.message


def independence(rate):
    """Right for a rate of 2. A wrong one gives the very chances of a wrong Hastings term."""

    def f(x):
        return x * x * math.exp(-rate * x)

    def q(x):
        return math.exp(-x / 2)

    def step(x, rng):
        y = rng.exponential(2)
        return y if rng.random() < f(y) * q(x) / (f(x) * q(y)) else x

    return step


@pytest.mark.slow
def test_a_wrong_density_that_mimics_a_wrong_hastings_term_is_blamed_first():
    cause = check_step(independence(rate=1), GAMMA).message.partition("Likely cause: ")[2]
    assert cause.startswith("the density in your ratio is not the target's")


@pytest.mark.slow
def test_a_search_that_runs_out_of_work_still_gives_the_verdict(monkeypatch):
    monkeypatch.setattr(_kernel_causes, "ALLOWANCE", 100)
    message = check_step(independence(rate=1), GAMMA).message
    assert "drift away" in message and _kernel_causes.TOO_COSTLY in message


@pytest.mark.parametrize(
    ("ours", "law"),
    [
        (partial(LAWS["poisson"], lam=[0.5, 300]), stats.poisson([0.5, 300])),
        (partial(LAWS["binomial"], n=[1, 5000], p=0.3), stats.binom([1, 5000], 0.3)),
        (partial(LAWS["geometric"], p=[0.01, 0.9]), stats.geom([0.01, 0.9])),
    ],
)
def test_a_rigged_count_is_the_quantile_of_its_score(ours, law):
    scores = np.linspace(-5, 5, 40)[:, None]
    assert np.array_equal(ours(scores), law.ppf(special.ndtr(scores)))


def test_a_step_may_draw_more_numbers_than_the_rigged_generator_holds():
    truth = Truth(NORMAL, np.random.default_rng(0))
    kernel = StepRunner(lambda x, rng: x + rng.normal(size=2500)[-1], truth)
    assert list(RiggedStep(kernel, np.zeros(1), seed=0).nudged({})) == [2499]


@pytest.mark.slow
def test_a_step_that_draws_more_numbers_when_it_is_steered_gets_a_verdict():
    law = stats.lognorm(0.5)

    def step(x, rng):
        while (y := rng.normal(x, 1)) <= 0:
            pass
        ratio = x / y * math.exp(2 * (math.log(x) ** 2 - math.log(y) ** 2))
        return y if rng.uniform(0, 1) < ratio else x

    assert "drawn again" in check_step(step, law, seed=1000).message


@pytest.mark.parametrize(
    ("verdict", "expected"),
    [
        (Verdict(True, "Rate."), "passed"),
        (Verdict(False, "Too wide. Likely cause: a rate."), "named"),
        (Verdict(False, "The rate is low. Likely cause: a variance."), "named wrongly"),
        (
            Verdict(False, "Too wide.\n\nYour step rejects. Look at a rate."),
            "failed, with no cause",
        ),
    ],
)
def test_the_measurement_credits_only_the_stated_cause(verdict, expected):
    assert outcome(Case(None, "rate"), verdict) == expected
