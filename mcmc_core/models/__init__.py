"""Targets and data, each with its exact answer."""

from .._aliases import keep_old_paths
from .acceptance import independence_acceptance, normal_walk_acceptance, uniform_walk_acceptance
from .challenger import oring_posterior, oring_risk
from .datasets import coal, orings, pumps
from .multivariate import bivariate_normal, standard_normal
from .normal_mixture import two_modes
from .quadrature import GridLaw, by_quadrature
from .schools import eight_schools
from .shapes import banana, funnel, ring, two_modes_2d
from .target import JointTarget, Target
from .univariate import beta, cauchy, gamma, linkage, normal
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
    "normal",
    "normal_walk_acceptance",
    "oring_posterior",
    "oring_risk",
    "orings",
    "pumps",
    "ring",
    "standard_normal",
    "two_modes",
    "two_modes_2d",
    "uniform_walk_acceptance",
    "wedge",
]

keep_old_paths(__name__)
