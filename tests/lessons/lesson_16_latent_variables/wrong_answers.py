"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "16-truncated": [("-2 + bell.ppf(u)", "abs(rng.normal(size=size))", "and not 0")],
    "16-labels": [
        (" + np.log(weight / (1 - weight))", "", "weights are left out"),
        ("+ np.log(weight", "- np.log(weight", "second component"),
    ],
    "16-censored": [
        ("missing.sum()", "18", "failed at 6 years"),
        ("6 + rng.exponential", "rng.exponential", "already lasted"),
    ],
}
