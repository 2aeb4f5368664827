"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "14-slice": [
        ("f(y) > level", "f(y) > rng.random() * f(x)", "drift away"),
        (
            "left, right = (y, right) if y < x else (left, y)",
            "return x",
            "a miss is not a rejection",
        ),
    ],
    "14-stretch": [("2 * np.log(z)", "3 * np.log(z)", "Hastings")],
    "14-error-bar": [
        ("32 * 5000 / 80", "5000 / 80", "one walker"),
        ("math.sqrt(ess)", "ess", "square root"),
    ],
    "14-bracket": [("x - 3 * rng.random()", "x - 1", "drift away")],
}
