"""The special functions and laws that need NumPy alone, against SciPy's, far into the tails."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, stats
from scipy import special as theirs
from scipy.sparse import csgraph

from mcmc_core import MarkovChain, models
from mcmc_core._util import laws, special
from mcmc_core.diagnostics.ess import _fast_length
from mcmc_core.models.shapes import _scaled_bessel

TAILS = np.geomspace(1e-100, 0.4, 23)
LEVELS = np.concatenate([[0, 0.5, 1, np.nan], TAILS, 1 - np.geomspace(1e-15, 0.45, 17)])
POSITIVE = np.concatenate([[0, 1, 2, 3, np.inf, np.nan], np.geomspace(1e-12, 1e4, 45)])
REAL = np.concatenate([POSITIVE, -POSITIVE, [-36.9, -37.1]])
SHAPES = np.array([0.2, 0.5, 1, 2, 7.5, 100, 3000])[:, None]
ARGUMENTS = {
    "expit": [REAL],
    "log_expit": [REAL[~np.isnan(REAL)]],
    "logit": [LEVELS],
    "xlogy": [SHAPES - 1, POSITIVE[:5]],
    "xlog1py": [SHAPES - 1, -LEVELS[:3]],
    "gammaln": [POSITIVE],
    "betaln": [SHAPES, SHAPES.T],
    "ndtr": [np.append(REAL, np.linspace(-37, 10, 500))],
    "log_ndtr": [REAL],
    "ndtri": [np.append(LEVELS, [1e-300, -1, 2])],
    "gammainc": [SHAPES, POSITIVE],
    "gammaincc": [SHAPES, POSITIVE],
    "gammaincinv": [SHAPES, LEVELS],
    "betainc": [SHAPES[:, None], SHAPES, np.delete(LEVELS, 27)],  # SciPy errs at 1 − 1e-15
    "betaincinv": [SHAPES[1:, None], SHAPES[1:], LEVELS[~(LEVELS < 1e-40)]],
    "stdtr": [SHAPES, REAL[~(abs(REAL) < 1e-6)]],
    "stdtrit": [SHAPES[2:], LEVELS[LEVELS > 1e-40]],
}
LAWS = [
    laws.Normal(1, 2),
    laws.StudentT(4, 0.6, 0.1),
    laws.StudentT(1.5),
    laws.Cauchy(),
    laws.Logistic(),
    laws.Uniform(loc=1, scale=3),
    laws.Gamma(0.5, scale=3),
    laws.Gamma(1),
    laws.Beta(2.5, 6),
    laws.Poisson(1.5),
    laws.Geometric(0.2),
    laws.Binomial(12, 0.3),
]


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_special_function_agrees_with_scipy_for_arrays_and_for_numbers(name):
    ours, exact = getattr(special, name), getattr(theirs, name)(*ARGUMENTS[name])
    assert_allclose(ours(*ARGUMENTS[name]), exact, rtol=1e-9, atol=1e-300)
    columns = [column.ravel()[::7].tolist() for column in np.broadcast_arrays(*ARGUMENTS[name])]
    singly = list(map(ours, *columns))
    assert all(isinstance(value, float) for value in singly)
    assert_allclose(singly, exact.ravel()[::7], rtol=1e-9, atol=1e-300)


@pytest.mark.parametrize("axis", [None, 0, -1])
def test_sums_in_log_space_survive_huge_and_impossible_terms(axis):
    x = np.array([[1000, 999, -np.inf], [-1000, -1001, -1002]])
    assert_allclose(special.logsumexp(x, axis), theirs.logsumexp(x, axis))
    assert_allclose(special.softmax(x, axis), theirs.softmax(x, axis))
    assert special.logsumexp([-np.inf, -np.inf]) == -np.inf


def test_the_rings_bessel_functions_and_the_lengths_of_transforms():
    x = np.append([0, 24.99, 25.01], np.geomspace(1e-9, 1e50, 200))
    for order, exact in enumerate([theirs.i0e(x), theirs.i1e(x)]):
        assert_allclose(_scaled_bessel(order, x), exact, rtol=1e-14)
        assert_allclose([_scaled_bessel(order, each) for each in x.tolist()], exact, rtol=1e-14)
    lengths = [*range(1, 300), 20_001, 1_999_999]
    assert list(map(_fast_length, lengths)) == [fft.next_fast_len(n, real=True) for n in lengths]


def test_roots_and_minima():
    assert special.find_root(math.cos, 0, 3) == pytest.approx(math.pi / 2, rel=1e-15)
    assert special.minimise(math.cos, 0, 4) == pytest.approx(math.pi, rel=1e-7)
    assert special.minimise(math.exp, 1, 4) == pytest.approx(1, rel=1e-7)
    with pytest.raises(ValueError, match="same sign"):
        special.find_root(math.exp, 0, 1)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)
def test_a_law_answers_and_draws_as_scipys_does(law):
    x = np.array([-1e3, -30, -1, 0, 1e-5, 0.3, 0.999, 1, 2, 3.5, 12, 30, 1e3])
    q = np.array([0, 1e-12, 0.01, 0.3, 0.5, 0.9, 1 - 1e-9, 1])
    counts = isinstance(law, laws.Discrete)
    calls = {
        key: [x] for key in ["cdf", "sf", *(["pmf", "logpmf"] if counts else ["pdf", "logpdf"])]
    }
    calls |= {"ppf": [np.append(q, 2)], "isf": [q[2:-1] if counts else q], "interval": [0.9]}
    calls |= {key: [] for key in ["support", "median", "mean", "var", "std", "entropy"]}
    for method, given in calls.items():
        ours, exact = getattr(law, method)(*given), getattr(law.scipy, method)(*given)
        slack = 1e-15 if counts or method in ("ppf", "isf", "median") else 0
        assert_allclose(ours, exact, rtol=1e-10, atol=slack, err_msg=method)
    for size in None, 50, (3, 2):
        for seed in np.random.default_rng, int:
            ours, exact = law.rvs(size, seed(1)), law.scipy.rvs(size, seed(1))
            assert np.shape(ours) == np.shape(exact)
            assert_allclose(ours, exact, rtol=1e-13 if law.name == "cauchy" else 0)


@pytest.mark.parametrize(
    "law", [models.two_modes(4), models.two_modes(30), models.banana().marginals[1]]
)
def test_the_quantiles_of_a_normal_mixture_invert_its_cdf(law):
    q = np.concatenate([[0, 0.5, 1], TAILS, np.linspace(0.001, 0.999, 100)])
    assert_allclose(law.cdf(law.ppf(q)), q, rtol=1e-10)


def test_closed_sets_of_states_are_scipys_strong_components_with_no_way_out():
    rng = np.random.default_rng(1)
    for _ in range(50):
        moves = (rng.random((12, 12)) < 0.1) | np.eye(12, dtype=bool)
        _, labels = csgraph.connected_components(moves, connection="strong")
        sets = [labels == label for label in dict.fromkeys(labels)]
        exact = [np.flatnonzero(one).tolist() for one in sets if not moves[one][:, ~one].any()]
        chain = MarkovChain(moves / moves.sum(axis=1, keepdims=True))
        assert [states.tolist() for states in chain._closed_sets] == exact


@pytest.mark.parametrize("df", [1e9, 1e15, 1e300])
def test_a_t_with_ever_more_degrees_of_freedom_is_normal(df):
    for method in "pdf", "cdf", "ppf":
        ours = getattr(models.student_t(df), method)([0.01, 0.7])
        assert_allclose(ours, getattr(stats.norm, method)([0.01, 0.7]), rtol=1e-6)


def test_a_targets_law_is_still_scipys_own():
    target = models.student_t(3, 1, 2)
    assert type(target.law) is type(stats.t(3))
    assert_array_equal(target.law.ppf([0.1, 0.7]), stats.t(3, 1, 2).ppf([0.1, 0.7]))
    assert pickle.loads(pickle.dumps(laws.Gamma(3))).mean() == 3
    assert target.log_density(4) - target.log_density(0) == pytest.approx(
        target.logpdf(4) - target.logpdf(0)
    )
    slope = (target.logpdf(4 + 1e-6) - target.logpdf(4 - 1e-6)) / 2e-6
    assert target.gradient(4) == pytest.approx(slope)
