"""Each fault in a model is refused with its cause, and a right model is never blamed."""

import math

import numpy as np
import pytest
from scipy import special, stats

import mcmc_core as mc
from tests.core.fitting.posteriordb import EFFECTS, ERRORS, normal

pytestmark = pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")

Y = np.array([3.1, 0.4, 2.2, 4.0, 1.7, 2.9])
X = np.arange(6.0) - 2.5
START, POSITIVE = {"mu": 0, "sigma": 1}, {"sigma": (0, None)}


def right(mu, sigma):
    return normal(Y, mu, sigma) - sigma


def slopes(mu, sigma):
    return np.sum(Y - mu) / sigma**2, np.sum((Y - mu) ** 2) / sigma**3 - 6 / sigma - 1


def quick(log_density=right, **options):
    usual = {"start": START, "bounds": POSITIVE} if "start" not in options else {}
    usual |= {"draws": 10, "warm_up": 20, "chains": 2, "seed": 1}
    return mc.sample(log_density, **usual | options)


def unpooled(eta, sigma):
    return -eta @ eta / 2 + normal(EFFECTS, sigma * eta, ERRORS) - np.log(sigma)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": {"mu": 0, "sigma": 0}, "bounds": POSITIVE}, "sigma=0, which is not strictly"),
        ({"start": [0, 1]}, "give a dict"),
        ({"start": {"mu": math.nan, "sigma": 1}}, r"start\['mu'\]"),
        (
            {"start": {"mu": 0, "sd": 1}},
            "no value for sigma, and log_density has no argument called sd",
        ),
        ({"bounds": {"sd": (0, None)}}, "names in start"),
        ({"bounds": {"sigma": (2, 0)}}, "low below high"),
        ({"bounds": {"sigma": 0}}, r"give \(low, high\)"),
        ({"kernel": "gibbs"}, "choose one of"),
        ({"acceptance": 80}, "between 0 and 1"),
        ({"draws": 10**12}, "limit"),
        ({"warm_up": 0}, "20 or more"),
        ({"gradient": lambda mu, sigma: (0.0,)}, "a derivative for each of mu, sigma"),
        ({"gradient": lambda mu, sigma: {"mu": 0}}, "a derivative for each of mu, sigma"),
        ({"gradient": lambda mu, sigma: -np.array(slopes(mu, sigma))}, "match.* for mu"),
        ({"gradient": lambda mu, sigma: np.add(slopes(mu, sigma), [0, 0.1])}, "match.* for sigma"),
        ({"gradient": lambda x: x}, "gradient has no argument called mu"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(ValueError, match=cause):
        quick(**options)


@pytest.mark.parametrize(
    ("log_density", "options", "cause"),
    [
        (3.0, {}, "give a function"),
        (lambda mu, sigma: None, {}, "`return` missing"),
        (lambda mu, sigma: Y - mu, {}, "Sum the terms"),
        (lambda mu, sigma: right(mu, sigma) * math.nan, {}, "nan at mu=0.0, sigma=1.0"),
        (lambda mu, sigma: np.log(stats.norm.pdf(Y + 99, mu, sigma)).sum(), {}, "rounded to zero"),
        (lambda x: np.log(x) / 9 - x, {"start": {"x": 1}, "draws": 99}, "nan at x=-.*bounds"),
        (lambda x: math.log(x) / 9 - x, {"start": {"x": 1}, "draws": 99}, "raised .* at x=-"),
        (lambda x: -(x**0.5), {"start": {"x": 1}, "draws": 99}, "j.* at x=-"),
        (lambda mu, sigma: -right(mu, sigma), {}, "Check its sign"),
        (lambda sigma, mu: -right(mu, sigma), {}, "Check its sign"),
        (lambda p: -3 * np.log(p - p * p), {"start": {"p": 0.5}, "bounds": {"p": (0, 1)}}, "sign"),
        (lambda a, b: -1e9 * a * a, {"start": {"a": 0, "b": 0}}, "^log_density does not fall"),
        (lambda mu, sigma: -sigma, {}, "along 'mu'.*improper"),
        (lambda mu, sigma: -mu * mu, {}, "sigma goes to inf.*improper"),
        (lambda mu, sigma: normal(Y[0], mu, sigma), {}, "improper"),
        (unpooled, {"start": {"eta": [0] * 8, "sigma": 1}, "bounds": POSITIVE}, "to 0.*improper"),
        (lambda a, b: normal(Y, a + 3 * b, 1), {"start": {"a": 0, "b": 0}}, "'a', 'b'.*improper"),
        (lambda b: special.log_expit(b * abs(X)).sum(), {"start": {"b": 0}}, "improper"),
        (lambda k: -Y[:k].sum(), {"start": {"k": 2}}, "k as an integer"),
        (lambda k: -Y[: int(k)].sum(), {"start": {"k": 2}, "bounds": {"k": (0, 6)}}, "k as an int"),
        (lambda k: stats.poisson.logpmf(k, 3), {"start": {"k": 2}}, "k as an integer"),
        (lambda a, b: 0 if a + b == 1 else -math.inf, {"start": {"a": 0.5, "b": 0.5}}, "sum to 1"),
        (lambda x: -x @ x, {"start": {"x": [0] * 101}}, "too many for finite differences"),
    ],
)
def test_bad_models(log_density, options, cause):
    with pytest.raises(ValueError, match=cause):
        quick(log_density, **options)


@pytest.mark.parametrize(("law", "high"), [(stats.beta(0.1, 0.1), 1), (stats.gamma(0.01), None)])
def test_a_spike_at_a_bound_is_not_called_improper(law, high):
    fit = quick(lambda x: law.logpdf(x), start={"x": 0.5}, bounds={"x": (0, high)}, chains=1)
    assert 0 < fit["x"].min() < 0.1


@pytest.mark.parametrize(
    ("log_density", "start", "low", "high"),
    [
        (lambda x: -x if 0.6 < x < 1.2 else -math.inf, 0.7, 0.6, 1.2),
        (lambda x: -900 * min(abs(x) * 1e6, 2 + (x > 0)), 0, -1e-8, 1e-8),
    ],
)
def test_a_wall_or_a_plateau_is_not_taken_for_an_integer(log_density, start, low, high):
    x = quick(log_density, start={"x": start}, chains=1)["x"]
    assert low < x.min() < x.max() < high


def test_a_bug_in_the_function_keeps_its_own_error():
    with pytest.raises(IndexError):
        quick(lambda mu, sigma: Y[9])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("log_density", "options"),
    [
        (right, {"start": {"mu": -1e12, "sigma": 1e-9}, "bounds": POSITIVE}),
        (right, {"start": {"sigma": 1e9, "mu": 1e-20}, "bounds": POSITIVE}),
        (lambda mu, sigma: -((Y - mu) @ (Y - mu)) / 2 / sigma**2 - 6 * math.log(sigma), {}),
        (right, {"bounds": {"mu": (-1e9, 1e9), "sigma": (0, 1e16)}}),
        (lambda mu, *, sigma, unused=3: right(mu, sigma), {}),
        (lambda **named: np.array([right(**named)]), {}),
        (lambda mu, sigma: np.float32(right(mu, sigma) - 500), {"gradient": slopes}),
        (right, {"gradient": lambda sigma, mu: dict(zip(START, slopes(mu, sigma), strict=True))}),
    ],
)
def test_right_models_are_not_blamed(log_density, options):
    fit = quick(log_density, **options | {"draws": 30})
    assert abs(np.median(fit["mu"]) - Y.mean()) < 0.7 and 0.8 < np.median(fit["sigma"]) < 2.2
