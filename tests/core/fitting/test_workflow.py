"""From prior to comparison: constraints, predictions, leave-one-out, and a fit that is saved."""

import copy
import csv
import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_core._util import checks
from mcmc_core.fitting._model import Model
from mcmc_core.fitting._parameters import Parameters
from mcmc_workbook.io import read_chains, to_arviz, write_chains
from tests.exact import EXACT, agrees, follows

pytestmark = pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")

Y, NEWCOMB = models.newcomb(), EXACT["newcomb"]
SHORT = {"chains": 2, "draws": 60, "warm_up": 40, "seed": 1, "progress": False}
PLACE = {"start": {"mu": 0, "sigma": 1}, "bounds": {"sigma": (0, None)}}


def log_prior(sigma):
    return -math.log(sigma)


def normal(mu, sigma):
    return -(((Y - mu) / sigma) ** 2) / 2 - np.log(sigma * math.sqrt(2 * math.pi))


def student(mu, sigma):
    return math.log(3 / 8 / sigma) - 2.5 * np.log1p(((Y - mu) / sigma) ** 2 / 4)


def simulate(rng, mu, sigma):
    return rng.normal(mu, sigma, len(Y))


@pytest.fixture(scope="module")
def exact():
    """Independent draws from the normal model's posterior."""
    rng = np.random.default_rng(1)
    sigma = Y.std(ddof=1) * np.sqrt(65 / rng.chisquare(65, (4, 1000)))
    fit = mc.Fit({"mu": rng.normal(Y.mean(), sigma / math.sqrt(66)), "sigma": sigma})
    fit.log_likelihood = normal(fit["mu"][..., None], sigma[..., None])
    return fit


@pytest.fixture(scope="module")
def fit():
    return mc.sample(log_prior, normal, **PLACE, **SHORT)


def test_two_functions_give_the_draws_of_their_sum(fit):
    whole = mc.sample(
        lambda sigma, mu: log_prior(sigma) + normal(mu, sigma).sum(), **PLACE, **SHORT
    )
    assert np.array_equal(whole["mu"], fit["mu"]) and whole.log_likelihood is None
    assert fit.log_likelihood == approx(normal(fit["mu"][..., None], fit["sigma"][..., None]))


def test_a_large_log_likelihood_is_thinned(fit, monkeypatch):
    monkeypatch.setattr(checks, "MAX_VALUES", 66 * 60)
    thinned = mc.sample(log_prior, normal, **PLACE, **SHORT).log_likelihood
    assert np.array_equal(thinned, fit.log_likelihood[:, ::2])


@pytest.mark.parametrize(
    ("functions", "cause"),
    [
        ((normal, log_prior), "The prior comes first"),
        ((log_prior, lambda mu: Y[:, None] - mu * Y), r"shape \(66, 66\).*np.ravel"),
        ((log_prior, lambda mu: np.where(Y < 0, np.nan, mu)), "2 of 66 .* index 5 and 9.*missing"),
        ((log_prior, lambda mu: np.ma.masked_less(Y, 0) * mu), "2 of 66"),
        ((log_prior, lambda mu: None), "log_likelihood returned None.*`return`"),
        ((log_prior, lambda mu, y: 0), "no value for y"),
        ((log_prior, lambda: Y), "start has mu, but neither"),
        ((log_prior, Y), "log_likelihood=.*give a function"),
    ],
)
def test_a_bad_pair_of_functions(functions, cause):
    with pytest.raises(ValueError, match=cause):
        mc.sample(*functions, **PLACE, **SHORT)


