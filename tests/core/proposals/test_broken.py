"""Each wrong sampler misses its target, and follows the biased law that is claimed for it."""

import math

import numpy as np
import pytest
from scipy import stats

from mcmc_core import Independent, NormalWalk, SamplingWarning, broken, metropolis_hastings
from mcmc_core.models import by_quadrature, gamma, normal
from mcmc_core.models.shapes import banana, funnel, ring
from mcmc_core.proposals.centred import Langevin
from mcmc_core.proposals.discrete import IntegerWalk
from mcmc_lessons.lesson_03_markov_chains.integers import geometric
from mcmc_lessons.lesson_09_better_proposals import biased
from tests.exact import agrees, follows


def run(target, proposal, start=1, steps=100_000, **options):
    return metropolis_hastings(
        target.log_density, proposal, start=start, steps=steps, seed=1, **options
    )


def assert_biased(draws, target, law):
    assert follows(draws, law)
    assert agrees((draws - law.mean()) ** 2, law.var())
    assert not follows(draws, target)


@pytest.mark.parametrize(("target", "q"), [(normal(), stats.norm(1, 1.5)), (gamma(3), stats.t(3))])
def test_without_hastings_the_chain_follows_the_product(target, q):
    draws = run(target, broken.WithoutHastings(Independent(q))).draws
    assert_biased(draws, target, biased.without_hastings_law(target, q))


@pytest.mark.parametrize("rule", ["metropolis", "barker"])
def test_unadjusted_langevin_is_too_wide_and_the_accept_step_mends_it(rule):
    target = normal(3, 2)
    chain = run(target, broken.UnadjustedLangevin(target.gradient, 2.5), steps=30_000, rule=rule)
    assert chain.acceptance_rate == chain.acceptance_probabilities.min() == 1
    assert_biased(chain.draws, target, biased.unadjusted_langevin_law(2.5, mean=3, sd=2))
    mended = run(target, Langevin(target.gradient, 2.5), steps=30_000, rule=rule)
    assert follows(mended.draws, target)


@pytest.mark.parametrize(
    ("target", "start"), [(normal(), 1), *[(shape(), [1, 1]) for shape in (banana, ring, funnel)]]
)
def test_unadjusted_langevin_says_when_it_diverges(target, start):
    with pytest.warns(SamplingWarning, match="diverged"):
        chain = run(target, broken.UnadjustedLangevin(target.gradient, 5), start, steps=300)
    assert np.isfinite([chain.draws.var(), chain.candidates.var()]).all()


def test_unadjusted_langevin_stays_inside_the_support():
    chain = run(gamma(2), broken.UnadjustedLangevin(gamma(2).gradient, 1), steps=1000)
    np.testing.assert_array_equal(chain.accepted, chain.candidates > 0)
    assert not chain.accepted.all()


@pytest.mark.parametrize("scale", [lambda x: 0.3 + abs(x), lambda x: 0.5 if x < 0 else 3.0])
def test_endless_adaptation_lingers_where_steps_are_short(scale):
    draws = run(normal(), broken.EndlessAdaptation(scale)).draws
    law = biased.endless_adaptation_law(normal(), scale)
    assert_biased(draws, normal(), law)
    assert law.expect(np.vectorize(scale)) < normal().expect(scale)


def test_redrawing_starves_the_edge_of_the_geometric():
    target = geometric(0.5)
    draws = run(target, broken.RedrawOutside(IntegerWalk(), target.log_density)).draws
    assert_biased(draws, target, biased.redraw_outside_law(0.5))
    assert agrees(draws == 1, 0.4)


def test_redrawing_weights_each_point_by_its_chance_of_staying_inside():
    target = gamma(1)
    proposal = broken.RedrawOutside(NormalWalk(1), target.log_density)
    draws = run(target, proposal).draws
    law = by_quadrature(lambda x: math.log(math.erfc(-x / math.sqrt(2))) - x, 0, 25)
    assert_biased(draws, target, law)
    np.testing.assert_array_equal(run(target, proposal, steps=300).draws, draws[:300])


def test_redrawing_gives_up_in_the_end():
    target = geometric(0.5)
    with pytest.raises(ValueError, match="missed the support"):
        run(target, broken.RedrawOutside(NormalWalk(1), target.log_density))


def test_each_is_marked_as_wrong():
    examples = [
        broken.EndlessAdaptation(abs),
        broken.RedrawOutside(NormalWalk(1), abs),
        broken.UnadjustedLangevin(abs, 1),
        broken.WithoutHastings(NormalWalk(1)),
    ]
    assert [type(example).__name__ for example in examples] == broken.__all__
    for example in examples:
        assert repr(example).startswith("broken.")
        assert "deliberately wrong" in repr(example)
        assert example.__doc__.startswith("Deliberately wrong")


def test_a_scale_of_zero_is_refused():
    with pytest.raises(ValueError, match=r"scale\(start\)=0"):
        run(normal(), broken.EndlessAdaptation(abs), start=0)
