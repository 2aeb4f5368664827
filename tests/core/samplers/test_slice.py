"""The slice sampler: exact at any width, bounded in its work, and clear about bad input."""

import math

import numpy as np
import pytest

import mcmc_core as mc
from mcmc_core import models
from mcmc_core.samplers import Slice, run_kernel
from mcmc_lessons.lesson_14_slice_and_ensembles.panels import normal_slice_cost
from tests.exact import agrees, follows


def bell(x):
    return -x.dot(x) / 2


def run(log_density, start=(1.0,), steps=20, **options):
    return run_kernel(Slice(log_density, **options), starts=[start], steps=steps, seed=1)


@pytest.mark.parametrize(
    ("target", "width", "steps"),
    [
        (models.gamma(0.5), 1, 15_000),  # the control moves the quantiles of a spike least
        (models.beta(2, 5), 1e6, 3000),
        (models.two_modes(5, right_weight=0.3), 4, 3000),
    ],
)
def test_it_follows_an_edge_a_spike_and_a_slice_in_two_pieces(target, width, steps):
    draws = run(lambda x: target.log_density(x.item()), [0.5], steps, width=width).draws.ravel()
    assert follows(draws, target) and not follows(draws * 1.4, target)


def test_a_cut_steps_out_of_the_slice_and_shrinks_back_into_it():
    done = run(bell, [0.3, -2], 100, width=[0.4, 9])
    for sweep, draw in zip(done.records[0], done.draws[0], strict=True):
        first, second = sweep.cuts
        assert [first.tries[-1], second.tries[-1]] == draw.tolist()
        reach = math.sqrt(-2 * first.level - second.start**2)
        left, right = first.brackets[-1]
        assert all(abs(miss) > reach for miss in first.tries[:-1]) and abs(draw[0]) <= reach
        assert np.diff(first.brackets)[:, 0] == pytest.approx(
            0.4 * np.arange(1, 1 + len(first.brackets))
        )
        assert -reach - 0.4 < left and right < reach + 0.4


@pytest.mark.parametrize("width", [0.2, 4, 1000])
def test_its_cost_is_the_exact_one(width):
    log_f, rng = mc.Counted(bell), np.random.default_rng(1)
    kernel, costs = Slice(log_f, width=width, max_widths=10**6), []
    for x in rng.normal(size=(1500, 1)):
        log_f.calls = 0
        kernel.step(kernel.start(x), rng)
        costs.append(log_f.calls)
    assert agrees(costs, normal_slice_cost(width)) and not agrees(
        costs, 1.15 * normal_slice_cost(width)
    )


def test_a_tiny_width_costs_bounded_work_and_heavy_tails_are_not_taken_for_improper():
    log_f = mc.Counted(lambda x: -0.55 * math.log1p(x.dot(x)))
    run(log_f, width=1e-9, max_widths=50)
    assert log_f.calls <= 1 + 20 * (50 + 2)


def test_summary_reads_it():
    table = mc.summary(run_kernel(Slice(bell), starts=[[-3, 3], [3, 0]], steps=1000, seed=1))
    assert table.healthy and abs(table["x[1]"].mean) < 4 * table["x[1]"].mcse


@pytest.mark.parametrize(
    ("log_density", "options", "words"),
    [
        (lambda x: 0.0, {}, "has no end.*improper"),
        (lambda x: -np.logaddexp(0, -x[1]) - x[0] ** 2, {"start": [0, 0]}, "coordinate 2 a proper"),
        (lambda x: -math.inf, {}, "Cannot begin at"),
        (lambda x: np.log(x[0]) - x[0], {}, "returned nan at"),
        (lambda x: -x * x, {"start": [0, 0]}, "not one real number"),
        (lambda x, calls=iter(range(10**6)): -100.0 * next(calls), {}, "same value every time"),  # noqa: B008
        (bell, {"width": 0}, "width=0"),
        (bell, {"width": [1, 2]}, "each of the 1 coordinates"),
        (bell, {"start": [1e20]}, "lost in rounding"),
        (bell, {"max_widths": 0}, "max_widths=0"),
        (3, {}, "give a function"),
    ],
)
def test_bad_input_is_refused(log_density, options, words):
    with pytest.raises(ValueError, match=words):
        run(log_density, **options)