SCALE = np.array([[2.0, 0.6], [0.6, 1.0]])
PRECISION = np.linalg.inv(SCALE)
# A log density, its gradient, a start, and functions of the draws with their exact laws.
CONSTRAINED = {
    "simplex": (
        lambda x: np.log(x) @ [1, 2, 4],
        lambda x: [1, 2, 4] / x,
        [0.33, 0.33, 0.33],
        lambda x: [(x[:, 0], stats.beta(2, 8)), (x[:, 2], stats.beta(5, 5))],
    ),
    "ordered": (
        lambda x: -x @ x / 2,
        lambda x: -x,
        [1, 2, 3],
        lambda x: [(stats.norm.cdf(x[:, k]), stats.beta(k + 1, 3 - k)) for k in range(3)],
    ),
    "covariance": (
        lambda x: 2 * np.linalg.slogdet(x)[1] - np.sum(PRECISION * x) / 2,
        lambda x: 2 * np.linalg.inv(x) - PRECISION / 2,
        np.eye(2),
        lambda x: [(x @ v @ v / (SCALE @ v @ v), stats.chi2(7)) for v in ([1, 0], [0, 1], [1, -1])],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CONSTRAINED)
@pytest.mark.parametrize("jacobian", [True, False])
def test_dirichlet_order_statistics_and_wishart(name, jacobian, monkeypatch):
    log_density, _, start, laws = CONSTRAINED[name]
    if not jacobian:
        natural = Parameters.natural
        monkeypatch.setattr(
            Parameters, "natural", lambda *of: (natural(*of)[0], 0 * natural(*of)[1])
        )
    options = {"bounds": {"x": getattr(mc, name)}, "draws": 500, "warm_up": 100, "seed": 1}
    if name == "ordered" and not jacobian:  # with no Jacobian, the gaps shrink without end
        with pytest.raises(ValueError, match="improper"):
            mc.sample(log_density, start={"x": start}, **options)
        return
    fit = mc.sample(log_density, start={"x": start}, **options)
    assert all(follows(*pair) for pair in laws(np.concatenate(fit["x"]))) == jacobian


@pytest.mark.parametrize("name", CONSTRAINED)
def test_a_gradient_is_carried_through_a_constraint_on_each_row(name):
    log_density, gradient, start, _ = CONSTRAINED[name]
    model = Model(
        lambda a, x: a * log_density(x[0]) + log_density(x[1]),
        {"a": 1, "x": [start, start]},
        {"a": (0, 3), "x": getattr(mc, name)},
        lambda a, x: (log_density(x[0]), [a * gradient(x[0]), gradient(x[1])]),
    )
    free = np.random.default_rng(1).normal(size=len(model.parameters.start))
    steps = 1e-5 * np.eye(len(free))
    slopes = (model.many(free + steps) - model.many(free - steps)) / 2e-5
    assert model.gradient(free) == approx(slopes, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(
    ("constraint", "starts", "cause"),
    [
        (mc.simplex, [[1, 1, 1], [0, 0.5, 0.5], [0.5, 0.5, 0], 1, [1]], "sum to 1"),
        (mc.ordered, [[0, 0], [2, 1], 0], "increasing"),
        (mc.covariance, [[[1, 2], [2, 1]], [[1, 0.5], [0, 1]], [1, 1], 1], "positive definite"),
    ],
)
def test_a_start_must_meet_its_constraint(constraint, starts, cause):
    for start in starts:
        with pytest.raises(ValueError, match=cause):
            mc.sample(lambda x: 0, start={"x": start}, bounds={"x": constraint})


def test_predictions_follow_the_exact_predictive_law(exact):
    replicates = exact.predict(simulate, seed=1)
    law = stats.t(65, Y.mean(), Y.std(ddof=1) * math.sqrt(2 / 66))
    assert replicates.shape == (4, 1000, 66) and follows(replicates.mean(axis=2).ravel(), law)
    plugged_in = exact.predict(lambda rng, sigma: simulate(rng, Y.mean(), sigma).mean(), seed=1)
    assert not follows(plugged_in.ravel(), law)
    shorter = mc.Fit(exact.mapped(lambda x: x[:, :5]))
    assert np.array_equal(shorter.predict(simulate, seed=1), replicates[:, :5])


@pytest.mark.slow
def test_predictions_from_the_prior_alone():
    prior = mc.sample(lambda p: 0, start={"p": 0.5}, bounds={"p": (0, 1)}, draws=500, seed=1)
    heads = prior.predict(lambda rng, p: rng.binomial(4, p), seed=1).ravel()
    assert all(agrees(heads == k, 0.2) for k in range(5))


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda mu, sigma: 0, r"simulate\(rng, mu, sigma\)"),
        (lambda rng, tau: 0, "the fit has no value for tau"),
        (lambda rng, mu: None, "returned None"),
        (lambda rng: np.zeros(rng.integers(1, 9)), "same shape"),
        (lambda rng: np.zeros(10**6), "limit"),
        (lambda rng, mu: rng.normal(mu), r"shape \(\), and data has shape \(66,\)"),
    ],
)
def test_a_bad_simulation(exact, function, cause):
    with pytest.raises(ValueError, match=cause):
        exact.predict(function, seed=1)
        exact.plot_predictive(function, Y)


def test_the_predictive_plot_sets_the_data_beside_the_replicates(exact):
    chart = exact.plot_predictive(simulate, Y, statistic=np.min, seed=1)
    assert [plot.frame.title for plot in chart.plots[1:]] == [
        "90% intervals hold 64 of 66",
        "0.0% of replicates are as low",
    ]
    assert chart.plots[2].marks[-1].points[0, 0] == -44 and chart.frame()


def test_loo_is_exact_but_for_the_point_that_it_warns_of(exact):
    with pytest.warns(mc.SamplingWarning, match=f"cannot be trusted.* 1 of 66 .*{Y.argmin()}"):
        score = mc.loo(exact)
    others = NEWCOMB["normal_elpd_loo"] - NEWCOMB["normal_elpd_of_the_lowest_point"]
    assert score.elpd - score.pointwise.min() == approx(others, abs=0.2)
    in_sample = np.log(np.exp(exact.log_likelihood).mean(axis=(0, 1)))
    assert in_sample.sum() - in_sample.min() != approx(others, abs=0.2)
    raw, smoothed = score.weights(Y.argmin())
    assert raw * np.exp(exact.log_likelihood[..., Y.argmin()].ravel()) == approx(
        raw[0] * np.exp(exact.log_likelihood[0, 0, Y.argmin()]), rel=1e-9, abs=0
    )
    assert smoothed.sum() == approx(1) and not np.allclose(raw, smoothed)


