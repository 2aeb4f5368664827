"""Run the lessons' own cells in this process, and hand their labs to the tests."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from unittest import mock

import nbformat
import numpy as np

from mcmc_workbook.lab import Lab
from tests.seeds import NUMPY

PAGES = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
NOTEBOOKS = [path for path in PAGES if path.stem != "theory"]  # which has no code
NAMES = [path.stem for path in NOTEBOOKS]
SEEDS = range(1, 41)
FIRST_SEEDS = range(1, 7)  # the opening run, and five presses of "New run"


def read(name):
    return nbformat.read(PAGES[0].with_stem(name), as_version=4)


@dataclass
class Lesson:
    variables: dict
    labs: list

    def __getitem__(self, name):
        return self.variables[name]


def run_cells(name):
    """Every lab that the notebook shows is collected, whatever it is called."""
    lesson = Lesson({"__name__": "__main__"}, [])
    with mock.patch.object(Lab, "show", lambda lab: lesson.labs.append(lab)):
        for number, cell in enumerate(read(name).cells):
            if cell.cell_type == "code":
                exec(compile(cell.source, f"{name}, cell {number}", "exec"), lesson.variables)
    return lesson


# For tests that only call `evaluate`, which leaves a lab as it is.
load = cache(run_cells)


def edited(name, function, old, new):
    """A lesson's open function, as a plain function, after the student has replaced some text."""
    (source,) = (cell.source for cell in read(name).cells if f"def {function}(" in cell.source)
    assert old in source
    variables = dict(load(name).variables)
    exec(re.sub(r"(?m)^@\w+\n", "", source.replace(old, new)), variables)
    return variables[function]


def over_seeds(lab, label, seeds=SEEDS, **settings):
    """One reading, or a function of the run, for each of many presses of "New run"."""
    outcomes = (lab.evaluate(seed=seed, **settings) for seed in seeds)
    if callable(label):
        return np.array([label(outcome.run) for outcome in outcomes])
    return np.array([outcome.readings[label].value for outcome in outcomes])


def exact(lab, label, **settings):
    return lab.evaluate(**settings).readings[label].exact


def nearly_always(truths):
    """For what the prose says a student will see."""
    return np.mean(truths) >= 0.9


def on_a_students_seeds(truth):
    """For a claim about the very runs that a student gets first, which `--shift-seeds` replaces.

    It stands beside an assertion about runs in general, which must hold under any shift.
    """
    return bool(truth) or np.random.default_rng is not NUMPY["default_rng"]


def typically(values, expected):
    """The median of these runs is as expected, and on a student's own seeds each of them is."""
    return np.median(values) == expected and on_a_students_seeds(values == expected)
