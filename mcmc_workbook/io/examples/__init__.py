"""Small files to try the readers on. README.md in this folder says how each was made."""

from pathlib import Path

from mcmc_core._util import checks

PATTERNS = {
    "seedlings": "simulated_seedlings.csv",
    "change": "simulated_counts_change.csv",
    "no_change": "simulated_counts_no_change.csv",
    "stan_layout": "simulated_stan_layout_*.csv",
    "coda": "jags_*.txt",
    "unhealthy": "simulated_unhealthy_chains.csv",
}


def example_files(name: str) -> list[Path]:
    """The files of one example, to be unpacked: `read_chains(*example_files("coda"))`.

    "seedlings" is two columns; "change" and "no_change" are counts; and the rest are chains.
    """
    return sorted(Path(__file__).parent.glob(PATTERNS[checks.one_of("name", name, PATTERNS)]))
