import math

import numpy as np
import pytest

from mcmc_core.changepoint.evidence import change_evidence
from mcmc_core.models.datasets import coal
from tests.exact import agrees


def p_values(make, runs=1000):
    rng = np.random.default_rng(1)
    return np.array(
        [change_evidence(make(rng), shuffles=99, seed=rng).p_value for _ in range(runs)]
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: rng.poisson(2, 60),
        lambda rng: rng.poisson(5000, 30),
        lambda rng: rng.negative_binomial(1, 0.05, 60),
    ],
    ids=["small", "thousands", "overdispersed"],
)
def test_with_no_change_false_alarms_come_at_the_stated_rate(make):
    p = p_values(make)
    assert agrees(p <= 0.05, 0.05)
    assert agrees(p <= 0.5, 0.5)


def test_ties_among_sparse_counts_only_make_it_more_cautious():
    assert np.mean(p_values(lambda rng: rng.poisson(0.1, 20)) <= 0.05) < 0.05


def test_a_real_change_is_found():
    assert np.mean(p_values(lambda rng: rng.poisson([2] * 30 + [4] * 30), 200) <= 0.05) > 0.85
    assert change_evidence(coal().counts).p_value == 0.001


def test_the_p_value_is_the_share_of_orders_as_striking():
    # Of the six orders of 0, 0, 9, 9, two keep the pairs apart.
    assert change_evidence([0, 0, 9, 9], shuffles=99_999).p_value == pytest.approx(1 / 3, abs=0.007)
    assert change_evidence([7] * 20).p_value == change_evidence([0] * 20).p_value == 1


def test_dispersion_tells_poisson_counts_from_wilder_ones():
    rng = np.random.default_rng(1)
    stepped = rng.poisson([3] * 2000 + [30] * 2000)
    assert change_evidence(stepped, shuffles=1).dispersion == pytest.approx(1, abs=0.11)
    wild = rng.negative_binomial(5, 0.25, 4000)
    assert change_evidence(wild, shuffles=1).dispersion == pytest.approx(4, abs=0.5)
    assert math.isnan(change_evidence([0, 0, 0]).dispersion)
