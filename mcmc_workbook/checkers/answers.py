"""Check a number, a function that computes one, or the setting of a dial."""

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util import checks
from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array

from . import _plots
from ._causes import Cause, Diagnosis, listed
from ._student import Student, numbers
from .verdict import Fault, Verdict, failure, faults_as_verdicts, paragraphs

Cases = Sequence[Mapping[str, Any]]


@faults_as_verdicts
def check_number(
    answer: Any,
    exact: ArrayLike,
    *,
    tolerance: ArrayLike,
    mistakes: Mapping[str, ArrayLike] | None = None,
    name: str | None = None,
) -> Verdict:
    """Is a number or an array close enough to the exact one?

    Args:
        answer: The student's. A row or a column will do for a vector.
        exact: The right answer, which only a pass reveals.
        tolerance: The largest absolute error allowed, for all entries or for each.
        mistakes: Maps the explanation of a bug to the answer that it gives.
        name: The student's variable, for an answer in several parts.
    """
    truth = checks.finite_array("exact", exact)
    allowed = checks.finite_array("tolerance", tolerance)
    if (allowed < 0).any():
        raise ValueError(f"tolerance={brief(tolerance)}: give 0 or more.")
    if name and answer is ...:
        return Verdict(False, f"Now fill in `{name}`.")
    subject = f"`{name}`" if name else "Your answer"
    value = _like(answer, truth, f"{subject} is")
    gaps = np.abs(value - truth) > allowed
    if not gaps.any():
        found = f"{subject} is right: you have" if name else "You have"
        return Verdict(True, f"{found} {_shown(value)}, and the exact answer is {_shown(truth)}.")
    matches = (c for c, wrong in listed(mistakes) if (abs(value - wrong) <= allowed).all())
    where = tuple(np.argwhere(gaps)[0].tolist()) if truth.ndim else ()
    entry = f"Entry {list(where)} of {subject if name else 'your answer'}" if where else subject
    way = "high" if value[where] > truth[where] else "low"
    message = (
        f"{entry}, {_shown(value[where])}, is too {way}. It should be within "
        f"{np.broadcast_to(allowed, truth.shape)[where]:.2g} of the exact value."
    )
    cause = next(matches, None) or _slip_of_notation(value, truth, allowed)
    return failure(message, found=Diagnosis(cause))


def _slip_of_notation(value: Array, truth: Array, allowed: Array) -> Cause | None:
    def rounded(exact: Array) -> bool:  # but not so coarsely that any guess would match
        close = np.abs(value - exact).max() < 0.1 * np.abs(exact).max()
        return close and any(np.allclose(value, exact.round(n), 1e-12, 0) for n in range(8))

    if rounded(truth):
        return Cause("rounding")
    fraction = 0 < np.abs(truth).max() <= 1
    if fraction and ((np.abs(value / 100 - truth) <= allowed).all() or rounded(100 * truth)):
        return Cause("percentage")
    return None


def check_function(
    function: Callable[..., Any],
    exact: Callable[..., Any],
    cases: Cases,
    *,
    tolerance: float = 1e-6,
    mistakes: Mapping[str, Callable[..., Any]] | None = None,
) -> Verdict:
    """Does a function agree with the exact one in every case?

    Args:
        function: The student's, which returns a number or an array.
        exact: The right function.
        cases: Each maps the arguments' names to their values, which are passed in that order.
        tolerance: The largest relative error allowed.
        mistakes: Maps the explanation of a bug to a function that has it.
    """

    def explain(student: Student, theirs: list[Array]) -> Diagnosis:
        for cause, wrong in listed(mistakes):
            if all(_agree(theirs, _results(wrong, cases), tolerance)):
                return Diagnosis(cause)
        ratios = _flat(theirs) / _flat(_results(exact, cases))
        if len(ratios) > 2 and ratios[0] and np.allclose(ratios, ratios[0], tolerance, 0):
            return Diagnosis(seen=f"Every result is {ratios[0]:.4g} times the right one.")
        return Diagnosis()

    return compare(function, exact, cases, tolerance, explain)


