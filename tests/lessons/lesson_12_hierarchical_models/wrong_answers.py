"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "12-ninth-school": [
        ("6**2 / (6**2 + 12**2)", "6 / (6 + 12)", "come from variances"),
        ("** -0.5", "** -1", "that is the variance"),
    ],
    "12-non-centre": [
        ("-(eta**2) / 2)", "-(eta**2) / 2 - np.log(tau))", "still pays"),
        (" + between", "", "no prior"),
    ],
    "12-gibbs": [("np.sqrt(variance))", "variance)", "variance")],
}
