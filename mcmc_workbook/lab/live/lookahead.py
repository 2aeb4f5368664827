"""Which sliders are in use and how they are moving, and so which settings will be wanted next."""

import itertools
import math
import time
from collections.abc import Iterator, Mapping, Sequence

from ..inputs import Input

NEAR, FURTHEST = 4, 40  # stops: on both sides of a slider at rest, and in front of a fast drag
MEMORY_SECONDS = 0.5  # of a drag's speed
DRAG_SECONDS = 0.1  # between moves; key presses come further apart
LONGEST_STRIDE = 4  # a longer move is a jump, which says little of the speed
SLOW_LINE_SECONDS = 0.15  # a round trip, in which a busy page and kernel may take 0.1 themselves
FAST = 45  # stops a second
Changes = dict[str, float]


class Lookahead:
    def __init__(self, inputs: Mapping[str, Input]) -> None:
        self._inputs = inputs
        self._names: list[str] = []
        self._stride = 0  # of a replay that is playing
        self._gripping = False  # a pointer is pressed on the slider
        self._travel, self._moved_at, self._gap = 0.0, 0.0, math.inf
        self._lead = 0  # stops that a steady drag will have passed before a frame can reach it
        self._moves = self._stops = self._seconds = 0.0  # recent ones, which fade

    @property
    def hurried(self) -> bool:
        """In a drag or a replay, the next frame is wanted at once."""
        dragging = self._gripping or abs(self._lead) > 1 or self._gap < DRAG_SECONDS
        return bool(self._stride) or dragging

    @property
    def interval(self) -> float:
        """The seconds between a drag's moves, which come a round trip apart."""
        return self._seconds / self._moves if self._moves else 0.0

    @property
    def slow_line(self) -> bool:
        return self.interval > SLOW_LINE_SECONDS

    def skips(self, settings: Mapping[str, object], here: Mapping[str, object]) -> bool:
        """A fast drag can do without every second stop: the same ones, there and back.

        A drag may turn out to be fast, so those stops also wait while they are far ahead of it.
        """
        if self._stride or len(self._names) != 1:
            return False
        each, name = self._inputs[self._names[0]], self._names[0]
        place = each.place_of(settings[name])
        if place % 2 == 0 or place == len(each.stops) - 1:
            return False
        moving = time.monotonic() - self._moved_at < MEMORY_SECONDS
        if moving and self._stops > FAST * self._seconds:
            return True
        return self._gripping and abs(place - each.place_of(here[name])) > NEAR * bool(self._moves)

    def watch(self, names: Sequence[str], stride: int = 0, *, gripping: bool = False) -> None:
        """These sliders have the pointer or the focus; or none has."""
        self._names = [name for name in names if self._inputs[name].stops]
        self._stride, self._gripping, self._travel, self._lead = stride, gripping, 0.0, 0
        self._moves = self._stops = self._seconds = 0.0

    def moved(self, before: Mapping[str, object], after: Mapping[str, object]) -> None:
        if len(self._names) != 1:
            return
        name, now = self._names[0], time.monotonic()
        place_of = self._inputs[name].place_of
        distance = place_of(after[name]) - place_of(before[name])
        if not distance:
            return
        gap = now - self._moved_at
        fading = math.exp(-gap / MEMORY_SECONDS)
        self._travel *= fading
        # A slider has one message in flight, so each move is what the hand does in a round trip.
        steady = self._travel * distance > 0 and gap < MEMORY_SECONDS
        self._lead = distance if steady and not self._stride else 0
        self._travel += max(-LONGEST_STRIDE, min(LONGEST_STRIDE, distance))
        if gap < MEMORY_SECONDS:
            self._moves = self._moves * fading + 1
            self._stops = self._stops * fading + abs(distance)
            self._seconds = self._seconds * fading + gap
        else:
            self._moves = self._stops = self._seconds = 0.0
        self._moved_at, self._gap = now, gap

    def rays(self, settings: Mapping[str, object]) -> list[Iterator[tuple[float, Changes]]]:
        """Lines of settings that lead away from these. The lower its number, the sooner due."""
        if self._stride and self._names:
            return [self._ray(settings, [self._stride], FURTHEST)]
        if len(self._names) == 1:
            return [self._ray(settings, [way], self._reach(way)) for way in (1, -1)]
        ways = itertools.product((1, -1, 0), repeat=len(self._names))
        return [self._ray(settings, way, 2) for way in ways if any(way)]

    def _reach(self, way: int) -> float:
        if self._gripping and way * self._travel > 0:
            return FURTHEST  # at once: by the time that its speed is known, it is too late
        return min(FURTHEST, NEAR + max(0, 3 * way * self._travel))

    def _ray(
        self, settings: Mapping[str, object], strides: Sequence[int], reach: float
    ) -> Iterator[tuple[float, Changes]]:
        inputs = {name: self._inputs[name] for name in self._names}
        starts = {name: each.place_of(settings[name]) for name, each in inputs.items()}
        for step in range(1, int(reach) + 1):
            changes = {}
            for (name, each), stride in zip(inputs.items(), strides, strict=True):
                place = starts[name] + step * stride
                changes[name] = each.stops[max(0, min(len(each.stops) - 1, place))]
            too_late = step < 1.3 * self._lead * strides[0] - 1
            yield step / reach + too_late, changes
