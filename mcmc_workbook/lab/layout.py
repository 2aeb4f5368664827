"""Where panels and their ticks go. Both painters follow this. Sizes are CSS pixels."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from mcmc_core._util import checks

from .experiment import Panel
from .plot import Frame, Limits
from .readout import plain_number
from .ticks import linear_ticks, log_ticks

WIDTH = 900
LEFT, RIGHT, TOP, BOTTOM, LEGEND = 56, 22, 26, 40, 24
ONE_ROW, EACH_OF_SEVERAL_ROWS = 290, 186  # so that a lab fits a 1366×768 screen
TickList = tuple[tuple[float, str], ...]


def arrange(
    panels: Sequence[Any], widths: Sequence[Any] | None
) -> tuple[list[Panel], list[list[float]], int]:
    """The panels in reading order, each row's relative widths, and the height of a row."""
    rows = _rows(panels)
    flat = [panel for row in rows for panel in row]
    if not all(rows) or not all(callable(p) and not isinstance(p, type) for p in flat):
        raise ValueError(
            f"panels={checks.brief(panels)}: give a list such as [Trace(), Histogram()], "
            "or a list of such rows."
        )
    shares = _rows(widths) if widths else [[1] * len(row) for row in rows]
    if list(map(len, shares)) != list(map(len, rows)):
        raise ValueError(f"widths={checks.brief(widths)}: give one number for each panel.")
    shares = [[checks.positive("widths", share) for share in row] for row in shares]
    usual = ONE_ROW if len(rows) == 1 else EACH_OF_SEVERAL_ROWS
    return flat, shares, max(getattr(panel, "row_height", usual) for panel in flat)


def panel_widths(shares: Sequence[Sequence[float]]) -> list[list[float]]:
    return [[WIDTH * share / sum(row) for share in row] for row in shares]


def ticks_of(frame: Frame, width: float) -> tuple[TickList, TickList]:
    """The places and texts along each axis, for a panel this wide."""
    across = int(min(8, max(3, (width - LEFT - RIGHT) // 40)))
    return (
        _ticks(frame.xticks, frame.x, frame.log_x, across),
        _ticks(frame.yticks, frame.y, frame.log_y, 6),
    )


@lru_cache(maxsize=256)
def _ticks(given: TickList | None, limits: Limits, log: bool, most: int) -> TickList:
    low, high = limits
    if given is None:
        places = log_ticks(low, high, most + 2) if log else linear_ticks(low, high, most)
        given = tuple((x, plain_number(x, high)) for x in places)
    below, above = (low, high) if log else (high - low, high - low)
    low, high = low - 1e-10 * below, high + 1e-10 * above  # rounding must not lose an end
    return tuple((float(place), str(text)) for place, text in given if low <= place <= high)


def _rows(items: Any) -> list[list[Any]]:
    if not isinstance(items, Sequence):
        return [[items]]
    nested = items and all(isinstance(item, Sequence) for item in items)
    return [list(row) for row in items] if nested else [list(items)]
