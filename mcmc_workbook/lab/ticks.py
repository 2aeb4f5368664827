"""Round numbers along an axis. They are the ones that Matplotlib's locators choose."""

import math

ROUNDING = 1e-10  # of a step


def linear_ticks(low: float, high: float, most: int, *, whole: bool = False) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, which leave at most `most` gaps.

    Finer ones are taken if fewer than two would lie within the limits.
    """
    least = (high - low) / most
    power = math.floor(math.log10(least))
    steps = [(lead, each) for each in range(power - 1, power + 2) for lead in (1, 2, 5)]
    first = next(i for i, (lead, each) in enumerate(steps) if lead * 10.0**each >= least)
    for lead, each in steps[first::-1]:
        if whole and each < 0:
            lead, each = 1, 0
        step = lead * 10.0**each
        multiples = range(math.ceil(low / step - ROUNDING), math.floor(high / step + ROUNDING) + 1)
        if len(multiples) > 1:
            break
    return [float(f"{multiple * lead}e{each}") for multiple in multiples]


def log_ticks(low: float, high: float, most: int) -> list[float]:
    """At most `most` powers of ten, evenly spaced. A short axis also gets 2 and 5 times each."""
    if low <= 0:
        raise ValueError(f"A log axis cannot start at {low}: give limits above 0.")
    first, last = math.ceil(math.log10(low)), math.floor(math.log10(high))
    if high <= 50 * low:
        near = (float(f"{lead}e{n}") for n in range(first - 1, last + 1) for lead in (1, 2, 5))
        within = [place for place in near if low * (1 - ROUNDING) <= place <= high * (1 + ROUNDING)]
        return within if len(within) > 1 else linear_ticks(low, high, most)
    powers = last - first + 1
    count = min(most, math.ceil(powers / (powers // (most + 1) + 1)))
    stride = (powers - 1) // max(1, count - 1)
    if stride * count < powers:
        stride = powers // count
    # Powers that are multiples of the stride, if there are `count` of those.
    skipped = -first % stride
    if len(range(skipped, powers, stride)) != count:
        skipped = max(powers - stride * count, 0)
    return [float(f"1e{power}") for power in range(first + skipped, last + 1, stride)]
