"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "06-cholesky": [
        ("factor.T", "factor", "wrong way round"),
        ("factor.T", "covariance", "multiplied by the covariance"),
    ],
    "06-old-values": [("3 + count", "3 + state[0]", "old values")],
    "06-three-exponentials": [
        ("np.prod(draws, axis=1).mean()", "np.mean(draws, axis=0).prod()", "product of the means"),
    ],
    "06-within-gibbs": [
        (" - np.log(1 + mu**2)", "", "Cauchy prior is missing"),
        ("rng.gamma(4.5) / rate(mu)", "rng.gamma(3.5) / rate(mu)", "drift away"),
        ("rng.gamma(4.5) / rate(mu)", "rng.gamma(4.5, rate(mu))", "drift away"),
        ("/ rate(mu)", "/ rate(candidate)", "drift away"),
        ("/ rate(mu)", "/ rate(state[0])", "drift away"),
        ("    tau = rng.gamma", "        tau = rng.gamma", "drift away"),
        ("rng.uniform(-2, 2)", "2 * rng.normal()", "cannot do"),
    ],
    "06-dirichlet": [
        (", 2)", " - 1, 1)", "exponent plus 1"),
        ("(1 - x - z)", "(1 - state[0] - z)", "drift away"),
    ],
    "06-truncated-exponentials": [
        ("draw_given(x, rng)", "draw_given(state[0], rng)", "old values"),
        ("chains.mean(), np.mean(d**2)", "chains.mean(), d.std()", "in place of the variance"),
        ("(chains, d**2, d**3)", "(chains, chains, chains)", "Entry [1] of `rhats`"),
    ],
}
