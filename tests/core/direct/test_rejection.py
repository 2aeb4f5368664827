import math

import numpy as np
import pytest
from scipy import stats

from mcmc_core import SamplingWarning
from mcmc_core.direct.envelopes import FlatEnvelope, ScaledEnvelope
from mcmc_core.direct.rejection import rejection_sample
from mcmc_core.models.univariate import beta, normal
from tests.exact import agrees, follows

pytestmark = pytest.mark.filterwarnings("error::mcmc_core.SamplingWarning")
BETA, FLAT = beta(2, 2), FlatEnvelope(0, 1, 0.25)


def test_draws_and_acceptance_are_exact_and_a_low_envelope_is_reported():
    run = rejection_sample(BETA.log_density, FLAT, size=20_000, seed=1)
    assert run.draws.shape == (20_000,)
    assert follows(run.draws, BETA)
    assert agrees(run.accepted, 2 / 3)
    assert run.above_envelope_rate == 0

    with pytest.warns(SamplingWarning, match="biased.*at least 2.5"):
        low = rejection_sample(BETA.log_density, FlatEnvelope(0, 1, 0.1), size=20_000, seed=1)
    assert not follows(low.draws, BETA)
    assert agrees(low.above_envelope, math.sqrt(0.6))


def test_the_record_replays_every_decision():
    run = rejection_sample(BETA.log_density, FLAT, size=700, seed=1)
    x = run.candidates
    assert np.exp(run.log_densities) == pytest.approx(x * (1 - x))
    assert np.exp(run.log_heights) == pytest.approx(0.25 * run.uniforms)
    assert np.array_equal(run.accepted, run.log_heights < run.log_densities)
    assert run.accepted[-1]
    assert repr(run).startswith(f"RejectionRun(draws=700, candidates={len(x)},")


def test_darts_are_the_same_however_the_run_ends_and_however_high_the_envelope():
    by_size = rejection_sample(BETA.log_density, FLAT, size=1000, seed=1)
    by_darts = rejection_sample(BETA.log_density, FlatEnvelope(0, 1, 0.3), candidates=3e2, seed=1)
    assert np.array_equal(by_darts.candidates, by_size.candidates[:300])
    assert np.array_equal(by_darts.uniforms, by_size.uniforms[:300])


def test_a_normal_from_cauchy_candidates_far_below_float_range():
    c = 2 * math.pi * math.exp(-0.5)
    envelope = ScaledEnvelope(stats.cauchy(), log_c=math.log(c) - 5000)
    run = rejection_sample(lambda x: -x * x / 2 - 5000, envelope, size=10_000, seed=1)
    assert follows(run.draws, normal())
    assert agrees(run.accepted, math.sqrt(2 * math.pi) / c)


def test_discrete_and_joint_envelopes():
    envelope = ScaledEnvelope(stats.poisson(2), 1)
    run = rejection_sample(
        lambda x: x * math.log(2) - 2 - math.lgamma(x + 1) if x else -math.inf,
        envelope,
        candidates=5000,
        seed=1,
    )
    assert agrees(run.draws, 2 / (1 - math.exp(-2)))
    simplex = ScaledEnvelope(stats.dirichlet([1, 1, 1]), 0.5)
    run = rejection_sample(lambda x: math.log(x[0]), simplex, size=3000, seed=1)
    assert follows(run.draws[:, 0], stats.beta(2, 2))


@pytest.mark.parametrize("length", [{"size": 1}, {"candidates": 10**7}])
def test_an_envelope_that_never_accepts_is_refused(length):
    with pytest.raises(ValueError, match=r"FlatEnvelope.* 0 of its first"):
        rejection_sample(BETA.log_density, FlatEnvelope(2, 3, 1), seed=1, **length)


def test_an_envelope_that_accepts_too_seldom_is_refused_early():
    with pytest.raises(ValueError, match=r"first 10\d,\d+ candidates"):
        rejection_sample(BETA.log_density, FlatEnvelope(0, 1, 500), size=10**6, seed=1)


def test_a_few_darts_that_all_miss_give_a_warning():
    with pytest.warns(SamplingWarning, match="None of the 10 candidates"):
        run = rejection_sample(BETA.log_density, FlatEnvelope(2, 3, 1), candidates=10, seed=1)
    assert run.draws.shape == (0,)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"size": None}, "exactly one"),
        ({"candidates": 5}, "exactly one"),
        ({"size": 0}, "size=0"),
        ({"size": 10**12}, "limit"),
        ({"envelope": stats.norm()}, "envelope="),
        ({"log_density": BETA}, "log_density="),
        ({"log_density": lambda x: math.nan}, "returned nan at 0"),
        ({"log_density": lambda x: math.inf}, "returned inf at 0"),
        ({"log_density": lambda x: [x, x]}, "not one real number"),
        ({"log_density": lambda x: None}, "`return` missing"),
    ],
)
def test_bad_input_is_refused(change, message):
    arguments = {"log_density": BETA.log_density, "envelope": FLAT, "size": 10, "seed": 1}
    with pytest.raises(ValueError, match=message):
        rejection_sample(**arguments | change)


def test_progress_ends_at_the_total(capsys):
    rejection_sample(BETA.log_density, FLAT, size=600, seed=1, progress=True)
    assert capsys.readouterr().out.endswith("600 of 600 draws\n")
