"""The numbers and promises in the prose of lesson 10, checked on its own labs."""

import itertools
import math
import re

import matplotlib
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import expit

import mcmc_core as mc
from mcmc_lessons import exercise
from mcmc_lessons.lesson_10_your_own_model.exercises import _pumps_by_use
from mcmc_lessons.lesson_10_your_own_model.straight_line import line_posterior
from mcmc_workbook.lab.own import density_lab
from tests.exact import agrees, follows
from tests.lessons.course import (
    FIRST_SEEDS,
    edited,
    load,
    nearly_always,
    on_a_students_seeds,
    over_seeds,
    read,
)
from tests.lessons.prose import check_quotations, rounded, said

matplotlib.use("agg")
NAME, FEW = "10_your_own_model", range(1, 11)
PARAMETERS = ("alpha", "beta", "sigma")


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def passes(lab, seeds=FIRST_SEEDS, **settings):
    return over_seeds(lab, lambda run: run.summary.healthy, seeds, **settings)


def cell_with(text):
    (source,) = (cell.source for cell in read(NAME).cells if text in cell.source)
    return source


def posterior_after(lesson, old, new):
    """The log posterior, once the student has replaced some text in the log likelihood."""
    likelihood = edited(NAME, "log_likelihood", old, new)
    return lambda *all: lesson["log_prior"](*all[:3]) + likelihood(*all).sum()


def template_on(x, y, tmp_path, until="## Other kinds"):
    """The variables that the template's cells leave, given a file of these columns."""
    rows = "".join(f"{a},{b}\n" for a, b in zip(x, y, strict=True))
    (tmp_path / "own.csv").write_text(f"x,y\n{rows}")
    example = 'example_files("seedlings")[0], "hours of light", "height in cm"'
    own, variables = f'{str(tmp_path / "own.csv")!r}, "x", "y"', {}
    for cell in itertools.takewhile(lambda c: not c.source.startswith(until), read(NAME).cells[2:]):
        if cell.cell_type == "code":
            exec(cell.source.replace(example, own), variables)
    return variables


def follow_the_exact_laws(draws, x, y):
    exact = line_posterior(x, y, (x, y))
    laws = exact.combination(1, 0), exact.combination(0, 1), exact.sigma()
    return all(follows(draws[n].ravel(), law) for n, law in zip(PARAMETERS, laws, strict=True))


def test_the_quotations():
    check_quotations(__file__)


def test_the_template_and_the_quick_fit_follow_the_exact_posterior(lesson):
    x, y, quick, rng = lesson["x"], lesson["y"], lesson["quick_fit"], np.random.default_rng(1)
    assert len(x) == said("runs on {40} simulated") and mc.summary(lesson["fit"]).healthy
    assert follow_the_exact_laws(lesson["fit"], x, y)
    assert follow_the_exact_laws(quick(x, y, rng), x, y)
    assert not follow_the_exact_laws(quick(x, y, rng, lesson["without_the_half"]), x, y)
    stated = said("a seedling {6} cm")
    assert stats.norm(0, 3).logpdf(stated) + math.log(2 * math.pi) / 2 == approx(
        said("- 1.1 = {-3.1}"), abs=0.005
    )


@pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")
def test_the_core_runs_on_another_file_in_other_units_and_writes_nothing(tmp_path, monkeypatch):
    rng = np.random.default_rng(1)
    year = np.arange(2010, 2022)
    rows = zip(year, rng.normal(4e5 - 9e3 * (year - 2010), 2e4), strict=True)
    text = "Year;Price\n" + "".join(f"{x};{y:.2f}\n".replace(".", ",") for x, y in rows)
    (tmp_path / "prices.csv").write_text(text)
    monkeypatch.chdir(tmp_path)
    example = 'example_files("seedlings")[0], "hours of light", "height in cm"'
    variables = {}
    for cell in read(NAME).cells[2:]:
        if cell.source.startswith("## Lab 5"):
            break
        if cell.cell_type == "code" and "exercise(" not in cell.source:
            exec(cell.source.replace(example, '"prices.csv", "year", "price"'), variables)
    assert follow_the_exact_laws(variables["fit"], year, variables["y"])
    assert follow_the_exact_laws(variables["mistyped"].run, year, variables["y"])
    assert [path.name for path in tmp_path.iterdir()] == ["prices.csv"]


