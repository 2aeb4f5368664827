"""Lesson 03: finite chains, their stationary laws, and detailed balance."""

import math
from typing import Any

import numpy as np

from mcmc_core._util import laws
from mcmc_core._util.types import Seed
from mcmc_core.finite.markov import MarkovChain
from mcmc_workbook.checkers import Verdict, check_number, check_setting, check_step

from ..catalogue import define
from .integers import by_weights

WEATHER = MarkovChain([[0.7, 0.2, 0.1], [0.4, 0.3, 0.3], [0.0, 0.5, 0.5]])
FRIENDS = [[1, 2, 3, 4, 5], [0, 2], [0, 1, 3], [0, 2], [0], [0]]
FRIEND_COUNTS = [len(friends) for friends in FRIENDS]
ONE_WAY_TARGET = np.array([0.2, 0.3, 0.5])


@define(
    "03-weather",
    "Three days ahead",
    "work it out",
    starter="""
    thursday = ...
    long_run = ...
    """,
    hints=[
        "Write the transition matrix with a row for today and a column for tomorrow.",
        "Monday's distribution is `[0, 0, 1]`, and each day takes `p` to `p @ P`.",
        """Thursday is three steps on. For the long run, keep stepping until nothing changes:
        `np.linalg.matrix_power(P, 100)` takes 100 steps at once.""",
    ],
    solution="""
    P = np.array([[0.7, 0.2, 0.1], [0.4, 0.3, 0.3], [0.0, 0.5, 0.5]])
    monday = np.array([0, 0, 1])

    thursday = monday @ np.linalg.matrix_power(P, 3)
    long_run = monday @ np.linalg.matrix_power(P, 100)
    """,
    reasoning=r"""
    A distribution is a row, so it goes on the left of $P$. On the right, `P @ p` raises no error
    but answers another question: the chance of rain tomorrow, for each kind of today.

    Every row of $P^{100}$ is the same, so Monday no longer matters. That row is the stationary
    distribution: check that `long_run @ P` gives it back.
    """,
)
def weather(thursday: Any, long_run: Any) -> Verdict:
    days = WEATHER.distributions(start=2, steps=4)
    slips = {
        "this is Wednesday. Thursday is three steps from Monday.": days[2],
        "this is Friday. Thursday is three steps from Monday.": days[4],
        "the distribution is on the wrong side. Use `p @ P`, with a row of P for today.": (
            np.linalg.matrix_power(WEATHER.matrix, 3)[:, 2]
        ),
        "`P**3` cubes each entry. Use `P @ P @ P`.": WEATHER.matrix[2] ** 3,
    }
    first = check_number(thursday, days[3], tolerance=0.002, mistakes=slips, name="thursday")
    return first.then(
        check_number(long_run, WEATHER.stationary(), tolerance=0.002, name="long_run")
    )


def _spectral_gap(stay: float) -> float:
    around = (np.roll(np.eye(6), 1, axis=1) + np.roll(np.eye(6), -1, axis=1)) / 2
    return max(0.0, 1 - abs(MarkovChain(stay * np.eye(6) + (1 - stay) * around).second_eigenvalue))


@define(
    "03-laziness",
    "How lazy should you be?",
    "tune it",
    starter="""
    stay = 0

    around = (np.roll(np.eye(6), 1, axis=1) + np.roll(np.eye(6), -1, axis=1)) / 2
    matrix = stay * np.eye(6) + (1 - stay) * around
    print("eigenvalues:", np.linalg.eigvalsh(matrix).round(3))
    """,
    hints=[
        "With `stay = 0`, which states can the chain be in after an even number of steps?",
        "Raise `stay` a little at a time. One eigenvalue leaves −1, while another nears +1.",
        r"""Staying with probability $s$ turns each eigenvalue $\lambda$ into $s + (1 - s)\lambda$.
        Make the two that matter equal in size.""",
    ],
    solution="""
    stay = 0.2
    """,
    reasoning=r"""
    With no staying, the eigenvalues after the 1 run from $1/2$ down to $-1$. The $-1$ is the
    alternation of odd and even states, and the $1/2$ is the slow spread round the ring. Staying
    with probability $s$ moves them to $(1 + s)/2$ and $2s - 1$. They are equal in size at
    $s = 0.2$, where $|\lambda_2| = 0.6$.

    A little laziness cures a period, and more only slows the chain. Rejections give most
    Metropolis–Hastings chains their laziness for nothing.
    """,
)
def laziness(stay: Any) -> Verdict:
    return check_setting(
        stay,
        _spectral_gap,
        grid=np.linspace(0, 1, 51),
        at_least=0.9,
        name="probability of staying",
        measure="spectral gap",
        too_small="The chain still alternates between the odd and the even states.",
        too_large="The period is cured, but the chain now wastes steps standing still.",
    )


