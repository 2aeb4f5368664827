"""What a lab's frames will cost. Work is counted in steps of Python (lines, calls and returns),
not timed, so that a busy machine records the same frames as an idle one."""

import math
import sys
from collections.abc import Callable

import numpy as np

from ...lab.frames import pack
from .axes import Setting, Space, moved

LEAST_WORK = 5000  # for the work on arrays, which takes few steps


class Cost:
    """Estimates of a frame's work and bytes, from a few trial frames."""

    def __init__(self, space: Space) -> None:
        self._space = space
        first = space.lab.frame(**space.values(space.opening))  # which also fills the caches
        painting, _ = self._count(space.opening)
        self.frame_work = LEAST_WORK + painting
        seed = len(space.axes) - 1
        total, frame = self._count(moved(space.opening, {seed: len(space.axes[seed].values) - 1}))
        self._run_work = max(LEAST_WORK, total - painting)
        others = [frame]
        # A slider may set the length of the run. Between its ends, the work is taken to be linear.
        self._factors: dict[int, list[float]] = {}
        for number, axis in enumerate(space.axes):
            if axis.slides:
                places = sorted({0, space.opening[number], len(axis.values) - 1})
                probes = [self._count(moved(space.opening, {number: at})) for at in places]
                others += [frame for _, frame in probes]
                work = [max(LEAST_WORK, total - painting) for total, _ in probes]
                work[places.index(space.opening[number])] = self._run_work
                if axis.reruns:
                    values = np.array(axis.values, dtype=float)
                    line = np.interp(values, values[places], work) / self._run_work
                    self._factors[number] = line.tolist()
        sizes = [len(pack(each, first)) for each in others if each and each != first]
        self.frame_bytes = float(np.mean(sizes or [0]))

    def run_work(self, setting: Setting) -> float:
        factors = [line[setting[number]] for number, line in self._factors.items()]
        # Work that an end of one slider adds is seldom multiplied by a third.
        return self._run_work * math.prod(sorted(factors, key=lambda f: -abs(math.log(f)))[:2])

    def _count(self, setting: Setting) -> tuple[float, bytes | None]:
        work, earlier = 0, sys.gettrace()

        def count(*_: object) -> Callable:
            nonlocal work
            work += 1
            return count

        sys.settrace(count)
        try:
            frame = self._space.frame(setting)
        finally:
            sys.settrace(earlier)
        return float(f"{work:.2g}"), frame
