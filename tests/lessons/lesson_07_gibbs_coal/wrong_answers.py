"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "07-three-questions": [
        ("np.mean(k < 40)", "np.mean(k <= 40)", "off-by-one"),
        ("lam, theta)", "theta, lam)", "`rate_in_1890`, "),
        ("np.exp(-lam).mean()", "...", "fill in `quiet_year`"),
    ],
    "07-rate-for-scale": [
        ("0.7) / (1 + theta.sum())", "0.7, scale=1 + theta.sum())", "a scale is wanted"),
    ],
    "07-off-by-one": [
        ("choice(k,", "choice(len(k),", "moved up by 1"),
        ("1850 + k", "1851 + k", "first year at the new rate"),
    ],
    "07-faulty-batches": [
        ("1 + rng.choice", "rng.choice", "off-by-one"),
        (" + good[:-1] * np.log((1 - p) / (1 - q))", "", "drift away"),
    ],
}
