"""The numbers and promises in the prose of lesson 14, checked on its own labs."""

import math

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core.samplers import DifferentialEvolution
from mcmc_lessons import exercise
from tests.core.samplers import invariance
from tests.exact import agrees, follows
from tests.lessons.course import (
    FIRST_SEEDS,
    edited,
    exact,
    load,
    on_a_students_seeds,
    over_seeds,
    typically,
)
from tests.lessons.prose import check_quotations, said

NAME = "14_slice_and_ensembles"
SHRINK = "        left, right = (y, right) if y < x else (left, y)  # 5. shrink\n"


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def test_the_quotations():
    check_quotations(__file__)


def test_the_worked_examples(lesson):
    level = said("number u = {0.5}") * math.exp(-0.5)
    assert (2 * level, level, math.sqrt(-2 * math.log(level))) == approx(
        (said("where f = {0.61}"), said("is u\\,f(x) = {0.30}"), said("from -1.55 to {1.55}")),
        abs=6e-3,
    )
    assert -math.sqrt(-2 * math.log(level)) == approx(said("from {-1.55} to 1.55"), abs=6e-3)

    class GivesOneAndAHalf:
        def random(self):
            return math.sqrt(3) - 1

    x, origin = np.array([2, 1]), np.zeros(2)
    y, log_hastings = lesson["propose"]("stretch", x, origin, None, GivesOneAndAHalf())
    stated = said("and z = {1.5}", "y is {1.5} times")
    assert (*y, math.exp(log_hastings)) == approx((3, stated, 1.5))


def test_a_narrow_bracket_steps_out_and_a_wide_one_misses_and_spans_gaps(lesson):
    def seen(seed, width):
        """The cuts that the replay reaches."""
        cuts = [step.cuts[0] for step in lab.evaluate(seed=seed, width=width).run.records[0]]
        stages = np.cumsum([1 + len(cut.brackets) + len(cut.tries) for cut in cuts])
        return cuts[: np.searchsorted(stages, 90, side="right")]

    def covers_two_pieces(cut):
        heights = [lesson["humps"].log_density(x) for x in np.linspace(*cut.brackets[-1], 200)]
        return np.count_nonzero(np.diff(np.array(heights) > cut.level)) == 4

    lab = lesson["stages"]
    by_seed = [(seen(seed, 0.3), seen(seed, 8)) for seed in FIRST_SEEDS]

    def as_described(narrow, wide):
        (steps, tries), (wide_steps, wide_tries) = (
            np.mean([(len(cut.brackets), len(cut.tries)) for cut in cuts], axis=0)
            for cuts in (narrow, wide)
        )
        said("spends its time stepping out", "hardly steps out, and misses more")
        counts = steps > 6 and tries < 1.5 < wide_tries and wide_steps < 2
        said("covers both pieces")
        return counts and any(map(covers_two_pieces, wide))

    assert as_described(
        *([cut for cuts in each for cut in cuts] for each in zip(*by_seed, strict=True))
    )
    assert on_a_students_seeds(all(as_described(*pair) for pair in by_seed))


def test_a_poor_width_costs_evaluations_and_not_correctness(lesson):
    lab, cost = lesson["slices"], "evaluations a draw"
    for width, stated in (
        (said("but 110 at {0.03}"), said("but {110} at 0.03")),
        (said("at w = {3}", "width of {3} suits"), said("costs about {6} evaluations")),
        (said("and 11 at {300}"), said("and {11} at 300")),
    ):
        assert round(exact(lab, cost, width=width)) == stated
        runs = [lab.evaluate(seed=seed, width=width).run for seed in FIRST_SEEDS]
        draws = np.concatenate([run["draws"] for run in runs])
        assert follows(draws, lesson["normal"]) and agrees(draws**2, 1)
        assert [run["evaluations"] / 1000 for run in runs] == approx([stated] * 6, rel=0.1)
        said("The traces are alike")
        assert min(mc.ess(run["draws"]) for run in runs) > 650
    unshrunk = edited(NAME, "slices", SHRINK, "")(300, 1)
    assert unshrunk["evaluations"] / 1000 == approx(said("rises to about {120}"), rel=0.15)
    said("as good as ever")
    assert follows(np.array(unshrunk["draws"]), lesson["normal"])


def test_a_full_memory_learns_the_ridge_and_a_short_one_is_biased(lesson):
    lab = lesson["adaptive"]
    full = over_seeds(lab, lambda run: run, FIRST_SEEDS)
    early, late = (
        np.array([run["roots"][t] @ run["roots"][t].T for run in full]) for t in (120, -1)
    )
    said("a needle along the ridge")
    assert typically(early[:, 0, 1] / np.sqrt(early[:, 0, 0] * early[:, 1, 1]), approx(1, abs=0.1))
    ideal = 2.38**2 / 2 * np.array([[1, 0.98], [0.98, 1]])
    assert typically(late / ideal, approx(1, rel=0.25))
    short = over_seeds(lab, lambda run: run, FIRST_SEEDS, memory=said("fixed gain of 1/{5}"))
    right, wrong = (
        np.concatenate([-lesson["ridge"].log_density(run["draws"][200:].T) for run in runs])
        for runs in (full, short)
    )
    said("a fifth too small")
    assert agrees(right, 1) and not agrees(wrong, 1) and wrong.mean() == approx(0.8, abs=0.05)


