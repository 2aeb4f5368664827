"""Every kernel leaves a skewed target as it is, and the same test rejects a slip in each."""

import numpy as np
import pytest

from mcmc_core.samplers import AdaptiveMetropolis, DifferentialEvolution, Slice, Stretch
from mcmc_core.samplers.density import Density
from mcmc_core.samplers.hamiltonian import HMC
from mcmc_core.samplers.leapfrog import Hamiltonian, leapfrog
from mcmc_core.samplers.nuts import NUTS, u_turn
from mcmc_core.samplers.walk import Walk
from tests.core.samplers import heated, invariance
from tests.core.samplers.invariance import DIFFERENCED, WITH_GRADIENT, leaves_the_target_alone

pytestmark = pytest.mark.slow

ROOT = np.array([[0.9, 0.0], [0.4, 1.2]])
EXACT, ROUGH = Hamiltonian(WITH_GRADIENT, ROOT), Hamiltonian(DIFFERENCED, ROOT)
MISLED = Hamiltonian(Density(invariance.log_density, lambda x: np.array([0.5, 0]) - x), ROOT)


class AlwaysAccepts(HMC):
    def step(self, state, rng):
        _, flight = super().step(state, rng)
        return flight.path[-1 if flight.ending == "complete" else 0], flight


class IgnoresTheEnergy(NUTS):
    def step(self, state, rng):
        _, tree = super().step(state, rng)
        return tree.path[rng.integers(len(tree.path))], tree


class StopsAtTheFirstTurn(NUTS):
    def step(self, state, rng):
        _, tree = super().step(state, rng)
        path = [tree.start]
        while len(path) < 2 or not u_turn([path[0], path[-1]]):
            path.append(leapfrog(self.hamiltonian, path[-1], self.step_size))
        return path[-1], tree


class LacksItsHastingsRatio(Walk):
    def step(self, state, rng):
        return Walk(self.hamiltonian, 0.3 + abs(state.position[0])).step(state, rng)


class CentresItsBracket(Slice):
    def _step_out(self, inside, x, width, rng):
        left, right = x - width / 2, x + width / 2
        return [(left - width * inside(left), right + width * inside(right))], []


class LateInItsRun(AdaptiveMetropolis):
    """Adaptation is exact only in the limit. test_adaptive.py has a whole run."""

    def start(self, position):
        return super().start(position)._replace(seen=10_000)


class RemembersOnlyItsLastDraw(LateInItsRun):
    def step(self, state, rng):
        covariance = 0.1 * np.eye(2) + np.outer(state.position, state.position)
        return super().step(state._replace(covariance=covariance), rng)


class LacksItsPowerOfZ(Stretch):
    def propose(self, movers, others, rng):
        return super().propose(movers, others, rng)[0], 0


class IsOneEndOfItsDifference(DifferentialEvolution):
    def propose(self, movers, others, rng):
        return movers + 0.5 * (rng.permutation(others) - movers), 0


RIGHT = {
    "HMC": HMC(EXACT, 1.0, 3, jitter=0.2),
    "HMC with a wrong gradient": HMC(MISLED, 0.5, 3),
    "NUTS with long steps": NUTS(EXACT, 1.0),
    "NUTS with short steps": NUTS(EXACT, 0.35),
    "NUTS by finite differences, cut short": NUTS(ROUGH, 0.6, max_depth=2),
    "walk": Walk(ROUGH, 1.2),
    "slice, often cut short": Slice(invariance.log_density, width=[0.8, 1.2], max_widths=3),
    "adaptive Metropolis": LateInItsRun(invariance.log_density),
    "stretch": Stretch(invariance.log_density),
    "differential evolution": DifferentialEvolution(invariance.log_density),
}
BROKEN = {
    "HMC that always accepts": AlwaysAccepts(EXACT, 1.0, 3, jitter=0.2),
    "NUTS that ignores the energy": IgnoresTheEnergy(EXACT, 1.0),
    "NUTS with no doubling": StopsAtTheFirstTurn(EXACT, 0.35, max_depth=1),
    "walk whose step depends on its place": LacksItsHastingsRatio(ROUGH, 1.2),
    "slice with the same limit on each side": CentresItsBracket(invariance.log_density, width=1.2),
    "adaptation that never dies away": RemembersOnlyItsLastDraw(invariance.log_density),
    "stretch without its power of z": LacksItsPowerOfZ(invariance.log_density),
    "difference from the mover itself": IsOneEndOfItsDifference(invariance.log_density),
}


def passes(kernel):
    if isinstance(kernel, Slice | AdaptiveMetropolis):
        return leaves_the_target_alone(kernel, steps=4)
    slow = isinstance(kernel, Walk | Stretch | DifferentialEvolution)
    return leaves_the_target_alone(kernel, steps=10 if slow else 2)


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_kernel_passes(name):
    assert passes(RIGHT[name])


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_kernel_fails(name):
    assert not passes(BROKEN[name])


@pytest.mark.parametrize("name", heated.KERNELS)
def test_a_tempered_kernel_passes_and_its_slip_fails(name):
    right, broken, options = heated.KERNELS[name]
    assert leaves_the_target_alone(right, **options)
    assert not leaves_the_target_alone(broken, **options)
