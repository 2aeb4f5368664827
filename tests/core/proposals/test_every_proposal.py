"""Every proposal in the package goes through a skewed target, where a wrong ratio shows."""

import importlib
import math
import pkgutil
from dataclasses import dataclass
from typing import Any

import numpy as np
import pytest
from scipy import stats

import mcmc_core
from mcmc_core import Independent, NormalWalk, Proposal, UniformWalk, metropolis_hastings
from mcmc_core.direct.envelopes import ScaledEnvelope
from mcmc_core.models import JointTarget, gamma
from mcmc_core.proposals.accept_reject import AcceptReject
from mcmc_core.proposals.broken import WithoutHastings
from mcmc_core.proposals.centred import Autoregressive, Centred, Langevin
from mcmc_core.proposals.discrete import IntegerWalk, MatrixProposal
from mcmc_core.proposals.mixtures import KernelMixture, ProposalMixture
from mcmc_core.proposals.one_coordinate import OneCoordinate
from mcmc_core.proposals.walks import CorrelatedWalk, StudentWalk
from mcmc_lessons.lesson_03_markov_chains.integers import by_weights, geometric
from tests.exact import follows

STEPS = 30_000
GAMMA, NARROW = gamma(3), gamma(4, 2)
PAIR = JointTarget(
    "two gammas",
    lambda x: GAMMA.log_density(x.item(0)) + NARROW.log_density(x.item(1)),
    lambda rng, size: rng.gamma([3, 4], [1, 0.5], (size, 2)),
    (GAMMA, NARROW),
    gradient=lambda x: [GAMMA.gradient(x.item(0)), NARROW.gradient(x.item(1))],
)
CLOCKWISE = [[0.1, 0.7, 0, 0.2], [0.2, 0.1, 0.7, 0], [0, 0.2, 0.1, 0.7], [0.7, 0, 0.2, 0.1]]


@dataclass
class Case:
    proposal: Proposal
    symmetric: bool = False
    target: Any = GAMMA
    start: Any = 2.0

    def run(self, proposal=None, steps=STEPS, **options):
        proposal = proposal or self.proposal
        return metropolis_hastings(
            self.target.log_density, proposal, start=self.start, steps=steps, seed=1, **options
        )

    def is_right(self, chain):
        if chain.draws.ndim == 1:
            return follows(chain.draws, self.target)
        return all(map(follows, chain.draws.T, self.target.marginals))


def on_pair(proposal, symmetric=False):
    return Case(proposal, symmetric, PAIR, [2, 2])


def towards_one(x):
    return (x + 1) / 2


CASES = [
    Case(NormalWalk(3), symmetric=True),
    Case(UniformWalk(5), symmetric=True),
    Case(StudentWalk(2), symmetric=True),
    Case(Independent(stats.expon(scale=3))),
    Case(AcceptReject(GAMMA.log_density, ScaledEnvelope(stats.expon(scale=3), 2))),
    Case(Centred(towards_one, StudentWalk(2, df=3))),
    Case(Autoregressive(2, -0.5, NormalWalk(4))),
    Case(Autoregressive(3, -1, UniformWalk(8)), symmetric=True),
    Case(Langevin(GAMMA.gradient, 1.5)),
    Case(KernelMixture([NormalWalk(1), Independent(stats.expon(scale=2))], [0.3, 0.7])),
    Case(ProposalMixture([UniformWalk(2), Centred(towards_one, NormalWalk(2))], [0.3, 0.7])),
    Case(IntegerWalk(3), symmetric=True, target=geometric(0.3)),
    Case(MatrixProposal(CLOCKWISE), target=by_weights([8, 4, 2, 1])),
    on_pair(NormalWalk([2.5, 1.5]), symmetric=True),
    on_pair(StudentWalk([2, 1], df=2), symmetric=True),
    on_pair(CorrelatedWalk([[5, 1], [1, 2]]), symmetric=True),
    on_pair(Independent(stats.multivariate_t([3, 2], [[3, 0], [0, 1]], df=3))),
    on_pair(Autoregressive([3, 2], [[0.5, 0.2], [0, 0.4]], CorrelatedWalk(np.diag([6, 2])))),
    on_pair(Langevin(PAIR.gradient, [1.4, 0.9])),
    on_pair(OneCoordinate(Centred(towards_one, StudentWalk(1.5, df=3)))),
]


def named(case):
    return f"{type(case.proposal).__name__} on {case.target.name}"


every_case = pytest.mark.parametrize("case", CASES, ids=named)


def descendants(parent):
    return {kind for child in parent.__subclasses__() for kind in {child, *descendants(child)}}


def test_no_proposal_is_left_out():
    families = [module.name for module in pkgutil.iter_modules(mcmc_core.proposals.__path__)]
    modules = {f"mcmc_core.proposals.{name}" for name in families if name != "broken"}
    for module in modules:
        importlib.import_module(module)
    public = {
        kind
        for kind in descendants(Proposal)
        if kind.__module__ in modules and not kind.__name__.startswith("_")
    }
    assert public == {type(case.proposal) for case in CASES}


@every_case
def test_it_samples_the_target_and_needs_its_ratio(case):
    chain, without = case.run(), case.run(WithoutHastings(case.proposal))
    assert case.is_right(chain)
    if case.symmetric:
        np.testing.assert_array_equal(chain.draws, without.draws)
    else:
        assert not case.is_right(without)


@every_case
def test_a_longer_run_extends_a_shorter_one(case):
    np.testing.assert_array_equal(case.run(steps=300).draws, case.run(steps=900).draws[:300])


@every_case
def test_its_repr_names_it(case):
    assert repr(case.proposal).startswith(f"{type(case.proposal).__name__}(")


@pytest.mark.parametrize(
    "case", [case for case in CASES if type(case.proposal).log_q is not Proposal.log_q], ids=named
)
def test_its_ratio_is_that_of_its_density(case):
    chain, log_f, log_q = case.run(steps=100), case.target.log_density, case.proposal.log_q
    for x, y, log_ratio in zip(chain.path, chain.candidates, chain.log_ratios, strict=False):
        assert log_q(y, x) > -math.inf
        expected = log_f(y) - log_f(x) + log_q(x, y) - log_q(y, x)
        assert log_ratio == pytest.approx(expected, rel=1e-9, abs=1e-9)
