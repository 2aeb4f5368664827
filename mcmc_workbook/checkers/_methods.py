"""Hold a valid sampler to the method that its task asks for."""

import copy
from collections.abc import Callable

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array, Point

from ._exploration import moves
from ._runners import StepRunner

METHODS = ("chain", "metropolis", "gibbs")
Allowed = Callable[[Point, Point], object]
# So many that an independence chain which rejects one candidate in 200 shows that it looks at x.
PAIRS = 2000


def objection(paths: Array, kernel: StepRunner, method: str | None, allowed: Allowed | None) -> str:
    """Why a kernel that keeps the target is not what was asked for, or nothing."""
    truth, moved = kernel.truth, moves(paths)
    if method and _ignores_state(paths, kernel):
        return (
            "it draws straight from the target, with no regard to x. That is the best way when "
            "you can do it. Here the task is to write a chain, which also works when you cannot."
        )
    if method == "metropolis" and moved.all():
        return (
            "it never rejects anything. The task is a Metropolis–Hastings step: propose a "
            "candidate, and accept it or stay at x."
        )
    for i in truth.varying if method == "gibbs" else ():
        still = np.mean(np.diff(paths[..., i]) == 0)
        if still > 0.01 and not truth.discrete[i]:
            return (
                f"`{truth.name(i)}` stays as it was in {still:.0%} of the steps. The task is a "
                "Gibbs sweep, which draws every coordinate from its full conditional and rejects "
                "nothing."
            )
    for x, y in zip(paths[:, :-1][moved][:PAIRS], paths[:, 1:][moved][:PAIRS], strict=True):
        if allowed and not allowed(truth.point(x), truth.point(y)):
            return (
                f"it went from {brief(truth.point(x))} to {brief(truth.point(y))} in one step, "
                "which the task's proposal cannot do. Read again how the candidate is made."
            )
    return ""


def _ignores_state(paths: Array, kernel: StepRunner) -> bool:
    """Given the same random numbers, do any two states end up together, or both stay put?"""
    truth = kernel.truth
    if not kernel.repeatable():
        scores = truth.scores(paths)[..., truth.varying]
        scores = (scores - scores.mean(axis=(0, 1))) / scores.std(axis=(0, 1))
        products = np.einsum("cti,ctj->ij", scores[:, :-1], scores[:, 1:])
        return bool(np.abs(products).max() < 4 * np.sqrt(moves(paths).size))
    moved = False
    for seed, (a, b) in enumerate(truth.pilot[: 2 * PAIRS].reshape(PAIRS, 2, -1)):
        to_a, to_b = kernel.once(a, seed), kernel.once(b, seed)
        stayed = (to_a == a).all() and (to_b == b).all()
        if not stayed and (to_a != to_b).any():
            return False
        moved = moved or not stayed
    return moved


def wastes_nothing(draw: Callable[[int], object], rng: np.random.Generator) -> bool:
    """Does a draw cost under two random numbers? Rejection takes one for x and one for u."""
    size = 100
    sources = [rng.bit_generator, np.random.get_bit_generator()]  # type: ignore[attr-defined]
    before = copy.deepcopy(sources)
    draw(size)
    used = 0.0
    for old, new in zip(before, copy.deepcopy(sources), strict=True):
        places = np.flatnonzero(old.random_raw(4 * size) == new.random_raw())
        words = 2 if isinstance(old, np.random.MT19937) else 1
        used += places[0] / words if len(places) else np.inf
    return 0 < used < 1.9 * size
