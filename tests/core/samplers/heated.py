"""The tempered kernels, set up so that the shared target is what each of them should keep."""

import numpy as np

import mcmc_core as mc
from mcmc_core.samplers import Annealing, ParallelTempering
from mcmc_core.samplers.population import TemperedPopulation
from tests.core.samplers.invariance import log_density


class WarmLadder(ParallelTempering):
    """What is kept is the joint law of the rungs, so the hot ones need exact starts too."""

    def start(self, position):
        rng, rungs = np.random.default_rng(position.view(np.uint64)), [position]
        for beta in self.betas[1:]:
            first = np.log(rng.gamma(2 * beta, 1 / beta))
            rungs.append(np.array([first, rng.normal(first, beta**-0.5)]))
        heights = [log_density(x) for x in rungs]
        return super().start(position)._replace(positions=np.array(rungs), log_densities=heights)


class AlwaysSwaps(WarmLadder):
    def log_swap_ratio(self, rung, heights):
        return 0.0


class Drifts(mc.Proposal):
    """Its Hastings ratio is not 1, and must not be divided by the temperature."""

    def __init__(self, heat=1):
        self.heat = heat

    def propose(self, x, noise):
        return x + 0.4 + noise, -0.8 * float(np.sum(0.4 + noise)) / self.heat


def cubed(x):
    return 3 * log_density(x)


def log_prior(x):
    return -(x**2).sum(axis=1) / 18


def log_likelihood(x):
    return 2 * x[:, 0] - np.exp(x[:, 0]) - (x[:, 1] - x[:, 0]) ** 2 / 2 - log_prior(x)


class Arrived(TemperedPopulation):
    def start(self, position):
        return super().start(position)._replace(beta=1.0)


class FromThePrior(TemperedPopulation):
    """It must reach the target, and not only keep it. One move a stage mends little."""

    def start(self, position):
        rng = np.random.default_rng(position[0].view(np.uint64))
        return super().start(rng.normal(0, 3, position.shape))


class WeighsByTheWholePower(FromThePrior):
    def log_weights(self, state, beta):
        return beta * state.log_likelihoods


LADDER = {"step_size": 1.2, "temperatures": [1, 2, 4]}
KERNELS = {  # the right kernel, a broken one, and the options of the test
    "parallel tempering": (
        WarmLadder(log_density, **LADDER),
        AlwaysSwaps(log_density, **LADDER),
        {"chains": 2000, "steps": 5},
    ),
    "annealing at a fixed temperature": (
        Annealing(cubed, Drifts(), temperatures=3),
        Annealing(cubed, Drifts(heat=3), temperatures=3),
        {"chains": 2000, "steps": 6},
    ),
    "a population's moves": (
        Arrived(log_prior, log_likelihood, 5),
        Arrived(lambda x: np.zeros(len(x)), log_likelihood, 5),  # which forgets the prior
        {"chains": 10_000, "walkers": 200},
    ),
    "a population from the prior": (
        FromThePrior(log_prior, log_likelihood, 1),
        WeighsByTheWholePower(log_prior, log_likelihood, 1),
        {"chains": 25_000, "walkers": 500, "steps": 7},
    ),
}
