import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mcmc_core.direct.adaptive_rejection import adaptive_draw, adaptive_rejection
from mcmc_core.models.univariate import beta, cauchy, gamma, normal
from tests.exact import follows


def case(target, points, **bounds):
    return target.log_density, target.gradient, points, bounds, target


CASES = {
    "normal": case(normal(), [-1, 1]),
    "from the mode": case(normal(), 0),
    "mode far away": case(normal(1e6, 1), [0, 1]),
    "very sharp": case(normal(0.3, 1e-9), [-1, 1]),
    "very wide": case(normal(0, 1e12), [-1, 1]),
    "bounded": case(beta(2, 5), 0.5, low=0, high=1),
    "sharp at a bound": case(beta(1e7, 2), 0.5, low=0, high=1),
    "uniform": case(beta(1, 1), [0.2, 0.6], low=0, high=1),
    "exponential": case(gamma(1, 3), [1, 2], low=0),
    "huge shape": case(gamma(1e8), 1, low=0),
    "bounds not given": case(beta(3, 2), 0.5),
    "steep to a hidden bound": case(beta(1e6, 1), 0.5),
    "far tail": (*case(normal(), 41)[:3], {"low": 40}, stats.truncnorm(40, np.inf)),
    "overflowing": (
        lambda x: x - math.exp(x),
        lambda x: 1 - math.exp(x),
        [-1, 1e-7],
        {},
        stats.gumbel_l(),
    ),
    "kinked": (lambda x: -abs(x), lambda x: -np.sign(x), [-3, 2], {}, stats.laplace()),
}


@pytest.mark.parametrize("name", CASES)
def test_draws_follow_the_density(name):
    log_density, slope, points, bounds, law = CASES[name]
    run = adaptive_rejection(log_density, slope, points, size=5000, seed=1, **bounds)
    assert len(run.draws) == 5000
    assert follows(run.draws, law)
    assert run.evaluated.sum() < 500


def test_first_draws_are_exact_though_first_candidates_are_not():
    target, rng = gamma(3), np.random.default_rng(1)
    arguments = target.log_density, target.gradient, [0.3, 9.0]
    assert follows([adaptive_draw(*arguments, rng, low=0) for _ in range(4000)], target)
    first = adaptive_rejection(*arguments, candidates=1, low=0, seed=1).envelope_after(0)
    assert not follows(first.sample(rng, 4000), target)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.floats(-5, 5), st.integers(1, 40))
def test_the_record_gives_the_hull_that_each_candidate_came_from(seed, point, candidates):
    target = normal()
    run = adaptive_rejection(
        target.log_density, target.gradient, point, candidates=candidates, seed=seed
    )
    hulls = [run.envelope_after(done) for done in range(candidates + 1)]
    x = run.candidates
    assert [hulls[i].log_height(x[i]) for i in range(candidates)] == pytest.approx(
        run.log_envelopes
    )
    with np.errstate(over="ignore"):
        assert np.array_equal(run.accepted, run.log_heights < -x * x / 2)
    assert np.array_equal(np.diff([len(hull.points) for hull in hulls]), run.evaluated)
    assert np.all(np.diff([hull.log_area for hull in hulls]) < 1e-12)
    assert hulls[-1].log_area == run.envelope.log_area > math.log(2 * math.pi) / 2


def test_a_longer_run_extends_a_shorter_one():
    short, long = (
        adaptive_rejection(*CASES["normal"][:3], size=size, seed=1) for size in (50, 500)
    )
    assert np.array_equal(short.draws, long.draws[:50])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("gap", "points"), [(2, [-3, 3]), (3, [-1, 1]), (10, [9, 11]), (50, [49, 51]), (10, [-11, 11])]
)
def test_two_modes_are_refused_even_from_inside_one(gap, points, seed):
    def log_density(x):
        return np.logaddexp(-((x - gap) ** 2) / 2, -((x + gap) ** 2) / 2)

    with pytest.raises(ValueError, match="log-concave"):
        adaptive_rejection(
            log_density, lambda x: gap * math.tanh(gap * x) - x, points, size=100, seed=seed
        )


@pytest.mark.parametrize(
    ("log_density", "slope", "points", "message"),
    [
        (cauchy().log_density, cauchy().gradient, [-1, 1], "log-concave"),
        (lambda x: -abs(x) if abs(x) > 1 else -math.inf, lambda x: -np.sign(x), [-2, 2], "concave"),
        (lambda x: -x * x, lambda x: -x, [-1, 1], "not its derivative"),
        (lambda x: x, lambda x: 1, 0, "area is infinite"),
        (lambda x: -x * x if x < 1.1 else math.nan, lambda x: -2 * x, [-1, 1], "returned nan"),
    ],
)
def test_what_it_cannot_sample_is_refused(log_density, slope, points, message):
    with pytest.raises(ValueError, match=message):
        adaptive_rejection(log_density, slope, points, size=200, seed=1)


def test_a_density_narrower_than_a_float_does_not_loop_for_ever():
    with pytest.raises(ValueError, match="rescale"):
        adaptive_rejection(
            lambda x: -1e60 * (x - 1 - 1e-16) ** 2,
            lambda x: -2e60 * (x - 1 - 1e-16),
            [0, 2],
            size=10,
            seed=1,
        )


def test_a_single_draw_refuses_points_outside_the_support():
    with pytest.raises(ValueError, match="points="):
        adaptive_draw(gamma(2).log_density, gamma(2).gradient, [-1.0], np.random.default_rng(1))
