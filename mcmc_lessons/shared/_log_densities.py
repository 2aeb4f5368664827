"""Check a log density, which need only be right up to a constant."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array
from mcmc_workbook.checkers._causes import Diagnosis, listed
from mcmc_workbook.checkers._student import Student
from mcmc_workbook.checkers.answers import Cases, _like, _results
from mcmc_workbook.checkers.verdict import Verdict, failure, faults_as_verdicts

LogPosterior = Callable[..., Any]


@faults_as_verdicts
def check_log_density(
    function: LogPosterior, exact: LogPosterior, cases: Cases, mistakes: Mapping[str, LogPosterior]
) -> Verdict:
    """It compares each case with the first, as a sampler compares a candidate with its state."""
    student = Student(function, *cases[0])
    with student.watched(np.random.default_rng(0)), np.errstate(all="ignore"):
        theirs = np.array([_like(value, np.zeros(())) for value in _results(student, cases)])

    def wrong_against(density: LogPosterior) -> Array:
        with np.errstate(all="ignore"):
            ours = np.array(_results(density, cases))
            return ~np.isclose(theirs - theirs[0], ours - ours[0], rtol=1e-6, atol=1e-6)

    if not (wrong := wrong_against(exact)).any():
        return Verdict(
            True, f"Your log density is right, up to a constant, at {len(cases)} points."
        )
    n = int(wrong[1:].argmax()) + 1
    moved = [name for name in cases[0] if np.any(cases[0][name] != cases[n][name])]
    change = ", and ".join(f"{k} from {brief(cases[0][k])} to {brief(cases[n][k])}" for k in moved)
    first, second = _results(exact, [cases[0], cases[n]])
    message = (
        f"Move {change}. Your function changes by {theirs.item(n) - theirs.item(0):.6g}, and "
        f"should change by {second - first:.6g}."
    )
    cause = next((c for c, slip in listed(mistakes) if not wrong_against(slip).any()), None)
    return failure(message, found=Diagnosis(cause))
