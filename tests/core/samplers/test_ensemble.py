"""The ensemble moves: affine invariance, agreement with emcee, honest errors, and refusals."""

import math

import numpy as np
import pytest

import mcmc_core as mc
from mcmc_core.samplers import DifferentialEvolution, Stretch, run_kernel
from tests.core.samplers import invariance

MOVES = pytest.mark.parametrize("move", [Stretch, DifferentialEvolution])


def bell(x):
    return -x.dot(x) / 2


def cloud(*shape):
    return np.random.default_rng(0).normal(size=shape)


def run(kernel, walkers, steps, seed=1):
    return run_kernel(kernel, starts=[walkers], steps=steps, seed=seed)


@MOVES
def test_a_change_of_units_changes_not_one_bit(move):
    units, walkers = np.array([2.0**-40, -(2.0**30)]), cloud(7, 2)
    plain = run(move(invariance.log_density), walkers, 300)
    rescaled = move(lambda y: invariance.log_density(y[::-1] / units))
    mapped = run(rescaled, (walkers * units)[:, ::-1], 300)
    assert np.array_equal(mapped.draws, (plain.draws * units)[..., ::-1])


@MOVES
def test_any_affine_map_changes_nothing_but_rounding(move):
    """The moves magnify rounding errors, so the two runs part after some hundreds of steps."""

    class Jittered(move):
        def propose(self, movers, others, rng):
            offers, log_hastings = super().propose(movers, others, rng)
            return offers + 1e-4 * rng.normal(size=offers.shape), log_hastings

    def gap(kind, seed):
        rng = np.random.default_rng(seed)
        matrix, shift, walkers = rng.normal(size=(3, 3)), rng.normal(size=3), cloud(8, 3)
        inverse = np.linalg.inv(matrix)
        mapped = run(kind(lambda y: bell(inverse @ (y - shift))), walkers @ matrix.T + shift, 25)
        return abs((mapped.draws - shift) @ inverse.T - run(kind(bell), walkers, 25).draws).max()

    assert max(gap(move, seed) for seed in range(10)) < 1e-8 < 1e-4 < gap(Jittered, 0)


# From emcee 3.1.6 with its default move: 16 walkers from N(0, I), 500 steps dropped, 10,000 kept.
# The mean of 8 runs and their sd, of acceptance_fraction and of get_autocorr_time(), each averaged.
EMCEE = {
    "skewed": (invariance.log_density, 2, (0.7128, 0.0022), (33.95, 0.93)),
    "normal": (bell, 5, (0.5515, 0.0015), (61.09, 1.52)),
}


def as_emcee_measures(kernel, dim, steps=10_000, seed=1):
    """The acceptance rate, and τ summed up to the first lag that is five times the sum."""
    done = run(kernel, cloud(16, dim), 500 + steps, seed)
    sums = [2 * mc.autocorrelation(walkers).cumsum() - 1 for walkers in done.draws[0, 500:].T]
    times = [taus[np.argmax(np.arange(len(taus)) >= 5 * taus)] for taus in sums]
    return done.stats["acceptance_rate"][0, 500:].mean(), np.mean(times)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "reach"), [("skewed", 2), ("normal", 2), ("skewed", 1.5)])
def test_the_stretch_move_accepts_and_forgets_as_emcee_does_but_not_at_another_reach(name, reach):
    log_density, dim, *theirs = EMCEE[name]
    ours = as_emcee_measures(Stretch(log_density, reach=reach), dim, steps=5000)
    for found, (mean, sd) in zip(ours, theirs, strict=True):
        assert (abs(found - mean) < 4 * sd * math.sqrt(10_000 / 5000 + 1 / 8)) == (reach == 2)


@pytest.mark.slow
@MOVES
def test_summary_never_understates_the_error_of_repeated_runs_as_flattening_does(move):
    """With 75 errors their root mean square is good to 8%. Short runs make summary cautious."""
    runs = [run(move(bell), walkers, 400, seed) for seed, walkers in enumerate(cloud(25, 8, 3))]
    tables = [mc.summary(done) for done in runs]
    rows = [row for table in tables for row in table.values()]
    true = math.sqrt(np.mean([row.mean**2 for row in rows]))
    assert 0.8 < np.mean([row.mcse for row in rows]) / true < 1.6
    assert np.mean([mc.mcse(done.draws[..., 0].ravel()) for done in runs]) / true < 0.5
    assert all("Walkers are not independent" in table.verdict for table in tables)


def test_whole_differences_carry_walkers_between_far_modes():
    def two_modes(x):
        return np.logaddexp(bell(x - 20), bell(x + 20) + math.log(3))

    walkers = cloud(24, 1) + np.repeat([[20], [-20]], [18, 6], axis=0)
    right = run(DifferentialEvolution(two_modes), walkers, 1500).draws[0, 500:] > 0
    assert right.mean() == pytest.approx(0.25, abs=0.1)


@MOVES
@pytest.mark.parametrize(
    ("log_density", "walkers", "words"),
    [
        (bell, cloud(3, 1), "at least 4 walkers"),
        (bell, cloud(9, 5), "at least 10 walkers"),
        (bell, np.full((6, 2), 0.1), "only 0 of the 2"),
        (bell, cloud(6, 2) * [1, 0] + 0.1, "only 1 of the 2"),
        (bell, cloud(8, 2) @ cloud(2, 3) + 1000, "only 2 of the 3"),
        (bell, cloud(6), r"shaped \(chain, walker, coordinate\)"),
        (
            lambda x: -math.inf if x[0] > 1 else 0.0,
            np.vstack([cloud(7, 2), [2, 0]]),
            "Cannot begin at",
        ),
        (lambda x: np.log(5 - x[0]), cloud(8, 2), "returned nan at"),
        (lambda x: 0.0, cloud(8, 2), "improper"),
        (None, cloud(8, 2), "give a function"),
    ],
)
def test_bad_input_is_refused(move, log_density, walkers, words):
    with pytest.raises(ValueError, match=words):
        run(move(log_density), walkers, 10_000)


def test_a_reach_of_one_is_refused_and_a_tight_ball_far_out_is_not():
    with pytest.raises(ValueError, match="reach=1: give a number above 1"):
        Stretch(bell, reach=1)
    spread = run(Stretch(lambda x: bell(x - 1e6)), 1e6 + 1e-6 * cloud(20, 2), 400).draws[0, 200:]
    assert spread.std() == pytest.approx(1, abs=0.25)
