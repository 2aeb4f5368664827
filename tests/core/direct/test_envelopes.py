import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from mcmc_core.direct.envelopes import FlatEnvelope, ScaledEnvelope, TangentEnvelope
from mcmc_core.models.univariate import cauchy, gamma, normal
from tests.exact import agrees, follows

NORMAL = normal().log_density, normal().gradient


def test_a_flat_envelope_covers_an_interval_or_a_box():
    interval, box = FlatEnvelope(1, 3, 5), FlatEnvelope([0, 0], [2, 3], 0.5)
    assert np.exp([interval.log_area, box.log_area]) == pytest.approx([10, 3])
    assert np.exp(interval.log_height([0, 2, 4])) == pytest.approx([0, 5, 0])
    assert np.exp(box.log_height([[1, 1], [1, 4]])) == pytest.approx([0.5, 0])
    assert follows(box.sample(np.random.default_rng(1), 5000)[:, 1], stats.uniform(0, 3))


def test_a_scaled_envelope_takes_c_or_its_log():
    assert ScaledEnvelope(stats.expon(), 3).log_height(2.0) == pytest.approx(math.log(3) - 2)
    assert ScaledEnvelope(stats.expon(), log_c=-5000).log_height(2.0) == -5002


def test_two_tangents_to_a_normal_make_a_laplace_law():
    envelope = TangentEnvelope(*NORMAL, [1, -1, 1])
    assert envelope.edges.tolist() == [-math.inf, 0, math.inf]
    assert envelope.log_area == pytest.approx(0.5 + math.log(2))
    draws = envelope.sample(np.random.default_rng(1), 20_000)
    assert follows(draws, stats.laplace())
    assert not follows(draws, stats.norm())


@pytest.mark.parametrize("tilt", [0.0, 1e-320, 1e-17, -1e-17])
def test_a_level_tangent_is_sampled_uniformly(tilt):
    envelope = TangentEnvelope(lambda x: tilt * x, lambda x: tilt, [1, 2], low=0, high=4)
    assert envelope.log_area == pytest.approx(math.log(4))
    assert follows(envelope.sample(np.random.default_rng(1), 5000), stats.uniform(0, 4))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(1, 30), st.lists(st.floats(0.05, 40), min_size=1, max_size=6))
def test_the_density_lies_between_squeeze_and_envelope(shape, points):
    target = gamma(shape)
    envelope = TangentEnvelope(target.log_density, target.gradient, points, low=0, high=50)
    x = np.linspace(0.01, 50, 300)
    log_f = np.array([target.log_density(value) for value in x])
    assert np.all(envelope.log_squeeze(x) <= log_f + 1e-9)
    assert np.all(log_f <= envelope.log_height(x) + 1e-9)

    def density(x):
        return math.exp(envelope.log_height(x) - envelope.log_area)

    breaks = [*envelope.edges[1:-1], 49.9]
    assert integrate.quad(density, 0, 50, points=breaks)[0] == pytest.approx(1, abs=1e-5)
    assert agrees(envelope.sample(np.random.default_rng(1), 2000), mean_of(density, breaks))


def mean_of(density, breaks):
    return integrate.quad(lambda x: x * density(x), 0, 50, points=breaks)[0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: FlatEnvelope(1, 1, 1), "low=1 and high=1"),
        (lambda: FlatEnvelope(0, [1, 1], 1), "one length"),
        (lambda: FlatEnvelope(0, math.inf, 1), "high=inf"),
        (lambda: FlatEnvelope(0, 1, 0), "height=0"),
        (lambda: ScaledEnvelope("norm", 1), "distribution='norm'"),
        (lambda: ScaledEnvelope(stats.norm()), "exactly one"),
        (lambda: ScaledEnvelope(stats.norm(), -1), "c=-1"),
        (lambda: TangentEnvelope(*NORMAL, [1, 2]), "leftmost.*infinite"),
        (lambda: TangentEnvelope(*NORMAL, [-1, 0]), "rightmost.*infinite"),
        (lambda: TangentEnvelope(*NORMAL, [0, 1]), "leftmost.*infinite"),
        (lambda: TangentEnvelope(*NORMAL, [-1, 1], low=0), "points between"),
        (lambda: TangentEnvelope(*NORMAL, [-1, 1], low=math.nan), "low=nan"),
        (lambda: TangentEnvelope(NORMAL[0], None, [1]), "slope=None"),
        (lambda: TangentEnvelope(NORMAL[0], lambda x: math.nan, [1]), r"slope\(1\)=nan"),
        (lambda: TangentEnvelope(NORMAL[0], lambda x: x, [-1, 1]), "not its derivative"),
        (lambda: TangentEnvelope(gamma(2).log_density, gamma(2).gradient, [-1, 3]), "-inf at -1"),
        (lambda: TangentEnvelope(cauchy().log_density, cauchy().gradient, [-1, 2, 9]), "concave"),
    ],
)
def test_bad_envelopes_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
