"""Gibbs sampling: one loop for every model."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import repeat
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.progress import Progress
from .._util.streams import blocks, streams
from .._util.types import Array, Seed
from .._util.warning import warn
from .gibbs_run import GibbsRun

State = dict[str, Any]
Conditional = Callable[[State, np.random.Generator], ArrayLike]
Update = tuple[str, Conditional, np.random.Generator, Callable[[Any], Any]]

WRONG_SCAN = "wrong_old_values"
SCANS = ("fixed", "random", WRONG_SCAN)


def gibbs_loop(state: State, steps: Iterable[Sequence[Update]]) -> None:
    """At each step, redraw the variables one at a time, each given the latest of the others."""
    for updates in steps:
        for name, conditional, rng, record in updates:
            state[name] = record(conditional(state, rng))


def _old_values_loop(state: State, steps: Iterable[Sequence[Update]]) -> None:
    """Wrong on purpose: every update in a step sees the state as it was before that step."""
    for updates in steps:
        before = dict(state)
        for name, conditional, rng, record in updates:
            state[name] = record(conditional(before, rng))


def gibbs_sample(
    conditionals: Mapping[str, Conditional],
    *,
    start: Mapping[str, ArrayLike],
    steps: int,
    seed: Seed = None,
    scan: str = "fixed",
    progress: bool = False,
) -> GibbsRun:
    """Run a chain for `steps` steps from `conditionals`, {name: function(state, rng) -> value}.

    `start` has a number or an array for each name. With scan="fixed" a step updates every name in
    order; with "random", one name chosen at random. "wrong_old_values" makes a classic mistake on
    purpose: every update in a sweep sees the state as it was before that sweep. See Geman and Geman
    (1984), and Gelfand and Smith (1990).
    """
    start = _checked_start(conditionals, start)
    steps = checks.run_length("steps", steps, width=sum(map(np.size, start.values())))
    loop = gibbs_loop
    if checks.one_of("scan", scan, SCANS) == WRONG_SCAN:
        loop = _old_values_loop
        warn("Updating from old values is wrong on purpose: it does not keep the joint law.")

    scan_rng, *rngs = streams(seed, 1 + len(start))
    recorders = {name: _Recorder(name, value) for name, value in start.items()}
    sweep = [
        (name, conditionals[name], rng, recorders[name].record)
        for name, rng in zip(start, rngs, strict=True)
    ]
    state = {name: np.copy(value) if np.ndim(value) else value for name, value in start.items()}
    chosen = []
    report = Progress(steps, progress)
    for size, used in blocks(steps):
        schedule: Iterable[Sequence[Update]] = repeat(sweep, used)
        if scan == "random":
            chosen.append(scan_rng.integers(len(sweep), size=size)[:used])
            schedule = [(sweep[position],) for position in chosen[-1].tolist()]
        with np.errstate(all="ignore"):  # whatever comes of it is checked as it is recorded
            loop(state, schedule)
        for recorder in recorders.values():
            recorder.pack()
        report.advance(used)

    updated = np.concatenate(chosen) if chosen else np.tile(np.arange(len(sweep)), steps)
    draws = {name: recorder.values() for name, recorder in recorders.items()}
    if scan == "random":  # between its updates, a variable stays as it was
        for position, name in enumerate(draws):
            values = np.concatenate([[start[name]], draws[name]])
            draws[name] = values[np.cumsum(updated == position)]
    return GibbsRun(start, draws, scan, updated)


class _Recorder:
    """Checks and keeps the values that one conditional returns."""

    def __init__(self, name: str, start: Any) -> None:
        self.name, self.shape = name, np.shape(start)
        self.plain_types = () if self.shape else (float, int, np.float64, np.int64)
        self.recent: list[Any] = []
        self.packed = [np.empty((0, *self.shape), dtype=int)]

    def record(self, value: Any) -> Any:
        if type(value) in self.plain_types and isfinite(value):
            self.recent.append(value)
            return value
        array = _numbers(value)
        if array is None or array.shape != self.shape:
            wanted = f"finite numbers in shape {self.shape}" if self.shape else "one finite number"
            hint = " Is its `return` missing?" if value is None else ""
            raise ValueError(
                f"The conditional of {self.name!r} returned {checks.brief(value)}. Make it "
                f"return {wanted}, like start[{self.name!r}].{hint}"
            )
        self.recent.append(array.copy())  # the next update may change its array in place
        return array if self.shape else array.item()

    def pack(self) -> None:
        """A list takes four times the memory of an array."""
        if self.recent:
            self.packed.append(np.array(self.recent))
            self.recent.clear()

    def values(self) -> Array:
        return np.concatenate(self.packed)


def _numbers(value: object) -> Array | None:
    try:
        array = np.asarray(value)
    except ValueError:  # rows of unequal length
        return None
    return array if array.dtype.kind in "fiub" and np.isfinite(array).all() else None


def _checked_start(conditionals: object, start: object) -> State:
    """The start in the order of the conditionals. A lone int stays one, to serve as an index."""
    if not (
        isinstance(conditionals, Mapping)
        and conditionals
        and all(isinstance(name, str) and callable(draw) for name, draw in conditionals.items())
    ):
        raise ValueError(
            f"conditionals={checks.brief(conditionals)}: give a dict from each name to a "
            "function(state, rng) that returns its new value."
        )
    if not isinstance(start, Mapping) or set(start) != set(conditionals):
        raise ValueError(
            f"start={checks.brief(start)}: give a dict with a value for each of "
            f"{', '.join(map(repr, conditionals))}, and no other."
        )
    checked: State = {}
    for name in conditionals:
        array = checks.finite_array(f"start[{name!r}]", start[name])
        is_int = isinstance(start[name], int | np.integer)
        checked[name] = int(start[name]) if is_int else array if array.ndim else float(array)
    return checked
