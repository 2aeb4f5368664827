"""Targets and data, each with its exact answer.

A one-dimensional target, such as `normal(0, 2)` or `student_t(3, scale=2)`, serves wherever a
frozen SciPy distribution does, and needs NumPy alone.
"""

from .._aliases import keep_old_paths
from .acceptance import independence_acceptance, normal_walk_acceptance, uniform_walk_acceptance
from .challenger import oring_posterior, oring_risk
from .datasets import coal, newcomb, orings, pumps
from .multivariate import bivariate_normal, standard_normal
from .normal_mixture import two_modes
from .quadrature import GridLaw, by_quadrature
from .schools import eight_schools
from .shapes import banana, funnel, ring, two_modes_2d
from .target import JointTarget, Target
from .univariate import beta, cauchy, gamma, linkage, normal, student_t
from .wedges import wedge

__all__ = [
    "GridLaw",
    "JointTarget",
    "Target",
    "banana",
    "beta",
    "bivariate_normal",
    "by_quadrature",
    "cauchy",
    "coal",
    "eight_schools",
    "funnel",
    "gamma",
    "independence_acceptance",
    "linkage",
    "newcomb",
    "normal",
    "normal_walk_acceptance",
    "oring_posterior",
    "oring_risk",
    "orings",
    "pumps",
    "ring",
    "standard_normal",
    "student_t",
    "two_modes",
    "two_modes_2d",
    "uniform_walk_acceptance",
    "wedge",
]

keep_old_paths(__name__)
