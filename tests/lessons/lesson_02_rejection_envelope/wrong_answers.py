"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "02-tries": [
        ("(1 / 4) * (3 / 4) ** 3", "1 / 4", "where the peak is"),
        ("c / (1 / 20)", "(1 / 20) / c", "the acceptance rate"),
        ("c / (1 / 20)", "...", "fill in `darts_per_draw`"),
    ],
    "02-two-humps": [
        ("c = 2 * np.pi", "c = 1", "envelope"),
        ("draws.append(x)", "draws.append(x * np.sin(x) ** 2)", "do not follow"),
    ],
    "02-half-normal": [
        ("while len(draws) < size", "for _ in range(size)", "Keep trying candidates"),
        ("c * np.exp(-x) *", "c *", "h is missing"),
    ],
    "02-envelope": [
        ("(0.7, 2, 4.5)", "(1, 4)", "Tighten it"),
        ("(0.7, 2, 4.5)", "(0.7, 2)", "Tighten it"),
        ("min(tangent(a, x) for a in (0.7, 2, 4.5))", "-((x - 2) ** 2) / 18", "in a tail"),
    ],
}
