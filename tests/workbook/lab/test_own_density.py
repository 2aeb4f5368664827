"""The density lab finds its own way, wherever a density lies and whatever its units."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from mcmc_core._util.warning import collect
from mcmc_workbook.lab.own import density_lab
from mcmc_workbook.lab.own._quadrature import integrate
from mcmc_workbook.lab.own._survey import probe_of, survey
from tests.core.fitting import own_models, posteriordb
from tests.exact import agrees, follows

SHARES = np.array([0.01, 0.05, 0.5, 0.95, 0.99])


def gamma(shape):
    return lambda x: (shape - 1) * math.log(x) - x if x > 0 else -math.inf


def normal(mean, sd):
    return lambda x: -(((x - mean) / sd) ** 2) / 2


def regression(x):
    """An intercept and a slope on years that were not centred: the correlation is −0.9999999."""
    return -((x[0] / 2000) ** 2) / 2 - (x[0] + 2000 * x[1] - 5e6) ** 2 / 2


def banana(x):
    return -(x[0] ** 2) / 2 - (x[1] - x[0] ** 2) ** 2 / 0.02


def exact_of(log_density, start, seed=1):
    probe = probe_of(log_density, np.ndim(start) == 0)
    with collect() as warnings:
        found = survey(probe, np.array(start, float, ndmin=1), "xy", np.random.default_rng(seed))
        return integrate(probe, found), warnings


@pytest.mark.parametrize(
    ("log_density", "start", "law"),
    [
        (normal(1e9, 1e-3), 0, stats.norm(1e9, 1e-3)),
        (normal(-3e-12, 1e-15), 1, stats.norm(-3e-12, 1e-15)),
        (normal(-1e30, 1e28), 0, stats.norm(-1e30, 1e28)),
        (lambda x: -math.log1p(x * x), 500, stats.cauchy()),
        (gamma(1), 1e6, stats.expon()),
        (gamma(0.5), 1, stats.gamma(0.5)),
        (lambda x: 0.0 if 7 < x < 7.001 else -math.inf, 7.0005, stats.uniform(7, 0.001)),
        (lambda x: x * 1e6 - math.exp(x * 1e6), 0, stats.gumbel_l(0, 1e-6)),  # overflows nearby
    ],
)
def test_quadrature_in_one_dimension(log_density, start, law):
    for seed in range(5):
        exact, _ = exact_of(log_density, start, seed)
        assert exact.marginals[0].cdf(law.ppf(SHARES)) == approx(SHARES, abs=3e-4)


def test_quadrature_shows_a_mode_that_the_chains_miss():
    made = density_lab(lambda x: np.logaddexp(normal(0, 1)(x), normal(300, 1)(x)), 0)
    assert made.readings["mean"].exact == approx(150, abs=0.1)


@pytest.mark.parametrize(
    ("log_density", "start", "laws"),
    [
        (regression, [0, 0], [stats.norm(0, 2000), stats.norm(2500, 1)]),
        (banana, [3, -5], [stats.norm()]),
        (
            lambda x: normal(-1e7, 1e4)(x[0]) + gamma(2)(x[1] * 1e8),
            [0, 1],
            [stats.norm(-1e7, 1e4), stats.gamma(2, scale=1e-8)],
        ),
        (
            lambda x: 0.0 if 0 < x[0] < x[1] < 1 else -math.inf,
            [0.1, 0.2],
            [stats.beta(1, 2), stats.beta(2, 1)],
        ),
    ],
)
def test_quadrature_in_two_dimensions(log_density, start, laws):
    exact, _ = exact_of(log_density, start)
    for found, law in zip(exact.marginals, laws, strict=False):
        assert found.cdf(law.ppf(SHARES)) == approx(SHARES, abs=3e-3)


def test_the_contours_hold_their_mass():
    exact, _ = exact_of(lambda x: -(x[0] ** 2 + (x[1] - 3 * x[0]) ** 2) / 2, [1, 1])
    radii = [np.median(np.hypot(x, y - 3 * x)) for x, y in (line.T for line in exact.outlines)]
    assert stats.chi(2).cdf(radii) == approx([0.5, 0.9, 0.99], abs=0.015)


@pytest.mark.parametrize("log_density", [lambda x: -math.log1p(abs(x)), gamma(0.02)])
def test_no_curve_is_better_than_a_wrong_one(log_density):
    exact, warnings = exact_of(log_density, 1)
    assert exact is None and "no exact curve" in warnings[-1]


def test_the_draws_follow_the_density():
    made = density_lab(lambda x: regression(x) + gamma(3)(x[2]), {"a": 0, "b": 0, "c": 1})
    run = made.evaluate(steps=10_000).run
    assert run.summary.healthy
    assert follows(run["b"].ravel(), stats.norm(2500, 1))
    assert follows(run["c"].ravel(), stats.gamma(3))
    assert not follows(run["c"].ravel(), stats.gamma(2.7))


def walled(log_density):
    return lambda x: log_density(x) if x[-1] > 0 else -math.inf


@pytest.mark.slow
def test_heights_from_a_start_of_zero_and_one():
    heights = np.random.default_rng(1).normal(170, 8, 30)

    def log_density(mu, sigma):
        return posteriordb.normal(heights, mu, sigma) - (mu / 1000) ** 2 / 2 - np.log1p(sigma**2)

    made = density_lab(walled(lambda x: log_density(*x)), {"mu": 0, "sigma": 1})
    assert made.run.summary.healthy and agrees(made.run["mu"].ravel(), heights.mean())
    assert made.readings["mean"].exact == approx(heights.mean(), abs=0.02)


@pytest.mark.slow
def test_it_opens_long_enough_for_a_regression_in_millions():
    problem, exact = own_models.regression()
    run = density_lab(walled(lambda x: problem.log_density(*x)), problem.start).run
    assert run.summary.healthy and all(agrees(run[key].ravel(), exact[key][0]) for key in exact)


@pytest.mark.slow
@pytest.mark.skipif(not posteriordb.FOLDER.exists(), reason=posteriordb.ABSENT)
def test_it_opens_on_the_reference_values_for_kidiq():
    log_density, wanted = posteriordb.kidiq().log_density, posteriordb.reference("kidiq")
    start = dict(zip(wanted, (0, 0, 1), strict=True))
    found = density_lab(walled(lambda x: log_density(x[:2], x[2])), start).run.summary
    assert found.healthy
    for name, (mean, sd) in wanted.items():
        assert (found[name].mean, found[name].sd) == approx((mean, sd), abs=0.2 * sd)


@pytest.mark.parametrize(("mean", "sd"), [(-1e9, 1e-3), (-3e-12, 1e-15), (1e30, 1e28)])
def test_the_lab_is_readable_at_any_scale(mean, sd):
    made = density_lab(normal(mean, sd), {"<b>$x$ 率": 0})
    low, high = (float(made.readings[label].exact) for label in ("5%", "95%"))
    assert (high - low) / sd == approx(3.29, abs=0.05)
    ticks = [text for _, text in made.evaluate().plots[0].frame.yticks]
    assert len(set(ticks)) == len(ticks) > 1 and max(map(len, ticks)) < 7


def test_a_list_of_one_without_quadrature():
    made = density_lab(lambda x: gamma(2)(x[0]), [1], exact=False)
    assert follows(made.run["x"].ravel(), stats.gamma(2))
    assert made.readings["mean"].exact is None


def test_a_cauchy_is_given_no_exact_mean():
    readings = density_lab(lambda x: -math.log1p(x * x), 0).readings
    assert readings["mean"].exact is None
    assert readings["95%"].exact == approx(stats.cauchy.ppf(0.95), rel=1e-3)


@pytest.mark.parametrize(
    ("log_density", "start", "cause"),
    [
        (gamma(2), -1, "Cannot begin at start=-1"),
        (lambda x: None, 0, "return"),
        (lambda x: 0.0, 0, "area seems to be infinite"),
        (lambda x: x * x, 0, "Check its sign"),
        (lambda x: 0.0 if x == 3 else -math.inf, 3, "continuous"),
        (lambda x: np.log(x) - x, 1, "-inf outside"),
        (gamma(2), {}, "start"),
        (gamma(2), {"a": "one"}, "start"),
        (gamma(2), {1: 1}, "string"),
        (gamma(2), [0] * 31, "limit is 30"),
    ],
)
def test_refusals(log_density, start, cause):
    with pytest.raises(ValueError, match=cause):
        density_lab(log_density, start)
