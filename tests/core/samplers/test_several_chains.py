import numpy as np
import pytest

from mcmc_core import NormalWalk, run_chains
from mcmc_core.models import normal, standard_normal
from tests.exact import agrees, follows


def run(starts, target=None, **options):
    options = {"steps": 200, "seed": 1} | options
    return run_chains((target or normal()).log_density, NormalWalk(2.4), starts=starts, **options)


def test_one_chain_from_each_start():
    chains = run([-10, 10, 5])
    assert [chain.start for chain in chains] == [-10, 10, 5]
    assert chains.draws.shape == chains.accepted.shape == (3, 200)
    np.testing.assert_array_equal(chains.draws[1], chains[1].draws)
    assert chains.acceptance_rate == pytest.approx(np.mean([c.acceptance_rate for c in chains]))
    assert repr(chains).startswith("Chains(chains=3, steps=200,")
    assert run([[0, 0], [1, 1], [2, 2]], standard_normal(2)).draws.shape == (3, 200, 2)


def test_chains_from_one_start_are_right_and_independent():
    first, second = run([0, 0], steps=20_000).draws
    assert follows(first, normal())
    assert follows(second, normal())
    assert agrees(first * second, 0)
    assert not agrees(first * first, 0)


def test_more_chains_and_more_steps_leave_the_earlier_draws():
    np.testing.assert_array_equal(run([0, 1]).draws, run([0, 1, 2], steps=900).draws[:2, :200])


def test_a_generator_as_the_seed():
    rng = np.random.default_rng(3)
    first, second = run([0, 1], seed=rng).draws, run([0, 1], seed=rng).draws
    np.testing.assert_array_equal(first, run([0, 1], seed=np.random.default_rng(3)).draws)
    assert not np.array_equal(first, second)


def test_the_rule_and_the_progress_report_reach_each_chain(capsys):
    for chain in run([0, 1], rule="barker", progress=True):
        np.testing.assert_allclose(
            chain.acceptance_probabilities, 1 / (1 + np.exp(-chain.log_ratios))
        )
    assert capsys.readouterr().out.count("100%") == 2


@pytest.mark.parametrize("starts", [0.0, [], [[0, 1], [2]], [0, np.nan], np.zeros((2, 2, 2))])
def test_bad_starts_are_refused(starts):
    with pytest.raises(ValueError, match="starts="):
        run(starts)


def test_the_size_limit_counts_every_chain():
    with pytest.raises(ValueError, match="5,000,000 or fewer"):
        run([0, 1, 2, 3], steps=10**7)
