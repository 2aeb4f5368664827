"""Say what is wrong with the law of a direct draw: first the fact, then any slip that gives it."""

import numpy as np

from .._causes import Cause
from .._truth import Truth
from .laws import QuantileLaw

BECAUSE = "That is just what comes of "


def fault(subject: str, theirs: QuantileLaw, exact: QuantileLaw, i: int, truth: Truth) -> Cause:
    """How two laws differ. `subject` opens the sentence, as "the law of x" would."""
    ours = exact.quantiles
    for shift, way in [(-1, "up"), (1, "down")] if theirs.kind == "discrete" else []:
        if theirs.fits(ours + shift):
            slip = Cause("off-by-one", truth.name(i), way)
            return Cause("out-by-one", subject).then(slip, BECAUSE)
    if theirs.kind != "continuous":
        return _wrong(subject, ["probabilities"])
    if theirs.parameters and exact.parameters and theirs.family == exact.family != "normal":
        return _wrong_parameters(subject, theirs.parameters, exact.parameters)
    for cause, changed in [
        (Cause("reciprocal", subject), 1 / ours[::-1]),
        (Cause("wrong-power", subject, "square root"), np.sqrt(ours)),
        (Cause("wrong-power", subject, "square"), ours**2),
    ]:
        if theirs.fits(changed) and ours[0] > 0 and exact.family != "normal":
            return cause
    if theirs.family and exact.family and theirs.family != exact.family:
        mixed_up = {theirs.family, exact.family} == {"uniform", "normal"}
        family = Cause("wrong-family", subject, theirs.family, exact.family)
        return family.then(Cause("uniform-or-normal") if mixed_up else None)
    return _moved_or_stretched(subject, theirs, exact)


def _wrong(subject: str, parts: list[str]) -> Cause:
    words = " and ".join(part if part[1:] else f"parameter {part}" for part in parts)
    return Cause("wrong-law", subject, words, which=parts)


def _wrong_parameters(subject: str, theirs: dict[str, float], exact: dict[str, float]) -> Cause:
    wrong = [key for key in exact if not np.isclose(theirs[key], exact[key], 0.005)]
    if not wrong:
        return Cause("wrong-range", subject)
    if "rate" in wrong and np.isclose(theirs["rate"] * exact["rate"], 1, 0.005):
        return _wrong(subject, wrong).then(Cause("rate-for-scale"), BECAUSE)
    swapped = np.allclose([*theirs.values()], [*exact.values()][::-1], 0.005)
    return _wrong(subject, wrong).then(Cause("swapped") if swapped else None)


def _moved_or_stretched(subject: str, theirs: QuantileLaw, exact: QuantileLaw) -> Cause:
    (centre, spread), (own_centre, own_spread) = (
        (law.quantiles[3], np.ptp(law.quantiles) / 3) for law in (exact, theirs)
    )
    standard = (exact.quantiles - centre) / spread
    if theirs.parameters and exact.parameters and theirs.family == exact.family:
        (centre, spread), (own_centre, own_spread) = (
            law.values() for law in (exact.parameters, theirs.parameters)
        )
    elif not theirs.fits(own_centre + own_spread * standard):
        return Cause("wrong-form", subject)
    elif exact.quantiles[0] > 0 and theirs.fits(exact.quantiles * own_centre / centre):
        rate = (exact.parameters or {}).get("rate", np.nan)
        inverted = theirs.fits(exact.quantiles * rate ** (2 if exact.family == "gamma" else -2))
        return _wrong(subject, ["scale"]).then(
            Cause("rate-for-scale") if inverted else None, BECAUSE
        )
    parts = {
        "centre": abs(own_centre - centre) > 1.5 * theirs.slack * spread,
        "spread": abs(own_spread / spread - 1) > theirs.slack,
    }
    if not any(parts.values()):
        return Cause("wrong-range" if theirs.family else "wrong-form", subject)
    powers = {"variance-for-sd": 2, "sd-for-variance": 0.5, "precision-for-sd": -2}
    slips = [s for s, power in powers.items() if abs(own_spread / spread**power - 1) < theirs.slack]
    one_slip = parts["spread"] and len(slips) == 1 and exact.family == "normal"
    fact = _wrong(subject, [part for part in parts if parts[part]])
    return fact.then(Cause(slips[0]) if one_slip else None, BECAUSE)


def example(theirs: QuantileLaw, exact: QuantileLaw, i: int, truth: Truth) -> str:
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
