"""Markov chains on the states 0, 1, …, n − 1, where linear algebra answers every question."""

from bisect import bisect_right
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, stochastic
from .._util.streams import streams
from .._util.types import Array, Seed


class MarkovChain:
    """The chain that moves from i to j with probability `matrix`[i, j].

    A `start` is a state, or a list of weights with one for each state.
    """

    def __init__(self, matrix: ArrayLike) -> None:
        self.matrix = stochastic.transition_matrix("matrix", matrix)
        self.matrix.flags.writeable = False

    def distributions(self, *, start: ArrayLike, steps: int) -> Array:
        """Row t is the distribution after t steps, for t = 0 … steps."""
        if checks.whole("steps", steps, least=0):
            checks.run_length("steps", steps, width=len(self.matrix))
        rows = [self._initial(start)]
        for _ in range(int(steps)):
            rows.append(rows[-1] @ self.matrix)
        return np.array(rows)

    def distances(self, *, start: ArrayLike, steps: int) -> Array:
        """The total variation distance from `stationary(start=start)`, for t = 0 … steps."""
        gaps = self.distributions(start=start, steps=steps) - self.stationary(start=start)
        return np.abs(gaps).sum(axis=1) / 2

    def simulate(self, *, start: ArrayLike, steps: int, seed: Seed = None) -> Array:
        """The state after each step. The start is not a draw."""
        uniforms = streams(seed, 1)[0].random(1 + checks.run_length("steps", steps))
        totals = stochastic.cumulative(self.matrix).tolist()
        state, draws = int(stochastic.choose(self._initial(start), uniforms[0])), []
        for u in uniforms[1:].tolist():
            state = bisect_right(totals[state], u)
            draws.append(state)
        return np.array(draws)

    @cached_property
    def stationary_laws(self) -> Array:
        """A row for each closed set of states. The stationary laws are their mixtures."""
        laws = np.zeros((len(self._closed_sets), len(self.matrix)))
        for law, states in zip(laws, self._closed_sets, strict=True):
            law[states] = _eliminate(self.matrix[np.ix_(states, states)])
        laws.flags.writeable = False
        return laws

    def stationary(self, *, start: ArrayLike | None = None) -> Array:
        """The law π with πP = π: the share of time spent in each state in the long run.

        If there are several, the start decides between them, and must be given.
        """
        laws = self.stationary_laws
        if start is None:
            if len(laws) > 1:
                sets = checks.brief([states.tolist() for states in self._closed_sets])
                raise ValueError(
                    f"The stationary law is not unique: the chain never leaves any of the sets "
                    f"{sets}. Join them, or use stationary(start=...) or stationary_laws."
                )
            return laws[0].copy()
        mass = self._initial(start)
        passing = np.setdiff1d(np.arange(len(mass)), np.concatenate(self._closed_sets))
        visits = np.linalg.solve(self._outflow()[np.ix_(passing, passing)].T, mass[passing])
        mass += visits @ self.matrix[passing]
        return np.array([mass[states].sum() for states in self._closed_sets]) @ laws

    @property
    def is_irreducible(self) -> bool:
        """Whether every state can reach every other."""
        return len(self._closed_sets[0]) == len(self.matrix)

    @property
    def period(self) -> int:
        """1 if the distribution settles from every start; otherwise the length of its cycle."""
        periods = []
        for states in self._closed_sets:
            moves = self.matrix[np.ix_(states, states)] > 0
            depth = _distances(moves, 0)
            periods.append(np.gcd.reduce((depth[:, None] + 1 - depth)[moves]))
        return int(np.lcm.reduce(periods))

    @property
    def second_eigenvalue(self) -> float | complex:
        """The largest in size after the 1. The start is forgotten like its `abs` to the power t."""
        values = np.linalg.eigvals(self.matrix)
        others = np.delete(values, np.abs(values - 1).argmin()).round(14).tolist()
        value = max(others, key=lambda z: (round(abs(z), 12), z.real, z.imag), default=0.0)
        return value if value.imag else value.real + 0.0

    def flows(self, distribution: ArrayLike | None = None) -> Array:
        """πᵢPᵢⱼ, the probability that moves from i to j in a step. π defaults to stationary()."""
        if distribution is None:
            return self.stationary()[:, None] * self.matrix
        return self._initial(distribution, "distribution")[:, None] * self.matrix

    @property
    def is_reversible(self) -> bool:
        """Whether detailed balance holds: at stationarity, each flow equals the flow back."""
        flows = self.flows(self.stationary_laws.sum(axis=0))
        return np.allclose(flows, flows.T, rtol=1e-9, atol=1e-300)

    def asymptotic_variance(self, values: ArrayLike) -> float:
        """The limit of n Var(mean of n draws of f), where f is values[i] in state i."""
        law, f = self.stationary(), self._per_state("values", values)
        f = f - law @ f
        # Poisson's equation, (I − P)g = f, fixes g up to a constant: take g = 0 at the mode.
        free, g = np.arange(len(f)) != law.argmax(), np.zeros(len(f))
        g[free] = np.linalg.solve(self._outflow()[np.ix_(free, free)], f[free])
        return max(0.0, float(law @ (2 * f * g - f * f)))

    @cached_property
    def _closed_sets(self) -> list[Array]:
        moves = self.matrix > 0
        closed, unsettled, state = [], np.ones(len(moves), dtype=bool), 0
        while unsettled.any():
            ahead, reaching = _distances(moves, state), _distances(moves.T, state) >= 0
            if reaching[ahead >= 0].all():
                closed.append(np.flatnonzero(ahead >= 0))
            unsettled &= ~reaching  # each of these is in the same closed set, or in none
            state = int(np.argmax(unsettled * (ahead + 2)))  # the farthest, to save searches
        return sorted(closed, key=min)

    def _outflow(self) -> Array:
        """I − P, with a diagonal that stays accurate when the chain hardly ever moves."""
        moves = self.matrix - np.diag(np.diag(self.matrix))
        return np.diag(moves.sum(axis=1)) - moves

    def _initial(self, start: ArrayLike, name: str = "start") -> Array:
        if np.ndim(start):
            return stochastic.normalised(name, self._per_state(name, start))
        count = len(self.matrix)
        return (np.arange(count) == stochastic.state(name, start, count)).astype(float)

    def _per_state(self, name: str, value: object) -> Array:
        array, count = checks.finite_array(name, value), len(self.matrix)
        if array.shape != (count,):
            raise ValueError(f"{name}={checks.brief(value)}: give {count}, one for each state.")
        return array

    def __repr__(self) -> str:
        return f"MarkovChain(states={len(self.matrix)})"


def _eliminate(matrix: Array) -> Array:
    """The stationary law of an irreducible chain, by Grassmann, Taksar and Heyman's method.

    It never subtracts, so it stays accurate however rarely two groups of states meet.
    """
    moves, law = matrix.copy(), np.ones(len(matrix))
    exits = np.ones(len(matrix))
    for k in range(len(matrix) - 1, 0, -1):  # remove state k, passing its visitors on
        exits[k] = moves[k, :k].sum()
        moves[:k, :k] += np.outer(moves[:k, k], moves[k, :k] / exits[k])
    for k in range(1, len(matrix)):  # put it back: flow in equals flow out
        law[k] = law[:k] @ moves[:k, k] / exits[k]
        law[: k + 1] /= law[: k + 1].sum()
    return law


def _distances(moves: Array, start: int) -> Array:
    """The fewest moves from `start` to each state, or −1 where there is no way."""
    distances, frontier, steps = np.full(len(moves), -1), np.array([start]), 0
    while len(frontier):
        distances[frontier] = steps
        frontier, steps = np.flatnonzero(moves[frontier].any(axis=0) & (distances < 0)), steps + 1
    return distances