@faults_as_verdicts
def compare(
    function: Callable[..., Any],
    exact: Callable[..., Any],
    cases: Cases,
    tolerance: float,
    explain: Callable[[Student, list[Array]], Diagnosis],
) -> Verdict:
    """As `check_function`. `explain` is given the student's function and its wrong results."""
    if not cases:
        raise ValueError("cases is empty: give at least one, such as [{'x': 1.0}].")
    student = Student(function, *cases[0])
    truth = [np.asarray(value, dtype=float) for value in _results(exact, cases)]
    with student.watched(np.random.default_rng(0)):
        theirs = [_like(a, b) for a, b in zip(_results(student, cases), truth, strict=True)]
        right = _agree(theirs, truth, tolerance)
        found = Diagnosis() if all(right) else explain(student, theirs)
    plot = _plots.Illustration(_plots.values, _flat(theirs), _flat(truth))
    if all(right):
        return Verdict(True, f"Your function gives the right answer in {len(cases)} cases.", plot)
    n = right.index(False)
    given = ", ".join(
        f"{name} of shape {np.shape(value)}" if np.size(value) > 8 else f"{name} = {brief(value)}"
        for name, value in cases[n].items()
    )
    message = (
        f"Your function is wrong in {right.count(False)} of {len(cases)} cases. For {given} it "
        f"gives {_shown(theirs[n])}, and should give {_shown(truth[n])}."
    )
    return failure(message, found=found, plot=plot)


def _results(function: Callable[..., Any], cases: Cases) -> list[Any]:
    return [function(*copy.deepcopy(list(case.values()))) for case in cases]


def _agree(theirs: list[Array], ours: list[Any], tolerance: float) -> list[bool]:
    return [
        np.shape(a) == np.shape(b) and np.allclose(a, b, tolerance, 1e-12)
        for a, b in zip(theirs, ours, strict=True)
    ]


def _flat(values: list[Any]) -> Array:
    return np.concatenate([np.ravel(value) for value in values])


@faults_as_verdicts
def check_setting(
    setting: Any,
    score: Callable[[float], float],
    *,
    grid: ArrayLike,
    at_least: float,
    name: str,
    measure: str,
    too_small: str = "",
    too_large: str = "",
) -> Verdict:
    """Does a setting nearly maximise a score? Only a pass shows the whole curve.

    Args:
        setting: The student's number.
        score: An exact, positive function of the setting, called only within the grid's ends.
        grid: The settings among which the best is looked for.
        at_least: The share of the best score that passes.
        name: The setting's name, such as "step size".
        measure: The score's name, such as "ESS per step".
        too_small: Advice for a setting that is too small.
        too_large: Advice for one that is too large.
    """
    checks.between("at_least", at_least, 0, 1)
    points = checks.finite_array("grid", grid)
    value = float(_like(setting, np.zeros(()), f"Your {name} is"))
    if not points.min() <= value <= points.max():
        raise Fault(f"Your {name} is {value:g}: try one from {points.min():g} to {points.max():g}.")
    scores, theirs = np.array([score(point) for point in points.tolist()]), score(value)
    best = max(scores.max(), theirs)
    share = f"{int(100 * theirs / best)}%"
    found = f"With {name} = {value:g} the {measure} is {theirs:.3g}: {share} of the best possible."
    if theirs >= at_least * best:
        plot = _plots.Illustration(_plots.tuning, points, scores, (value, theirs), name, measure)
        return Verdict(True, found, plot)
    small = value < points[scores.argmax()]
    advice = (
        f"Your {name} is too {'small' if small else 'large'}. {too_small if small else too_large}"
    )
    return Verdict(False, paragraphs(f"{found} Aim for {at_least:.0%}.", advice.strip()))


def _like(answer: Any, truth: Array, subject: str = "Your function returned") -> Array:
    wanted = f"an array of shape {truth.shape}" if truth.ndim else "one number"
    value = numbers(answer, wanted, subject)
    if value.squeeze().shape != truth.squeeze().shape:  # a row or a column will do for a vector
        raise Fault(f"{subject} something of shape {value.shape}, not {wanted}.")
    if np.isnan(value).any():
        raise Fault(
            f"{subject} {brief(value)}. A NaN usually comes from 0 / 0, inf − inf, or the log or "
            "square root of a negative number."
        )
    return value.reshape(truth.shape)


def _shown(value: Any) -> str:
    return np.array2string(
        np.asarray(value), separator=", ", threshold=8, formatter={"float_kind": "{:.6g}".format}
    )
