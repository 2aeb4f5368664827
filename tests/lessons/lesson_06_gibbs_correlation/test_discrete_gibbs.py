import numpy as np
import pytest
from scipy import stats

from mcmc_core.samplers.gibbs import gibbs_sample
from mcmc_lessons.lesson_06_gibbs_correlation.discrete_gibbs import beta_binomial, binary_pair
from tests.exact import EXACT, agrees, follows


@pytest.mark.parametrize(("n", "a", "b"), [(16, 2, 4), (10, 2, 5)])
def test_one_long_beta_binomial_chain(n, a, b):
    model = beta_binomial(n, a, b)
    moments = {"mean": model.marginal.mean(), "variance": model.marginal.var()}
    assert moments == pytest.approx(EXACT[f"beta_binomial_{n}_{a}_{b}"], abs=5e-5)
    run = gibbs_sample(model.conditionals, start={"x": 0, "y": 0.5}, steps=100_000, seed=1)
    assert follows(run["x"], model.marginal)
    assert not follows(run["x"], stats.binom(n, a / (a + b)))
    estimates = np.array([model.rao_blackwell(part) for part in np.split(run["y"], 50)])
    assert all(map(agrees, estimates.T[:9], model.marginal.pmf(range(9))))


def test_rao_blackwell_averages_binomial_laws():
    y = np.array([0, 0.3, 1])
    expected = stats.binom.pmf(np.arange(5), 4, y[:, None]).mean(axis=0)
    assert beta_binomial(4, 1, 1).rao_blackwell(y) == pytest.approx(expected)


def test_many_short_beta_binomial_chains_have_not_yet_forgotten_their_start():
    model, start = beta_binomial(16, 2, 4), {"x": np.zeros(5000), "y": np.full(5000, 0.9)}
    run = gibbs_sample(model.conditionals, start=start, steps=3, seed=1)
    for sweeps, x in enumerate(run["x"], start=1):
        assert agrees(x, model.after(sweeps, start_y=0.9) @ np.arange(17))
        assert not follows(x, model.marginal)
    assert model.exact.pmf(range(17)) == pytest.approx(model.marginal.pmf(range(17)))
    assert model.after(200, start_y=0.9) == pytest.approx(model.marginal.pmf(range(17)))


def test_the_binary_pair_matches_the_reference_and_its_recursion():
    known, model = EXACT["two_state_p128_from_0_at_0.999"], binary_pair(0.999)
    assert model.after(128, start_x=0) == pytest.approx(known, abs=5e-5)
    assert model.after(128, start_x=1) == pytest.approx(1 - known, abs=5e-5)
    chances = binary_pair(0.2).after(range(9), start_x=0)
    assert chances[1:] == pytest.approx(0.36 * chances[:-1] + 0.32)


@pytest.mark.parametrize(("p", "sweeps"), [(0.999, 128), (0.9, 1), (0.1, 2), (1, 5), (0, 5)])
def test_many_short_binary_chains(p, sweeps):
    model, zeros = binary_pair(p), np.zeros(5000)
    run = gibbs_sample(model.conditionals, start={"x": zeros, "y": zeros}, steps=sweeps, seed=1)
    assert agrees(run["x"][-1], model.after(sweeps, start_x=0))
    assert not agrees(run["x"][-1], 0.5)


def test_one_long_binary_chain():
    run = gibbs_sample(binary_pair(0.8).conditionals, start={"x": 0, "y": 0}, steps=10_000, seed=1)
    assert agrees(run["x"] == run["y"], 0.8)
    assert agrees(run["x"], 0.5)


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: binary_pair(1.1), "p=1.1"),
        (lambda: binary_pair(0.5).after(-1, start_x=0), "sweeps=-1"),
        (lambda: beta_binomial(2.5, 1, 1), "n=2.5"),
        (lambda: beta_binomial(10**6, 1, 1), "n=1000000"),
        (lambda: beta_binomial(5, 0, 1), "a=0"),
        (lambda: beta_binomial(5, 1, 1).rao_blackwell([0, 3]), "y="),
    ],
)
def test_bad_input_is_refused(use, message):
    with pytest.raises(ValueError, match=message):
        use()
