"""What ten times the steps costs."""

import tracemalloc
from itertools import pairwise

import numpy as np

import mcmc_core as mc
from mcmc_core import models
from mcmc_workbook.lab import Acceptance, Histogram, Lab, Plane, Trace
from tests.benchmarks.measure import median_ms, print_table

SIZES = (5000, 50_000, 500_000)
normal, pair, coal = models.normal(), models.bivariate_normal(0.9), models.coal().counts


def walk(steps, target=normal, start=0.0):
    return mc.metropolis_hastings(
        target.log_density, mc.NormalWalk(1), start=start, steps=steps, seed=1
    )


def sampler(function):
    return lambda steps: lambda _: function(steps)


def diagnostic(function):
    def prepare(steps):
        draws = walk(steps).draws.reshape(4, -1)
        return lambda _: function(draws)

    return prepare


def drawing(function, *panels):
    """Panels, painting and encoding. The run itself is sampled once."""

    def prepare(steps):
        lab = Lab(lambda: function(steps), {}, panels=panels)
        return lambda _: lab.set()

    return prepare


CASES = {
    "Metropolis": sampler(walk),
    "Rejection": sampler(
        lambda n: mc.rejection_sample(
            normal.log_density, mc.FlatEnvelope(-5, 5, 1), candidates=n, seed=1
        )
    ),
    "Coal Gibbs": sampler(lambda n: mc.changepoint_gibbs(coal, steps=n, seed=1)),
    "NumPy's FFT alone, for comparison": diagnostic(np.fft.rfft),
    "Autocorrelation": diagnostic(mc.autocorrelation),
    "Running R̂": diagnostic(mc.running_rhat),
    "Rank R̂": diagnostic(mc.rhat),
    "Bulk ESS": diagnostic(mc.ess),
    "Drawing a trace, histogram and acceptance rate": drawing(
        walk, Trace(exact=normal), Histogram(exact=normal), Acceptance()
    ),
    "Drawing a plane": drawing(lambda n: walk(n, pair, [1, 2]), Plane(exact=pair)),
}


def peak_bytes(action):
    tracemalloc.start()
    action(0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    rows = []
    for name, prepare in CASES.items():
        small, medium, large = actions = [prepare(size) for size in SIZES]
        times = [median_ms(small, 31), median_ms(medium, 9), median_ms(large, 3)]
        if times[2] < 200:  # once past the processor's cache, is the growth tenfold again?
            times.append(median_ms(prepare(10 * SIZES[-1]), 3))
        growth = [f"{longer / shorter:.1f}×" for shorter, longer in pairwise(times)] + [""]
        peaks = [peak_bytes(action) for action in actions[:2]]
        rows.append([name, f"{times[0]:.2f} ms", *growth[:3], f"{peaks[1] / peaks[0]:.1f}×"])
    headings = ["work", "5,000 steps", "time, to 50,000", "to 500,000", "to 5 million"]
    print_table("Ten times the steps", [*headings, "memory, to 50,000"], rows)
