import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcmc_core.finite.markov import MarkovChain
from tests.exact import agrees

WEATHER = MarkovChain([[0.7, 0.2, 0.1], [0.3, 0.4, 0.3], [0.5, 0, 0.5]])
CYCLE = np.roll(np.eye(3), 1, axis=1)
RUIN = MarkovChain([[1, 0, 0, 0], [0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0, 0, 1]])


@pytest.mark.parametrize(("a", "b"), [(0.1, 0.3), (0.9, 0.8), (0.5, 0.5), (1e-20, 3e-20)])
def test_two_states_in_closed_form(a, b):
    chain, share, decay = MarkovChain([[1 - a, a], [b, 1 - b]]), a / (a + b), 1 - a - b
    left = share * decay ** np.arange(11)
    assert chain.stationary() == pytest.approx([1 - share, share])
    assert chain.second_eigenvalue == pytest.approx(decay)
    assert chain.distributions(start=0, steps=10)[:, 1] == pytest.approx(share - left)
    assert chain.distances(start=0, steps=10) == pytest.approx(np.abs(left))
    assert chain.asymptotic_variance([0, 1]) == pytest.approx(
        share * (1 - share) * (2 - a - b) / (a + b)
    )
    assert (chain.is_irreducible, chain.is_reversible, chain.period) == (True, True, 1)


def test_a_cycle_is_invariant_but_not_reversible_and_never_settles():
    chain = MarkovChain(CYCLE)
    assert chain.stationary() == pytest.approx([1 / 3] * 3)
    assert chain.flows() == pytest.approx(CYCLE / 3)
    assert (chain.is_irreducible, chain.is_reversible, chain.period) == (True, False, 3)
    assert chain.second_eigenvalue == pytest.approx(np.exp(2j * np.pi / 3))
    assert chain.distances(start=0, steps=5) == pytest.approx([2 / 3] * 6)
    assert chain.asymptotic_variance([1, 0, 0]) == pytest.approx(0)
    assert chain.simulate(start=0, steps=4).tolist() == [1, 2, 0, 1]
    assert MarkovChain(0.9 * CYCLE + 0.1 * np.eye(3)).period == 1


def test_with_several_stationary_laws_the_start_decides():
    assert not RUIN.is_irreducible
    assert RUIN.second_eigenvalue == pytest.approx(1)
    assert RUIN.stationary_laws.tolist() == [[1, 0, 0, 0], [0, 0, 0, 1]]
    assert RUIN.stationary(start=1) == pytest.approx([2 / 3, 0, 0, 1 / 3])
    assert RUIN.stationary(start=[0, 1, 0, 1]) == pytest.approx([1 / 3, 0, 0, 2 / 3])
    for question in (RUIN.stationary, RUIN.flows, lambda: RUIN.asymptotic_variance([0, 1, 2, 3])):
        with pytest.raises(ValueError, match=r"not unique.*\[\[0\], \[3\]\]"):
            question()


def test_a_state_that_is_left_for_good_does_not_spoil_uniqueness():
    chain = MarkovChain([[0.5, 0.5, 0], [0, 0.5, 0.5], [0, 0.5, 0.5]])
    assert not chain.is_irreducible
    assert chain.stationary() == pytest.approx([0, 0.5, 0.5])
    assert chain.asymptotic_variance([100, 0, 1]) == pytest.approx(0.25)


def test_a_single_state():
    chain = MarkovChain([[1]])
    assert (chain.second_eigenvalue, chain.period, chain.asymptotic_variance([3])) == (0, 1, 0)
    assert chain.distributions(start=0, steps=0).tolist() == [[1]]


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.integers(1, 7), st.integers(0, 10**6))
def test_sparse_chains_against_matrix_powers(size, seed):
    rng = np.random.default_rng(seed)
    matrix = np.eye(size)[rng.integers(size, size=size)] + (rng.random((size, size)) < 0.1)
    chain = MarkovChain(matrix / matrix.sum(axis=1, keepdims=True))
    limit = np.linalg.matrix_power((chain.matrix + np.eye(size)) / 2, 2**16)
    for start in range(size):
        assert chain.stationary(start=start) == pytest.approx(limit[start], abs=1e-8)
    assert chain.is_irreducible == (limit > 1e-9).all()
    far = np.linalg.matrix_power(chain.matrix, 2**14)
    returns = [
        np.allclose(far, far @ np.linalg.matrix_power(chain.matrix, t))
        for t in range(1, chain.period + 1)
    ]
    assert returns == [False] * (chain.period - 1) + [True]


def test_asymptotic_variance_is_the_sum_of_autocovariances():
    law, f = WEATHER.stationary(), np.array([1.0, 5.0, -2.0])
    centred = f - law @ f
    lags = [law * centred @ np.linalg.matrix_power(WEATHER.matrix, t) @ centred for t in range(99)]
    assert WEATHER.asymptotic_variance(f) == pytest.approx(2 * sum(lags) - lags[0])


def test_simulated_moves_have_the_exact_flows():
    draws = WEATHER.simulate(start=0, steps=50_000, seed=1)

    def matches(flows):
        pairs = np.ndindex(3, 3)
        return all(agrees((draws[:-1] == i) & (draws[1:] == j), flows[i, j]) for i, j in pairs)

    assert matches(WEATHER.flows())
    assert not matches(WEATHER.flows().T)
    np.testing.assert_array_equal(WEATHER.simulate(start=0, steps=99, seed=1), draws[:99])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MarkovChain([[0.5, 0.5], [0.3, 0.6]]), "row 1 sums to 0.9"),
        (lambda: MarkovChain([[0.9, 0.5], [0.1, 0.5]]), "transpose it"),
        (lambda: MarkovChain([[1.5, -0.5], [0, 1]]), "holds -0.5"),
        (lambda: MarkovChain([[0.5, 0.5]]), "square"),
        (lambda: MarkovChain([[np.nan, 1], [0, 1]]), "NaN"),
        (lambda: WEATHER.simulate(start=3, steps=5), "start=3"),
        (lambda: WEATHER.distributions(start=[1, 0], steps=5), "one for each state"),
        (lambda: WEATHER.distributions(start=0, steps=-1), "steps=-1"),
        (lambda: WEATHER.distributions(start=0, steps=10**12), "limit"),
        (lambda: WEATHER.asymptotic_variance([1, 2]), "values="),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
