"""Check a Markov chain by starting many copies of it from exact draws.

If the kernel keeps the target, every later state is an exact draw too, however slowly it mixes.
The copies are independent, so the test needs no burn-in and no estimate of autocorrelation.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.checks import brief
from mcmc_core._util.streams import streams
from mcmc_core._util.types import Array, ExactLaw, Point, Seed

from . import _draw_causes, _evidence, _exploration, _kernel_causes, _methods, _plots, _suspects
from ._causes import Cause, Diagnosis, likely
from ._features import Features
from ._probes import loops
from ._runners import STEPS, LoopRunner, StepRunner
from ._symptoms import describe
from ._truth import Truth
from .draws import check_draws, outside_support
from .verdict import Verdict, failure, faults_as_verdicts, paragraphs

Range = tuple[float, float]
DRIFTS = "Copies of your chain that start from exact draws drift away from the target."
NOT_EXPLORED = "Your chain does not explore the target."
MUST_MOVE = (
    "Look for the branch that returns x. In a slice step a miss is not a rejection: shrink the "
    "bracket and draw again, until a point lies above the level."
)


@faults_as_verdicts
def check_step(
    step: Callable[[Point, np.random.Generator], Point],
    target: ExactLaw,
    seed: Seed = 0,
    *,
    acceptance: Range | None = None,
    max_correlation: float | None = None,
    mistakes: Mapping[str, ExactLaw] | None = None,
    method: str | None = None,
    allowed: _methods.Allowed | None = None,
) -> Verdict:
    """Does a Markov chain's step keep `target` and explore it?

    Copies of the chain start from exact draws, and must go on following the target. Any valid
    kernel passes, however slow, unless one of the options asks for more.

    Args:
        step: `step(x, rng)` returns the next state.
        target: A frozen SciPy distribution, or a target from `mcmc_core.models`.
        seed: Fixes the check's random numbers, and so its verdict.
        acceptance: The lowest and highest share of steps that may move.
        max_correlation: The highest correlation allowed between states 20 steps apart.
        mistakes: Maps the explanation of a bug to the wrong target that it leads to.
        method: "chain" fails exact draws. "metropolis" must also reject, and "gibbs" must not.
        allowed: `allowed(x, y)` says whether one step may lead from x to y.
    """
    demands = acceptance, max_correlation, method, allowed
    return _check(StepRunner, step, target, seed, mistakes or {}, *demands)


@faults_as_verdicts
def check_chain(
    run: Any,
    target: ExactLaw,
    seed: Seed = 0,
    *,
    acceptance: Range | None = None,
    max_correlation: float | None = None,
    mistakes: Mapping[str, ExactLaw] | None = None,
    method: str | None = None,
    allowed: _methods.Allowed | None = None,
) -> Verdict:
    """Does a whole loop keep `target` and explore it?

    `run(start, steps, rng)` returns a draw for each step, and the other arguments are those of
    `check_step`. Finished draws in place of the function go to `check_draws`.
    """
    demands = acceptance, max_correlation, method, allowed
    if not callable(run) and all(demand is None for demand in demands):
        return check_draws(run, target, seed, mistakes=mistakes)
    return _check(LoopRunner, run, target, seed, mistakes or {}, *demands)


def _check(
    kind: type[StepRunner],
    function: Any,
    target: ExactLaw,
    seed: Seed,
    mistakes: Mapping[str, ExactLaw],
    acceptance: Range | None,
    max_correlation: float | None,
    method: str | None,
    allowed: _methods.Allowed | None,
) -> Verdict:
    if method is not None:
        checks.one_of("method", method, _methods.METHODS)
    if allowed is not None and not callable(allowed):
        raise ValueError(f"allowed={brief(allowed)}: give a function of (x, y).")
    if acceptance is not None and checks.finite_array("acceptance", acceptance).shape != (2,):
        raise ValueError(f"acceptance={brief(acceptance)}: give a pair, (lowest, highest).")
    if max_correlation is not None:
        checks.between("max_correlation", max_correlation, 0, 1)
    ours, theirs = streams(seed, 2)
    truth = Truth(target, ours)
    kernel = kind(function, truth)
    with kernel.student.watched(ours), _kernel_causes.explaining_runaways(kernel, theirs):
        copies, steps = kernel.budget(theirs)
        size = copies, STEPS if max_correlation else steps
        paths, verdict = _test(kernel, size, mistakes, acceptance, ours, theirs)
        if verdict is None and (objection := _methods.objection(paths, kernel, method, allowed)):
            message = f"Your step keeps the target, but {objection}"
            verdict = Verdict(False, message, _plots.traces(paths, truth))
        if verdict is None:
            verdict = _efficiency(paths, truth, acceptance, max_correlation)
        remarks = kernel.student.remarks()
    return replace(verdict, message=paragraphs(verdict.message, remarks))


def _test(
    kernel: StepRunner,
    size: tuple[int, int],
    mistakes: Mapping[str, ExactLaw],
    acceptance: Range | None,
    ours: np.random.Generator,
    rng: np.random.Generator,
) -> tuple[Array, Verdict | None]:
    truth, (copies, steps) = kernel.truth, size
    features, rounds = Features(truth), []

    def fresh_round() -> _evidence.ZScores:
        rounds.append(kernel.walk(truth.draw(copies, ours), steps, rng))
        return _evidence.from_paths(rounds[-1], features, ours)

    evidence = _evidence.retrial(fresh_round(), fresh_round)
    kernel.student.note_global_random()
    evidence = evidence or _suspects.retried(kernel, size, features, ours, rng)
    paths = np.concatenate(rounds)
    outside = outside_support(paths[:, 1:].reshape(-1, truth.dim), truth)
    if isinstance(kernel, LoopRunner) and (flaw := loops.flaw(paths, kernel)):
        message = f"{NOT_EXPLORED} {likely(flaw)}"
        return paths, Verdict(False, message, _plots.traces(paths, truth), cause=flaw.id)
    if isinstance(kernel, LoopRunner) and loops.drops_rejections(kernel):
        found = Diagnosis(Cause("drops-rare-rejections"))
        return paths, failure("Your loop can lose draws.", found=found)
    if evidence and kernel.draws_from_rng() and not kernel.repeatable():
        return paths, Verdict(False, _kernel_causes.REMEMBERS, cause="remembers")
    if evidence:
        late = paths[:, steps // 2 :: 2].reshape(-1, truth.dim)
        symptom = describe(late, evidence, truth)
        must_move = acceptance is not None and acceptance[0] == 1
        if cause := _draw_causes.declared(paths[:, -1], len(paths), mistakes, truth, ours):
            found = Diagnosis(cause)
        elif must_move and not _exploration.moves(paths).all():
            found = Diagnosis(seen=f"It also stays put. {MUST_MOVE}")
        else:
            found = _kernel_causes.explain(paths, kernel)
        plot = _plots.against(late, truth, symptom.coordinates)
        return paths, failure(f"{DRIFTS} {symptom.text}", outside, found=found, plot=plot)
    if outside:
        found = Diagnosis(Cause("accepts-outside"))
        return paths, failure(outside, found=found, plot=_plots.traces(paths, truth))
    if suspected := _exploration.find_trap(rounds[0], truth):
        if len(rounds) == 1:
            rounds.append(kernel.walk(truth.draw(copies, ours), steps, rng))
        if (trap := _exploration.find_trap(rounds[1], truth)) and trap.kind == suspected.kind:
            plot = _plots.traces(paths, truth, trap.coordinate)
            return paths, Verdict(False, f"{NOT_EXPLORED} {trap.message}", plot, cause=trap.kind)
    return paths, None


def _efficiency(
    paths: Array, truth: Truth, acceptance: Range | None, max_correlation: float | None
) -> Verdict:
    """The verdict on a valid kernel, which fails only what the exercise asks for besides."""
    moved = _exploration.moves(paths)
    rates, (copies, steps) = moved.mean(axis=1), moved.shape
    memory, i = _exploration.memory(paths, truth)
    valid = f"Your chain keeps the target, and moves on {rates.mean():.1%} of its steps."
    slack = 4 * rates.std() / np.sqrt(copies)
    if acceptance and not acceptance[0] - slack <= rates.mean() <= acceptance[1] + slack:
        low, high = (f"{limit:.1%}" for limit in acceptance)
        wanted = low if low == high else f"{low} to {high}"
        size = "small" if rates.mean() > acceptance[1] else "large"
        advice = f"Check the proposal: in a random walk, it means that the steps are too {size}."
        advice = MUST_MOVE if acceptance[0] == 1 else advice
        message = f"{valid} But this exercise calls for {wanted}. {advice}"
        return Verdict(False, message, _plots.traces(paths, truth, i))
    slow = f"`{truth.name(i)}` still has correlation {memory:.2f} with its value {steps} steps ago"
    if max_correlation and memory > max_correlation + 3.5 * (1 - memory**2) / np.sqrt(copies):
        message = f"{valid} But it is too slow: {slow}, and the aim is {max_correlation:g} or less."
        return Verdict(False, message, _plots.traces(paths, truth, i))
    notes = [
        f"{valid} That is from {copies:,} copies, each run for {steps} steps from an exact draw."
    ]
    if memory > 0.6:
        notes.append(
            f"It mixes slowly, though: {slow}. One chain would need a long run, and might never "
            "cross a region of low density."
        )
    if 0.02 < (idle := np.mean(rates == 0)) < 1 and idle > 3 * (1 - rates.mean()) ** steps + 0.02:
        notes.append(f"It sticks in places: {idle:.0%} of the copies never moved at all.")
    return Verdict(True, paragraphs(*notes), _plots.against(paths[:, -1].copy(), truth))
