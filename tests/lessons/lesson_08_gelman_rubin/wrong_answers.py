"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "08-rhat": [
        ("np.sqrt(pooled / within)", "pooled / within", "square root"),
        ("between = n * ", "between = ", "lacks the n"),
        (".var(ddof=1)", ".var()", "ddof=1"),
        ("np.vstack", "np.hstack", "were not split"),
    ],
    "08-too-good": [
        ("3000, rng)", "3000, np.random.default_rng(2))", "not independent"),
        ("(-10, 10, -5, 5)", "(-10,)", "four or more chains"),
        ("/ 2:", "/ 4:", "do not follow the target"),
    ],
    "08-starts": [
        ("[0, 15, 45, 60]", "[-10, 0, 10, 20]", "same place"),
        ("[0, 15, 45, 60]", "[-1000, 15, 45, 1000]", "still on its way"),
        ("[0, 15, 45, 60]", "[0, 60]", "four"),
    ],
    "08-stop": [
        ("mc.summary(draws).healthy", "mc.rhat(draws, 'classic') < 1.1", "too soon"),
        ("-10 * (mu", "-0.5 * (mu", "one observation"),
        ("draws.var()", "draws.std()", "standard deviation"),
    ],
}