def test_the_answer_takes_its_digits_from_its_uncertainty(tmp_path):
    x, noise = np.arange(30.0), np.random.default_rng(1).normal(size=30)
    tight = template_on(x, 1.002 * x + 0.008 * noise, tmp_path, until="## Lab 2")
    assert re.fullmatch(r"1\.00\d{3}", tight["low"]) and tight["low"] < tight["high"]
    score = tight["by_hand"].evaluate()
    assert score.plots[1].frame.y[0] < score.run["score"] < score.plots[1].frame.y[1]
    assert re.fullmatch(r"3,\d\d0", template_on(x, 3270 * x + 4e3 * noise, tmp_path)["middle"])
    with pytest.raises(AssertionError, match="exactly on a line"):
        template_on(x, 2 * x + 1, tmp_path)


def test_the_priors_are_wider_than_the_data(lesson):
    said("Ours allow negative heights")
    simulated = lesson["prior"].predict(lesson["simulate"], seed=1)
    assert np.mean(simulated < 0) > 0.05 and simulated.std() > 2 * lesson["y"].std()


@pytest.mark.parametrize("response", ["counted", "yes or no"])
def test_the_other_responses_have_the_likelihoods_named(response):
    variables = {"np": np, "mc": mc}
    exec(cell_with("RESPONSE = ").replace('= "counted"  #', f'= "{response}"  #'), variables)
    outcome, dose, slope = variables["outcome"], variables["dose"], variables["other_fit"]["beta"]

    def by_scipy(alpha, beta):
        line = alpha + beta * dose
        law = stats.poisson(np.exp(line)) if response == "counted" else stats.bernoulli(expit(line))
        return law.logpmf(outcome)

    ours = variables["other_likelihood"]
    assert ours(1, 0.3) - ours(-0.2, 1) == approx(by_scipy(1, 0.3) - by_scipy(-0.2, 1))
    assert abs(slope.mean() - said("true slope of {0.5}")) < 4.5 * slope.std()


def test_the_best_sigma_is_the_typical_miss_and_needs_its_log(lesson):
    lab = lesson["by_hand"]
    level, sloping = (lab.evaluate(**ends).readings for ends in ({}, {"left": 12, "right": 27}))
    for readings in (level, sloping):
        said("close to the typical residual")
        miss = readings["typical residual"].value
        assert readings["best σ for this line"].value == approx(miss, rel=0.07)
    assert sloping["typical residual"].value < 0.7 * level["typical residual"].value
    without = posterior_after(lesson, " - np.log(sigma)", "")
    said("climbs right across the plot")
    assert (np.diff([without(20, 0, sigma) for sigma in lesson["scatters"]]) > 0).all()


def test_intervals_miss_by_luck_and_by_a_bug(lesson):
    x, truth, rng, held = lesson["x"], np.array(lesson["truth"]), np.random.default_rng(1), []
    for _ in range(400):
        exact = line_posterior(x, lesson["simulate"](rng, *truth), (x, lesson["y"]))
        laws = exact.combination(1, 0), exact.combination(0, 1), exact.sigma()
        held.append(all(0.05 < law.cdf(t) < 0.95 for law, t in zip(laws, truth, strict=True)))
    assert agrees(held, said("× 0.9 is {0.73}"))
    assert math.prod(said("and {0.9} × {0.9} × {0.9}")) == approx(0.73, abs=0.005)
    assert said("each holds about {9} times") / said("holds about 9 times in {10}") == 0.9
    stated = said("Answer: About {3} times in 4")
    assert np.mean(held) == approx(stated / said("Answer: About 3 times in {4}"), abs=0.1)
    bugged = [lesson["recover"].evaluate(bug=True, seed=seed) for seed in range(1, 13)]
    sigmas = [outcome.readings["mean of σ"] for outcome in bugged]
    stated = said("out some {40%} too")
    assert [each.value / each.exact for each in sigmas] == approx([1 + stated] * 12, abs=0.05)
    said("misses in most runs")
    assert np.mean([np.quantile(each.run["sigma"], 0.05) > truth[2] for each in bugged]) > 0.6
    stated = said("\\hat R below {1.01}")
    assert nearly_always([each.readings["largest R-hat"].value < stated for each in bugged])


