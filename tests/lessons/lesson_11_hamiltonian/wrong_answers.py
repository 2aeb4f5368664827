"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "11-leapfrog": [
        ("epsilon / 2", "epsilon", "half of one"),
        ("        p = p - epsilon / 2 * x**3\n    return", "    return", "second half kick"),
    ],
    "11-half-the-energy": [(" + (p**2 - p_new**2) / 2", " + 0", "kinetic energy")],
    "11-speed-limit": [
        ("2 * math.sqrt(1 - 0.98)", "2 * (1 - 0.98)", "variance"),
        ("(limit / 2)", "limit", "at the limit"),
    ],
    "11-gamma": [("- 3 * z", "- 2 * z", "Jacobian")],
}
