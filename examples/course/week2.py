"""Week 2: Metropolis

The line above heads the students' notebook. This file holds the solutions: keep it to yourself.
"""

import math

from mcmc_core import models
from mcmc_workbook.checkers import check_number, check_step, define, written_question

LOGISTIC = models.by_quadrature(lambda x: -2 * math.log(math.cosh(x / 2)), -40, 40)


@define(
    "w2-walk",
    "A walk on the logistic",
    "write it",
    task=r"Write one Metropolis step for the target $f(x) = 1 / \cosh^2(x / 2)$.",
    starter="""
    def step(x, rng):
        ...
    """,
    solution="""
    def step(x, rng):
        y = x + 4 * rng.normal()
        return y if rng.random() < (np.cosh(x / 2) / np.cosh(y / 2)) ** 2 else x
    """,
    points=3,
    self_check=True,
)
def walk(step, seed):
    return check_step(step, LOGISTIC, seed, method="metropolis")


@define(
    "w2-chance",
    "The chance of a move",
    "work it out",
    task=r"""A symmetric walk on $f(x) = x^2 e^{-x}$ stands at `x`, and proposes `y`. Run the cell
    to see your own two numbers. What is the chance that it moves, to three decimal places?""",
    numbers=lambda rng: {"x": round(rng.uniform(1, 3), 2), "y": round(rng.uniform(4, 7), 2)},
    starter="chance = ...",
    solution="chance = (y / x) ** 2 * np.exp(x - y)",
    points=2,
)
def move(chance, x, y):
    ratio = y**2 * math.exp(-y) / (x**2 * math.exp(-x))
    mistakes = {"this is f(x) / f(y). The candidate goes on top.": 1 / ratio}
    return check_number(chance, ratio, tolerance=0.001, mistakes=mistakes)


why = written_question(
    "w2-why",
    "Why stay?",
    task="After a rejection the chain records $x$ again. What goes wrong if it records nothing?",
    solution="The draws then follow $f(x)\\,a(x)$, where $a(x)$ is the chance of leaving $x$.",
    points=2,
)
