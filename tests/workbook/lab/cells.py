"""Run a cell with no Jupyter, but with its lines there to be quoted."""

import itertools
import linecache

from mcmc_workbook.lab import host

_numbers = itertools.count()


def run_cell(source, variables):
    """The labs that it shows."""
    name, labs = f"<cell {next(_numbers)}>", []
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    with host.receiving(lab=labs.append, source=lambda *_: None, download=lambda *_: None):
        exec(compile(source, name, "exec"), variables)
    return labs
