"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "01-two-raindrops": [
        ("distances.mean()", "np.sqrt(np.mean(distances**2))", "after averaging"),
        ("np.sqrt((gaps**2).sum(axis=1))", "abs(gaps[:, 0])", "one side only"),
        (" / np.sqrt(n)", "", "spread of one distance"),
        (" / np.sqrt(n)", " / n", "divided by n"),
        (".std(ddof=1)", ".var(ddof=1)", "variance is used"),
        ("distances.std(ddof=1) / np.sqrt(n)", "...", "fill in `standard_error`"),
    ],
    "01-weighted-mean": [
        (" - log_weights.max()", "", "moderate size"),
        (" / np.sum(weights)", " / len(weights)", "total weight"),
        ("= log_f - log_q", "= log_q - log_f", "upside down"),
        ("= log_f - log_q", "= log_f", "q is left out"),
    ],
    "01-rare-event": [("4.1", "2", "too small"), ("4.1", "6", "too large")],
    "01-lighthouse": [
        ("np.prod(", "np.sum(", "multiply"),
        ("weights @ theta", "flashes.mean()", "average of the flashes"),
        ("weights @ (theta > 3)", "np.mean(theta > 3)", "prior probability"),
        ("weights @ (theta > 3)", "...", "fill in `beyond_three`"),
    ],
}
