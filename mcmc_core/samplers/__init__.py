"""The Markov chain samplers, and their warm-up."""

from .._aliases import keep_old_paths_below
from .adaptive import AdaptiveMetropolis
from .annealing import Annealing
from .density import Density
from .driver import run_kernel
from .ensemble import DifferentialEvolution, Stretch
from .gibbs import gibbs_loop
from .hamiltonian import HMC
from .leapfrog import Hamiltonian
from .metropolis import metropolis_loop
from .nuts import NUTS
from .sequential import sequential_monte_carlo
from .slice import Slice
from .tempering import ParallelTempering

__all__ = [
    "HMC",
    "NUTS",
    "AdaptiveMetropolis",
    "Annealing",
    "Density",
    "DifferentialEvolution",
    "Hamiltonian",
    "ParallelTempering",
    "Slice",
    "Stretch",
    "gibbs_loop",
    "metropolis_loop",
    "run_kernel",
    "sequential_monte_carlo",
]


keep_old_paths_below(__name__)
