"""Readable axes for a user's data, whose labels may be any text and whose numbers any size."""

import math
from typing import Any

from ..plot import Limits
from ..readout import plain_number
from ..styles import short_label
from ..ticks import linear_ticks

LONGEST_LABEL = 16
TICK_GAP = 2  # characters


def label_ticks(labels: Any, first: int, last: int, room: int) -> dict[int, str]:
    """Ticks for labels[first − 1] to labels[last − 1], at 1-based places, in `room` characters."""
    stride = 1 + (last - first) // 20
    widest = max(len(_tick_text(labels, place)) for place in range(first, last + 1, stride))
    most = max(1, min(8, room // (widest + TICK_GAP)))
    if (offset := _consecutive_from(labels, first, last)) is not None:
        values = linear_ticks(first + offset, last + offset + 0.5, most, whole=True)
        places = [round(value) - offset for value in values]
    else:
        gap = math.ceil((last - first + 1) / most)
        places = list(range(first + (gap - 1) // 2, last + 1, gap))
    return {place: _tick_text(labels, place) for place in places if first <= place <= last}


def number_ticks(name: str, limits: Limits, most: int) -> tuple[str, dict[float, str]]:
    """An axis's label and short ticks. The label states any offset and unit that the ticks drop."""
    low, high = limits
    values = linear_ticks(low, high, most)
    step = values[1] - values[0]
    offset, unit = 0.0, 1.0
    if max(high, -low) >= 10_000 or step < 0.001:
        if max(high, -low) > 1000 * step:
            rounding = 10.0 ** math.ceil(math.log10(high - low))
            offset = rounding * math.floor(low / rounding)
            name = f"({name} {'+' if offset < 0 else '−'} {abs(offset):,.13g})"
        if power := 3 * math.floor(math.log10(max(high - offset, offset - low)) / 3):
            unit = 10.0**power
            factor = f"{10 ** abs(power):,}" if abs(power) <= 12 else f"1e{abs(power)}"
            name = f"{name} {'÷' if power > 0 else '×'} {factor}"
    digits = 1 - math.floor(math.log10(step / unit))
    return name, {x: plain_number(round((x - offset) / unit, digits), 0) for x in values}


def _consecutive_from(labels: Any, first: int, last: int) -> int | None:
    """What to add to a place to get its label, if the labels count up in ones as years do."""
    ends = [str(labels[place - 1]) for place in (first, last)]
    if not all(end.isascii() and end.isdigit() and len(end) < 10 for end in ends):
        return None
    return int(ends[0]) - first if int(ends[1]) - int(ends[0]) == last - first else None


def _tick_text(labels: Any, place: int) -> str:
    return short_label(labels[place - 1], LONGEST_LABEL, f"#{place}")
