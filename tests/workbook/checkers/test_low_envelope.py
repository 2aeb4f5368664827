"""A rejection sampler whose envelope only clips f fails, and one that just covers f passes."""

import pytest

from tests.lessons.test_exercises import run_cell, shown_solution

pytestmark = pytest.mark.slow
BATCHES = """
import numpy as np
from mcmc_lessons import exercise
def sample(size, rng):
    kept = []
    while len(kept) < size:
        x = {candidates}
        kept += list(x[rng.random(len(x)) * {envelope} < x * np.sin(x) ** 2])
    return kept[:size]
exercise("02-two-humps").check(sample)
"""
FLAT, SLOPED = "rng.uniform(0, 2 * np.pi, 4 * size)", "2 * np.pi * np.sqrt(rng.random(4 * size))"


def two_humps(height):  # the peak is 4.764
    return shown_solution("02-two-humps").replace("c = 2 * np.pi", f"c = {height}")


def half_normal(height):  # the least that covers f is 1.6487
    return shown_solution("02-half-normal").replace("np.exp(0.5)", str(height))


@pytest.mark.parametrize(
    ("low", "tight"),
    [
        (two_humps(4.5), two_humps(4.77)),
        (two_humps(4.7), two_humps(5)),
        (half_normal(1.6), half_normal(1.65)),
        tuple(BATCHES.format(candidates=FLAT, envelope=c) for c in (4.6, 4.8)),
        tuple(BATCHES.format(candidates=SLOPED, envelope=c) for c in ("0.97 * x", "x")),
    ],
    ids=["4.5", "4.7", "half-normal", "in batches", "sloped"],
)
def test_the_envelope_must_cover_the_peak(low, tight):
    failed = run_cell(low)
    assert not failed and failed.cause == "low-envelope"
    assert run_cell(tight)
