"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "13-swap": [
        ("(log_f_hot - log_f_cold)", "(log_f_cold - log_f_hot)", "sign is reversed"),
        ("(1 / T_cold - 1 / T_hot)", "(T_hot - T_cold)", "gap in 1/T"),
        ("min(log_ratio, 0)", "log_ratio", "at most 1"),
    ],
    "13-lost-mode": [
        ("(0.9 / 0.5**d) ** (1 / 4) * 0.5**d", "0.9 ** (1 / 4)", "leaves out the widths"),
        (" * 0.5**d,", ",", "heights of the peaks"),
    ],
    "13-luggage": [
        ("beta * log_f[::-1]", "heated", "stay behind"),
        ("beta * log_f[::-1]", "log_f[::-1]", "not heated"),
    ],
    "13-evidence": [
        ("np.diff(betas)", "betas[1:]", "its rise"),
        ("np.mean", "np.sum", "averaged"),
        ("log_weights.max()", "0", "inf"),
    ],
}
