"""How often the checkers are wrong: python -m tests.workbook.checkers.measure --help."""

import argparse
import re
import time
from collections import Counter

from scipy import stats

from tests.workbook.checkers import held_out_bugs
from tests.workbook.checkers.solutions import RIGHT, WRONG

SETS = {
    "right": RIGHT,
    "wrong": WRONG,
    "held-out": held_out_bugs.BUGS,
    "slight": held_out_bugs.SLIGHT,
}


def outcome(case, verdict):
    _, blamed, cause = verdict.message.partition("Likely cause:")
    if verdict.passed or not case.words:
        return "passed" if verdict.passed else "failed"
    if re.search(case.words, cause if blamed else verdict.message.partition("\n\nYour")[0]):
        return "named"
    return "named wrongly" if blamed else "failed, with no cause"


def tried(case, seed):
    try:
        verdict = case.check(seed)
    except Exception as error:  # a miss like any other, which must not end the count
        return "the checker crashed", repr(error)
    return outcome(case, verdict), verdict.message


def report(cases, seeds, verbose):
    total = Counter()
    for name, case in cases.items():
        started = time.process_time()
        results, messages = zip(*(tried(case, seed) for seed in seeds), strict=True)
        counts = Counter(results)
        seconds = (time.process_time() - started) / len(seeds)
        print(f"{name}: {dict(counts)}, {seconds:.2f} CPU s each", flush=True)
        if verbose:
            print(f"    {messages[0]!r}")
        total += counts
    for result, count in total.items():
        bounds = stats.binomtest(count, total.total()).proportion_ci(0.9)
        print(f"{result}: {count} of {total.total()} (90%: {bounds.low:.4f} to {bounds.high:.4f})")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", choices=SETS)
    parser.add_argument("--seeds", type=int, default=1, help="how many for each case")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--only", default="", help="a pattern for the cases' names")
    parser.add_argument("--verbose", action="store_true", help="show each case's first verdict")
    options = parser.parse_args()
    chosen = {name: c for name, c in SETS[options.cases].items() if re.search(options.only, name)}
    report(chosen, range(options.first, options.first + options.seeds), options.verbose)
