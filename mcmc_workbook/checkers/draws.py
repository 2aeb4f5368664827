"""Check an independent sampler, or the finished draws of a chain."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mcmc_core._util import checks, warning
from mcmc_core._util.checks import brief
from mcmc_core._util.streams import streams
from mcmc_core._util.types import Array, ExactLaw, Seed
from mcmc_core.diagnostics.ess import ess

from . import _draw_causes, _evidence, _methods, _plots, _symptoms
from ._causes import Diagnosis, confirmed
from ._features import Feature, Features
from ._probes import direct, rejection
from ._student import Student, count_calls, numbers
from ._truth import Truth, checked_rows
from .verdict import Fault, Verdict, failure, faults_as_verdicts, paragraphs

# Draws in a round, by the function calls that one of them takes.
SIZES = ((30, 20_000), (150, 8000), (600, 3000), (np.inf, 1000))
LEAST_ESS, LIMIT = 200, 4.5
NOT_INDEPENDENT = (
    "The draws are not independent: each one tells you something about the next. Make every draw "
    "afresh, keep them in the order drawn, and record nothing for a rejected candidate."
)
DIRECT = (
    "Your draws follow the target, but they are made directly, with no candidates thrown away. "
    "That is the best way when you can do it. Here the task is to write a rejection sampler."
)
NEARLY = "Your draws come close to the target, but do not quite follow it."
NOTHING_CERTAIN = (
    "No one slip is certain. Your function runs, and returns as many draws as it is asked for. "
    "Plot its candidates by themselves, and then check the line that keeps or transforms them."
)
NO_REPEAT = (
    "No draw repeats the one before. That is as it should be for Gibbs or slice sampling, but a "
    "Metropolis chain must record x again after each rejection, or it samples the wrong law."
)


@faults_as_verdicts
def check_sampler(
    sample: Callable[[int, np.random.Generator], Any],
    target: ExactLaw,
    seed: Seed = 0,
    *,
    mistakes: Mapping[str, ExactLaw] | None = None,
    method: str | None = None,
) -> Verdict:
    """Does a sampler give independent draws from `target`?

    Args:
        sample: `sample(size, rng)` returns `size` draws.
        target: A frozen SciPy distribution, or a target from `mcmc_core.models`.
        seed: Fixes the check's random numbers, and so its verdict.
        mistakes: Maps the explanation of a bug to the wrong target that it leads to.
        method: "rejection" fails a sampler that draws directly, or whose envelope clips f.
    """
    if method is not None:
        checks.one_of("method", method, ["rejection"])
    ours, theirs = streams(seed, 2)
    truth = Truth(target, ours)
    student, features = Student(sample, "size", "rng"), Features(truth)

    def draw(size: int) -> Array:
        rows = checked_rows(student(size, theirs), truth)
        if len(rows) != size:
            advice = " Keep trying candidates until that many are accepted." * (len(rows) < size)
            raise Fault(f"Asked for {size:,} draws, your function returned {len(rows):,}.{advice}")
        return rows

    with student.watched(ours):
        draw(23)  # a first call fills caches, which later ones will not
        calls = count_calls(lambda: draw(101)) / 101
        size = next(size for most, size in SIZES if calls <= most)
        rounds = []

        def fresh_round() -> _evidence.ZScores:
            rounds.append(draw(size))
            return _evidence.from_independent(rounds[-1], features, ours)

        evidence = _evidence.retrial(fresh_round(), fresh_round) or {}
        student.note_global_random()
        rows = rounds[-1]
        suspect = _evidence.worst(evidence)
        if suspect and suspect.kind != "memory":
            law = {feature: z for feature, z in evidence.items() if feature.kind != "memory"}
            found = confirmed(partial(_probe, student, rounds, truth), "")
            return _failure(rows, size, law, truth, mistakes or {}, ours, found)
        problem = outside_support(rows, truth)
        if suspect or (not all(truth.discrete) and _repeats(rows) > _repeats(truth.pilot) + 0.02):
            problem = NOT_INDEPENDENT
        if method and not problem and _methods.wastes_nothing(draw, theirs):
            problem = DIRECT
        if method and not problem:
            one = partial(_one_draw, student, truth)
            if (found := rejection.low_envelope(one, truth, 0)).cause:
                return failure(NEARLY, found=found, plot=_plots.against(rows, truth))
    message = problem or f"Your {size:,} draws follow the target, and look independent."
    return Verdict(not problem, paragraphs(message, student.remarks()), _plots.against(rows, truth))


def _one_draw(student: Student, truth: Truth, rng: np.random.Generator) -> Array:
    return checked_rows(student(1, rng), truth)


def _probe(student: Student, rounds: list[Array], truth: Truth, attempt: int) -> Diagnosis:
    sample = partial(_one_draw, student, truth)
    rows = rounds[attempt % len(rounds)]
    cause = _draw_causes.pile_up(rows, truth) or _draw_causes.off_by_one(rows, truth)
    if cause or truth.log_density(rounds[0][:1]) is None:
        return Diagnosis(cause)
    arguments = sample, rows, truth, 100 * attempt
    for probe in (direct, rejection):
        if any(found := probe.explain(*arguments)):
            return found
    found = _draw_causes.only_cut_short(rows, truth)
    return found if any(found) else Diagnosis(seen=NOTHING_CERTAIN)


@faults_as_verdicts
def check_draws(
    draws: Any,
    target: ExactLaw,
    seed: Seed = 0,
    *,
    mistakes: Mapping[str, ExactLaw] | None = None,
    method: str | None = None,
) -> Verdict:
    """Do these draws follow `target`, to within their own Monte Carlo error?

    This sees less than `check_step`, and needs draws that are worth 200 independent ones.

    Args:
        draws: One chain or several of equal length, with the burn-in removed.
        target: A frozen SciPy distribution, or a target from `mcmc_core.models`.
        seed: Fixes the check's random numbers, and so its verdict.
        mistakes: Maps the explanation of a bug to the wrong target that it leads to.
        method: "chain" fails draws that are independent, and so did not come from a chain.
    """
    if method is not None:
        checks.one_of("method", method, ["chain"])
    (rng,) = streams(seed, 1)
    truth = Truth(target, rng)
    array = numbers(getattr(draws, "draws", draws), "an array of draws", "Your answer is")
    several = array.ndim == len(truth.shape) + 2 and len(array) < array.shape[1]
    chains = np.stack([checked_rows(chain, truth) for chain in (array if several else [array])])
    rows = chains.reshape(-1, truth.dim)
    if chains.shape[1] < 20:
        raise Fault(f"{chains.shape[1]} draws are too few to judge. Run for some thousands.")
    features, evidence, errors, worth = Features(truth), {}, {}, float(len(rows))
    with warning.collect(), np.errstate(all="ignore"):
        if problem := outside_support(rows, truth):
            return Verdict(False, problem, _plots.against(rows, truth))
        exact = features.exact(rng)
        sizes = {f: np.nan_to_num(ess(v.astype(float), "mean")) for f, v in features(chains)}
        # Ranks, since the bounded scores of a chain that is far out do not vary at all.
        worth = min((np.nan_to_num(ess(chains[..., i])) for i in truth.varying), default=worth)
        if worth < LEAST_ESS:
            message = (
                f"Too little to judge: your {len(rows):,} draws are worth about {worth:.0f} "
                f"independent ones, and the check needs {LEAST_ESS}. Remove the burn-in, run for "
                "longer, or tune the proposal if the chain is stuck or slow."
            )
            return Verdict(False, message, _plots.against(rows, truth))
        for feature, values in features(chains):
            mean, variance, size = exact[feature]
            # A rare excursion that is missed makes a feature's own ESS look better than it is.
            count = min(sizes[feature] or worth, 2 * worth)
            error = max(variance, values.var()) / count + variance / size + count**-2
            errors[feature] = float(np.sqrt(error))
            evidence[feature] = float((values.mean() - mean) / errors[feature])
        memory = _is_autocorrelated(chains, truth)
        habit = NO_REPEAT if memory and np.diff(chains, axis=1).any(axis=2).all() else ""
        if max(map(abs, evidence.values()), default=0) > LIMIT:
            verdict = _failure(rows, int(worth), evidence, truth, mistakes or {}, rng, Diagnosis())
            return replace(verdict, message=paragraphs(verdict.message, habit))
    fit = f"Your {len(rows):,} draws, worth about {worth:,.0f} independent ones, fit the target."
    if method and not memory:
        objection = (
            "But they look independent, and the task is to run a chain. Hand in its draws in the "
            "order made, with no thinning."
        )
        return Verdict(False, f"{fit} {objection}", _plots.against(rows, truth))
    message = paragraphs(f"{fit} {_blind_spot(errors)}".strip(), habit)
    return Verdict(True, message, _plots.against(rows, truth))


def _is_autocorrelated(chains: Array, truth: Truth) -> bool:
    """Is some coordinate correlated with its last value?"""
    scores = truth.scores(chains)[..., truth.varying]
    scores -= scores.mean(axis=(0, 1))
    lagged = (scores[:, 1:] * scores[:, :-1]).mean(axis=(0, 1)) / scores.var(axis=(0, 1))
    return bool((np.abs(lagged) > 4 / np.sqrt(chains[..., 0].size)).any())


def _blind_spot(errors: Mapping[Feature, float]) -> str:
    """The features are on a standard normal's scale, where a 1% stretch adds 0.02 to a square."""
    shift, stretch = (
        LIMIT * max((error for feature, error in errors.items() if feature.kind == kind), default=0)
        for kind in ("centre", "spread")
    )
    return (
        f"With this many, the check could have missed a shift of about {shift:.2g} standard "
        f"deviations, or a spread that is out by {100 * stretch / 2:.2g}%."
    ) * bool(errors)


def outside_support(rows: Array, truth: Truth) -> str:
    if (row := truth.impossible(rows)) is None:
        return ""
    return f"Out of bounds: one draw is {brief(row.squeeze())}, which the target cannot produce."


def _repeats(rows: Array) -> float:
    return 1 - len(np.unique(rows, axis=0)) / len(rows)


def _failure(
    rows: Array,
    worth: int,
    evidence: _evidence.ZScores,
    truth: Truth,
    mistakes: Mapping[str, ExactLaw],
    rng: np.random.Generator,
    found: Diagnosis,
) -> Verdict:
    """`found` is what taking the sampler apart found. Finished draws have no sampler."""
    symptom = _symptoms.describe(rows, evidence, truth)
    if cause := _draw_causes.declared(rows, worth, mistakes, truth, rng):
        found = Diagnosis(cause)
    message = f"Your draws do not follow the target. {symptom.text}"
    plot = _plots.against(rows, truth, symptom.coordinates)
    return failure(message, outside_support(rows, truth), found=found, plot=plot)
