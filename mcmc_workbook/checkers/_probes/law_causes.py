"""Say what is wrong with the law of a direct draw: first the fact, then any slip that gives it."""

import numpy as np

from .. import _causes
from .._truth import Truth
from .laws import Law

WRONG = "has the wrong {}."
PRECISION = "a precision given where a standard deviation is wanted. The sd is 1 / √precision."
RECIPROCAL = (
    "is the reciprocal of what it should be. If a precision is gamma, then the variance is inverse "
    "gamma: 1 over a gamma draw."
)
SQUARE = "is the {} of what it should be. Is it a variance, or a standard deviation?"
FAMILY = "is of the wrong family: {}, where it should be {}."
UNIFORM = " `rng.random()` and `rand` are uniform; `rng.normal()` and `randn` are normal."
RANGE = "has the right formula, but the wrong range. Check where it is cut off."
UNKNOWN = "has the wrong form or parameters."


def fault(theirs: Law, exact: Law, i: int, truth: Truth) -> str:
    """The end of a sentence that begins "the law of x", for two laws that differ."""
    ours = exact.quantiles
    if theirs.kind == "binary":
        return WRONG.format("probabilities")
    if theirs.kind == "discrete":
        for shift, way in [(-1, "up"), (1, "down")]:
            if theirs.fits(ours + shift):
                return _with("is out by one.", _causes.OFF_BY_ONE.format(truth.name(i), way))
        return WRONG.format("probabilities")
    if theirs.parameters and exact.parameters and theirs.family == exact.family != "normal":
        return _wrong_parameters(theirs.parameters, exact.parameters)
    changes = {
        RECIPROCAL: 1 / ours[::-1],
        SQUARE.format("square root"): np.sqrt(ours),
        SQUARE.format("square"): ours**2,
    }
    found = [cause for cause, changed in changes.items() if theirs.fits(changed)]
    if found and ours[0] > 0 and exact.family != "normal":
        return found[0]
    if theirs.family and exact.family and theirs.family != exact.family:
        mixed_up = {theirs.family, exact.family} == {"uniform", "normal"}
        return FAMILY.format(theirs.family, exact.family) + UNIFORM * mixed_up
    return _moved_or_stretched(theirs, exact)


def _with(fact: str, slip: str | None) -> str:
    return f"{fact} That is just what comes of {slip}" if slip else fact


def _wrong_parameters(theirs: dict[str, float], exact: dict[str, float]) -> str:
    wrong = [key for key in exact if not np.isclose(theirs[key], exact[key], 0.005)]
    if not wrong:
        return RANGE
    fact = WRONG.format(" and ".join(key if key[1:] else f"parameter {key}" for key in wrong))
    if "rate" in wrong and np.isclose(theirs["rate"] * exact["rate"], 1, 0.005):
        return _with(fact, _causes.RATE_FOR_SCALE)
    swapped = np.allclose([*theirs.values()], [*exact.values()][::-1], 0.005)
    return f"{fact} They are swapped." if swapped else fact


def _moved_or_stretched(theirs: Law, exact: Law) -> str:
    (centre, spread), (own_centre, own_spread) = (
        (law.quantiles[3], np.ptp(law.quantiles) / 3) for law in (exact, theirs)
    )
    standard = (exact.quantiles - centre) / spread
    if theirs.parameters and exact.parameters and theirs.family == exact.family:
        (centre, spread), (own_centre, own_spread) = (
            law.values() for law in (exact.parameters, theirs.parameters)
        )
    elif not theirs.fits(own_centre + own_spread * standard):
        return UNKNOWN
    elif exact.quantiles[0] > 0 and theirs.fits(exact.quantiles * own_centre / centre):
        rate = (exact.parameters or {}).get("rate", np.nan)
        inverted = theirs.fits(exact.quantiles * rate ** (2 if exact.family == "gamma" else -2))
        return _with(WRONG.format("scale"), _causes.RATE_FOR_SCALE if inverted else None)
    parts = {
        "centre": abs(own_centre - centre) > 1.5 * theirs.slack * spread,
        "spread": abs(own_spread / spread - 1) > theirs.slack,
    }
    if not any(parts.values()):
        return RANGE if theirs.family else UNKNOWN
    powers = {_causes.VARIANCE_FOR_SD: 2, _causes.SD_FOR_VARIANCE: 0.5, PRECISION: -2}
    slips = [s for s, power in powers.items() if abs(own_spread / spread**power - 1) < theirs.slack]
    slip = slips[0] if parts["spread"] and len(slips) == 1 and exact.family == "normal" else None
    return _with(WRONG.format(" and ".join(part for part in parts if parts[part])), slip)


def example(theirs: Law, exact: Law, i: int, truth: Truth) -> str:
    name, a, b = truth.name(i), theirs.quantiles, exact.quantiles
    if theirs.kind == "binary":
        high = truth.ordered[i, -1]
        return (
            f"you set `{name}` to {high:g} with probability {a[0]:.3g}, and should with {b[0]:.3g}."
        )
    if theirs.parameters and exact.parameters and theirs.family == exact.family:
        yours, right = (
            " and ".join(f"{key} = {round(value, 6) + 0:.4g}" for key, value in law.items())
            for law in (theirs.parameters, exact.parameters)
        )
        return f"your `{name}` is {theirs.family} with {yours}, and should have {right}."
    n = len(a) // 6
    return (
        f"the middle two thirds of your draws of `{name}` run from {a[n]:.3g} to {a[-1 - n]:.3g}, "
        f"and should run from {b[n]:.3g} to {b[-1 - n]:.3g}."
    )
