"""Put the evidence against a sample into plain words."""

from typing import NamedTuple

import numpy as np

from mcmc_core._util.types import Array

from ._evidence import CONFIRM, ZScores
from ._features import Feature
from ._truth import Truth


class Symptom(NamedTuple):
    text: str
    coordinates: tuple[int, ...]
    marked: bool = False  # a shift, a stretch or a lost correlation, and not just a wrong shape


def describe(rows: Array, evidence: ZScores, truth: Truth) -> Symptom:
    ranked = sorted(evidence, key=lambda feature: -abs(evidence[feature]))
    clear = [ranked[0]] + [feature for feature in ranked if abs(evidence[feature]) > CONFIRM + 0.5]
    single = next((feature for feature in clear if len(feature.coordinates) == 1), None)
    pair = next((feature for feature in clear if len(feature.coordinates) == 2), None)
    marginal = _marginal(rows, single.coordinates[0], evidence, truth) if single else None
    joint = _joint(rows, pair.coordinates, truth) if pair else None
    if marginal and joint and joint.marked:
        text = f"{joint.text} {marginal.text}" if marginal.marked else joint.text
        return Symptom(text, joint.coordinates)
    symptom = marginal or joint
    assert symptom
    return symptom


def _marginal(rows: Array, i: int, evidence: ZScores, truth: Truth) -> Symptom:
    theirs, exact = rows[:, i], truth.pilot[:, i]
    heavy = not truth.discrete[i] and exact.std() > 2 * _middle_half(exact)
    centre, centre_name = (np.median, "median") if heavy else (np.mean, "mean")
    spread, spread_name = (_middle_half, "interquartile range") if heavy else (np.std, "sd")
    law = truth.marginals[i]
    if heavy or law is None or not np.isfinite(law.std()):
        middle, width, should = float(centre(exact)), float(spread(exact)), "should be about"
    else:
        middle, width, should = float(law.mean()), float(law.std()), "should be"
    of = f" of `{truth.name(i)}`" if truth.shape else ""
    shift, stretch = (centre(theirs) - middle) / width, spread(theirs) / width - 1
    z_shift, z_stretch = evidence[Feature("centre", (i,))], evidence[Feature("spread", (i,))]
    shifted = abs(z_shift) > CONFIRM and shift * z_shift > 0 and abs(shift) > abs(stretch) / 5
    stretched = abs(z_stretch) > CONFIRM and stretch * z_stretch > 0 and abs(stretch) > 0.01
    found = {}
    if shifted:
        digits = -int(np.floor(np.log10(width * min(0.1, abs(shift) / 2))))  # enough to differ
        found["shifted"] = (
            f"Shifted {'up' if shift > 0 else 'down'}: the {centre_name}{of} is "
            f"{round(centre(theirs), digits) + 0:g}, and {should} {round(middle, digits) + 0:g}."
        )
    if abs(stretch) > 0.15 if shifted else stretched:
        kind = "wide" if stretch > 0 else "narrow"
        found[kind] = (
            f"Too {kind}: the {spread_name}{of} is {spread(theirs):.3g}, and {should} {width:.3g}."
        )
    wrong_shape = f"Wrong shape: some values{of} come up too often and others too rarely."
    return Symptom(" ".join(found.values()) or wrong_shape, (i,), bool(found))


def _middle_half(values: Array) -> float:
    return float(np.ptp(np.quantile(values, [0.25, 0.75])))


def _joint(rows: Array, pair: tuple[int, ...], truth: Truth) -> Symptom:
    theirs, exact = (np.corrcoef(sample[:, pair].T)[0, 1] for sample in (rows, truth.pilot))
    names = " and ".join(f"`{truth.name(i)}`" for i in pair)
    shown = [f"{round(value, 2) + 0:.2f}" for value in (theirs, exact)]
    figures = f"between {names} it is {shown[0]}, and should be about {shown[1]}."
    if abs(exact) > 0.1 and abs(theirs) < 0.6 * abs(exact):
        return Symptom(f"Correlation lost: {figures}", pair, marked=True)
    if abs(theirs - exact) > 0.04:
        return Symptom(f"Wrong correlation: {figures}", pair)
    text = "Wrong joint shape: each coordinate looks right alone, but they do not fit together."
    return Symptom(text, pair)
