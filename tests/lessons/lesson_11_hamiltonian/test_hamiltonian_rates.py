import numpy as np
import pytest

from mcmc_core import models
from mcmc_core.samplers import HMC, Density, Hamiltonian, run_kernel
from mcmc_lessons.lesson_11_hamiltonian import standard_normal_hmc_acceptance
from mcmc_lessons.lesson_11_hamiltonian.hamiltonian_rates import standard_normal_hmc_jump
from tests.exact import agrees


@pytest.mark.parametrize(("epsilon", "leaps", "dim"), [(1.5, 3, 1), (0.8, 2, 10)])
def test_the_rates_are_those_of_a_chain(epsilon, leaps, dim):
    target = models.standard_normal(dim)
    kernel = HMC(
        Hamiltonian(Density(target.log_density, target.gradient), np.eye(dim)), epsilon, leaps
    )
    run = run_kernel(kernel, starts=target.rvs(1, 0), steps=3000, seed=1, keep_records=False)
    chances = run.stats["acceptance_rate"][0]
    assert agrees(chances, standard_normal_hmc_acceptance(epsilon, leaps, dim))
    assert not agrees(chances, standard_normal_hmc_acceptance(epsilon, leaps, 2 * dim))
    jumps = np.mean(np.diff(run.draws[0], axis=0) ** 2, axis=1)
    assert agrees(jumps, standard_normal_hmc_jump(epsilon, leaps, dim))
    assert not agrees(jumps, standard_normal_hmc_jump(epsilon, 1, dim))
