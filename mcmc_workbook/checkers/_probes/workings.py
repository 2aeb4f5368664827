"""Read the numbers that a student's code works out on its way to a decision.

Behaviour shows that a ratio is wrong, but often not whether f or the proposal's density is to
blame. The values of the code's variables, and of the functions that it calls, can tell them apart.
"""

from collections.abc import Callable, Sequence
from types import FrameType
from typing import NamedTuple

import numpy as np

from mcmc_core._util.types import Array

from .._rules import JUDGES, observing

NOT_THEIRS = ("numpy", "scipy", "contextlib", "functools", "random", "mcmc_core._util.special")
MOST_VALUES = 80  # with many more, some two would differ by any amount


def _is_theirs(frame: FrameType | None) -> bool:
    module = frame.f_globals.get("__name__", "") if frame else ""
    return frame is not None and not (module.startswith(NOT_THEIRS) or JUDGES.match(module))


def numbers_in(action: Callable[[], object], states: Array) -> Array:
    """The numbers that the student's code works out, except `states`, their logs, and 0."""
    values: list[float] = []

    def note(frame: FrameType, event: str, result: object) -> None:
        if event == "return" and (_is_theirs(frame) or _is_theirs(frame.f_back)):
            for value in [result, *(frame.f_locals.values() if _is_theirs(frame) else ())]:
                if isinstance(value, float | np.ndarray) and np.size(value) == 1:
                    values.extend(np.ravel(value)[: np.asarray(value).dtype.kind == "f"].tolist())

    with observing(note):
        action()
    distinct = np.array(list(dict.fromkeys(reversed(values)))[:MOST_VALUES])
    distinct = distinct[~np.isin(distinct, states)]
    return np.concatenate([distinct, np.log(distinct[distinct > 0]), [0]])


class Shown(NamedTuple):
    """Which parts of a wrong log ratio the code is seen to have right."""

    density: bool
    proposal: bool


class Workings:
    """The numbers of several runs of the code. `given` are their states and random numbers."""

    def __init__(self, actions: Sequence[Callable[[], object]], given: Array) -> None:
        numbers = (numbers_in(action, given) for action in actions)
        self._gaps = [np.subtract.outer(values, values) for values in numbers]

    def hold(self, part: Array) -> bool:
        """Is each run's value of `part` one of its numbers, or the difference of two?"""
        pairs = zip(self._gaps, part, strict=True)
        found = [np.isclose(gap, value, 1e-6, 2e-5).any() for gap, value in pairs]
        return bool(len(found) >= 4 and all(found) and np.abs(part).max() > 1e-3)

    def shown(self, theirs: Array, f: Array, q: Array) -> Shown:
        """Each run works out a log ratio, `theirs`, that should be the sum of `f` and `q`.

        A part is right if the code holds it, or holds the rest.
        """
        parts = Shown(self.hold(f), self.hold(q))
        rests = Shown(self.hold(theirs - f), self.hold(theirs - q))
        telling = any(parts) and not np.allclose(abs(f), abs(q), 1e-3)  # else one pair shows both
        return parts if telling or sum(rests) != 1 else rests
