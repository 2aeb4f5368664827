"""Chooses the settings to record: first those that the text needs, then as many as fit."""

import itertools
import math
from collections.abc import Collection, Iterable, Sequence

from .axes import Setting, Space, moved
from .cost import Cost
from .tries import Wish

# One share of the budget: about four seconds' work, and what it may add to the site.
WORK, BYTES, FRAMES = 24_000_000, 1_000_000, 2000
TRY_SHARES = 8  # Tries may go this far beyond the budget; any further, and they need Python
SOME_RUNS, MOST_GRID_RUNS = 4, 5  # at each preset, and everywhere
STEPS_TRIED = 21  # of a replay that a Try or a handle leads to
WHOLE = 10**6
STEPS_PLAYED = 40  # in a row, from each step that a preset goes to


class Plan:
    """The `settings` to record. Each of `lines` lies along one control, and is fetched together."""

    def __init__(self, space: Space, wishes: list[Wish], *, runs: int, shares: float) -> None:
        self.settings: set[Setting] = set()
        self.lines: list[list[Setting]] = []
        self._space, self._cost, self._shares = space, Cost(space), shares
        self._runs: set[Setting] = set()
        self._work = 0.0
        self._seed = len(space.axes) - 1
        self._sliders = [number for number, axis in enumerate(space.axes) if axis.slides]
        self._replays = [number for number in self._sliders if space.axes[number].kind == "replay"]
        self.anchors = [space.opening, *map(space.at_preset, space.presets)]
        named = [*self.anchors, *(each for wish in wishes for each in wish.focus)]
        self._named = [set(places) for places in zip(*named, strict=True)]

        self._add(self.anchors, math.inf)
        self._add_lines([space.opening], range(len(space.axes)), 3, math.inf)
        self.granted = [self._grant(wish) for wish in wishes]
        self._add_lines(self.anchors, [self._seed], max(runs, SOME_RUNS), TRY_SHARES)
        self._add_lines(self.anchors, range(self._seed), 5, TRY_SHARES)
        self._refine_lines(list(itertools.compress(wishes, self.granted)))
        for plane in space.planes():
            self._add_plane(plane)
        self._spread_out()
        other_runs = itertools.chain(*self._lines(self.anchors, [self._seed], SOME_RUNS))
        self._add_lines(other_runs, self._replays, STEPS_TRIED, self._limit(0.3))

    def _grant(self, wish: Wish) -> bool:
        """A slider can be taken to a number only along a line, so even that needs a coarse one."""
        runs = self._lines(wish.focus, [self._seed], wish.runs)
        lines = [
            *self._lines(wish.focus, wish.set_axes, 3),
            *self._lines(wish.focus, wish.dragged, 9),
            *self._lines(wish.focus, self._replays, STEPS_TRIED),
            *self._lines(itertools.chain(*runs), self._replays, 9),
            *runs,
        ]
        granted = self._add(itertools.chain(wish.settings, *lines), TRY_SHARES)
        self.lines += lines if granted else []
        return granted

    def _refine_lines(self, wishes: list[Wish]) -> None:
        """Make finer the drags that most students will make."""
        opening, sliders, limit = [self._space.opening], self._sliders, self._limit(0.7)
        for count in (9, 17, 33, 65, 129, 257, 513, WHOLE):
            for number in sliders:
                self._add_lines(opening, [number], count, limit)
            for wish in wishes if count <= 129 else ():
                self._add_lines(wish.focus, wish.dragged, count, limit - 0.2)

    def _add_plane(self, plane: tuple[int, int]) -> None:
        """Where a handle can be dropped, with the replay that follows."""
        limit = self._limit(1)
        for count in (WHOLE, 33, 25, 17, 13, 11, 9, 7, 5):
            box = [[at] for at in self._space.opening]
            for number in (*self._replays, *plane):
                box[number] = self._places(number, count if number in plane else STEPS_TRIED)
            if self._add_box(box, limit):
                return

    def _spread_out(self) -> None:
        """Lines through the presets, and a grid, made finer by turns."""
        sliders, limit, counts = self._sliders, self._limit(0.2), [2] * self._seed
        for count in (3, 5, 9, 17, 33, 65, WHOLE):
            for number in sliders:
                self._add_lines(self.anchors, [number], 2 * count - 1, limit)
            for number in sliders:
                if self._add_grid([*counts[:number], count, *counts[number + 1 :], 1], limit):
                    counts[number] = count
        for runs in range(2, MOST_GRID_RUNS + 1):
            self._add_grid([*counts, runs], limit)

    def _limit(self, least_more: float) -> float:
        """The budget; but a stage gets something even if those before it have used that up."""
        return max(1, self._spent() / self._shares + least_more)

    def _places(self, number: int, count: int) -> list[int]:
        axis = self._space.axes[number]
        places = axis.thinned(count)
        if axis.kind == "replay" and count > STEPS_PLAYED:
            for first in {anchor[number] for anchor in self.anchors}:
                places |= set(range(first, min(first + STEPS_PLAYED, len(axis.values))))
        return sorted(places | self._named[number] if axis.slides else places)

    def _lines(
        self, through: Iterable[Setting], along: Collection[int], count: int
    ) -> list[list[Setting]]:
        starts = dict.fromkeys((n, moved(each, {n: 0})) for each in through for n in sorted(along))
        places = {number: self._places(number, count) for number in along}
        return [[moved(start, {n: at}) for at in places[n]] for n, start in starts]

    def _add_lines(
        self, through: Iterable[Setting], along: Collection[int], count: int, limit: float
    ) -> None:
        lines = self._lines(through, along, count)
        if self._add(itertools.chain(*lines), limit):
            self.lines += lines

    def _add_grid(self, counts: list[int], limit: float) -> bool:
        """It holds the presets' values, so that a control which is left alone can stay put."""
        box = [
            axis.thinned(count) | {anchor[number] for anchor in self.anchors}
            for number, (axis, count) in enumerate(zip(self._space.axes, counts, strict=True))
        ]
        return self._add_box(box, limit)

    def _add_box(self, box: Sequence[Collection[int]], limit: float) -> bool:
        small = math.prod(map(len, box)) <= FRAMES * self._shares * limit
        return small and self._add(itertools.product(*box), limit)

    def _add(self, settings: Iterable[Setting], limit: float) -> bool:
        """All of them, or none if that would take the lab over `limit` times its budget."""
        new = sorted(set(settings) - self.settings)
        runs = {self._space.run_of(each): each for each in new}
        runs = {run: each for run, each in runs.items() if run not in self._runs}
        work = len(new) * self._cost.frame_work + sum(map(self._cost.run_work, runs.values()))
        if new and self._spent(len(new), work) > limit * self._shares:
            return False
        self.settings.update(new)
        self._runs.update(runs)
        self._work += work
        return True

    def _spent(self, more_frames: int = 0, more_work: float = 0) -> float:
        frames = len(self.settings) + more_frames
        size = frames * self._cost.frame_bytes
        return max((self._work + more_work) / WORK, size / BYTES, frames / FRAMES)
