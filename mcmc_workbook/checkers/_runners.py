"""Run copies of a student's chain, written as one step or as a whole loop."""

import math
from functools import partial
from typing import Any

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array, Point

from ._causes import Cause, Diagnosis
from ._student import Student, count_calls, numbers, seed_globals
from ._truth import Truth, checked_rows
from .verdict import Fault

STEPS = 20
# Copies in a round, by the function calls in a step. A call to a SciPy logpdf makes dozens.
COPIES = ((18, 3200), (40, 1600), (80, 800), (250, 400), (500, 300), (math.inf, 200))
# Beyond this many calls, as when a sweep loops over SciPy's logpmf, each copy takes few steps.
MOST_CALLS, FEW_STEPS = 1000, 4


class Runaway(Fault):
    """The chain left the finite numbers. Its first step may still show why."""


class OutOfWork(Exception):
    """The probes have had all the work that they are allowed."""


class StepRunner:
    parameters: tuple[str, ...] = ("x", "rng")
    first_trial = 0  # where the probes begin, among the target's pilot draws and the seeds
    cost = 0.0  # function calls in a step
    allowance = math.inf  # of function calls, which a probe sets on its own copy of the kernel

    def __init__(self, function: Any, truth: Truth) -> None:
        self.student, self.truth = Student(function, *self.parameters), truth
        # The probes' record of the candidate that each uniform gives from a discrete state.
        self.candidates: dict[tuple[float, ...], dict[float, tuple[float, ...]]] = {}

    def walk(self, starts: Array, steps: int, rng: np.random.Generator) -> Array:
        """Paths shaped (copy, steps + 1, dim), each with its start first."""
        self.allowance -= len(starts) * steps * self.cost
        if self.allowance < 0:
            raise OutOfWork
        paths = np.empty((len(starts), steps + 1, *self.truth.shape))
        for path, start in zip(paths, starts, strict=True):
            path[0] = x = self.truth.point(start)
            self.fill(path, x, rng)
        paths = paths.reshape(len(starts), steps + 1, -1)
        if (largest := np.abs(paths).max()) > 1e100 * self.truth.scale.max():
            raise Runaway(f"Your chain runs away: within {steps} steps it reached {largest:.1e}.")
        return paths

    def fill(self, path: Array, x: Point, rng: np.random.Generator) -> None:
        student, shape = self.student, self.truth.shape
        plain = int if self.truth.whole else float
        for t in range(1, len(path)):
            x = student(x, rng)
            if shape:  # most states need no conversion, which would cost more than the step
                usual = type(x) is np.ndarray and x.shape == shape and x.dtype == plain
                usual = usual and math.isfinite(sum(x.flat))
            else:
                usual = isinstance(x, plain) and -1e300 < x < 1e300
            if not usual:
                x = self.state(x, path[t - 1])
            path[t] = x  # a copy, so a step may change its argument in place

    def state(self, value: Any, before: Array) -> Point:
        shape = self.truth.shape
        if value is None:
            raise Fault(
                f"From x = {brief(before)} your step returned None. Is a `return` missing? Every "
                "branch needs one: after a rejection, return x."
            )
        wanted = f"an array of shape {shape}" if shape else "one number"
        state = numbers(value, f"the next state, which is {wanted}")
        if state.shape != shape and (shape or state.size > 1 or not state.size):
            raise Fault(
                f"Your step returned {brief(value)}, which has shape {state.shape}. Return the "
                f"next state and nothing else: {wanted}, like x."
            )
        if not np.isfinite(state).all():
            raise Runaway(
                f"From x = {brief(before)} your step returned {brief(state)}. A NaN or an infinity "
                "usually comes from the log or square root of a negative number, a division by "
                "zero, or a chain that runs away."
            )
        if self.truth.whole and (state == np.round(state)).all() and np.abs(state).max() < 2**53:
            state = state.astype(int)
        return state if shape else state.item()

    def budget(self, rng: np.random.Generator) -> tuple[int, int]:
        """The copies in a round, and the steps of each."""
        starts = self.truth.pilot[:4]
        for steps in (2, STEPS):
            self.walk(starts, steps, rng)  # first calls fill caches, which later ones will not
            calls = count_calls(partial(self.walk, starts, steps, rng)) / (len(starts) * steps)
            self.cost = calls
            if calls > MOST_CALLS:
                return COPIES[-1][1], FEW_STEPS
        return self._copies(calls), STEPS

    def _copies(self, calls: float) -> int:
        return next(copies for most, copies in COPIES if calls + 2 * self.truth.dim <= most)

    def once(self, row: Array, seed: int) -> Array:
        """One step, with random numbers that `seed` fixes."""
        seed_globals(seed)
        return self.walk(row[None], 1, np.random.default_rng(seed))[0, 1]

    def repeatable(self) -> bool:
        """Do x and the random numbers fix the step, whatever was called before?"""
        starts = list(enumerate(self.truth.pilot[:40]))
        forwards = [self.once(row, seed) for seed, row in starts]
        backwards = [self.once(row, seed) for seed, row in reversed(starts)]
        return np.array_equal(forwards, backwards[::-1])

    def draws_from_rng(self) -> bool:
        rng = np.random.default_rng(0)
        self.walk(self.truth.pilot[:4], 1, rng)
        return rng.bit_generator.state != np.random.default_rng(0).bit_generator.state

    def mutates(self) -> bool:
        x, rng = self.truth.point(self.truth.pilot[0]), np.random.default_rng(0)
        self.fill(np.zeros((2, *self.truth.shape)), x, rng)
        return bool((np.ravel(x) != self.truth.pilot[0]).any())