@pytest.mark.parametrize("move", ["stretch", "differential evolution"])
def test_the_open_ensemble_keeps_a_skewed_target_and_ignores_the_shear(lesson, move):
    def keeps_it(ensemble):
        rng = np.random.default_rng(1)
        starts = invariance.exact_draws((300, 8), rng)
        ends = [ensemble(invariance.log_density, each, move, 6, rng)[-1] for each in starts]
        first, second = np.concatenate(ends).T
        return follows(first, invariance.FIRST) and agrees((second - first) ** 2, 1)

    assert keeps_it(lesson["ensemble"])
    assert not keeps_it(edited(NAME, "ensemble", "+ log_hastings", "+ 1"))
    for seed in FIRST_SEEDS:
        runs = [lesson["shear"].evaluate(seed=seed, move=move, rho=rho).run for rho in (0, 0.999)]
        said("identical at every ρ")
        assert np.array_equal(runs[0][..., 0], runs[1][..., 0])


def test_the_walk_stalls_on_the_thin_ridge(lesson):
    rates = over_seeds(
        lesson["shear"], "acceptance rate", FIRST_SEEDS, move="random walk", rho=0.999
    )
    said("about one in fifty")
    assert rates.mean() == approx(1 / 50, rel=0.3)


def test_flattening_overstates_the_ess(lesson):
    outcomes = [lesson["ensemble_run"].evaluate(seed=seed) for seed in range(1, 61)]
    assert outcomes[0].run.draws[..., 0].size == said("{7,200} draws on a round")
    means, flat, honest = (
        np.array([outcome.readings[label].value for outcome in outcomes])
        for label in ("mean of x₁", "ESS, flattened", "ESS, by walker")
    )
    true = 1 / np.mean([outcome.run.draws.mean(axis=(0, 1, 2)) ** 2 for outcome in outcomes])
    said("some thirty times too high")
    assert 18 < np.median(flat) / true < 50 and np.median(honest) < true
    assert on_a_students_seeds((flat > 15 * honest)[:6].all())
    said("about two times in three")
    both = np.array([outcome.run.draws.mean(axis=(0, 1, 2)) for outcome in outcomes]).T
    assert 0.5 < np.mean(abs(both) > 2 / np.sqrt(flat)) < 0.85
    said("nearly always covers")
    assert np.mean(abs(means) < 2 / np.sqrt(honest)) > 0.9
    correlations = mc.autocorrelation(outcomes[0].run.draws[..., 0].ravel(), 50)
    said("They come once a sweep")
    assert np.flatnonzero(correlations > 0.4).tolist() == [0, 24, 48]


def test_walkers_stay_in_a_row_and_any_scatter_grows(lesson):
    def filled(run):
        return np.argmax(run[..., 1].std(axis=1) > 0.7)

    lab = lesson["in_a_row"]
    assert over_seeds(lab, lambda run: (run[..., 1] == 1).all(), FIRST_SEEDS).all()
    said("about three moves in four")
    assert typically(over_seeds(lab, "acceptance rate", FIRST_SEEDS), approx(0.75, abs=0.03))
    said("about a hundred sweeps")
    assert typically(over_seeds(lab, filled, FIRST_SEEDS, scatter=1e-6), approx(100, abs=39))
    scatter = said("from {0.1} a dozen or two")
    assert typically(over_seeds(lab, filled, FIRST_SEEDS, scatter=scatter), approx(18, abs=11))
    rng = np.random.default_rng(1)
    starts = rng.normal(size=(12, 1)) * [1, 0.7]
    run = lesson["ensemble"](lesson["sheared"](0).log_density, starts, "stretch", 100, rng)
    said("every trace would look healthy")
    assert run.std(axis=0).min() > 0.1 and 0 < abs(run @ [0.7, -1]).max() < 1e-6


def test_the_stretch_move_freezes_in_many_dimensions(lesson):
    lab, kept = lesson["many_dimensions"], "correlation with the start"
    assert abs(lab.evaluate().readings[kept].value) < 0.25
    for seed in FIRST_SEEDS:
        readings = lab.evaluate(seed=seed, dim=said("{50} dimensions the stretch")).readings
        said("one candidate in five")
        assert readings["acceptance rate"].value == approx(0.2, abs=0.02)
        said("is still nearly 0.8")
        assert 0.74 < readings[kept].value < 0.81
    found = over_seeds(lab, kept, range(1, 4), dim=50, move=DifferentialEvolution)
    assert found == approx([said("falls to about {0.25}")] * 3, abs=0.06)


def test_the_planted_bugs_are_real():
    def after_some_steps(name, starts):
        variables = {"np": np}
        exec(exercise(name).starter.rstrip().rpartition("\n")[0], variables)  # without its check
        for _ in range(20):
            starts = [variables["step"](x, rng) for x in starts]
        return np.ravel(starts)

    rng = np.random.default_rng(1)
    squares = after_some_steps("14-stretch", rng.normal(size=(1000, 3))) ** 2
    assert squares.mean() < 1 and not agrees(squares, 1)
    assert not agrees(after_some_steps("14-bracket", rng.exponential(size=4000)) ** 2, 2)


def test_the_sizes_and_examples_as_described(lesson):
    assert said("w = {3},") * said("make it {100} times") == said("11 at {300}")
    assert lesson["many_dimensions"].run.draws.shape[1] == said("make {150} sweeps")
