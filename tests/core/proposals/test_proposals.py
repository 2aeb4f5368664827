"""Each proposal's own law, and its refusals. test_every_proposal.py holds the ratios."""

import math

import numpy as np
import pytest
from scipy import stats

from mcmc_core import Independent, NormalWalk, SamplingWarning, UniformWalk, metropolis_hastings
from mcmc_core.models import bivariate_normal, gamma, normal, standard_normal
from mcmc_core.models.normal_mixture import two_modes
from mcmc_core.proposals.base import noise_rows
from mcmc_core.proposals.centred import Autoregressive, Centred, Langevin
from mcmc_core.proposals.discrete import IntegerWalk, MatrixProposal
from mcmc_core.proposals.mixtures import KernelMixture, ProposalMixture
from mcmc_core.proposals.one_coordinate import OneCoordinate
from mcmc_core.proposals.walks import CorrelatedWalk, StudentWalk
from mcmc_core.samplers.counting import Counted
from tests.exact import agrees, follows

COVARIANCE = [[2, -0.8], [-0.8, 1]]


def candidates(proposal, x, size=20_000):
    rows = noise_rows(proposal, np.random.default_rng(1), (size, *np.shape(x)))
    return np.array([proposal.propose(x, row)[0] for row in rows])


def run(target, proposal, start, steps=20_000):
    return metropolis_hastings(target.log_density, proposal, start=start, steps=steps, seed=1)


@pytest.mark.parametrize(
    ("proposal", "law"),
    [
        (NormalWalk(2), stats.norm(1, 2)),
        (UniformWalk(2), stats.uniform(-1, 4)),
        (StudentWalk(2), stats.cauchy(1, 2)),
        (StudentWalk(2, df=4.5), stats.t(4.5, 1, 2)),
        (Independent(stats.gamma(2)), stats.gamma(2)),
        (Centred(math.exp, NormalWalk(2)), stats.norm(math.e, 2)),
        (Autoregressive(3, -0.5, NormalWalk(2)), stats.norm(4, 2)),
        (Langevin(lambda x: -3 * x, 2), stats.norm(-5, 2)),
        (
            ProposalMixture([Autoregressive(a, 0, NormalWalk(1)) for a in (-2, 2)], [3, 1]),
            two_modes(4, right_weight=0.25),
        ),
    ],
    ids=lambda value: type(value).__name__,
)
def test_candidates_and_density_from_one(proposal, law):
    drawn = candidates(proposal, 1.0)
    assert follows(drawn, law)
    assert not follows(drawn + 0.3, law)
    for y in (-3.0, 0.5, 2.5):
        assert proposal.log_q(y, 1.0) == pytest.approx(law.logpdf(y))


