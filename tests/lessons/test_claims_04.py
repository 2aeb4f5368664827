"""The numbers and promises in the prose of lesson 4, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from tests.exact import agrees
from tests.lessons.course import exact, load, nearly_always, over_seeds


@pytest.fixture(scope="module")
def lesson():
    return load("04_mh_proposal_scale")


def efficiency(proposal):
    return models.walk_mixing(proposal).efficiency()


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def test_the_opening_comparison(lesson):
    rates = [exact(lesson["random_walk"], "acceptance rate", sigma=s) for s in (0.1, 2.4, 50)]
    assert rates == approx([0.97, 0.44, 1 / 40], rel=0.02)
    assert efficiency(mc.NormalWalk(2.4)) / efficiency(mc.NormalWalk(0.1)) == approx(100, rel=0.05)


def test_step_size(lesson):
    assert rms(over_seeds(lesson["random_walk"], "mean", sigma=0.1)) == approx(0.3, rel=0.35)
    assert rms(over_seeds(lesson["random_walk"], "mean", sigma=2.4)) == approx(0.03, rel=0.35)
    for sigma, error in ((0.1, 0.3), (2.4, 0.04)):
        variances = over_seeds(lesson["random_walk"], "variance", sigma=sigma)
        assert rms(variances - 1) == approx(error, rel=0.35)
    assert 50_000 * efficiency(mc.NormalWalk(0.02)) == approx(5, abs=0.5)


def test_slow_motion_ratio_and_uphill_moves(lesson):
    run = lesson["slow_motion"].run
    ratio = np.exp((run.path[:-1] ** 2 - run.candidates**2) / 2)
    shown = [lesson["slow_motion"].evaluate(step=t).readings["ratio r"].value for t in (1, 7, 40)]
    assert shown == approx(ratio[[0, 6, 39]])
    assert run.accepted[ratio >= 1].all()
    assert run.accepted[ratio < 1].any() and not run.accepted.all()


@pytest.mark.parametrize(
    ("walk", "best", "acceptance", "peak"),
    [(mc.NormalWalk, 2.4, 0.44, 0.23), (mc.UniformWalk, 3.6, 0.43, 0.28)],
)
def test_the_peak_of_efficiency(lesson, walk, best, acceptance, peak):
    stops = lesson["efficiency"].controls["scale"].stops
    assert max(stops, key=lambda scale: efficiency(walk(scale))) == best
    assert models.walk_mixing(walk(best)).acceptance_rate == approx(acceptance, abs=0.006)
    assert efficiency(walk(best)) == approx(peak, abs=0.005)


def test_the_peak_is_broad_and_small_steps_linger_longest():
    best = efficiency(mc.NormalWalk(2.4))
    for sigma, acceptance in ((1.2, 0.65), (4.8, 0.25)):
        assert efficiency(mc.NormalWalk(sigma)) / best == approx(2 / 3, abs=0.07)
        assert models.normal_walk_acceptance(sigma) == approx(acceptance, abs=0.01)
    slowest_first = sorted((0.1, 1, 3, 10), key=lambda scale: efficiency(mc.UniformWalk(scale)))
    assert slowest_first == [0.1, 1, 10, 3]
    assert 5000 * efficiency(mc.UniformWalk(0.1)) == approx(4, abs=0.5)


def test_a_bad_start(lesson):
    lab = lesson["bad_start"]
    arrival = over_seeds(lab, lambda run: np.argmax(run.draws > -1))
    assert np.median(arrival) == approx(60, rel=0.2)
    assert over_seeds(lab, "mean").mean() == approx(-0.3, abs=0.1)
    assert over_seeds(lab, "variance").mean() == approx(3, abs=0.5)
    assert over_seeds(lab, "mean", burn_in=150).mean() == approx(0, abs=0.1)
    assert 4 < 100 * efficiency(mc.NormalWalk(0.5)) < 5


def test_the_climb_to_a_distant_target(lesson):
    lab, far = lesson["bad_start"], lesson["bad_start"].presets["N(20, 3²) from 0"]
    assert 150 < np.median(over_seeds(lab, lambda run: np.argmax(run.draws > 17), **far)) < 250
    assert nearly_always(over_seeds(lab, lambda run: run.draws.max() < 17, **far | {"sigma": 0.1}))


def test_thinning_only_loses(lesson):
    sizes = [exact(lesson["thinning"], "ESS", thin=thin) for thin in (1, 2, 10, 20, 50, 100)]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[2] / sizes[0] == approx(0.94, abs=0.01)
    assert sizes[-1] == approx(200, abs=1)
    assert sizes[-1] / sizes[0] == approx(0.22, abs=0.02)


def test_most_cauchy_runs_miss_the_tail(lesson):
    truth = exact(lesson["heavy_tails"], "share beyond ±10")
    shares = over_seeds(lesson["heavy_tails"], "share beyond ±10", seeds=range(100))
    assert truth == approx(0.063, abs=0.0005)
    assert np.mean(shares < truth) > 0.6 and shares.max() > 2 * truth
    assert np.exp(np.diff([lesson["cauchy"].log_density(x) for x in (50, 52)])) == approx(
        0.92, 0.01
    )


def test_linkage(lesson):
    lab = lesson["linkage"]
    assert exact(lab, "mean of θ") == approx(0.6228, abs=5e-5)
    assert exact(lab, "sd of θ") == approx(0.051, abs=5e-4)
    errors = over_seeds(lab, lambda run: abs(run.draws.mean() - 0.6228) / mc.mcse(run.draws))
    assert np.mean(errors < 2) >= 0.85
    sizes = [over_seeds(lab, "ESS", range(10), epsilon=e).mean() for e in (0.12, 0.18, 0.27)]
    assert np.argmax(sizes) == 1


def test_recording_only_the_moves_gives_a_wider_bell(lesson):
    draws = np.array(lesson["my_sampler"](2.4, 50_000, 1))
    moves = draws[1:][np.diff(draws) != 0]
    assert agrees(draws**2, 1) and not agrees(moves**2, 1)
    assert moves.var() == approx(1.13, abs=0.05)
    waits = np.diff(np.flatnonzero(np.diff(draws)))
    at_peak = abs(moves[:-1]) < 0.5
    assert waits[at_peak].mean() > 1.2 * waits[abs(moves[:-1]) > 1.5].mean()


def test_rejection_beats_the_walk_on_the_wedge(lesson):
    lab = lesson["in_the_wedge"]
    assert over_seeds(lab, "walk accepts", range(5)).min() > 2 * 0.2
    assert over_seeds(lab, "walk's ESS", range(10)).mean() == approx(100, rel=0.3)
    for epsilon in lab.controls["epsilon"].stops[::3]:
        readings = lab.evaluate(epsilon=epsilon).readings
        assert readings["walk's ESS"].value < readings["rejection's draws"].value / 2
