import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcmc_core import metropolis_hastings
from mcmc_core.finite.kernel import metropolis_kernel
from mcmc_core.proposals.discrete import IntegerWalk, MatrixProposal
from mcmc_lessons.lesson_03_markov_chains.integers import by_weights, geometric
from tests.exact import agrees

RULES = ["metropolis", "barker"]
WEIGHTS = [5, 3, 1]
LOPSIDED = [[0.1, 0.7, 0.2], [0.2, 0.1, 0.7], [0.6, 0.3, 0.1]]


def test_a_kernel_by_hand():
    swap = [[0, 1], [1, 0]]
    np.testing.assert_allclose(metropolis_kernel([3, 1], swap).matrix, [[2 / 3, 1 / 3], [1, 0]])
    barker = metropolis_kernel([3, 1], swap, rule="barker")
    np.testing.assert_allclose(barker.matrix, [[3 / 4, 1 / 4], [3 / 4, 1 / 4]])


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.just(0) | st.floats(1e-30, 1e30), min_size=1, max_size=7).filter(any),
    st.integers(0, 10**6),
    st.sampled_from(RULES),
)
def test_every_kernel_is_in_detailed_balance_with_its_weights(weights, seed, rule):
    rng, size = np.random.default_rng(seed), len(weights)
    q = rng.random((size, size)) * (rng.random((size, size)) < 0.6) + 0.01 * np.eye(size)
    kernel = metropolis_kernel(weights, q / q.sum(axis=1, keepdims=True), rule=rule)
    law, flows = np.divide(weights, sum(weights)), kernel.flows(weights)
    np.testing.assert_allclose(law @ kernel.matrix, law, rtol=1e-12)
    np.testing.assert_allclose(flows, flows.T, rtol=1e-12)
    np.testing.assert_allclose(kernel.stationary(start=weights), law, rtol=1e-10)


@pytest.mark.parametrize("seed", range(10))
def test_barker_is_worse_by_no_more_than_the_known_bound(seed):
    rng = np.random.default_rng(seed)
    law, q, f = rng.dirichlet(np.ones(5)), rng.dirichlet(np.ones(5), 5), rng.normal(size=5)
    kernels = [metropolis_kernel(law, q, rule=rule) for rule in RULES]
    metropolis, barker = (kernel.asymptotic_variance(f) for kernel in kernels)
    assert all(kernel.is_reversible for kernel in kernels)
    assert metropolis < barker < 2 * metropolis + law @ (f - law @ f) ** 2


@pytest.mark.parametrize("rule", RULES)
def test_the_loop_moves_as_the_exact_kernel_says(rule):
    log_density, proposal = by_weights(WEIGHTS).log_density, MatrixProposal(LOPSIDED)
    x = metropolis_hastings(log_density, proposal, start=0, steps=50_000, seed=1, rule=rule).draws
    for other in RULES:
        flows = metropolis_kernel(WEIGHTS, LOPSIDED, rule=other).flows()
        matches = [agrees((x[:-1] == i) & (x[1:] == j), flows[i, j]) for i, j in np.ndindex(3, 3)]
        assert all(matches) == (other == rule)


def test_a_move_with_no_way_back_is_never_made():
    cycle = np.roll(np.eye(3), 1, axis=1)
    np.testing.assert_array_equal(metropolis_kernel(WEIGHTS, cycle).matrix, np.eye(3))
    chain = metropolis_hastings(lambda k: 0.0, MatrixProposal(cycle), start=0, steps=50, seed=1)
    assert chain.acceptance_rate == 0


def test_a_step_off_the_support_is_a_rejection():
    log_density = geometric(0.5).log_density
    chain = metropolis_hastings(log_density, IntegerWalk(), start=1, steps=50_000, seed=1)
    assert agrees(chain.candidates == 0, 0.5 / 3)
    assert (chain.draws[chain.candidates == 0] == 1).all()
    assert agrees(chain.draws == 1, 0.5)


@pytest.mark.parametrize(
    ("weights", "matrix", "message"),
    [
        ([1, 1], LOPSIDED, "weights=.*give 3"),
        ([1, -1, 1], LOPSIDED, "none negative"),
        ([0, 0, 0], LOPSIDED, "not all 0"),
        ([1, 1], [[1, 1], [0, 1]], "proposal_matrix=.*row 0 sums to 2"),
    ],
)
def test_bad_input_is_refused(weights, matrix, message):
    with pytest.raises(ValueError, match=message):
        metropolis_kernel(weights, matrix)
