"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

FIT = 'damage = mc.sample(damage_density, start={"a": 0, "b": 0}, seed=1)\n'
QUANTILES = 'median, tenth = np.quantile(70 - damage["a"] / damage["b"], [0.5, 0.1])'

WRONG = {
    "10-once-or-each": [
        (" - np.log(sigma)) + log_prior", ") - np.log(sigma) + log_prior", "its own 1/σ"),
        (") + log_prior", " + log_prior)", "prior is counted once for each"),
        ("sigma / 5", "sigma * 5", "Move sigma from"),
    ],
    "10-heavy-tails": [
        (" - np.log(sigma))", ")", "1/σ is missing"),
        ("log_likelihood + log_prior", "log_likelihood", "prior is missing"),
        ("np.sum(", "(", "not one number"),
        ("log_likelihood + log_prior", "-np.inf", "should change by"),
    ],
    "10-even-odds": [(FIT + QUANTILES, "median, tenth = -4.8, -8.4", "add the 70 back")],
    "10-pumps-by-use": [("- shape / 5", "- shape / 5 + np.log(shape)", "Jacobian")],
}
