import re

import numpy as np
import pytest

from mcmc_workbook.lab import Lab, Trace, choice, slider
from tests.lessons.course import NAMES, read, run_cells
from tests.lessons.sweep import sweep


@pytest.mark.parametrize("name", NAMES)
def test_every_lab_survives_every_control(name):
    labs = run_cells(name).labs
    code = "".join(cell.source for cell in read(name).cells if cell.cell_type == "code")
    assert len(labs) >= max(1, len(re.findall(r"(?:@|= )lab\(", code)))
    assert [fault for lab in labs for fault in sweep(lab)] == []
    for lab in labs:
        lab.close()


def crashes_at_the_end(a, kind):
    return [1 / (1 - a), kind]


def warns_at_the_end(a, kind):
    return [np.exp(-1 / np.float64(1 - a)), kind]


def ignores_a_slider(kind):
    return [0.0, kind]


def ignores_an_option(a, kind):
    return [a, min(kind, 2)]


@pytest.mark.parametrize(
    ("function", "fault"),
    [
        (crashes_at_the_end, "ZeroDivisionError"),
        (warns_at_the_end, "RuntimeWarning"),
        (ignores_a_slider, "control a changes nothing"),
        (ignores_an_option, "control kind changes nothing"),
    ],
)
def test_the_sweep_finds_a_planted_fault(function, fault):
    controls = {"a": slider("a", 0, 1, value=0.5), "kind": choice("k", {"x": 1, "y": 2, "z": 3})}
    faults = sweep(Lab(function, controls, panels=[Trace(limits=(0, 4))]))
    assert fault in " ".join(faults)


@pytest.mark.parametrize(("long", "fault"), [(0, "runs into 'Trace'"), (1, "is cut off")])
def test_the_sweep_finds_a_title_that_does_not_fit(long, fault):
    panels = [Trace(title="Trace " * 12 if index == long else None) for index in range(2)]
    assert fault in " ".join(sweep(Lab(lambda: [0.0, 1.0], {}, panels=panels)))
