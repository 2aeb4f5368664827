"""A function that is not the one meant is never called healthy, and the advice fits it."""

import math
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special, stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_core._util.warning import collect
from mcmc_core.fitting import _pace
from mcmc_workbook.io import write_chains

pandas = pytest.importorskip("pandas")
pytestmark = pytest.mark.slow

X = np.linspace(0, 10, 40)
Y = 1 + 2 * X + np.random.default_rng(0).normal(0, 1, 40)
COLUMN, BLANKS = Y[:, None], pandas.Series(Y).where(np.arange(40) % 4 > 0)
PAIRS = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.6], [0.6, 2]], 30)
WINS = np.random.default_rng(0).poisson(2, (6, 6))
LINE, BOX = {"a": 0.5, "b": 0.5}, {"a": (-10, 10), "b": (-10, 10)}
UNIT, POSITIVE = (0, 1), (0, None)
DATA, slope = SimpleNamespace(y=COLUMN), 2.0


def said(functions, start, bounds=None, **options):
    """The refusal, or else the doubts and any warning but the verdict."""
    functions = functions if isinstance(functions, tuple) else [functions]
    options = {"chains": 2, "draws": 150, "warm_up": 60, "seed": 1, "progress": False} | options
    with collect() as warnings:
        try:
            fit = mc.sample(*functions, start=start, bounds=bounds, **options)
        except ValueError as refusal:
            return str(refusal)
    table = mc.summary(fit.copy())
    assert not (fit.doubts and table.healthy)
    assert all(finding in table.verdict for finding, _ in fit.doubts)
    others = [warning for warning in warnings if table.verdict not in warning]
    return " ".join([*others, *(" ".join(doubt) for doubt in fit.doubts)])


def squares(a, b):
    return np.sum((Y - a - b * X) ** 2) / 2


def textbook_logistic(a, b):
    p, y = 1 / (1 + np.exp(-(a + b * (X - 5)))), X > 5
    return np.sum(y * np.log(p) + (1 - y) * np.log(1 - p)) - a * a / 12.5 - b * b / 200


def wishart(s):
    return stats.multivariate_normal.logpdf(PAIRS, [0, 0], s).sum() + stats.invwishart.logpdf(
        s, 4, np.eye(2)
    )


def coal(tau, early, late):
    rate = np.where(models.coal().labels < tau, early, late)
    return np.sum(models.coal().counts * np.log(rate) - rate) - early - late


def process(length):
    gaps = (COLUMN[:8] - COLUMN[:8].T) / length
    cover = np.exp(-(gaps**2)) + np.eye(8)
    return -np.sum(np.linalg.inv(cover) * np.outer(X[:8], X[:8])) / 2 - length


