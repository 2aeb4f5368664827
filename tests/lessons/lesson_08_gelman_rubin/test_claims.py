"""The numbers and promises in the prose of lesson 8, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from tests.exact import follows
from tests.lessons.course import load, nearly_always, on_a_students_seeds, typically
from tests.lessons.presses import presses
from tests.lessons.prose import check_quotations, rounded, said

VERSIONS = ("classic", "split", "ranked", "folded")


@pytest.fixture(scope="module")
def lesson():
    return load("08_gelman_rubin")


def test_the_quotations():
    check_quotations(__file__)


def test_the_open_cell_computes_rhat(lesson):
    noise = np.random.default_rng(1).standard_normal((3, 20_000))
    stated = said("R = {2.2}: together")
    assert lesson["r_hat"](noise + np.array([[-2], [0], [2]])) == approx(stated, abs=0.06)
    assert np.var([-2, 0, 2], ddof=1) == said("and B/n = {4}") == said("so V = {5}") - 1
    short = noise[:, :7] * [[1], [2], [3]]
    assert lesson["r_hat"](short) == approx(mc.rhat(short, "classic"))


def test_the_open_cell_walks_on_the_normal(lesson):
    draws = lesson["four_walks"](sigma=2.4, steps=10_000, spread=10, count=4, seed=1)
    assert draws[:, 0] == approx([-10, 10, -5, 5], abs=5)
    assert follows(draws[:, 100:].ravel(), models.normal())
    moves_only = draws[:, 101:][np.diff(draws[:, 100:]) != 0]
    assert not follows(moves_only, models.normal())


def test_the_students_formula_drives_the_lab(lesson, monkeypatch):
    lab, formula = lesson["four_walks"], lesson["r_hat"]
    before = lab.evaluate().readings["R-hat"].value
    assert before == approx(mc.rhat(lab.run[:, 500:], "classic"))
    monkeypatch.setitem(lesson.variables, "r_hat", lambda chains: formula(chains) ** 2)
    assert lab.evaluate().readings["R-hat"].value == approx(before**2)


def test_rhat_measures_the_ess_of_one_chain():
    rng = np.random.default_rng(1)
    for size, threshold in (
        (
            5,
            said(
                "at R̂ = {1.1}",
                "enough for {1.1} when",
                "between {1.1} and 1",
                "is {1.1} so weak",
                "each can reach {1.1}",
            ),
        ),
        (
            said("about {50} in each sequence", "needs an ESS of about {50}"),
            said("R̂ of about {1.01}", "below {1.01}, which the lab", "below {1.01}, and bulk"),
        ),
    ):
        # Independent draws, each repeated, have an ESS of the number of different ones.
        draws = np.repeat(rng.standard_normal((400, size)), 500 // size, axis=1)
        assert mc.rhat(draws, "classic") - 1 == approx(threshold - 1, rel=0.3)
    assert np.sqrt(said("Their {1.2} is our")) == approx(said("1.2 is our {1.095}"), abs=5e-4)


def test_stationary_chains_often_miss_the_rule_until_they_are_longer():
    size, limit = said("with an ESS of {400} in all miss the {1.01} rule about a third of the time")
    assert size == 8 * 50 == said("eight halves make {400}")
    time = 4 * 500 / size
    lag_one = (time - 1) / (time + 1)
    runs = np.random.default_rng(1).standard_normal((400, 4, 2000))
    for t in range(1, 2000):
        runs[..., t] = lag_one * runs[..., t - 1] + np.sqrt(1 - lag_one**2) * runs[..., t]
    assert np.mean([mc.rhat(run[:, :500]) >= limit for run in runs]) == approx(1 / 3, abs=0.11)
    said("run longer, and see whether it falls")
    assert nearly_always([mc.rhat(run) < limit for run in runs[:20]])


def test_the_old_rule_is_met_by_twenty_draws(lesson):
    found = presses(lesson["four_walks"])
    assert np.median(found["R-hat"]) == approx(said("either side of {1.1}"), abs=0.04)
    assert on_a_students_seeds(found["R-hat"][:5].min() < 1.1 < found["R-hat"][:5].max())
    assert np.median(found["ESS"]) == approx(said("ESS is about {20}", "Answer: About {20}"), abs=6)
    assert found["ESS"].max() < 60


def test_tiny_steps_never_meet_and_long_ones_agree(lesson):
    tiny, long = (presses(lesson["four_walks"], name) for name in ("σ = 0.05", "σ = 5"))
    said("nearly everything is accepted")
    assert (tiny["acceptance rate"] > 0.9).all()
    assert np.median(tiny["R-hat"]) > 4 and on_a_students_seeds((tiny["R-hat"] > 4).all())
    said("have not even met")
    assert nearly_always([run[0].max() < run[1].min() for run in tiny.runs])
    said("three candidates in four are rejected")
    assert long["acceptance rate"] == approx(0.25, abs=0.02)
    assert on_a_students_seeds(long["R-hat"][0] < said("is usually below {1.01}"))
    assert np.mean(long["R-hat"] < 1.01) > 0.7


def test_the_journey_in_hides_in_the_ratio(lesson):
    found = presses(lesson["four_walks"], "no burn-in", 10)
    said("it hides in their ratio")
    assert (found["R-hat"] < 1.05).all() and (found["W"] > 1.3).all()
    assert typically(found["V"], approx(said("V is about {1.6}"), abs=0.25))
    assert lesson["four_walks"].defaults["spread"] == said("in from ±{10} inflates")


def test_across_the_ridge_converges_first(lesson):
    along, across = presses(lesson["growing"]).values()
    assert nearly_always(along > said("y is above {5}", "y is over {5}"))
    assert on_a_students_seeds(along[0] > 5)
    assert np.median(across) == approx(said("is {1.01} or thereabouts"), abs=0.01)
    assert on_a_students_seeds(across[0] < 1.03)
    said("At 0.98 you can")
    early, late = (
        presses(lesson["growing"], "ρ = 0.98", step=step)
        for step in (20, said("{200} sweeps from scattered"))
    )
    assert (early["R-hat of x + y"] > late["R-hat of x + y"]).all()
    worst = np.maximum(*presses(lesson["growing"], "ρ = 0.5").values())
    said("At 0.5 both directions usually pass")
    assert nearly_always(worst < 1.01)
    assert on_a_students_seeds(worst[0] < 1.01)


def test_normal_scores_keep_only_the_order(lesson):
    stated = said("draws {0.3}, {5} and {900}")
    assert lesson["normal_scores"](np.array(stated)) == approx(
        [said("and 900 become {−0.97}"), 0, said("and {0.97}: the order")], abs=0.005
    )


@pytest.mark.parametrize(
    ("fault", "alarms"),
    [
        ("shared drift", {"split", "ranked"}),
        ("Cauchy, one shifted", {"ranked", "folded"}),
        ("one narrow chain", {"folded"}),
        ("no fault", set()),
    ],
)
def test_each_refinement_catches_its_own_fault(lesson, fault, alarms):
    found = presses(lesson["four_rhats"], fault)
    for version in VERSIONS:
        said("Splitting catches the drift", "until the draws are ranked", "Only folding catches")
        assert ((found[f"{version} R-hat"] > 1.01) == (version in alarms)).all()
    larger = np.maximum(found["ranked R-hat"], found["folded R-hat"])
    assert larger == approx([mc.rhat(run["x"]) for run in found.runs], abs=0.002)


def test_nothing_sees_a_hidden_mode(lesson):
    found = presses(lesson["hidden_mode"])
    fooled = (
        (found["rank R-hat"] < said("{1.01} and the ESS"))
        & (found["ESS"] > said("ESS is over {1,000}"))
        & (found["proportion above 0"] == 0)
    )
    assert nearly_always(fooled)
    assert on_a_students_seeds(fooled[:3].all())
    stated = said("at {−7} and 7")
    assert np.median([run.draws.mean() for run in found.runs]) == approx(stated, abs=0.3)


def test_wide_starts_detect_and_long_steps_barely_cure(lesson):
    lab = lesson["hidden_mode"]
    assert nearly_always(presses(lab, spread=4)["rank R-hat"] < 1.01)
    assert 0.2 < np.mean(presses(lab, spread=said("about {7} or more"))["rank R-hat"] > 1.1) < 0.9
    wide, long = presses(lab, "wide starts"), presses(lab, "σ = 12")
    assert nearly_always(wide["rank R-hat"] > 1.1)
    said("usually ¼, and ½ only by luck")
    assert np.median(wide["proportion above 0"]) == 0.25 and set(wide["proportion above 0"]) == {
        0.25,
        0.5,
    }
    said("the proportion is near ½")
    assert nearly_always(abs(long["proportion above 0"] - 0.5) < 0.06)
    assert 0.25 < np.mean(long["rank R-hat"] > said("misses the {1.01} rule")) < 0.7


def test_only_the_centred_model_passes(lesson):
    lab = lesson["challenger"]
    for step, least in (
        (
            said("pass by {2,000} steps"),
            said("least {400} in all", "both to reach {400}", "tail ESS of at least {400}"),
        ),
        (said("and by {4,000} they"), 1000),
    ):
        good = presses(lab, count=3, step=step)
        assert (good["R-hat of b"] < 1.01).all()
        assert min(good["bulk ESS"].min(), good["tail ESS"].min()) > least
    assert lab.evaluate(step=500).readings["bulk ESS"].value < 400
    bad = presses(lab, "from 0 °F", 5)
    said("an ESS of about ten")
    assert (bad["R-hat of b"] > 1.1).all() and np.median(bad["bulk ESS"]) == approx(10, abs=4)
    assert 4 * lab.defaults["step"] == said("{16,000} steps have")
    said("as healthy as before")
    assert np.r_[good["acceptance rate"], bad["acceptance rate"]] == approx(1 / 3, abs=0.06)
    exact_draws = models.oring_posterior(0).rvs(50_000, random_state=1)
    stated = said("their correlation is {−0.998}")
    assert np.corrcoef(exact_draws.T)[0, 1] == approx(stated, abs=5e-4)


def test_the_risk_can_be_signed(lesson):
    a, b = lesson["a"], lesson["b"]
    risk = 1 / (1 + np.exp(-a + 39 * b))
    said("Every row passes")
    assert mc.summary({"a": a, "b": b, "risk": risk}).healthy
    assert round(mc.mcse(risk), 3) == said("risk is about {0.001}")
    stated = said("Challenger's O-rings was {0.99}", "can sign for {0.99}")
    assert round(risk.mean(), 2) == round(float(models.oring_risk(31)), 2) == stated


def test_burn_in_mends_only_a_climb_that_has_ended(lesson):
    lab = lesson["shared_drift"]
    found = presses(lab)
    assert np.mean(found["classic R-hat"] < said("{1.01}, with the mean")) > 0.7
    assert on_a_students_seeds(found["classic R-hat"][0] < 1.01)
    said("is above 2")
    assert nearly_always(found["split R-hat"] > 2)
    assert found["mean"].mean() == approx(said("the mean near {−26}"), abs=1)
    assert lab.run.draws[:, 0] == approx(said("set out from {−50}"), abs=1)
    late = presses(lab, count=10, burn_in=1500)
    said("it anywhere near 1.01")
    assert (late["split R-hat"] > 1.5).all() and (late["mean"] > found["mean"].mean() / 2).all()
    stated = said("split R̂ is {2.1}")
    assert [found["split R-hat"][0], np.median(late["split R-hat"])] == approx(
        [stated, 2.1], rel=0.1
    )
    quick = presses(lab, "σ = 1")
    said("drag the mean below −1")
    assert nearly_always((quick["split R-hat"] > 1.01) & (quick["mean"] < -1))
    stated = said("only about {130} steps")
    assert np.median([np.argmax(r.draws > -1, axis=1) for r in quick.runs]) == approx(
        stated, abs=10
    )
    stated = said("Discard 150 or {200}")
    assert np.mean(presses(lab, "σ = 1", burn_in=stated)["split R-hat"] < 1.01) > 0.75


def test_four_chains_expose_light_tails(lesson):
    lab = lesson["light_tails"]
    narrow, fair, wide = (presses(lab, name) for name in lab.presets)
    said("a few dozen at best", "is well above 1.01")
    exposed = (narrow["rank R-hat"] > 1.02) & (narrow["tail ESS"] < 60)
    assert exposed.mean() > 0.6 and on_a_students_seeds(nearly_always(exposed))
    errors = (1 - narrow["mean of x²"]) / narrow["its MCSE"]
    said("usually over five MCSEs")
    assert np.mean(errors > 5) > 0.6
    assert on_a_students_seeds(errors[0] > 5)
    said("less than half of the bulk ESS")
    assert np.median(fair["tail ESS"] / fair["bulk ESS"]) < 0.5
    lowest = [np.argmin([mc.rhat(r.draws**k, "classic") for k in (1, 2, 3)]) for r in fair.runs]
    said("usually the lowest of the three")
    assert np.mean(np.equal(lowest, 0)) > 0.5
    assert nearly_always((wide["rank R-hat"] < 1.01) & (wide["tail ESS"] > 400))
    said("a quarter of the candidates are rejected")
    assert models.independence_acceptance(lab.defaults["sigma"]) == approx(0.75, abs=0.01)
    said("about 19 times in 20", "Answer: Within two MCSEs")
    assert on_a_students_seeds(abs(wide["mean of x²"][0] - 1) < 2 * wide["its MCSE"][0])
    assert np.mean(abs(wide["mean of x²"] - 1) < 2 * wide["its MCSE"]) >= 0.85


@pytest.mark.fixed_seeds
def test_the_runs_that_pass_with_light_tails_are_wrong(lesson):
    runs = {seed: lesson["light_tails"](sigma=0.6, seed=seed).draws for seed in range(1, 101)}
    passed = {
        seed: x for seed, x in runs.items() if mc.ess(x, "tail") >= 400 and mc.summary(x).healthy
    }
    assert 2 <= len(passed) <= 8
    errors = {seed: (1 - np.mean(x**2)) / mc.mcse(x**2) for seed, x in passed.items()}
    said("more than six MCSEs too low")
    assert min(errors.values()) > 3 and errors[40] > 6
    assert np.mean(passed[40] ** 2) == approx(said("of x^2 is {0.76}"), abs=0.005)
    assert abs(passed[40]).max() < stats.norm.isf(0.005)  # where 80 of 8,000 draws belong


def test_running_means_give_another_number():
    log_f, walk = models.normal().log_density, mc.NormalWalk(5)
    runs = mc.run_chains(log_f, walk, starts=[-10, 10, -5, 5] * 40, steps=5000, seed=1)
    draws = runs.draws.reshape(40, 4, 5000)
    right, wrong = (
        np.array([mc.rhat(chains, "classic") ** 2 for chains in values])
        for values in (draws, draws.cumsum(axis=2) / np.arange(1, 5001))
    )
    assert np.median(right) == approx(said("first is typically {1.001}"), abs=0.0006)
    assert np.median(wrong) == approx(said("the second about {1.07}"), abs=0.03)
    assert np.ptp(wrong) > 0.1


def test_run_lengths():
    def lengths(sigma):
        walk, log_f = mc.NormalWalk(sigma), models.normal().log_density
        pilots = mc.run_chains(log_f, walk, starts=[0] * 20, steps=10_000, seed=1)
        return [mc.raftery_lewis(pilot.draws) for pilot in pilots]

    slow, best = lengths(0.5), lengths(2.4)
    stated = said("the `minimum` of {3,746}")
    assert (
        best[0].minimum
        == stated
        == np.ceil(
            said("want the {2.5%} point")
            * 0.975
            * (said("For {1.96} of its") / said("the margin of {0.005}")) ** 2
        )
    )
    assert approx(said("between {2%} and {3%}")) == [0.025 - 0.005, 0.025 + 0.005]
    assert 2 * stats.norm.cdf(1.96) - 1 == rounded("to be {95%} sure")
    stated = said("needs about {14,000} steps")
    assert np.median([each.total for each in best]) == approx(stated, rel=0.1)
    said("about twice that")
    assert np.median([each.total for each in slow]) == approx(28_000, rel=0.2)
    assert nearly_always([each.burn_in < 50 for each in slow + best])


def test_the_sizes_and_examples_as_described(lesson):
    narrow = np.array(said("visits {−0.1} and {0.1}"))
    assert abs(narrow - np.median(narrow)).tolist() == said("becomes {0.1} and {0.1}")
    assert lesson["challenger"].defaults["centre"] == said("Answer: The form with T − {70}")
    share = said("the lowest {5%}", "the highest {5%}", "below the {5%} quantile")
    x = lesson["light_tails"](sigma=1.5, seed=1).draws
    marked = [mc.ess(1.0 * (x <= cut), "mean") for cut in np.quantile(x, [share, 1 - share])]
    assert mc.ess(x, "tail") == approx(min(marked), rel=0.02)
