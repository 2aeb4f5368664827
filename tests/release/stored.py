"""The files that the command writes, made as a user would make them."""

import contextlib

import nbformat
from mcmc_core.cli import main

MANIFEST = ".mcmc-workbook.json"
LOOKUP = "from mcmc_core.exercises import exercise\n\n"
HAND_IN = [
    LOOKUP + 'exercise("13-lost-mode").check(0.507, 0.009)',
    LOOKUP + 'exercise("13-swap").check(lambda log_f_cold, log_f_hot, T_cold, T_hot: 1.0)',
    LOOKUP + 'exercise("04-von-mises")',
]


def marks(folder):
    """One exercise passed, one failed and one not attempted, under a name that needs quoting."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, HAND_IN)))
    nbformat.write(notebook, folder / "=Zoë, week 2.ipynb")
    with contextlib.chdir(folder):
        main(["check", "=Zoë, week 2.ipynb", "--csv", "marks.csv"])
    return folder / "marks.csv"


def export(folder):
    main(["export", str(folder)])
    return folder
