"""Lesson 15: a predictive p-value, leave-one-out weights, and the error of a difference."""

import math
from collections.abc import Callable

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array
from mcmc_workbook.checkers import Verdict, check_function

from ..catalogue import define

COUNTS = [
    {
        "y": np.array([0, 0, 4]),
        "replicates": np.array([[1, 2, 1], [0, 0, 3], [0, 1, 2], [0, 0, 0]]),
    },
    {"y": np.array([0, 5]), "replicates": np.array([[0, 2], [3, 1], [2, 2], [4, 1], [0, 3]])},
]
LIKELIHOODS = [
    {"log_likelihood": np.array([-1.0, -2.0, -4.0])},
    {"log_likelihood": np.array([-0.5, -3.0, -0.7, -1.1])},
    {"log_likelihood": np.array([-900.0, -902.0])},
]
SCORES = [
    {"first": np.array([-1.0, -5.0, -2.0, -9.0]), "second": np.array([-1.5, -5.2, -2.9, -9.1])},
    {"first": np.array([-3.0, -1.0, -8.0]), "second": np.array([-2.0, -1.5, -4.0])},
]


def _zeros(compare: Callable[..., Array]) -> Callable[..., float]:
    return lambda y, replicates: compare((replicates == 0).sum(axis=1), (y == 0).sum()).mean()


@define(
    "15-zeros",
    "Too many zeros",
    "write it",
    starter="""
    def p_value(y, replicates):
        # `replicates` has a row for each draw. Return a probability.
        ...
    """,
    hints=[
        """The test statistic is the number of zeros. Compute it once for the data, and once for
        each row of the replicates.""",
        """`(replicates == 0).sum(axis=1)` counts along each row. The mean of an array of True and
        False is the proportion that are True.""",
    ],
    solution="""
    def p_value(y, replicates):
        zeros = (replicates == 0).sum(axis=1)
        return np.mean(zeros >= (y == 0).sum())
    """,
    reasoning="""
    A Poisson model fits the mean of the counts, so the mean would be a useless statistic. Nothing
    makes it fit the number of zeros. A p-value near 0 suggests a model with more spread, such as
    the negative binomial, or one with a separate chance of a zero.
    """,
)
def own_p_value(p_value: Callable[..., object]) -> Verdict:
    slips = {
        "replicates with exactly as many zeros as the data count too.": _zeros(np.greater),
        "that is the proportion with at most as many zeros.": _zeros(np.less_equal),
    }
    return check_function(p_value, _zeros(np.greater_equal), COUNTS, mistakes=slips)


def _log_mean(values: Array) -> float:
    return float(special.logsumexp(values)) - math.log(len(values))


@define(
    "15-left-out",
    "A point that was never left out",
    "find the bug",
    starter="""
    def log_predictive(log_likelihood):
        total = np.logaddexp.reduce(log_likelihood)  # the log of the sum of the exponentials
        return total - np.log(len(log_likelihood))
    """,
    hints=[
        """This averages the likelihood over the full posterior, which has already seen the point.
        Each draw needs a weight.""",
        """With the weights 1/p, the weighted average of p is one over the plain average of 1/p.
        In logs, that takes two minus signs.""",
    ],
    solution="""
    def log_predictive(log_likelihood):
        total = np.logaddexp.reduce(-log_likelihood)
        return np.log(len(log_likelihood)) - total
    """,
    reasoning="""
    The first version scores the model on data that it was fitted to. An ordinary mean is never
    below a harmonic mean, so that score is too kind, and kindest to the most flexible model.
    """,
)
def own_left_out(log_predictive: Callable[..., object]) -> Verdict:
    slips: dict[str, Callable[..., object]] = {
        "the draws are not weighted, so the point helps to predict itself.": _log_mean,
        "that is the mean of the logs, and not the log of a weighted mean.": np.mean,
        "that is the log of the mean of 1/p. Take its reciprocal.": lambda v: _log_mean(-v),
    }
    return check_function(log_predictive, lambda v: -_log_mean(-v), LIKELIHOODS, mistakes=slips)


def _error_of_sum(values: Array, ddof: int = 1) -> float:
    return math.sqrt(len(values) * np.var(values, ddof=ddof))


@define(
    "15-difference",
    "The error of a difference",
    "write it",
    starter="""
    def standard_error(first, second):
        # Each has one model's log predictive density for every observation.
        ...
    """,
    hints=[
        """Both models score the same observations, so the two sums are not independent. Subtract
        first, observation by observation.""",
        """A sum of n independent terms has n times the variance of one. Use `ddof=1`.""",
    ],
    solution="""
    def standard_error(first, second):
        gains = first - second
        return np.sqrt(len(gains) * np.var(gains, ddof=1))
    """,
    reasoning="""
    An observation that surprises one model usually surprises the other, and that shared surprise
    cancels in the difference. So a difference can be clear although the two models' own error
    bars overlap widely.
    """,
)
def own_difference(standard_error: Callable[..., object]) -> Verdict:
    slips: dict[str, Callable[..., float]] = {
        "the two models' errors are combined as if they were independent.": lambda a, b: math.hypot(
            _error_of_sum(a), _error_of_sum(b)
        ),
        "that is the error of the mean difference, and elpd is a sum.": lambda a, b: (
            _error_of_sum(a - b) / len(a)
        ),
        "the variance divides by n. Use `ddof=1`.": lambda a, b: _error_of_sum(a - b, 0),
    }
    return check_function(standard_error, lambda a, b: _error_of_sum(a - b), SCORES, mistakes=slips)
