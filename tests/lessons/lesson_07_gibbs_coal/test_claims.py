"""The numbers and promises in the prose of lesson 7, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_07_gibbs_coal import pump_exact
from mcmc_workbook.lab.marks import Area
from tests.exact import agrees, follows
from tests.lessons.course import FIRST_SEEDS, edited, exact, load, nearly_always, over_seeds

NAME, COAL = "07_gibbs_coal", models.coal()
POSTERIOR = mc.changepoint_exact(COAL.counts)


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def is_the_posterior(run):
    k, theta, lam = (run[name][30:] for name in ("k", "theta", "lambda"))
    years = all(agrees(k == each, POSTERIOR.k_probabilities[each - 1]) for each in range(36, 47))
    return years and follows(theta, POSTERIOR.theta) and follows(lam, POSTERIOR.lambda_)


def test_the_record():
    assert (len(COAL.counts), COAL.counts.sum(), *COAL.labels[[0, -1]]) == (112, 191, 1851, 1962)
    assert [COAL.counts.mean(), COAL.counts.var()] == approx([1.7, 2.7], abs=0.05)
    assert COAL.counts[COAL.labels == 1896] == 3 and COAL.counts[0] == 4
    assert COAL.counts[:41].sum() == 127
    assert (np.sum(COAL.labels > 1947), COAL.counts[COAL.labels > 1947].sum()) == (15, 4)


def test_the_change_by_hand(lesson):
    shown = {year: lesson["by_hand"].evaluate(year=year).readings for year in range(1851, 1962)}
    ratio = {year: readings["likelihood ÷ the best"].value for year, readings in shown.items()}
    best = [shown[1891][label].value for label in ("k", "mean before", "mean after")]
    assert ratio[1891] == 1 and best == approx([41, 3.10, 0.90], abs=0.005)
    assert [year for year in ratio if ratio[year] >= 0.1] == [*range(1886, 1894), 1896]
    assert ratio[1946] < ratio[1947] > ratio[1948] and 2e8 < 1 / ratio[1947] < 1e9


def test_the_curve_waits_for_its_switch(lesson):
    def longest_line(**settings):
        marks = lesson["by_hand"].evaluate(**settings).plots[1].marks
        return max(len(mark.points) for mark in marks)

    assert (longest_line(), longest_line(every_year=True)) == (2, 111)


def test_the_worked_weights_of_k():
    pull = stats.poisson.pmf([3, 0], 3) / stats.poisson.pmf([3, 0], 1)
    assert pull == approx(np.exp(-2) * 3.0 ** np.array([3, 0]))
    assert pull == approx([3.7, 0.14], rel=0.04)


def test_the_open_sampler_is_right_and_one_year_out_is_not(lesson):
    assert is_the_posterior(lesson["coal_gibbs"](1961, 10_000, 1))
    assert not is_the_posterior(edited(NAME, "coal_gibbs", "T[ks]", "T[ks - 1]")(1961, 5000, 1))


def test_a_rate_for_a_scale_can_be_loud_or_quiet():
    loud = edited(NAME, "coal_gibbs", "T[k]) / (b1 + k)", "T[k], b1 + k)")
    quiet = edited(NAME, "coal_gibbs", "0.5) / (1 + theta)", "0.5, 1 + theta)")
    for seed in (1, 2, 3):
        assert 1000 < loud(1961, 1000, seed)["theta"][30:].mean() < 10_000
        assert quiet(1961, 1000, seed)["theta"][30:].mean() == approx(3.0, abs=0.05)
    assert not is_the_posterior(quiet(1961, 5000, 1))


def test_a_rate_with_no_data_has_infinite_mass():
    def mass(log_top, years):
        def of_log(u):
            return np.exp(0.5 * u - years * np.exp(u)) / (np.exp(u) + 1) ** 0.5

        return integrate.quad(of_log, -40, log_top, points=[0])[0]

    assert mass(40, years=0) - mass(20, years=0) == approx(20)
    decades = np.diff([mass(np.log(top), years=0) for top in (100, 1000, 10_000)])
    assert decades == approx(2.3, abs=0.01)
    assert mass(40, years=1) == approx(mass(20, years=1))


def test_the_conditional_on_show_is_the_poisson_likelihood(lesson):
    outcome = lesson["slow_motion"].evaluate(sweep=12)
    theta, lam = (outcome.readings[f"{rate} drawn"].value for rate in "θλ")
    rates = np.where(np.arange(112) < np.arange(1, 112)[:, None], theta, lam)
    likelihoods = stats.poisson.pmf(COAL.counts, rates).prod(axis=1)
    (bars,) = (mark for mark in outcome.plots[1].marks if isinstance(mark, Area))
    assert bars.points[1::4, 1] == approx(likelihoods / likelihoods.sum())
    assert outcome.readings["year given"].value == str(1850 + outcome.run["k"][10])


def test_the_chain_jumps_and_1947_holds_it_longest(lesson):
    lab, wait = lesson["slow_motion"], lesson["sweeps_to_arrive"]
    starts = (1851, 1920, 1947, 1961)
    shown = [lab.evaluate(start=start).readings["median wait"].value for start in starts]
    unseen = [np.median([wait(lab(start, seed)) for seed in range(100, 300)]) for start in starts]
    assert shown == [1, 1, 5, 2] and unseen == approx(shown, abs=1)
    assert all(over_seeds(lab, wait, FIRST_SEEDS) == 1)
    assert over_seeds(lab, wait, FIRST_SEEDS, start=1947).max() >= 5
    rates = [over_seeds(lab, f"{rate} drawn").mean() for rate in "θλ"]
    assert rates == approx([2.2, 0.9], abs=0.1)


def test_the_whole_run(lesson):
    lab, chances = lesson["coal_gibbs"], POSTERIOR.k_probabilities
    assert exact(lab, "P(1891)") == approx(0.2405, abs=5e-5)
    assert [exact(lab, f"mean of {rate}") for rate in "θλ"] == approx([3.124, 0.927], abs=5e-4)
    assert chances[45] / chances[44] == approx(5, abs=0.3)
    sizes = over_seeds(lab, "ESS of k", range(1, 13))
    assert sizes.mean() == approx(750, rel=0.1) and sizes[:6] == approx(750, rel=0.3)
    waits = np.array([lesson["sweeps_to_arrive"](lab(1961, 30, seed)) for seed in range(1, 101)])
    assert nearly_always(waits < 15) and waits[:6].max() < 30
    assert waits[0] == 1 and np.mean(waits == 1) > 0.25


def test_the_prior_matters_little(lesson):
    lab = lesson["priors"]

    def means(**prior):
        return [exact(lab, f"mean of {rate}", **prior) for rate in "θλ"]

    for name in ("vaguer", "mild"):
        assert means(**lab.presets[name]) == approx(means(), abs=0.05)
    assert means(c=20) == approx([2.71, 0.78], abs=0.005)
    assert {exact(lab, "likeliest year", **prior) for prior in lab.presets.values()} == {"1891"}
    assert lab.evaluate(c=20).run["b1"].mean() == approx(5.5, abs=0.2)
    assert mc.changepoint_exact(COAL.counts, c=50).k_mode == 97
    rng = np.random.default_rng(0)
    assert agrees(rng.gamma(0.5, 1 / rng.gamma(20, size=100_000)), 1 / 38)


@pytest.mark.parametrize("prior", [(10, 0, 10), (0.1, 20, 10), (10, 20, 1)])
def test_the_sampler_matches_the_exact_answer_at_the_sliders_ends(lesson, prior):
    outcome = lesson["priors"].evaluate(**dict(zip("acd", prior, strict=True)))
    for name, label in (("theta", "mean of θ"), ("lambda", "mean of λ")):
        assert agrees(outcome.run[name], outcome.readings[label].exact)


def test_the_answer_in_words(lesson):
    assert (lesson["likeliest"], lesson["first"], lesson["last"]) == (1891, 1886, 1896)
    assert POSTERIOR.k_interval(0.95) == (36, 46)
    assert lesson["fall"].mean() == approx(0.7, abs=0.005)


def test_the_predictive_checks(lesson):
    def pooled(label, model, statistic):
        settings = {"model": model, "statistic": statistic}
        return over_seeds(lesson["forgeries"], label, range(1, 6), **settings)

    assert pooled("share as high", "no change", "variance").max() < 0.01
    empty = pooled("share as high", "no change", "years with no disaster")
    assert empty.mean() == approx(0.01, abs=0.006)
    for statistic in ("variance", "years with no disaster"):
        assert pooled("share as high", "one change", statistic) == approx(0.5, abs=0.25)
    assert pooled("share as low", "one change", "disasters after 1947").max() < 0.01
    late = pooled("mean of replicates", "one change", "disasters after 1947")
    assert late == approx(14, abs=0.6)


def test_shrinkage(lesson):
    lab, pumps = lesson["ten_pumps"], models.pumps()
    own, hours = pumps.observed_rates, pumps.thousand_hours
    assert [*pumps.failures[[3, 8]], *hours[[3, 8]]] == approx([14, 4, 126, 2.1], rel=0.005)
    assert [own[8] / own[3], own.max() / own.min()] == approx([17, 40], rel=0.02)
    half_s = exact(lab, "mean of S") / 2
    assert half_s == approx(0.9, abs=0.03)
    assert hours[[3, 8]] / (hours[[3, 8]] + half_s) == approx([0.99, 0.7], abs=0.01)
    assert [own[3], exact(lab, "pump 4: mean")] == approx([0.111, 0.116], abs=5e-4)
    assert [own[8], exact(lab, "pump 9: mean")] == approx([1.91, 1.58], abs=5e-3)
    moved_up = pump_exact(nu=1.4).theta_means > own
    assert np.array_equal(moved_up, own < np.median(1.4 / lab.run["S"]))
    assert np.median(1.4 / lab.run["S"]) == approx(0.8, abs=0.06)
    assert exact(lab, "pump 4: mean", nu=100) / own[3] == approx(3, abs=0.1)
    assert not lab.evaluate().plots[0].frame.log_y, "pump 4 would seem to move more than it does"


def test_the_open_pump_sampler_is_right_and_a_scale_for_a_rate_is_not(lesson):
    def is_right(sampler):
        runs, truth = [sampler(1.4, seed) for seed in FIRST_SEEDS], pump_exact(nu=1.4)
        theta, S = (np.concatenate([run[name] for run in runs]) for name in ("theta", "S"))
        return follows(S, truth.S) and all(map(agrees, theta.T, truth.theta_means))

    assert is_right(lesson["ten_pumps"])
    assert not is_right(edited(NAME, "ten_pumps", "nu) / (1 + theta", "nu, 1 + theta"))


def test_learning_the_shape(lesson):
    lab = lesson["learn_the_shape"]
    assert [exact(lab, "mean of ν"), exact(lab, "mean of S")] == approx([1.394, 1.851], abs=5e-4)
    ends = [exact(lab, "mean of ν", mu=mu) for mu in (0.1, 100)]
    assert ends == approx([0.52, 1.56], abs=0.005)
    runs = [lab.evaluate(seed=seed).run for seed in range(12)]
    assert np.mean([mc.ess(run["nu"]) / run.steps for run in runs]) == approx(0.25, abs=0.05)
    correlations = [np.corrcoef(run["nu"], run["S"])[0, 1] for run in runs]
    assert np.mean(correlations) == approx(0.7, abs=0.04)