@define(
    "03-bounce",
    "A bounce at zero",
    "find the bug",
    starter="""
    def step(x, rng):
        y = abs(x + (1 if rng.random() < 0.5 else -1))
        r = 1.5 ** (y - x) * math.factorial(x) / math.factorial(y)
        return y if rng.random() < r else x
    """,
    hints=[
        "What is the chance of proposing 1 from 0? And of proposing 0 from 1?",
        """The proposal is not symmetric at the edge, so twice as much flows out of 0 as should.
        Either make it symmetric, or put the Hastings ratio in.""",
        "Remove `abs`. The candidate −1 has f = 0, so return `x` when you meet it.",
    ],
    solution="""
    def step(x, rng):
        y = x + (1 if rng.random() < 0.5 else -1)
        if y < 0:
            return x
        r = 1.5 ** (y - x) * math.factorial(x) / math.factorial(y)
        return y if rng.random() < r else x
    """,
    reasoning=r"""
    Bouncing $-1$ back to $1$ makes $q(1 \mid 0) = 1$, while $q(0 \mid 1) = 1/2$. The flows between
    0 and 1 then balance only when $f(0)$ is halved, so the chain samples that target instead. It is
    the redraw of lab 5 in another guise.

    Rejecting $-1$ restores the symmetry. Keeping the bounce is right too, if you multiply $r$ by
    $1/2$ for a move from 0 to 1, and by 2 for a move from 1 to 0.
    """,
)
def bounce(step: Any, seed: Seed) -> Verdict:
    halved = [1.5**k / math.factorial(k) / (1 if k else 2) for k in range(20)]
    cause = "from 0 the candidate is always 1, but from 1 it is 0 only half of the time."
    return check_step(
        step,
        laws.Poisson(1.5),
        seed,
        mistakes={cause: by_weights(halved)},
        method="metropolis",
        allowed=lambda x, y: abs(y - x) == 1,
    )


@define(
    "03-friends",
    "A fair survey of a network",
    "write it",
    starter="""
    friends = [[1, 2, 3, 4, 5], [0, 2], [0, 1, 3], [0, 2], [0], [0]]


    def step(x, rng):
        # Propose a friend of x, decide, and return the next person.
        ...
    """,
    hints=[
        "The target is uniform, so f(y) / f(x) = 1. Is the proposal symmetric?",
        r"""$q(y \mid x)$ is 1 over the number of friends that $x$ has. What is $q(x \mid y)$?""",
        """Pick `y = friends[x][rng.integers(len(friends[x]))]`. The ratio r is the number of
        friends of `x` over the number of friends of `y`.""",
    ],
    solution="""
    friends = [[1, 2, 3, 4, 5], [0, 2], [0, 1, 3], [0, 2], [0], [0]]


    def step(x, rng):
        y = friends[x][rng.integers(len(friends[x]))]
        r = len(friends[x]) / len(friends[y])
        return y if rng.random() < r else x
    """,
    reasoning=r"""
    Here the Hastings ratio does all the work. If $x$ has $d_x$ friends, then
    $r = q(x \mid y) / q(y \mid x) = d_x / d_y$. From person 4, whose only friend is person 0, four
    moves in five are rejected, and person 4 is counted again each time.

    The flow along a friendship is now proportional to $\min(1/d_x, 1/d_y)$ in both directions.
    The step never needed the number of members, which is this problem's $Z$.
    """,
)
def fair_survey(step: Any, seed: Seed) -> Verdict:
    cause = (
        "the Hastings ratio is missing, so people are visited in proportion to their numbers of "
        "friends."
    )
    slips = {
        cause: by_weights(FRIEND_COUNTS),
        "the Hastings ratio is upside down. It is q(x | y) / q(y | x).": (
            by_weights(np.square(FRIEND_COUNTS))
        ),
    }
    return check_step(
        step,
        by_weights(np.ones(6)),
        seed,
        mistakes=slips,
        method="metropolis",
        allowed=lambda x, y: y in FRIENDS[int(x)],
    )


@define(
    "03-one-way",
    "A one-way system",
    "work it out",
    starter="""
    matrix = ...
    """,
    hints=[
        "Detailed balance is impossible, but each state's flow in must equal its flow out.",
        r"""All three flows are the same number, $c$. The flow out of state $x$ is $\pi(x)$ times
        the chance of leaving it.""",
        r"""Leave state $x$ with probability $c / \pi(x)$, and otherwise stay. How large can $c$
        be?""",
    ],
    solution="""
    leave = 0.15 / np.array([0.2, 0.3, 0.5])
    matrix = [
        [1 - leave[0], leave[0], 0],
        [0, 1 - leave[1], leave[1]],
        [leave[2], 0, 1 - leave[2]],
    ]
    """,
    reasoning=r"""
    Each state has one way in and one way out, so the same flow $c$ must pass along all three
    moves. Then $\pi(x)\,P(x, x + 1) = c$, and any $c$ above 0 and up to 0.2 will do. Likely states
    are simply left less often.

    This chain is stationary without being reversible. But to build it you had to see the whole
    cycle at once. Detailed balance is popular because it can be arranged one pair at a time.
    """,
)
def one_way(matrix: Any) -> Verdict:
    try:
        chain = MarkovChain(matrix)
    except ValueError as error:
        return Verdict(False, f"That is not a transition matrix. {error}")
    if chain.matrix.shape != (3, 3):
        return Verdict(False, "Give three rows of three numbers, one row for each state.")
    for state in range(3):
        if chain.matrix[state, back := (state - 1) % 3] > 0:
            return Verdict(False, f"The move from {state} to {back} goes the wrong way.")
    if not chain.is_irreducible:
        return Verdict(False, "Some state can never be left, so the chain is not irreducible.")
    law = ", ".join(f"{chance:.3f}" for chance in chain.stationary())
    if np.allclose(chain.stationary(), ONE_WAY_TARGET, rtol=0, atol=0.005):
        return Verdict(True, f"Your chain is one-way, with stationary distribution ({law}).")
    flows = ", ".join(f"{flow:.3f}" for flow in ONE_WAY_TARGET * (1 - np.diag(chain.matrix)))
    return Verdict(
        False,
        f"Your chain is one-way, but its stationary distribution is ({law}). At the target, the "
        f"flows out of the three states would be {flows}, so some state would gain probability.",
    )