class LoopRunner(StepRunner):
    parameters = ("start", "steps", "rng")
    idle = 0  # 1 for a loop that counts its start as the first of its draws

    def budget(self, rng: np.random.Generator) -> tuple[int, int]:
        paths = self.walk(self.truth.pilot[:20], STEPS, rng)
        self.idle = int((paths[:, 0] == paths[:, 1]).all())
        self.cost = count_calls(partial(self.once, paths[0, 0], 0))  # as the probes call it
        self.student.watch_global_random()  # That call reseeded it, which is not their doing.
        calls = count_calls(partial(self.walk, paths[:4, 0], STEPS, rng)) / (4 * STEPS)
        return self._copies(calls), STEPS

    def fill(self, path: Array, x: Point, rng: np.random.Generator) -> None:
        steps = len(path) - 1 + self.idle
        rows = self.draws(x, steps, rng)
        if len(rows) not in (steps, steps + 1):
            opening = f"Asked for {steps} steps, your function returned {len(rows)} draws."
            raise Fault(opening).because(self._miscounted(x, steps, len(rows), rng))
        path[1:] = rows[1 - len(path) :].reshape(path[1:].shape)

    def _miscounted(self, x: Point, steps: int, count: int, rng: np.random.Generator) -> Diagnosis:
        starts = map(self.truth.point, self.truth.pilot[:6])
        counts = [len(self.draws(start, 200, rng)) for start in starts]
        # A loop that seldom rejects may lose no draw in these runs, though it just has.
        if len(set(counts)) == 1 and len(self.draws(x, steps, rng)) == count:
            return Diagnosis(
                seen="Return every draw, one for each step: the checker starts your chain inside "
                "the target, so remove no burn-in and do no thinning."
            )
        return Diagnosis(Cause("records-twice" if max(counts) > 201 else "drops-rejections"))

    def draws(self, x: Point, steps: int, rng: np.random.Generator) -> Array:
        result = self.student(x, steps, rng)
        draws = getattr(result, "draws", result)
        try:
            return checked_rows(draws, self.truth)
        except Fault:
            if cause := _nan_at_an_end(numbers(draws, "an array or a list of draws")):
                raise Fault().because(Diagnosis(cause)) from None
            raise


def _nan_at_an_end(draws: Array) -> Cause | None:
    if draws.ndim and len(draws) > 4 and np.isfinite(draws[1:-1]).all():
        for name, row in [("first", draws[0]), ("last", draws[-1])]:
            if np.isnan(row).all():
                return Cause("unfilled-slot", name, "NaN")
    return None
