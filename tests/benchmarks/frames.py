"""The bytes of an update, over every lab of the course."""

import statistics

from mcmc_workbook.lab.controls import Replay, Slider
from mcmc_workbook.lab.frames import pack
from tests.benchmarks.measure import print_table
from tests.lessons.course import NAMES, run_cells
from tests.lessons.sweep import positions


def one_move(control):
    if not isinstance(control, Slider):
        return next(value for value in positions(control) if value is not control.value)
    stops = (
        range(control.stops[0], control.stops[1] + 1) if type(control) is Replay else control.stops
    )
    return min(
        (stop for stop in stops if stop != control.value), key=lambda s: abs(s - control.value)
    )


def kilobytes(lab):
    """A frame, and a JPEG at each density, after the first control's smallest move."""
    base, (name, control) = lab.frame(), next(iter(lab.controls.items()))
    outcome = lab.evaluate(**{name: one_move(control)})
    jpegs = (lab._picture.jpeg(outcome.plots, low_density) for low_density in (True, False))
    return [len(data) / 1000 for data in (pack(lab._encoder.encode(outcome), base), *jpegs)]


def main():
    sizes = [kilobytes(lab) for name in NAMES for lab in run_cells(name).labs if lab.controls]
    rows = []
    for label, summary in ((f"median of {len(sizes)} labs", statistics.median), ("largest", max)):
        frame, low, high = map(summary, zip(*sizes, strict=True))
        shares = f"1/{low / frame:.0f} and 1/{high / frame:.0f}"
        rows.append([label, f"{frame:.1f} kB", f"{low:.0f} kB", f"{high:.0f} kB", shares])
    print_table("Bytes for an update", ["", "frame", "JPEG at 1×", "JPEG at 2×", "share"], rows)
