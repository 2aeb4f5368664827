"""The one loop for every kernel, and the warm-up that tunes them."""

from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core.samplers.density import Density
from mcmc_core.samplers.driver import Kernel, run_kernel
from mcmc_core.samplers.leapfrog import Hamiltonian
from mcmc_core.samplers.nuts import NUTS
from mcmc_core.samplers.warm_up import warm_up
from mcmc_workbook.lab.panels.base import scalar_draws
from tests.core.samplers.invariance import WITH_GRADIENT

KERNEL = NUTS(Hamiltonian(WITH_GRADIENT, np.eye(2)), 0.7)


class Crowd(NamedTuple):
    position: np.ndarray

    def stats(self):
        return {"lp": self.position.sum()}


class March(Kernel):
    axes = ("walker", "coordinate")

    def start(self, position):
        return Crowd(position)

    def step(self, state, rng):
        return Crowd(state.position + 1), state


def test_one_chain_of_two_coordinates_is_not_fifty_chains():
    run = run_kernel(KERNEL, starts=[[0, 0]], steps=50, seed=1)
    assert repr(run) == "Run(chains=1, draws=50, coordinates=2)"
    assert list(mc.summary(run)) == ["x[1]", "x[2]"]
    assert np.array_equal(scalar_draws(run), run.draws[..., 0])
    assert np.array_equal(scalar_draws(run, of=1), run.draws[..., 1])
    with pytest.raises(ValueError, match=r"shaped \(chain, coordinate\)"):
        run_kernel(KERNEL, starts=[0, 0], steps=50)


def test_independent_points_state_their_axes_too():
    law = stats.multivariate_normal([0, 0])
    weighted = mc.importance_sample(law.logpdf, law, size=50, seed=1)
    kept = mc.rejection_sample(law.logpdf, mc.ScaledEnvelope(law, 2), size=50, seed=1)
    assert scalar_draws(weighted).shape == scalar_draws(kept).shape == (1, 50)


def test_thinning_keeps_every_leap_and_divergence():
    kernel = NUTS(KERNEL.hamiltonian, 1.6)
    whole, thin = (
        run_kernel(kernel, starts=[[0, 0]], steps=90 // k, thin=k, seed=1) for k in (1, 3)
    )
    assert np.array_equal(thin.draws, whole.draws[:, 2::3])
    assert thin.stats["n_steps"].sum() == whole.stats["n_steps"].sum()
    diverged = whole.stats["diverging"].reshape(1, -1, 3)
    assert diverged[..., :2].any() and np.array_equal(thin.stats["diverging"], diverged.any(axis=2))


def test_an_ensemble_says_that_its_chains_are_walkers():
    starts = np.arange(12.0).reshape(2, 3, 2)
    draws = run_kernel(March(), starts=starts, steps=5).by_chain()
    assert draws.walkers and draws["x"].shape == (6, 5, 2)
    assert draws["x"][4, :, 1].tolist() == [10, 11, 12, 13, 14]
    assert draws.sampler_stats["lp"][:, 0].tolist() == [15, 15, 15, 51, 51, 51]


def test_more_steps_or_chains_extend_a_run():
    short = run_kernel(KERNEL, starts=[[0, 0]], steps=10, seed=1)
    long = run_kernel(KERNEL, starts=[[0, 0], [0, 0]], steps=20, seed=1)
    assert np.array_equal(short.draws[0], long.draws[0, :10])
    assert not np.array_equal(*long.draws)


@pytest.mark.slow
@pytest.mark.parametrize(("dense", "acceptance"), [(True, 0.65), (True, 0.95), (False, 0.8)])
def test_the_warm_up_finds_the_covariance_and_the_acceptance_rate(dense, acceptance):
    root = np.array([[30, 0, 0], [0.9, 0.44, 0], [0, 0, 0.1]])
    precision = np.linalg.inv(root @ root.T)
    density = Density(lambda x: -x @ precision @ x / 2, lambda x: -precision @ x)
    tuned = warm_up(
        NUTS,
        Hamiltonian(density, np.eye(3)),
        starts=np.ones((4, 3)),
        steps=300,
        acceptance=acceptance,
        dense=dense,
        seed=1,
    )
    wanted = root if dense else np.diag(np.linalg.norm(root, axis=1))
    misfit = np.linalg.solve(wanted, tuned.hamiltonian.root)
    assert np.linalg.svd(misfit, compute_uv=False) == approx(1, abs=0.3)
    kernel = NUTS(tuned.hamiltonian, tuned.step_size)
    run = run_kernel(kernel, starts=tuned.positions, steps=150, seed=2)
    assert run.stats["acceptance_rate"].mean() == approx(acceptance, abs=0.3 * (1 - acceptance))
