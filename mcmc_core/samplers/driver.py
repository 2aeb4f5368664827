"""One loop for every sampler that is not a proposal: it takes the steps and keeps the record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.streams import streams
from .._util.types import Array, Seed
from .._util.warning import warn
from ..diagnostics._preparing import FEWEST_DRAWS
from ..diagnostics.draws import Draws


class HasPosition(Protocol):
    """All that a kernel carries from step to step. Its `position` is what is kept as a draw."""

    @property
    def position(self) -> Array: ...


class StepInfo(Protocol):
    """What happened in one step, in enough detail for a lab to replay it."""

    def stats(self) -> dict[str, float]:
        """The numbers that stand beside each draw, under ArviZ's names."""


State = TypeVar("State", bound=HasPosition)
Info = TypeVar("Info", bound=StepInfo, covariant=True)


class Kernel(Protocol[State, Info]):
    """A random step that leaves its target as it is. It never changes a state in place."""

    # The axes of a position. An ensemble's are ("walker", "coordinate").
    axes: tuple[str, ...] = ("coordinate",)

    def start(self, position: Array) -> State:
        """The state at this position."""

    def step(self, state: State, rng: np.random.Generator) -> tuple[State, Info]:
        """The next state, and a record of how it was reached."""


@dataclass(frozen=True, repr=False, eq=False)
class Run(Generic[Info]):
    """`axes` names those of `draws`. `records[chain][step]` led to `draws[chain, step]`."""

    axes: tuple[str, ...]
    starts: Array
    draws: Array
    stats: dict[str, Array]  # each shaped (chain, draw)
    records: list[list[Info]]

    def by_chain(self) -> Draws:
        """The draws as `summary` reads them, shaped (chain, draw, ...)."""
        if "walker" not in self.axes:
            return Draws({"x": self.draws}, sampler_stats=self.stats)
        stats = {name: np.repeat(rows, self.draws.shape[2], 0) for name, rows in self.stats.items()}
        walkers = np.concatenate(self.draws.swapaxes(1, 2))
        return Draws({"x": walkers}, sampler_stats=stats, walkers=True)

    def __repr__(self) -> str:
        sizes = (f"{axis}s={size}" for axis, size in zip(self.axes, self.draws.shape, strict=True))
        return f"Run({', '.join(sizes)})"


def step_each(
    kernel: Kernel[State, Info], states: Sequence[State], rngs: Sequence[np.random.Generator]
) -> tuple[list[State], list[Info]]:
    """One step of every chain."""
    with np.errstate(all="ignore"):  # far out, an overflow is no fault, and kernels look into NaN
        taken = [kernel.step(state, rng) for state, rng in zip(states, rngs, strict=True)]
    return [state for state, _ in taken], [info for _, info in taken]


def run_kernel(
    kernel: Kernel[State, Info],
    *,
    starts: ArrayLike,
    steps: int,
    seed: Seed = None,
    thin: int = 1,
    keep_records: bool = True,
    on_step: Callable[[], None] = lambda: None,
) -> Run[Info]:
    """Run a chain of `kernel` from each row of `starts`, for `steps` draws.

    The chains take turns, so an interrupt leaves them equally long. Each draw is `thin` steps of
    the kernel. It is recorded by the last of them, except that a divergence in any is counted, and
    so are all their leapfrog steps. `keep_records` keeps each step's details for a replay, and
    `on_step` is called after each draw.
    """
    points = checks.finite_array("starts", starts)
    if points.ndim != 1 + len(kernel.axes):
        wanted = ", ".join(["chain", *kernel.axes])
        raise ValueError(f"starts has shape {points.shape}: give an array shaped ({wanted}).")
    steps = checks.run_length("steps", steps, width=points.size)
    rngs = streams(seed, len(points))
    with np.errstate(all="ignore"):
        states = [kernel.start(point) for point in points]

    rows: list[tuple[list[Array], list[dict[str, float]], list[Info]]] = []
    try:
        for _ in range(steps):
            taken = []
            for _ in range(thin):
                states, infos = step_each(kernel, states, rngs)
                taken.append([info.stats() for info in infos])
            merged = [reduce(_merged, chain) for chain in zip(*taken, strict=True)]
            positions = [state.position for state in states]
            rows.append((positions, merged, infos if keep_records else []))
            on_step()
    except KeyboardInterrupt:
        if len(rows) < FEWEST_DRAWS:
            raise
        kept = f"its first {len(rows):,} of {steps:,} draws"
        warn(f"Interrupted: each chain keeps {kept}.", stacklevel=4)

    draws, stats, records = (list(zip(*part, strict=True)) for part in zip(*rows, strict=True))
    columns = {name: np.array([[s[name] for s in row] for row in stats]) for name in stats[0][0]}
    axes = ("chain", "draw", *kernel.axes)
    return Run(axes, points, np.array(draws), columns, [list(chain) for chain in records])


def _merged(earlier: dict[str, float], later: dict[str, float]) -> dict[str, float]:
    if "n_steps" in later:
        later["n_steps"] += earlier["n_steps"]
    if "diverging" in later:
        later["diverging"] = earlier["diverging"] or later["diverging"]
    return later