def test_more_rows_narrow_the_line_and_not_the_prediction(lesson):
    lab, sigma, ratios = lesson["forecast"], lesson["truth"][2], []
    for seed in FIRST_SEEDS:
        few, many = (
            lab.evaluate(rows=rows, seed=seed)
            for rows in (said("{10} rows of data", "run at {10} rows"), said("of data to {1,000}"))
        )
        for reading in (*few.readings.values(), *many.readings.values()):
            assert reading.value == approx(reading.exact, rel=0.12)
        ratios.append([many.readings[k].value / few.readings[k].value for k in few.readings])
        said("settles at 3.3\\sigma")
        assert many.readings["width for a new point"].value == approx(3.3 * sigma, rel=0.1)
        assert 2 * stats.norm.cdf(1.645) - 1 == rounded("because {90%} of normal")
        said("It holds hardly any")
        assert many.readings["width for the line"].value < 0.15 * sigma
        assert 2 * stats.norm.cdf(2) - 1 == rounded("{95%} of the residuals")
    line, point = np.transpose(ratios)
    said("interval shrinks to about a tenth")
    assert np.median(line) == approx(0.1, abs=0.03) and point.min() > 0.45 and point.max() < 1.6


def test_one_typo_bends_the_normal_line_but_not_the_robust_one(lesson):
    lab, x = lesson["mistyped"], lesson["x"]
    clean, bad = lab.evaluate().run, lab.evaluate(error=-8).run
    said("nearly halves the slope")
    assert bad["beta"].mean() / clean["beta"].mean() == approx(0.55, abs=0.04)
    assert len(x) == said("row in {40} nearly")
    said("more than doubles σ")
    assert bad["sigma"].mean() > 2 * clean["sigma"].mean()
    assert over_seeds(lab, "largest R-hat", FIRST_SEEDS, error=-8).max() < 1.01
    others = x < x.max()
    line = bad["alpha"].mean() + bad["beta"].mean() * (x - x.mean())
    residuals = ((bad["y"] - line) / bad["sigma"].mean())[others]
    said("drift upwards from left to right")
    assert abs(residuals).max() < 1.5 and np.corrcoef(x[others], residuals)[0, 1] > 0.35
    robust = posterior_after(lesson, "-(residuals**2) / 2", "-2.5 * np.log(1 + residuals**2 / 4)")
    rng = np.random.default_rng(1)
    slopes = [lesson["quick_fit"](x, run["y"], rng, robust)["beta"].mean() for run in (clean, bad)]
    assert slopes[1] == approx(slopes[0], rel=0.1) and round(2.5 * math.log(1 + 100 / 4)) == 8


def test_one_pump_from_any_start_and_at_any_scale(lesson):
    one_pump, seven, four = lesson["one_pump"], stats.gamma(2, 0, 1 / 2.048), stats.gamma(15)
    far = density_lab(one_pump, {"θ": 1e6})
    assert far.readings["95%"].exact == approx(seven.ppf(0.95), rel=1e-4)
    assert far.run.summary.healthy and follows(far.run["θ"].ravel(), seven)
    with pytest.raises(ValueError, match="support"):
        said("A start of −1 is refused")
        density_lab(one_pump, {"θ": -1})
    assert lesson["pumps"].failures[[6, 3]].tolist() == [1, 14]
    stated = said("once in {1,048} hours", "in every {1,048} hours")
    assert lesson["pumps"].thousand_hours[[6, 3]].tolist() == [stated / 1000, 125.76]
    said("over twenty times narrower")
    assert seven.std() / (four.std() / 126.76) > 20
    assert nearly_always(passes(density_lab(lambda x: one_pump(x, 14, 125.76), 1)))


def test_only_the_suggested_step_passes(lesson):
    lab = lesson["pump_seven"]
    assert nearly_always(passes(lab))
    said("both fail the checks")
    assert not passes(lab, size=0.1).any() and not passes(lab, size=20).any()
    timid = over_seeds(
        lab, "bulk ESS", range(1, 3), size=0.1, steps=said("Even {50,000} timid steps")
    )
    assert timid.max() < over_seeds(lab, "bulk ESS", FEW).min()
    assert lab.defaults["steps"] == said("ESS than {2,000} steps")
    assert approx(said("the steps {24} times", "steps are {24} times")) == 2.4 / 0.1
    assert said("and take {25} times") == 50_000 / 2000


