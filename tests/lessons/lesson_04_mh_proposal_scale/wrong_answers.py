"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "04-von-mises": [
        ("np.log(rng.random())", "rng.random()", "plain uniform"),
        ("rng.uniform(-1, 1)", "rng.uniform(-0.5, 0.5)", "steps are too small"),
        ("rng.uniform(-1, 1)", "rng.uniform(0, 1)", "Shifted up"),
        ("rng.uniform(-1, 1)", "rng.uniform(0, 1)", "Every move of `x` is up"),
        ("rng.uniform(-1, 1)", "rng.uniform(-1, 0)", "Every move of `x` is down"),
        ("np.cos(draws).mean()", "np.cos(np.mean(draws))", "cos(E X)"),
        (" if -np.pi < x < np.pi else -np.inf", "", "Out of bounds"),
        ("np.cos(draws).mean()", "...", "fill in `mean_cosine`"),
    ],
    "04-two-bugs": [
        ("np.log(rng.random())", "rng.random()", "plain uniform"),
        ("draws.append(x)", "    draws.append(x)", "not recorded as repeats"),
    ],
    "04-step-size": [
        ("3.6 * pilot.draws.std()", "pilot.draws.std()", "too small"),
        ("3.6 * pilot.draws.std()", "8000", "too large"),
    ],
    "04-burn-in": [("250", "100", "too small"), ("250", "1000", "too large")],
    "04-gamma": [
        (" + log_hastings", "", "Jacobian term is missing."),
        (" + log_hastings", " - log_hastings", "Jacobian term is upside down"),
        ("- 2 * x", "- x / 2", "used as a scale"),
        ("1.4 *", "0.1 *", "too slow"),
    ],
}
