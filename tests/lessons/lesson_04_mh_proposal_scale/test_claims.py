"""The numbers and promises in the prose of lesson 4, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_04_mh_proposal_scale import walk_mixing
from tests.exact import EXACT, agrees, follows
from tests.lessons.course import FIRST_SEEDS, edited, exact, load, nearly_always, over_seeds


@pytest.fixture(scope="module")
def lesson():
    return load("04_mh_proposal_scale")


def efficiency(proposal):
    return walk_mixing(proposal).efficiency()


def test_the_open_sampler_is_right_and_the_planted_bug_is_not(lesson):
    right = np.array(lesson["metropolis"](2.4, 50_000, 1))
    indented = ("        draws.append(x)", "            draws.append(x)")
    wrong = np.array(edited("04_mh_proposal_scale", "metropolis", *indented)(2.4, 50_000, 1))
    assert follows(right, models.normal()) and agrees(right**2, 1)
    assert not agrees(wrong**2, 1) and agrees(wrong**2, 1.13)


def test_the_worked_examples(lesson):
    assert np.exp(lesson["log_bell"](2) - lesson["log_bell"](1)) == approx(0.22, abs=0.005)
    assert 1 + 2 * (0.9 ** np.arange(1, 500)).sum() == approx(19)


def test_step_size(lesson):
    lab = lesson["metropolis"]
    rates = [exact(lab, "acceptance rate", sigma=sigma) for sigma in (0.1, 2.4, 10, 50)]
    assert rates == approx([0.97, 0.44, 0.13, 1 / 40], rel=0.04)
    assert np.argmax([efficiency(mc.NormalWalk(sigma)) for sigma in (0.1, 2.4, 10)]) == 1
    small, best = (abs(over_seeds(lab, "mean", sigma=sigma)) for sigma in (0.1, 2.4))
    assert np.mean(small > 0.2) > 0.35 and np.sum(small[:6] > 0.2) >= 2
    assert (best < 0.1).all()
    assert 50_000 * efficiency(mc.NormalWalk(0.02)) == approx(5, abs=0.5)


def test_writing_down_only_the_moves(lesson):
    lab = lesson["slow_motion"]
    variances = over_seeds(lab, "variance", FIRST_SEEDS, record="moves only")
    assert variances == approx(1.13, abs=0.06)
    moved = np.flatnonzero(lab.run.accepted)
    waits, places = np.diff(moved), abs(lab.run.draws[moved[:-1]])
    assert waits[places < 0.5].mean() > 1.2 * waits[places > 1.5].mean()


def test_slow_motion_ratio_and_uphill_moves(lesson):
    run = lesson["slow_motion"].run
    ratio = np.exp((run.path[:-1] ** 2 - run.candidates**2) / 2)
    shown = [lesson["slow_motion"].evaluate(step=t).readings["ratio r"].value for t in (1, 7, 40)]
    assert shown == approx(ratio[[0, 6, 39]])
    assert run.accepted[ratio >= 1].all()
    assert run.accepted[:10][ratio[:10] < 1].any() and not run.accepted[:10].all()


@pytest.mark.parametrize(
    ("walk", "best", "acceptance", "peak"),
    [(mc.NormalWalk, 2.4, 0.44, 0.23), (mc.UniformWalk, 3.6, 0.43, 0.28)],
)
def test_the_peak_of_efficiency(lesson, walk, best, acceptance, peak):
    stops = lesson["efficiency"].controls["scale"].stops
    assert max(stops, key=lambda scale: efficiency(walk(scale))) == best
    assert walk_mixing(walk(best)).acceptance_rate == approx(acceptance, abs=0.006)
    assert efficiency(walk(best)) == approx(peak, abs=0.005)


def test_the_peak_is_broad_and_small_steps_linger_longest():
    best = efficiency(mc.NormalWalk(2.4))
    for sigma, acceptance in ((1.2, 0.65), (4.8, 0.25)):
        assert efficiency(mc.NormalWalk(sigma)) / best == approx(2 / 3, abs=0.07)
        assert models.normal_walk_acceptance(sigma) == approx(acceptance, abs=0.01)
    slowest_first = sorted((0.1, 1, 3, 10), key=lambda scale: efficiency(mc.UniformWalk(scale)))
    assert slowest_first == [0.1, 1, 10, 3]
    rates = [models.uniform_walk_acceptance(epsilon) for epsilon in (1, 10)]
    assert rates == approx([0.80, 0.16], abs=0.005)
    assert 5000 * best == approx(1200, rel=0.06)


def test_a_bad_start(lesson):
    lab = lesson["bad_start"]
    arrival = over_seeds(lab, lambda run: np.argmax(run.draws > -1))
    assert np.median(arrival) == approx(60, rel=0.2)
    assert over_seeds(lab, "mean").mean() == approx(-0.3, abs=0.1)
    assert over_seeds(lab, "variance").mean() == approx(3, abs=0.5)
    assert over_seeds(lab, "mean", burn_in=150).mean() == approx(0, abs=0.1)
    errors = [np.mean(over_seeds(lab, "mean", burn_in=cut) ** 2) for cut in (0, 100, 900)]
    assert np.argmin(errors) == 1
    assert 2 < lab.readings["variance"].value < 4.5
    assert 4 < 100 * efficiency(mc.NormalWalk(0.5)) < 5


def test_the_climb_to_a_distant_target(lesson):
    lab, far = lesson["bad_start"], lesson["bad_start"].presets["N(20, 3²) from 0"]
    assert 150 < np.median(over_seeds(lab, lambda run: np.argmax(run.draws > 17), **far)) < 250
    assert nearly_always(over_seeds(lab, lambda run: run.draws.max() < 17, **far | {"sigma": 0.1}))


def test_the_open_posterior_is_the_exact_one(lesson):
    target = models.oring_posterior()
    gaps = [lesson["log_posterior"](x) - target.log_density(x) for x in target.rvs(20, 1)]
    assert gaps == approx([gaps[0]] * 20)
    slopes = lesson["challenger"](20_000, 1)[:, 1]
    assert agrees(slopes, EXACT["orings"]["mean_beta"]) and not agrees(slopes, -0.232)


def test_a_longer_run_shrinks_the_error_but_not_the_interval(lesson):
    lab = lesson["challenger"]
    short, long = (
        [lab.evaluate(steps=steps, seed=seed).readings for seed in FIRST_SEEDS[:4]]
        for steps in (2000, 20_000)
    )
    for before, after in zip(short, long, strict=True):
        assert 0.2 < after["its MCSE"].value / before["its MCSE"].value < 0.45
        for readings in (before, after):
            ends = [readings[f"{share}% quantile"].value for share in (5, 95)]
            assert ends == approx([0.45, 0.97], abs=0.07)


def test_the_answer_about_challenger(lesson):
    flights, lab = models.orings(), lesson["challenger"]
    assert (flights.damaged.sum(), len(flights.damaged), flights.temperature.min()) == (7, 23, 53)
    assert models.oring_risk([70, 53, 31]) == approx([0.22, 0.92, 0.99], abs=0.005)
    low, high = ([exact(lab, f"{q}% quantile", temperature=t) for t in (31, 70)] for q in (5, 95))
    assert low[0] > 0.95 and high[0] - low[0] < (high[1] - low[1]) / 5


def test_most_cauchy_runs_miss_the_tail(lesson):
    truth = exact(lesson["heavy_tails"], "share beyond ±10")
    shares = over_seeds(lesson["heavy_tails"], "share beyond ±10", seeds=range(1, 101))
    assert truth == approx(0.063, abs=0.0005)
    assert 0.6 < np.mean(shares < truth) < 0.8 and 6 <= np.sum(shares[:11] < truth) <= 9
    assert np.exp(lesson["log_cauchy"](52) - lesson["log_cauchy"](50)) == approx(0.92, abs=0.005)


def test_thinning_only_loses(lesson):
    sizes = [exact(lesson["thinning"], "ESS", thin=thin) for thin in (1, 2, 10, 20, 50, 100)]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[2] / sizes[0] == approx(0.94, abs=0.01)
    assert sizes[-1] == approx(200, abs=1)
    assert sizes[-1] / sizes[0] == approx(0.22, abs=0.02)


def test_linkage(lesson):
    lab = lesson["linkage"]
    assert exact(lab, "mean of θ") == approx(0.6228, abs=5e-5)
    assert exact(lab, "sd of θ") == approx(0.051, abs=5e-4)
    errors = over_seeds(lab, lambda run: abs(run.draws.mean() - 0.6228) / mc.mcse(run.draws))
    assert np.mean(errors < 2) >= 0.85
    sizes = [over_seeds(lab, "ESS", range(10), epsilon=e).mean() for e in (0.12, 0.18, 0.27)]
    assert np.argmax(sizes) == 1


def test_rejection_beats_the_walk_on_the_wedge(lesson):
    lab = lesson["in_the_wedge"]
    assert over_seeds(lab, "walk accepts", range(5)).min() > 2 * 0.2
    assert over_seeds(lab, "walk's ESS", range(10)).mean() == approx(100, rel=0.3)
    for epsilon in lab.controls["epsilon"].stops[::3]:
        readings = lab.evaluate(epsilon=epsilon).readings
        assert readings["walk's ESS"].value < readings["rejection's draws"].value / 2


def test_the_walk_overtakes_rejection_near_eight_dimensions(lesson):
    lab = lesson["many_dimensions"]
    walk, darts = (
        {dim: over_seeds(lab, label, FIRST_SEEDS[:4], dim=dim) for dim in (2, 8, 20, 30)}
        for label in ("walk's ESS", "rejection's draws")
    )
    assert darts[2].mean() / walk[2].mean() == approx(3, rel=0.2)
    assert walk[8] == approx(200, rel=0.25) and darts[8] == approx(200, rel=0.25)
    assert walk[20] == approx(80, rel=0.3) and walk[30] == approx(55, rel=0.35)
    assert 1 < exact(lab, "rejection's draws", dim=20) < 2 and darts[20].max() <= 5
    assert exact(lab, "rejection's draws", dim=30) < 0.03