@pytest.mark.slow
def test_the_t_model_of_newcomb_wins(exact):
    robust = mc.sample(log_prior, student, **PLACE, draws=500, seed=1)
    assert agrees(robust["mu"].ravel(), NEWCOMB["t4_mean_mu"])
    table = mc.compare({"normal": exact, "t": mc.loo(robust)})
    assert list(table) == ["t", "normal"] and table["t"].difference == 0
    assert table["t"].elpd == approx(NEWCOMB["t4_elpd_loo"], abs=0.4)
    assert -table["normal"].difference == approx(NEWCOMB["elpd_difference"], abs=8)
    assert table["normal"].difference_se == approx(NEWCOMB["elpd_difference_se"], abs=8)
    assert "normal: This elpd cannot be trusted" in table.verdict and "its se" in repr(table)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::UserWarning")
def test_loo_agrees_with_arviz(exact):
    arviz = pytest.importorskip("arviz")
    data, ours = to_arviz(exact), mc.loo(exact)
    reff = min(1, mc.ess(exact.log_likelihood.sum(axis=2), "mean") / 4000)
    theirs = arviz.loo(data, pointwise=True, reff=reff)
    assert ours.pareto_k == approx(theirs.pareto_k.values, abs=1e-6)
    assert ours.pointwise == approx(getattr(theirs, "loo_i", getattr(theirs, "elpd_i", 0)).values)
    assert ours.se == approx(theirs.se * math.sqrt(66 / 65))
    named = data.log_likelihood["observed"].transpose(..., "draw", "chain")
    assert mc.loo(named).elpd == approx(ours.elpd)


def test_loo_takes_an_array_with_named_axes(exact):
    one = exact.log_likelihood[:1]
    assert mc.loo(one[0].T, axes="observation,draw").elpd == mc.loo(one).elpd
    assert mc.loo(np.zeros((1, 100, 3))).pareto_k.tolist() == [0, 0, 0]
    for given, cause in [
        (one[0], "Name each axis"),
        (one[..., :1], "with no sum"),
        (one[:, :20], "100 draws"),
        (mc.Fit(dict(exact)), "two functions"),
    ]:
        with pytest.raises(ValueError, match=cause):
            mc.loo(given)
    with pytest.raises(ValueError, match="a has 66 and b has 65"):
        mc.compare({"a": one, "b": one[..., 1:]})
    with pytest.raises(ValueError, match="a dict of two or more"):
        mc.compare(exact)


@pytest.fixture
def shaped():
    rng = np.random.default_rng(1)
    arrays = {"w": rng.normal(size=(4, 300, 2, 3)), "b": rng.normal(size=(4, 300, 1))}
    return mc.Fit(
        arrays | {"=s": rng.normal(size=(4, 300))}, sampler_stats={"diverging": np.eye(4, 300) > 0}
    )


def test_elements_count_from_one(shaped):
    assert np.array_equal(shaped["w[2,3]"], shaped["w"][..., 1, 2])
    for name in ("w[0,1]", "w[1]", "w[3,1]"):
        with pytest.raises(KeyError, match="count from 1"):
            shaped[name]
    assert list(mc.Fit({"a[0]": Y, "a[1]": Y, "c[2]": Y})) == ["a[0]", "a[1]", "c[2]"]


def test_a_saved_fit_opens_as_it_was(shaped, tmp_path):
    back = mc.Fit(read_chains(write_chains(shaped, tmp_path / "fit.csv")))
    assert list(back) == list(shaped) and all(np.array_equal(back[n], shaped[n]) for n in back)
    assert back.divergences == 4 and back.plot_trace().frame() == shaped.plot_trace().frame()


def test_a_copy_keeps_its_divergences(shaped):
    extra = {"v": shaped["=s"] ** 2}
    copies = shaped.copy(), shaped | extra, extra | shaped, mc.Fit(shaped), copy.deepcopy(shaped)
    for twin in (*copies, pickle.loads(pickle.dumps(shaped))):
        assert twin.divergences == 4 and not mc.summary(twin).healthy
    assert "v" not in shaped and list(extra | shaped) == ["v", *shaped]


def test_a_summary_as_a_file_and_a_data_frame(shaped, tmp_path):
    table = mc.summary(shaped)
    table.to_csv(path := tmp_path / "summary.csv")
    rows = {row["name"]: row for row in csv.DictReader(path.read_text().splitlines())}
    assert float(rows["w[1,2]"]["mean"]) == table["w[1,2]"].mean
    assert rows["'=s"]["healthy"] == "False" and path.read_text() == table.to_csv()
    with pytest.raises(ValueError, match="overwrite=True"):
        table.to_csv(path)
    pytest.importorskip("pandas")
    assert table.to_dataframe().loc["w[1,2]", "rhat"] == table["w[1,2]"].rhat
