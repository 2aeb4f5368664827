"""Print the benchmarks as Markdown: `python -m tests.benchmarks [PART ...]`, on an idle machine."""

import importlib
import sys

USUAL = ("latency", "dragging", "cost", "frames", "notebooks", "samplers", "scaling", "readers")
# These need packages of their own, or take long.
PARTS = (*USUAL, "fitting", "hub", "site", "page", "marking")

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"No such part: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
for part in sys.argv[1:] or USUAL:
    importlib.import_module(f"tests.benchmarks.{part}").main()
