"""Plausible wrong answers: (text of the solution, what replaces it, words of the verdict)."""

WRONG = {
    "03-weather": [
        ("monday @ np.linalg.matrix_power(P, 3)", "P @ P @ P @ monday", "wrong side"),
        ("np.linalg.matrix_power(P, 3)", "P**3", "cubes each entry"),
        ("(P, 3)", "(P, 4)", "Friday"),
        ("(P, 100)", "(P, 5)", "too low"),
        ("monday @ np.linalg.matrix_power(P, 100)", "...", "fill in `long_run`"),
    ],
    "03-laziness": [("0.2", "0.05", "too small"), ("0.2", "0.5", "too large")],
    "03-bounce": [
        ("if y < 0:\n        return x", "if y < 0:\n        y = 1", "candidate is always 1"),
        ("rng.random() < r", "rng.random() > r", "drift away"),
    ],
    "03-friends": [
        ("len(friends[x]) / len(friends[y])", "1", "ratio is missing"),
        ("len(friends[x]) / len(friends[y])", "len(friends[y]) / len(friends[x])", "upside down"),
    ],
    "03-one-way": [
        ("0.15 / np.array", "np.array", "would gain probability"),
        ("0.15 /", "0.3 /", "not a transition matrix"),
        ("0.15 /", "0 /", "not irreducible"),
        ("[1 - leave[0], leave[0], 0]", "[1 - leave[0], 0, leave[0]]", "from 0 to 2"),
        ("matrix = [", "matrix = np.eye(2)\nunused = [", "three rows"),
    ],
}
