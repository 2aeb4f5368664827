"""What the wrong samplers and diagnostics from public code share. They are in bugs/, by kind.

Each is restated on a small target: only the logic is the source's. Its docstring, if any, and its
pattern are model-labelled. The pattern has words that name its bug, or any one of its bugs.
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


def bug(address, checker, target, words, into=BUGS):
    def register(function):
        url = address if "://" in address else f"https://github.com/{address}"
        into[url] = Case(partial(checker, function, target), words)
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


MISSING, WRONG_TERM = "term is missing", "Hastings term (is [0-9]|does not match)"


def normal(means, variances, covariance):
    return stats.multivariate_normal(means, np.diag(variances) + covariance * (1 - np.eye(2)))


PLANE = models.standard_normal(2)


# Copies of questions and posts, which this collection holds under their titles.
PAGES = "https://huggingface.co/datasets/nvidia/Nemotron-CC-Math-v1#"


NO_REPEATS, CONDITIONAL = "not recorded as repeats", "conditional law of .* wrong"
MISMATCH, UPSIDE_DOWN = "Hastings term does not match", "ratio (is )?upside down"
ALL_ACCEPTED = r"[Ee]very candidate (in the support )?is accepted(\.| in)"
CANCELS = "not the target's: it cancels"
SPIN = r"conditional law of (a spin|`x\[\d\]`) (is wrong(?!: it ignores)|has the wrong prob)"
# Not the verdicts that go on to blame a mix of x and y, a special case or an extra term.
DENSITY = (
    "density in your ratio is (the target's to the power|not the target's(?!, nor|:))"
    "(?!.*You do work out)"
)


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