@pytest.mark.parametrize(("failures", "share"), [(1, 0.5), (20, 1 - said("is only {5%} too"))])
def test_no_diagnostic_notices_a_missing_jacobian(lesson, failures, share):
    lab, right = lesson["log_scale"], lesson["posterior"](failures)
    off = {"failures": failures, "jacobian": False}
    wrong = stats.gamma(failures, scale=1 / (1.048 * failures + 1))
    said("half what it should be")
    assert wrong.mean() / right.mean() == approx(share, abs=0.005)
    assert nearly_always(over_seeds(lab, "R-hat", FEW, **off) < 1.01)
    assert over_seeds(lab, "ESS", FIRST_SEEDS, **off).min() > said("every ESS above {400}")
    without = lab.evaluate(**off).run.ravel()
    assert follows(without, wrong) and not follows(without, right)
    assert follows(lab.evaluate(failures=failures, jacobian=True).run.ravel(), right)


def test_the_pump_density_is_the_model_described(lesson):
    points = np.random.default_rng(1).normal(size=(8, 2))
    by_scipy = [_pumps_by_use(level, 0, math.exp(u)) + u for level, u in points]
    assert np.ptp(np.subtract([lesson["ten_pumps"](point) for point in points], by_scipy)) < 1e-9


def test_two_parameters(lesson):
    lab = lesson["two_parameters"]
    outcome = lab.evaluate(parameter="log shape", steps=said("pass with {5,000} steps"))
    assert outcome.readings["median"].exact == approx(said("of \\log\\phi is {−0.14}"), abs=0.005)
    assert math.exp(outcome.readings["median"].exact) == rounded("\\phi is about {0.9}")
    assert agrees(outcome.run["log shape"].ravel(), outcome.readings["mean"].exact)
    level, low = outcome.run["level"], outcome.run["log shape"] < -0.14
    assert level[low].std() > 1.2 * level[~low].std()
    said("Most such runs fail")
    assert passes(lab, range(1, 31), steps=1000).mean() < 0.5 and nearly_always(passes(lab))


def test_pumps_that_ran_longer_fail_less():
    solution = exercise("10-pumps-by-use").solution().markdown.split("```")[1]
    exec(solution.removeprefix("python"), variables := {})
    start, bounds = {"level": 0, "slope": 0, "shape": 1}, {"shape": (0, None)}
    fit = mc.sample(variables["pumps_by_use"], start=start, bounds=bounds, draws=500, seed=1)
    slope = fit["slope"]
    assert slope.mean() == approx(-0.6, abs=0.05) and np.mean(slope < 0) > 0.97
    assert 10 ** np.median(slope) == approx(0.25, abs=0.03)


def test_counts_with_and_without_a_change(lesson):
    lab = lesson["my_counts"]
    runs = [lab.evaluate(data=name).run for name in lab.controls["data"].options]
    _, steady, trend, _ = runs
    assert [run.finding.answer for run in runs] == ["yes", "no evidence", "perhaps a trend", "yes"]
    stated = said("the p-value is {0.34}")
    assert steady.finding.p_value == approx(stated, abs=0.05)
    assert on_a_students_seeds(steady.finding.p_value == approx(stated, abs=0.005))
    assert trend.finding.p_value < 0.002
    said("over six times its even share")
    assert steady.exact.k_probabilities.max() > 6 / 59
    shuffled = over_seeds(lab, lambda run: run, range(1, 21), shuffle=True, steps=100)
    assert nearly_always([run.finding.answer != "yes" for run in shuffled])
    said("favour the ends")
    assert np.mean([not 6 < run.exact.k_mode < 54 for run in shuffled]) > 2 * 12 / 59


def test_burn_in_mends_nothing_and_can_spoil_a_good_run(lesson):
    lab = lesson["my_chains"]
    for percent in lab.controls["percent"].stops:
        said("stays far above 1.01")
        assert min(row.rhat for row in lab.evaluate(percent=percent).run.summary.values()) > 1.5
    for name in list(lab.controls["data"].options)[1:]:
        assert lab.evaluate(data=name).run.summary.healthy
        stated = said("first {90%} as burn-in")
        assert not lab.evaluate(data=name, percent=round(100 * stated)).run.summary.healthy


def test_saving_the_draws_leaves_no_file(lesson, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(cell_with("TemporaryDirectory"), dict(lesson.variables))
    assert not list(tmp_path.iterdir())
    assert "Read back unchanged: True" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_arviz_cell_works_when_switched_on(lesson):
    pytest.importorskip("arviz")
    cell = cell_with("USE_ARVIZ = False")
    exec(cell.replace("False", "True"), variables := dict(lesson.variables))
    assert np.array_equal(variables["in_arviz"].posterior["shape"], lesson["draws"]["shape"])
