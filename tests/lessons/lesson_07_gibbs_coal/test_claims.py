"""The numbers and promises in the prose of lesson 7, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_07_gibbs_coal import k_given_rates, pump_exact, rates_given_k
from mcmc_workbook.lab import lab as make_lab
from mcmc_workbook.lab import replay
from mcmc_workbook.lab.marks import Area
from tests.exact import agrees, follows
from tests.lessons.course import (
    FIRST_SEEDS,
    edited,
    exact,
    load,
    nearly_always,
    on_a_students_seeds,
    over_seeds,
)
from tests.lessons.prose import check_quotations, rounded, said

NAME, COAL = "07_gibbs_coal", models.coal()
POSTERIOR = mc.changepoint_exact(COAL.counts)


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def is_the_posterior(run):
    k, theta, lam = (run[name][30:] for name in ("k", "theta", "lambda"))
    years = all(agrees(k == each, POSTERIOR.k_probabilities[each - 1]) for each in range(36, 47))
    return years and follows(theta, POSTERIOR.theta) and follows(lam, POSTERIOR.lambda_)


def sweeps_to_arrive(run):
    arrived = abs(run["k"] - 40) <= 10
    return 1 + arrived.argmax() if arrived.any() else np.inf


def test_the_quotations():
    check_quotations(__file__)


def test_the_record():
    stated = (
        said("with n = {112}", "exactly what {112} counts", "simulate {112} new counts"),
        said("there were {191} explosions", "we have {191} disasters"),
        said("Between {1851} and 1962"),
        1962,
    )
    assert (len(COAL.counts), COAL.counts.sum(), *COAL.labels[[0, -1]]) == stated
    stated = said("mean {1.7} and variance {2.7}")
    assert [COAL.counts.mean(), COAL.counts.var()] == approx(stated, abs=0.05)
    assert COAL.counts[COAL.labels == said("three disasters in {1896}")] == 3
    stated = said("The first {41} years", "has about {41} years", "little beside {41} real")
    assert COAL.counts[:stated].sum() == said(
        "years saw {127} disasters", "{127} disasters are hard"
    )
    assert COAL.counts[COAL.labels > 1947].sum() == said("were {4}, and fewer")
    assert COAL.labels[:3].tolist() == said("are {1851}, {1852} and {1853}")


def test_the_change_by_hand(lesson):
    shown = {year: lesson["by_hand"].evaluate(year=year).readings for year in range(1851, 1962)}
    ratio = {year: readings["likelihood ÷ the best"].value for year, readings in shown.items()}
    best = [
        shown[said("The best is {1891}", "To report {1891} alone")][label].value
        for label in ("k", "mean before", "mean after")
    ]
    said("or k = 41")
    assert ratio[1891] == 1
    stated = [
        41,
        said("means of {3.10} before", "41.1), with mean {3.10}"),
        said("before and {0.90} after"),
    ]
    assert best == approx(stated, abs=0.005)
    stated = [
        *range(said("from {1886} to 1893"), said("from 1886 to {1893}") + 1),
        said("and so is {1896}"),
    ]
    assert [year for year in ratio if ratio[year] >= 0.1] == stated


def test_the_curve_waits_for_its_switch(lesson):
    def longest_line(**settings):
        marks = lesson["by_hand"].evaluate(**settings).plots[1].marks
        return max(len(mark.points) for mark in marks)

    stated = said("are only {111} values", "scales all {111} numbers")
    assert (longest_line(), longest_line(every_year=True)) == (2, stated)


def test_the_worked_weights_of_k():
    pull = stats.poisson.pmf(
        [said("= {3} and \\lambda", "by {3} for each"), 0], 3
    ) / stats.poisson.pmf([3, 0], 1)
    assert pull == approx(np.exp(-2) * 3.0 ** np.array([3, 0]))
    assert pull == approx([said("3^3 e^-2 = {3.7}"), said("the factor is {0.14}")], rel=0.04)


def test_the_open_sampler_is_right_and_one_year_out_is_not(lesson):
    assert is_the_posterior(lesson["coal_gibbs"](1961, 10_000, 1))
    assert not is_the_posterior(edited(NAME, "coal_gibbs", "T[ks]", "T[ks - 1]")(1961, 5000, 1))


def test_a_rate_for_a_scale_can_be_loud_or_quiet():
    loud = edited(NAME, "coal_gibbs", "T[k]) / (b1 + k)", "T[k], b1 + k)")
    quiet = edited(NAME, "coal_gibbs", "0.5) / (1 + theta)", "0.5, 1 + theta)")
    for seed in (1, 2, 3):
        said("into the thousands")
        assert 1000 < loud(1961, 1000, seed)["theta"][30:].mean() < 10_000
        stated = said("3.12 to about {3.0}")
        assert quiet(1961, 1000, seed)["theta"][30:].mean() == approx(stated, abs=0.05)
    assert not is_the_posterior(quiet(1961, 5000, 1))


def test_a_rate_with_no_data_has_infinite_mass():
    def mass(log_top, years):
        def of_log(u):
            return np.exp(0.5 * u - years * np.exp(u)) / (np.exp(u) + 1) ** 0.5

        return integrate.quad(of_log, -40, log_top, points=[0])[0]

    assert mass(40, years=0) - mass(20, years=0) == approx(20)
    decades = np.diff(
        [
            mass(np.log(top), years=0)
            for top in (
                said("The stretch from {100}"),
                said("100 to {1,000} has", "the stretch from {1,000}"),
                said("from 1,000 to {10,000}"),
            )
        ]
    )
    assert decades == approx(said("area of about {2.3}"), abs=0.01)
    assert mass(40, years=1) == approx(mass(20, years=1))


def test_the_released_panels_of_one_sweep_show_the_poisson_likelihood():
    @make_lab(sweep=replay("sweep", 30), panels=[rates_given_k, k_given_rates])
    def sweeps(seed):
        return mc.changepoint_gibbs(COAL.counts, start_k=70, steps=30, seed=seed)

    outcome = sweeps.evaluate(sweep=12)
    theta, lam = (outcome.readings[f"{rate} drawn"].value for rate in "θλ")
    rates = np.where(np.arange(112) < np.arange(1, 112)[:, None], theta, lam)
    likelihoods = stats.poisson.pmf(COAL.counts, rates).prod(axis=1)
    (bars,) = (mark for mark in outcome.plots[1].marks if isinstance(mark, Area))
    assert bars.points[1::4, 1] == approx(likelihoods / likelihoods.sum())
    assert outcome.readings["year given"].value == str(1850 + outcome.run["k"][10])


def test_the_whole_run(lesson):
    lab, chances = lesson["coal_gibbs"], POSTERIOR.k_probabilities
    said("three to one against")
    assert exact(lab, "P(1891)") == approx(0.2405, abs=5e-5)
    assert exact(lab, "P(1891)") == rounded("probability of only {0.24}")
    assert [exact(lab, f"mean of {rate}") for rate in "θλ"] == approx([3.124, 0.927], abs=5e-4)
    assert exact(lab, "mean of θ") == rounded("from {3.12} to about")
    assert exact(lab, "mean of θ") == rounded("which is now {3.1}")
    assert lab.defaults["sweeps"] == said("{1,000} sweeps the histogram")
    said("about five times as probable")
    assert chances[45] / chances[44] == approx(5, abs=0.3)
    sizes = over_seeds(lab, "ESS of k", range(1, 13))
    assert sizes.mean() == approx(said("an ESS of about {750}"), rel=0.1)
    assert on_a_students_seeds(sizes[:6] == approx(750, rel=0.3))
    waits = np.array([sweeps_to_arrive(lab(1961, 30, seed)) for seed in range(1, 101)])
    assert nearly_always(waits < 15)
    assert on_a_students_seeds(waits[:6].max() < 30)
    assert np.mean(waits == 1) > 0.15 and on_a_students_seeds(np.mean(waits == 1) > 0.25)
    assert on_a_students_seeds(waits[0] == 1)
    assert said("can jump {70} years") == 1961 - 1891


def test_the_prior_matters_little(lesson):
    lab = lesson["priors"]

    def means(**prior):
        return [exact(lab, f"mean of {rate}", **prior) for rate in "θλ"]

    for name in ("vaguer", "mild"):
        assert means(**lab.presets[name]) == approx(means(), abs=said("by less than {0.05}"))
    assert means(c=said("= {20} the prior")) == approx(said("to {2.71} and λ to {0.78}"), abs=0.005)
    assert means(c=20)[0] == rounded("Answer: To about {2.7}")
    assert [lab.defaults["a"], lab.defaults["c"]] == [said("take a = {0.5}"), 0]
    said("1891 stays the likeliest")
    assert {exact(lab, "likeliest year", **prior) for prior in lab.presets.values()} == {"1891"}
    assert lab.evaluate(c=20).run["b1"].mean() == approx(said("comes to about {5.5}"), abs=0.2)
    rng = np.random.default_rng(0)
    stated = said("disaster in {38} years")
    assert agrees(rng.gamma(0.5, 1 / rng.gamma(20, size=100_000)), 1 / stated)


@pytest.mark.parametrize("prior", [(10, 0, 10), (0.1, 20, 10), (10, 20, 1)])
def test_the_sampler_matches_the_exact_answer_at_the_sliders_ends(lesson, prior):
    outcome = lesson["priors"].evaluate(**dict(zip("acd", prior, strict=True)))
    for name, label in (("theta", "mean of θ"), ("lambda", "mean of λ")):
        assert agrees(outcome.run[name], outcome.readings[label].exact)


def test_the_answer_in_words(lesson):
    stated = (
        said("The best year, {1891}", "to one against {1891}", "Together they print {1891}"),
        *said("between {1886} and {1896}"),
    )
    assert (lesson["likeliest"], lesson["first"], lesson["last"]) == stated
    assert POSTERIOR.k_interval(said("one that holds {95%}")) == (36, 46)
    assert 1 - 2 * said("Cut {2.5%} of them") == approx(0.95)
    assert lesson["fall"].mean() == approx(0.7, abs=0.005)
    assert lesson["fall"].mean() == rounded("fell by about {70%}")


def test_the_predictive_checks(lesson):
    def pooled(label, model, statistic):
        settings = {"model": model, "statistic": statistic}
        return over_seeds(lesson["replicates"], label, range(1, 6), **settings)

    stated = said("replicate in {100} varies")
    assert pooled("proportion as high", "no change", "variance").max() < 1 / stated
    empty = pooled("proportion as high", "no change", "years with no disaster")
    assert empty.mean() == approx(1 / said("1 in {100} has"), abs=0.006)
    for statistic in ("variance", "years with no disaster"):
        said("sits comfortably among")
        assert pooled("proportion as high", "one change", statistic) == approx(0.5, abs=0.25)
    stated = said("replicate in {100} has")
    assert pooled("proportion as low", "one change", "disasters after 1947").max() < 1 / stated
    late = pooled("mean of replicates", "one change", "disasters after 1947")
    assert late == approx(said("expects about {14} disasters"), abs=0.6)


def test_shrinkage(lesson):
    lab, pumps = lesson["ten_pumps"], models.pumps()
    own, hours = pumps.observed_rates, pumps.thousand_hours
    stated = [
        said("4 had {14} failures"),
        said("had {4} in 2.1"),
        said("failures in {126} thousand", "But {126} thousand hours"),
        said("4 in {2.1} thousand"),
    ]
    assert [*pumps.failures[[3, 8]], *hours[[3, 8]]] == approx(stated, rel=0.005)
    said("differ forty-fold")
    stated = said("it really {17} times")
    assert [own[8] / own[3], own.max() / own.min()] == approx([stated, 40], rel=0.02)
    half_s = exact(lab, "mean of S") / 2
    assert half_s == approx(said("S/2 is about {0.9}"), abs=0.03)
    assert 1000 * half_s == approx(said("much as {900} hours"), abs=30)
    stated = [said("own rate keeps {99%}"), said("pump 9's about {70%}")]
    assert hours[[3, 8]] / (hours[[3, 8]] + half_s) == approx(stated, abs=0.01)
    stated = [said("a rate of {0.111}", "from {0.111} to 0.116"), said("from 0.111 to {0.116}")]
    assert [own[3], exact(lab, "pump 4: mean")] == approx(stated, abs=5e-4)
    stated = [said("a rate of {1.91}", "from {1.91} to 1.58"), said("from 1.91 to {1.58}")]
    assert [own[8], exact(lab, "pump 9: mean")] == approx(stated, abs=5e-3)
    moved_up = (
        pump_exact(nu=said("At \\nu = {1.4}", "5 got its {1.4}", "with \\nu = {1.4}")).theta_means
        > own
    )
    assert np.array_equal(moved_up, own < np.median(1.4 / lab.run["S"]))
    assert np.median(1.4 / lab.run["S"]) == approx(said("mean is about {0.8}"), abs=0.06)
    said("three times its own rate")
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
    stated = [said("are {1.394} for ν"), said("and {1.851} for S")]
    assert [exact(lab, "mean of ν"), exact(lab, "mean of S")] == approx(stated, abs=5e-4)
    ends = [
        exact(lab, "mean of ν", mu=mu)
        for mu in (
            said("μ = {0.1} drags"),
            said("from 2 to {100}", "mean {100} is nearly", "= {100} the mean"),
        )
    ]
    assert ends == approx([said("mean down to {0.52}"), said("ν is only {1.56}")], abs=0.005)
    runs = [lab.evaluate(seed=seed).run for seed in range(12)]
    efficiency = np.mean([mc.ess(run["nu"], "mean") / run.steps for run in runs])
    assert efficiency == approx(said("only about {30%} of the number"), abs=0.07)
    correlations = [np.corrcoef(run["nu"], run["S"])[0, 1] for run in runs]
    assert np.mean(correlations) == approx(said("a correlation near {0.7}"), abs=0.04)


def test_the_sizes_and_examples_as_described(lesson):
    assert lesson["coal_gibbs"].controls["sweeps"].stops[-1] >= said("What will {10,000} do")
    years = COAL.labels[:-1]
    centre = said("Around {1890} the rate")
    assert round(POSTERIOR.k_probabilities @ years) == centre
    assert [POSTERIOR.theta.mean(), POSTERIOR.lambda_.mean()] == rounded("about {3} or about {1}")
    assert 41 + said("b_1 = {0.1}, then") == said("Gamma(127.5, {41.1})")
