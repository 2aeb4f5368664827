"""The samplers against a textbook loop and against JAGS."""

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import mcmc_core as mc
from mcmc_core import models
from mcmc_workbook.io import read_chains
from tests.benchmarks.baseline import log_density, textbook_metropolis
from tests.benchmarks.measure import median_ms, print_table

# JAGS has no improper gamma, so c = 0 becomes 0.001.
COAL_MODEL = """model {
  for (i in 1:n) { y[i] ~ dpois(ifelse(i <= k, theta, lambda)) }
  theta ~ dgamma(0.5, b1)
  lambda ~ dgamma(0.5, b2)
  b1 ~ dgamma(0.001, 1)
  b2 ~ dgamma(0.001, 1)
  k ~ dcat(p)
}"""
COAL_SCRIPT = """model in model.bug
data in data.R
compile
parameters in start.R
initialize
monitor k
update {}
coda *
"""
SWEEPS = 10_000


def metropolis_row():
    steps, walk = 100_000, mc.NormalWalk(2.4)
    runs = [
        lambda seed: mc.metropolis_hastings(log_density, walk, start=0, steps=steps, seed=seed),
        lambda seed: textbook_metropolis(log_density, 2.4, steps, seed),
    ]
    # They take turns, since a machine's speed drifts.
    ours, textbook = np.median([[median_ms(run, 1) for run in runs] for _ in range(11)], axis=0)
    times = [f"{1000 * ms / steps:.2f} µs" for ms in (ours, textbook)]
    return [
        "A scalar Metropolis step, against the textbook loop",
        *times,
        f"{textbook / ours:.1f}×",
    ]


def run_jags(counts, sweeps):
    """Seconds taken, and the draws of k."""
    n, values = len(counts), ",".join(map(str, counts))
    files = {
        "model.bug": COAL_MODEL,
        "data.R": f"n <- {n}\ny <- c({values})\np <- c({','.join('1' * (n - 1))})\n",
        "start.R": 'k <- 41\nb1 <- 1\nb2 <- 1\n".RNG.name" <- "base::Mersenne-Twister"\n'
        '".RNG.seed" <- 1\n',
        "script": COAL_SCRIPT.format(sweeps),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        began = time.perf_counter()
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - began, read_chains(*Path(folder).glob("CODA*"))["k"]


def gibbs_row():
    counts, name = models.coal().counts, "Coal Gibbs, effective draws of k a second, against JAGS"
    seconds = median_ms(lambda _: mc.changepoint_gibbs(counts, steps=SWEEPS, seed=1), 7) / 1000
    k = mc.changepoint_gibbs(counts, steps=SWEEPS, seed=1)["k"]
    ours = mc.ess(k) / seconds
    if not shutil.which("jags"):
        return [name, f"{ours:,.0f}", "JAGS is not installed", ""]
    (seconds, theirs), (start_up, _) = run_jags(counts, SWEEPS), run_jags(counts, 10)
    gap = abs(k.mean() - theirs.mean()) / np.hypot(mc.mcse(k), mc.mcse(theirs))
    assert gap < 5, "the two samplers disagree, so the race is void"
    jags = mc.ess(theirs) / (seconds - start_up)
    return [name, f"{ours:,.0f}", f"{jags:,.0f}", f"{ours / jags:.0f}×"]


def main():
    rows = [metropolis_row(), gibbs_row()]
    print_table("Samplers", ["measure", "workbook", "baseline", "faster by"], rows)
