"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "09-uniform-walk": [
        ("np.linalg.inv(", "np.array(", "Too wide"),
        ("-0.5 * (x", "-(x", "factor of 1/2"),
        (", size=2)", ")", "does not explore"),
        ("[0.75, 1]", "[0.375, 0.5]", "too small"),
    ],
    "09-normal-walk": [("np.sqrt(", "np.array(", "too small")],
    "09-three-dimensions": [
        ("x + 3 *", "x + 9 *", "too large"),
        ("20_000", "1500", "Too little to judge"),
    ],
    "09-langevin": [
        ("+ log_q(x, y)", "+ log_q(y, x)", "narrow"),
        ("+ log_q(x, y) - log_q(y, x)", "- log_q(x, y) + log_q(y, x)", "narrow"),
        ("+ log_q(x, y)", "+ log_q(y, x)", "Hastings ratio is missing"),
        ("+ log_q(x, y) - log_q(y, x)", "- log_q(x, y) + log_q(y, x)", "upside down"),
        ("return y if np.log(rng.random()) < log_ratio else x", "return y", "wide"),
    ],
    "09-shape": [
        ("range(5)", "range(1)", "shape is wrong"),
        ("np.cov(pilot.draws.T)", "np.diag(pilot.draws.var(axis=0))", "shape is wrong"),
        ("2.38**2 / 2 *", "0.3 *", "too short"),
        ("2.38**2 / 2 *", "20 *", "too long"),
    ],
}