@pytest.mark.parametrize(
    ("proposal", "law"),
    [
        (NormalWalk(2), stats.norm(0, 2)),
        (NormalWalk([1, 3]), stats.norm(0, [1, 3])),
        (UniformWalk(2), stats.uniform(-2, 4)),
        (UniformWalk([1, 3]), stats.uniform([-1, -3], [2, 6])),
        (StudentWalk([1, 3], df=3), stats.t(3, 0, [1, 3])),
        (CorrelatedWalk(COVARIANCE), stats.multivariate_normal(cov=COVARIANCE)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_density_of_a_step_in_the_plane(proposal, law):
    x = np.array([1.0, -2.0])
    for step in np.array([[0.5, -1.5], [0.1, 4.0]]):
        assert proposal.log_q(x + step, x) == pytest.approx(np.sum(law.logpdf(step)))


def test_a_density_is_not_remembered_for_an_array_that_has_changed():
    law, y = stats.multivariate_normal([0, 0]), np.zeros(2)
    proposal = Independent(law)
    for _ in range(2):
        y += 1
        assert proposal.log_q(y, y) == pytest.approx(law.logpdf(y))


def test_correlated_steps_have_the_covariance():
    steps = candidates(CorrelatedWalk(COVARIANCE), np.zeros(2))
    assert all(agrees(steps[:, i] * steps[:, j], COVARIANCE[i][j]) for i, j in np.ndindex(2, 2))


def test_student_steps_change_smoothly_with_the_degrees_of_freedom():
    steps, nearby = (candidates(StudentWalk(1, df=df), 0.0, 1000) for df in (3, 3.01))
    np.testing.assert_allclose(steps, nearby, rtol=0.02)


def test_integer_steps_are_even():
    steps = candidates(IntegerWalk(), 0.0)
    assert all(agrees(steps == step, 1 / 3) for step in (-1, 0, 1))
    densities = [math.exp(IntegerWalk().log_q(y, 0.0)) for y in (-1.0, 0.0, 0.5, 2.0)]
    assert densities == pytest.approx([1 / 3, 1 / 3, 0, 0])


def test_one_coordinate_moves_one_coordinate_and_picks_evenly():
    moved = candidates(OneCoordinate(NormalWalk(1)), np.zeros(3)) != 0
    assert (moved.sum(axis=1) == 1).all()
    assert all(agrees(column, 1 / 3) for column in moved.T)


def test_reflection_gives_negative_autocorrelation():
    x = run(bivariate_normal(0.9), Autoregressive([1, 2], -1, UniformWalk(0.5)), [1, 2]).draws[:, 0]
    assert np.corrcoef(x[:-1], x[1:])[0, 1] < -0.2


# A reach of 2 or more cuts off too little for the control to see, since the chain sticks near it.
@pytest.mark.parametrize(("b", "reach"), [(0, 1), (1 / 3, 1.5), (-0.25, 4 / 3), (1.8, 1.25)])
def test_uniform_steps_confine_an_autoregressive_chain(b, reach):
    proposal = Autoregressive(0, b, UniformWalk(1))
    with pytest.warns(SamplingWarning, match="misses any mass beyond"):
        draws = run(normal(), proposal, 0, steps=100_000).draws
    assert proposal.reach() == pytest.approx(reach)
    assert np.abs(draws).max() < reach
    assert follows(draws, stats.truncnorm(-reach, reach))
    assert not follows(draws, normal())


def test_mixing_proposals_accepts_more_than_mixing_kernels():
    parts = [Autoregressive(mode, 0, NormalWalk(1)) for mode in (-4, 4)]
    mixed, separate = (
        run(two_modes(8), kind(parts), 4) for kind in (ProposalMixture, KernelMixture)
    )
    assert mixed.acceptance_rate == 1  # the mixture is the target itself
    assert agrees(separate.accepted, 0.5)


@pytest.mark.parametrize("kind", [ProposalMixture, KernelMixture])
def test_a_part_of_weight_zero_is_never_used(kind):
    chain = run(normal(), kind([NormalWalk(100), UniformWalk(1)], [0, 1]), 0, 1000)
    assert np.abs(chain.candidates - chain.path[:-1]).max() < 1


def test_langevin_costs_one_density_and_one_gradient_a_step():
    target = standard_normal(3)
    log_density, gradient = Counted(target.log_density), Counted(target.gradient)
    metropolis_hastings(log_density, Langevin(gradient, 1.5), start=[0, 0, 0], steps=1000, seed=1)
    assert (log_density.calls, gradient.calls) == (1001, 1002)  # the rest are at the start


def test_a_gradient_may_be_a_list():
    as_list, as_array = Langevin(lambda x: [-x[0], -x[1]], 1), Langevin(np.negative, 1)
    first, second = (run(standard_normal(2), q, [1, 1], 100).draws for q in (as_list, as_array))
    np.testing.assert_array_equal(first, second)


def test_a_gradient_may_be_undefined_outside_the_support():
    careless = run(gamma(3), Langevin(lambda x: 2 / np.sqrt(x) ** 2 - 1, 2), 2, 1000)
    outside = careless.candidates < 0
    assert outside.any()
    assert (careless.acceptance_probabilities[outside] == 0).all()
    assert not careless.accepted[outside].any()


def test_a_gradient_may_not_be_undefined_inside_the_support():
    with pytest.raises(ValueError, match="check that gradient"):
        run(normal(), Langevin(lambda x: -x if x < 1 else math.nan, 1), 0)


@pytest.mark.parametrize(
    ("build", "start", "message"),
    [
        (lambda: NormalWalk(0), 0, "sigma=0"),
        (lambda: NormalWalk([1, -1]), [0, 0], "sigma="),
        (lambda: NormalWalk([1, 1]), 0, "does not fit"),
        (lambda: UniformWalk(math.nan), 0, "epsilon=nan"),
        (lambda: StudentWalk(1, df=0), 0, "df=0"),
        (lambda: StudentWalk([1, 1]), [0, 0, 0], "does not fit"),
        (lambda: Independent("t"), 0, "frozen SciPy"),
        (lambda: Independent(stats.expon()), -1, "never leave"),
        (lambda: Independent(stats.multivariate_normal([0, 0])), 0, "Make them agree"),
        (lambda: CorrelatedWalk([[1, 2], [2, 1]]), [0, 0], "not positive definite.* -1"),
        (lambda: CorrelatedWalk([[1, 1], [1, 1]]), [0, 0], "not positive definite"),
        (lambda: CorrelatedWalk([[1, 0.5], [0, 1]]), [0, 0], "not symmetric"),
        (lambda: CorrelatedWalk([1, 1]), [0, 0], "square matrix"),
        (lambda: CorrelatedWalk(np.eye(3)), [0, 0], r"shape \(3, 3\)"),
        (lambda: Langevin(lambda x: 1.0, 1), [0, 0], r"gradient returned 1.0 .*shape \(2,\)"),
        (lambda: Langevin(lambda x: x[:, None], 1), [0, 0], r"shape \(2,\)"),
        (lambda: Langevin(lambda x: [x], 1), 0, "Return one number"),
        (lambda: Langevin(lambda x: None, 1), 0, "gradient returned None"),
        (lambda: Langevin(lambda x: math.inf, 1), 0, "where it is finite"),
        (lambda: Langevin(None, 1), 0, "gradient=None"),
        (lambda: Langevin(np.negative, -1), 0, "sigma=-1"),
        (lambda: Centred(np.sum, NormalWalk(1)), [0, 0], "centre returned"),
        (lambda: Centred(abs, 1.0), 0, "step=1.0"),
        (lambda: Centred(abs, OneCoordinate(NormalWalk(1))), [0, 0], "no density"),
        (lambda: Autoregressive([0, 0], 1, NormalWalk(1)), 0, "mean="),
        (lambda: Autoregressive(0, np.eye(3), NormalWalk(1)), [0, 0], "coefficient="),
        (lambda: OneCoordinate(NormalWalk(1)), 0, "list of coordinates"),
        (lambda: OneCoordinate(NormalWalk([1, 2])), [0, 0], "does not fit"),
        (lambda: KernelMixture(NormalWalk(1)), 0, "list of proposals"),
        (lambda: KernelMixture([NormalWalk(1), 2]), 0, r"proposals\[1\]=2"),
        (lambda: KernelMixture([NormalWalk(1)], [0.5, 0.5]), 0, "one for each proposal"),
        (lambda: ProposalMixture([NormalWalk(1)] * 2, [2, -1]), 0, "none negative"),
        (lambda: ProposalMixture([OneCoordinate(NormalWalk(1))]), [0, 0], "no density"),
        (lambda: IntegerWalk(), 0.5, "whole number"),
        (lambda: MatrixProposal(np.eye(2)), 2, "state from 0 to 1"),
        (lambda: MatrixProposal([[0.5, 0.4], [0, 1]]), 0, "row 0 sums to 0.9"),
    ],
)
def test_bad_input_is_refused(build, start, message):
    with pytest.raises(ValueError, match=message):
        metropolis_hastings(lambda x: 0.0, build(), start=start, steps=10)
