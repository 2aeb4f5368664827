"""What the wrong samplers and diagnostics from public code share. They are in bugs/, by kind.

Each is restated on a small target: only the logic is the source's. Its docstring, if any, is
model-labelled. Its cause is the id that names its bug, or None if the checkers do not name it.
"""

import itertools
import math
from functools import partial

import numpy as np
from scipy import special, stats

from mcmc_core import models
from mcmc_core.models.normal_mixture import NormalMixture
from tests.workbook.checkers.solutions import (
    Case,
)

BUGS = {}


def bug(address, checker, target, cause, words="", into=BUGS):
    def register(function):
        url = address if "://" in address else f"https://github.com/{address}"
        into[url] = Case(partial(checker, function, target), words, cause)
        return function

    return register


def passes(log_ratio, rng):
    return math.log(rng.random()) < log_ratio


def by_rejection(attempt):
    def sample(size, rng):
        draws = []
        while len(draws) < size:
            x, kept = attempt(rng)
            draws += [x] * bool(kept)
        return draws

    return sample


def normal(means, variances, covariance):
    return stats.multivariate_normal(means, np.diag(variances) + covariance * (1 - np.eye(2)))


PLANE = models.standard_normal(2)


# Copies of questions and posts, which this collection holds under their titles.
PAGES = "https://huggingface.co/datasets/nvidia/Nemotron-CC-Math-v1#"


def listed(values, dim, log_f):
    states = np.array(list(itertools.product(values, repeat=dim)))
    chances = special.softmax([log_f(state) for state in states])
    return models.JointTarget(
        log_f.__name__, log_f, lambda rng, size: rng.choice(states, size, p=chances), (None,) * dim
    )


def mixture(weights, means, sds):
    law = NormalMixture(weights, means, sds)
    return models.Target("mixture", lambda x: float(law.logpdf(x)), law)


def tabulated(log_f, low, high):
    """The law with this log density, on 20,000 cells."""
    edges = np.linspace(low, high, 20_001)
    heights = special.softmax(log_f((edges[1:] + edges[:-1]) / 2))
    return stats.rv_histogram((heights, edges), density=True)()
