"""How far a student's draws are from the target, in standard errors."""

from collections.abc import Callable

import numpy as np

from mcmc_core._util.types import Array

from ._features import Feature, Features

# The worst feature of a first round is a suspect if it passes SUSPECT. It convicts only if it
# passes CONFIRM, the same way, in fresh rounds: one test, however many features were tried.
SUSPECT, CONFIRM = 2.3, 3.3
ACQUIT = (1.5, 2.2, CONFIRM)  # after one, two and three fresh rounds

ZScores = dict[Feature, float]


def worst(evidence: ZScores) -> Feature | None:
    suspect = max(evidence, key=lambda feature: abs(evidence[feature]), default=None)
    return suspect if suspect and abs(evidence[suspect]) > SUSPECT else None


def retrial(first: ZScores, fresh_round: Callable[[], ZScores]) -> ZScores | None:
    """The pooled evidence of fresh rounds if it convicts the first round's suspect, else None."""
    if (suspect := worst(first)) is None:
        return None
    rounds = []
    for acquit in ACQUIT:
        rounds.append(fresh_round())
        pooled = {key: sum(one[key] for one in rounds) / len(rounds) ** 0.5 for key in first}
        against = np.sign(first[suspect]) * pooled[suspect]
        if not acquit <= against <= CONFIRM:
            break
    return pooled if against > CONFIRM else None


def from_paths(paths: Array, features: Features, rng: np.random.Generator) -> ZScores:
    """For independent paths, shaped (copy, time, dim), that each began at an exact draw.

    Under a valid kernel every state is an exact draw too. A path's average is corrected by its
    start (a control variate), so a slow kernel is judged by its drift and not by its start's luck.
    """
    exact, copies, evidence = features.exact(rng), len(paths), {}
    for feature, values in features(paths):
        mean, variance, size = exact[feature]
        before, after = values[:, 0] - mean, values[:, 1:].mean(axis=1) - mean
        memory = np.cov(before, after)[0, 1] / before.var(ddof=1) if np.ptp(before) else 0.0
        gaps = after - memory * before
        # The last term keeps the error honest when a rare event happens not to be seen.
        error = gaps.var() / copies + (1 - memory) ** 2 * (variance / size + copies**-2)
        evidence[feature] = float(gaps.mean() / np.sqrt(error + 1e-20))
    return evidence


def from_independent(rows: Array, features: Features, rng: np.random.Generator) -> ZScores:
    """For draws that should be independent, which is tested too."""
    exact, count, evidence = features.exact(rng), len(rows), {}
    for feature, values in features(rows):
        mean, variance, size = exact[feature]
        error = variance * (1 / count + 1 / size) + count**-2
        evidence[feature] = float((values.mean() - mean) / np.sqrt(error))
        if feature.kind in ("centre", "spread"):
            centred = values - values.mean()
            products = centred[1:] * centred[:-1]
            memory = products.sum() / np.sqrt(count * centred.var() ** 2 + 1e-20)
            evidence[Feature("memory", feature.coordinates, feature.kind == "spread")] = memory
    return evidence
