"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "05-beta": [
        ("else x", "else y", "Too wide"),
        ("y = rng.random()", "y = (x + rng.uniform(-0.1, 0.1)) % 1", "not those of the task"),
    ],
    "05-ratio": [
        (" - log_q(", " + log_q(", "Hastings"),
        ("return -x / 4", "return 0", "Hastings"),
    ],
    "05-scale": [
        ("models.linkage().std()", "0.02", "too small"),
        ("models.linkage().std()", "0.1", "too large"),
    ],
    "05-lognormal": [
        ("log_f - log_q", "log_f", "Hastings"),
        ("1 / 0.8", "0.8", "used as a scale"),
        ("= None", "= (1, 0.001)", "over a million at x = 90,0"),
        ("= None", "= ...", "Now set `safe_gamma`"),
    ],
}
