"""Write the files in mcmc_workbook/io/examples again. JAGS must be on the path."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import mcmc_core as mc
from mcmc_workbook.io import examples

FOLDER = Path(examples.__file__).parent
SAMPLE = np.random.default_rng(1).normal(10, 2, 20).round(2)
YEARS = np.arange(1961, 2021)
STARTS = [[7, 1], [13, 1], [7, 5], [13, 5]]

JAGS_MODEL = """model {
  for (i in 1:length(y)) { y[i] ~ dnorm(mu, pow(sigma, -2)) }
  mu ~ dnorm(0, 1.0E-4)
  sigma ~ dunif(0, 50)
}"""
JAGS_SCRIPT = """model in model.bug
data in data.R
compile, nchains(2)
parameters in start1.R, chain(1)
parameters in start2.R, chain(2)
initialize
update 1000
monitor mu, thin(2)
monitor sigma, thin(2)
update 2000
coda *, stem(jags_)
"""


def log_posterior(point):
    mu, sigma = point
    if not 0 < sigma < 50:
        return -np.inf
    squares = np.sum((SAMPLE - mu) ** 2)
    return -len(SAMPLE) * np.log(sigma) - squares / (2 * sigma**2) - mu**2 / (2 * 100**2)


def write(name, lines):
    (FOLDER / name).write_text("\n".join(lines) + "\n", "utf-8", newline="\n")


def write_counts(name, rates, description, seed):
    counts = np.random.default_rng(seed).poisson(rates)
    rows = [f"{year},{count}" for year, count in zip(YEARS, counts, strict=True)]
    write(name, [f"# Simulated Poisson counts: {description}.", "year,events", *rows])


def write_seedlings():
    rng = np.random.default_rng(3)
    light = rng.uniform(6, 16, 40).round(1)
    height = rng.normal(20 + 1.5 * (light - 11), 3).round(1)
    rows = [f"{hours},{cm}" for hours, cm in zip(light, height, strict=True)]
    note = "# Simulated: height = 20 + 1.5 * (hours - 11), plus normal noise of sd 3."
    write("simulated_seedlings.csv", [note, "hours of light,height in cm", *rows])


def write_stan_layout():
    run = mc.run_chains(log_posterior, mc.NormalWalk(0.55), starts=STARTS, steps=5500, seed=1)
    for number, chain in enumerate(run, 1):
        kept = zip(chain.draws[::10], chain.acceptance_probabilities[::10], strict=True)
        rows = [f"{log_posterior(x):.5g},{p:.3g},{x[0]:.5g},{x[1]:.5g}" for x, p in kept]
        lines = [
            "# Simulated by a random walk, in CmdStan's layout. Stan did not write it.",
            *("# num_samples = 5000", "# num_warmup = 500", "# save_warmup = true", "# thin = 10"),
            "lp__,accept_stat__,mu,sigma",
            *rows[:50],
            "# Adaptation terminated",
            *rows[50:],
        ]
        write(f"simulated_stan_layout_{number}.csv", lines)


def write_unhealthy():
    run = mc.run_chains(log_posterior, mc.NormalWalk(0.03), starts=STARTS, steps=500, seed=2)
    rows = [
        f"{number},{draw},{mu:.5g},{sigma:.5g}"
        for number, chain in enumerate(run, 1)
        for draw, (mu, sigma) in enumerate(chain.draws, 1)
    ]
    note = "# Simulated: four random walks whose steps are much too small."
    write("simulated_unhealthy_chains.csv", [note, "chain,draw,mu,sigma", *rows])


def write_coda():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.bug").write_text(JAGS_MODEL, "utf-8")
        (folder / "script").write_text(JAGS_SCRIPT, "utf-8")
        (folder / "data.R").write_text(f"y <- c({', '.join(map(str, SAMPLE))})\n", "utf-8")
        for chain in (1, 2):
            (folder / f"start{chain}.R").write_text(
                f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n', "utf-8"
            )
        subprocess.run(["jags", "script"], cwd=folder, check=True)
        for path in folder.glob("jags_*.txt"):
            shutil.copy(path, FOLDER)


def main():
    change = "rate 6 up to 1995 and rate 3 after it"
    write_counts("simulated_counts_change.csv", np.where(YEARS <= 1995, 6, 3), change, seed=1)
    write_counts("simulated_counts_no_change.csv", np.full(60, 4.5), "rate 4.5 throughout", seed=2)
    write_seedlings()
    write_stan_layout()
    write_unhealthy()
    write_coda()


if __name__ == "__main__":
    main()
