import pytest
from scipy import optimize

from mcmc_core.direct.adaptive_rejection import adaptive_rejection
from mcmc_core.direct.rejection import rejection_sample
from mcmc_lessons.shared.pump_shapes import pump_shape
from tests.exact import EXACT, agrees, follows


def test_it_matches_the_reference():
    shape = pump_shape()
    best = optimize.minimize_scalar(lambda spread: -shape.acceptance(spread), bounds=(1.1, 3))
    assert {
        "mode": shape.mode,
        "acceptance_at_spread_1.5": shape.acceptance(1.5),
        "best_spread": best.x,
        "mean": shape.mean(),
        "variance": shape.var(),
        "skewness": shape.skewness(),
    } == pytest.approx(EXACT["pump_envelope"], abs=5e-5)


@pytest.mark.filterwarnings("error::mcmc_core.SamplingWarning")
@pytest.mark.parametrize("spread", [1.01, 1.5, 50])
def test_any_spread_gives_exact_draws_at_the_exact_rate(spread):
    shape = pump_shape()
    run = rejection_sample(shape.log_density, shape.envelope(spread), candidates=30_000, seed=1)
    assert agrees(run.accepted, shape.acceptance(spread))
    assert follows(run.draws, shape)
    assert not follows(run.candidates, shape)


@pytest.mark.parametrize("settings", [{}, {"S": 0.01, "mu": 0.01}, {"S": 100, "mu": 100}])
def test_an_adaptive_hull_closes_on_the_area(settings):
    shape = pump_shape(**settings)
    run = adaptive_rejection(shape.log_density, shape.slope, 1, low=0, size=5000, seed=1)
    assert follows(run.draws, shape)
    assert 0.99 < shape.acceptance_under(run.envelope) < 1


def test_a_spread_of_one_encloses_nothing():
    with pytest.raises(ValueError, match="spread=1"):
        pump_shape().envelope(1)
