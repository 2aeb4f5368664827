"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "15-zeros": [("zeros >=", "zeros >", "exactly as many"), ("zeros >=", "zeros <=", "at most")],
    "15-left-out": [
        ("np.log(len(log_likelihood)) - total", "total - np.log(len(log_likelihood))", "reciprocal")
    ],
    "15-difference": [
        ("np.var(gains, ddof=1)", "(first.var(ddof=1) + second.var(ddof=1))", "independent"),
        (", ddof=1", "", "divides by n"),
    ],
}
