"""What a minute of use costs the kernel, under each painter."""

import time
from contextlib import ExitStack

import numpy as np

from tests.benchmarks.first_lab import first_lab
from tests.benchmarks.measure import print_table
from tests.browser.driver import Server

ROUNDS, ROUND_SECONDS = 4, 15
CPU = "__import__('time').process_time()"
MEGABYTES = "__import__('psutil').Process().memory_info().rss / 1e6"


def cost_of_a_round(lab):
    """A new run, a drag there and back, ten key presses, and a pause to read."""
    before, began = lab.notebook.ask(CPU), time.perf_counter()
    lab.focus()
    lab.click("New run")
    lab.page.press("Home")  # where the drag takes hold
    time.sleep(1)
    lab.drag(2)
    lab.focus()
    for _ in range(10):
        time.sleep(0.4)
        lab.page.press("ArrowRight")
    time.sleep(max(0, began + ROUND_SECONDS - time.perf_counter()))
    return lab.notebook.ask(CPU) - before


def main():
    with Server() as server, ExitStack() as pages:
        entrants = {"JPEG": {"painter": "matplotlib"}, "canvas": {}}
        labs = [pages.enter_context(first_lab(server, **each)) for each in entrants.values()]
        # They take turns, since the machine's speed drifts.
        seconds = np.sum([[cost_of_a_round(lab) for lab in labs] for _ in range(ROUNDS)], axis=0)
        megabytes = [lab.notebook.ask(MEGABYTES) for lab in labs]
        rows = [
            [name, f"{cpu:.1f} s", f"{cpu / seconds[0]:.2f}", f"{memory:.0f} MB"]
            for name, cpu, memory in zip(entrants, seconds, megabytes, strict=True)
        ]
    heads = ["painter", "kernel CPU", "ratio", "kernel memory"]
    print_table("A minute of use", heads, rows)
