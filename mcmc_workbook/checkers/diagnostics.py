"""Check a student's R-hat, effective sample size or Monte Carlo standard error."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.streams import streams
from mcmc_core._util.types import Array, Seed
from mcmc_core.diagnostics.ess import ess, mcse
from mcmc_core.diagnostics.rhat import rhat

from . import _ess_slips, _ess_sums, _rhat_slips
from ._causes import Diagnosis, confirmed
from ._student import Student
from .answers import compare
from .verdict import Fault, Verdict

# Good estimators of ESS differ from one another, so the chains are long and the tolerance wide.
LONG, ESS_TOLERANCE = 100_000, 0.4
PHIS, OTHER_PHIS, SD = np.array([0.8, 0.5, 0]), np.array([0.7, 0.35, 0]), 3
TWO_SPEEDS_PHI = 0.8  # under as much noise again, so that lag 1 does not foretell the others
SLOW_PHIS = (0.99, 0.985, 0.993, 0.996, 0.998)


def check_diagnostic(
    function: Callable[[Array], float], kind: str = "rhat", seed: Seed = 0
) -> Verdict:
    """Does a function compute a diagnostic?

    Args:
        function: `function(draws)` returns one number.
        kind: "rhat" (the classic √(V/W)) and "split_rhat" get draws shaped (chain, draw), and must
            match the formula. "ess" and "mcse" get one long chain, and any sound estimator passes.
        seed: Fixes the check's random numbers, and so its verdict.
    """
    kind = checks.one_of("kind", kind, ["rhat", "split_rhat", "ess", "mcse"])
    (rng,) = streams(seed, 1)
    if kind in ("ess", "mcse"):
        return _check_ess(function, kind, rng)
    cases = [
        {"draws": _autoregression(rng, 0.5, (4, 100)) + np.arange(4)[:, None]},
        {"draws": 7 + 3 * _autoregression(rng, 0.2, (3, 20))},
        {"draws": _autoregression(rng, 0.9, (2, 60)) + np.linspace(0, 5, 60)},
        {"draws": _autoregression(rng, 0.0, (6, 12)) * np.arange(1, 7)[:, None]},
    ]
    split = kind == "split_rhat"

    def of_rhat(student: Student, theirs: list[Array]) -> Diagnosis:
        draws = [case["draws"] for case in cases]
        return _rhat_slips.in_rhat(student, draws, np.array(theirs), split=split)

    exact = partial(rhat, method="split" if split else "classic")
    return compare(function, exact, cases, 1e-6, of_rhat)


def _check_ess(function: Callable[[Array], float], kind: str, rng: np.random.Generator) -> Verdict:
    def chain(phi: float, mean: float = 5, sd: float = SD) -> Array:
        return mean + sd * _autoregression(rng, phi, (LONG,))

    def two_speeds() -> Array:
        return chain(TWO_SPEEDS_PHI) + chain(0)

    def explain(student: Student, theirs: list[Array]) -> Diagnosis:
        def search(again: int) -> Diagnosis:
            phis, sd = (OTHER_PHIS, 1 / 2) if again else (PHIS, SD)
            chains = np.array([chain(phi, -2, sd) for phi in phis])
            if cause := _ess_sums.crude(student, kind, np.array([*chains, two_speeds()])):
                return Diagnosis(cause)
            return _ess_slips.in_ess(student, kind, phis, chains, sd**2)

        return Diagnosis(cut_off) if cut_off else confirmed(search, _ess_slips.NO_ONE_SLIP)

    noisy = False
    cases, cut_off = [{"draws": draws} for draws in [*map(chain, PHIS), two_speeds()]], None
    # Sound estimators scatter on slow chains, so only a sum that is seen to stop is held to one.
    with suppress(Fault, TypeError, ValueError, IndexError):  # `compare` reports a bad function
        student = Student(function, "draws")
        with student.watched(np.random.default_rng(0)):
            cut_off = _ess_sums.cut_off(student, kind, map(chain, SLOW_PHIS))
            noisy = Diagnosis(_ess_sums.erratic(student, kind, chain(0))).id == "far-lags"
    if noisy:  # so that it cannot pass by luck
        cases += [{"draws": chain(0)} for _ in range(8)]
    if cut_off:
        cases.append({"draws": chain(max(SLOW_PHIS))})
    if kind == "ess":
        return compare(function, partial(ess, method="mean"), cases, ESS_TOLERANCE, explain)
    return compare(function, mcse, cases, ESS_TOLERANCE / 2, explain)


def _autoregression(rng: np.random.Generator, phi: float, shape: tuple[int, ...]) -> Array:
    """x[t] = φ·x[t − 1] + noise, where each pass doubles the lags that have been added."""
    x, lag = np.sqrt(1 - phi**2) * rng.standard_normal(shape), 1
    while lag < shape[-1] and phi**lag > 1e-18:
        x[..., lag:] += phi**lag * x[..., :-lag]
        lag *= 2
    return x