COAL = (
    {"tau": 1900, "early": 1, "late": 1},
    {"tau": (1851, 1962), "early": POSITIVE, "late": POSITIVE},
)
SHARES = {"p": np.ones(3) / 3}, {"p": UNIT}
SLIPS = {
    "sign, in bounds": (squares, LINE, BOX, "Check its sign"),
    "sign, in walls": (
        lambda a, b: squares(a, b) if max(abs(a), abs(b)) < 9 else -math.inf,
        LINE,
        None,
        "Check its sign",
    ),
    "tight bounds": (lambda a, b: -squares(a, b), LINE, {"b": (-1, 1)}, "Widen the bounds"),
    "two pairs": (lambda t: 0, {"t": [0.5, 50]}, {"t": [(0, 1), (10, 100)]}, "a pair for each"),
    "column": (lambda a, b: -np.sum((COLUMN - a - b * X) ** 2), LINE, None, "shape (40, 40)"),
    "blanks": (
        lambda s: -np.sum(BLANKS**2) / 2 / s**2 - len(BLANKS) * np.log(s),
        {"s": 1},
        {"s": POSITIVE},
        "skips 10 NaN",
    ),
    "column in an object": (lambda a: -((DATA.y - a * X) ** 2).sum(), {"a": 0}, None, "(40, 40)"),
    "no log": (lambda p: 120 * p**7 * (1 - p) ** 3, {"p": 0.5}, {"p": UNIT}, "never negative"),
    "no log, no bounds": (lambda a: np.exp(-a * a), {"a": 1}, None, "never negative"),
    "no log of each": (
        (lambda a: -a * a, lambda a: special.expit(a * X)),
        {"a": 1},
        None,
        "log_likelihood is never",
    ),
    "sum of pdf": (
        lambda a: stats.norm.pdf(Y, a).sum() - a * a,
        {"a": 1},
        None,
        "adds up densities",
    ),
    "product": (lambda a: np.prod(np.exp(-((Y - a) ** 2))) - a * a, {"a": 1}, None, "multiplies"),
    "global": (
        (lambda slope: -(slope**2), lambda a: -((Y - a - slope * X) ** 2)),
        {"a": 0, "slope": 0},
        None,
        "global variable called slope",
    ),
    "random": (
        lambda a: -((np.random.default_rng().normal() - a) ** 2),
        {"a": 0},
        None,
        "random numbers",
    ),
    "huge for -inf": (lambda a: -a if a > 0 else -1e10, {"a": 1}, None, "exactly -1e+10"),
    "zero for -inf": (lambda a: -9 - a if a > 0 else 0, {"a": -1}, {"a": (-5, 5)}, "exactly 0"),
    "free shares": (lambda p: np.log(p) @ [12, 5, 3], *SHARES, "mc.simplex"),
    "rounding": (textbook_logistic, LINE, None, "has rounded"),
    "Dirichlet": (lambda p: stats.dirichlet.logpdf(p, [13, 6, 4]), *SHARES, "mc.simplex"),
    "covariance": (wishart, {"s": np.eye(2)}, None, "mc.covariance"),
    "staircase": (
        coal,
        *COAL,
        'jumps as tau changes, so its slope is no guide. Give kernel="metropolis"',
    ),
}
RIGHT = {
    "no successes": (lambda p: 5000 * np.log1p(-p), {"p": 0.5}, {"p": UNIT}),
    "no events": (lambda rate: -10 * rate - rate**2 / 2, {"rate": 1}, {"rate": POSITIVE}),
    "uniform's end": (lambda end: -40 * np.log(end), {"end": 50}, {"end": (Y.max(), 100)}),
    "Jeffreys": (lambda p: -np.log(p * (1 - p)) / 2, {"p": 0.5}, {"p": UNIT}),
    "flat": (lambda t: 0, {"t": [0.5, 50]}, {"t": (np.array([0, 10]), np.array([1, 100]))}),
    "Bradley-Terry": (
        lambda a: np.sum(WINS * special.log_expit(a[:, None] - a)) - a @ a,
        {"a": [0] * 6},
        None,
    ),
    "Gaussian process": (process, {"length": 1}, {"length": POSITIVE}),
    "mixture": (
        lambda m: np.logaddexp.reduce(-((COLUMN - m) ** 2) / 9, 1).sum() - m @ m / 999,
        {"m": [5, 15]},
        {"m": mc.ordered},
    ),
    "blanks skipped throughout": (lambda a: -((BLANKS - a) ** 2).sum(), {"a": 0}, None),
    "above 0": (lambda a: 50 + np.cos(a), {"a": 0}, {"a": (-3, 3)}),
    "huge, far away": (lambda a: -a * a if abs(a) < 20 else -1e100, {"a": 1}, None),
    "a long tail": (lambda c: -np.log(c) - np.log(c / 50) ** 2 / 2, {"c": 5}, {"c": POSITIVE}),
    "a spike at each end": (lambda p: -0.9 * np.log(p * (1 - p)), {"p": 0.5}, {"p": UNIT}),
    "a kink": (lambda a: -abs(Y - a).sum(), {"a": 0}, None),
}


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_named(name):
    *model, advice = SLIPS[name]
    assert advice in said(*model)


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_model_that_looks_like_a_slip_is_left_alone(name):
    assert said(*RIGHT[name]) == "" and sys.getprofile() is None


@pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")
def test_the_advice_on_a_staircase_works():
    fit = mc.sample(coal, start=COAL[0], bounds=COAL[1], kernel="metropolis", draws=3000, seed=1)
    assert abs(fit["tau"].mean() - 1890.57) < 0.5 and not fit.doubts


def test_a_doubt_is_not_lost_in_silence(tmp_path):
    with pytest.warns(mc.SamplingWarning, match="never negative.*Return its log"):
        fit = mc.sample(lambda p: p - p * p, start={"p": 0.5}, bounds={"p": UNIT}, draws=20, seed=1)
    with pytest.warns(mc.SamplingWarning, match="lose the doubt"):
        write_chains(fit, tmp_path / "fit.csv")


@pytest.mark.parametrize(
    ("log_density", "reason"),
    [
        (lambda a: stats.norm(0, 1).logpdf(a), "builds a SciPy distribution"),
        (lambda a: -((BLANKS - a) ** 2).sum(), "pandas columns"),
    ],
)
def test_a_long_wait_is_foretold_with_its_reason(log_density, reason, monkeypatch):
    monkeypatch.setattr(_pace, "SECONDS_TO_JUDGE", -1)
    monkeypatch.setattr(_pace, "LONG_WAIT", -1)
    words = said(log_density, {"a": 0}, chains=1, draws=4, warm_up=20)
    assert words.count("more minutes") == 1 and reason in words
