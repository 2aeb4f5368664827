"""What lessons are made of: wiring apart from a plain sampler, questions, handles, candidates."""

from unittest import mock

import numpy as np
import pytest
from bs4 import BeautifulSoup

from mcmc_workbook.lab import (
    Acceptance,
    Lab,
    Plane,
    Predict,
    Trace,
    core,
    lab,
    replay,
    slider,
    still,
    switch,
)
from mcmc_workbook.lab.drawing import Picture
from mcmc_workbook.lab.marks import CandidatePath
from tests.workbook.lab.examples import make

ANSWERS = {"Up": "It <i>seems</i> so.", "Down": "It costs $1 or $2."}
A = {"a": slider("a", 0, 9, value=1, step=1)}
PATH = [[0, 0], [0, 1], [0, 1], [2, 1], [2, 1]]


@pytest.fixture(autouse=True)
def unpainted(monkeypatch):
    monkeypatch.setattr(Picture, "jpeg", lambda *_: b"")


@mock.patch.object(Lab, "show")
def test_a_function_defined_again_keeps_the_settings_even_those_that_fail(_):
    def define(divisor, name="sampler"):
        def sampler(a, seed):
            return [seed, 1 / (a - divisor)]

        sampler.__name__ = name
        return wiring(sampler)

    wiring = lab(panels=[Trace()], **A)
    define(0).set(a=4, seed=3)
    assert isinstance(define(4).error, ZeroDivisionError)
    mended = define(2)
    assert mended.run == [3, 0.5] and mended(a=3, seed=0) == [0, 1]
    assert mended.defaults == define(2, "another").settings == {"a": 1, "seed": 1}


@pytest.mark.parametrize(
    ("run", "rate"),
    [
        ([0, 1, 1, 1, 1], 0.25),
        (PATH, 0.5),
        (np.array([PATH, PATH]), 0.5),
        (dict(zip("xy", np.transpose(PATH), strict=True)), 0.5),
        ({"draws": PATH, "energy": range(5)}, 0.5),
        ({"draws": [1, 2], "accepted": [True, False, False, False, True]}, 0.4),
    ],
)
def test_the_acceptance_rate_of_plain_output(run, rate):
    assert make(lambda: run, {}, [Acceptance()]).readings["acceptance rate"].value == rate


def test_a_plane_reads_a_dict_and_flies_its_candidates():
    named = dict(zip("xy", np.transpose(PATH), strict=True))
    dots = make(lambda: named, {}, [Plane(of=("x", "y"))]).evaluate().plots[0].marks[0]
    assert dots.points.tolist() == PATH
    run = {"draws": PATH, "candidates": [[0, 0], [0, 1], [7, 7], [2, 1], [8, 8]]}
    made = make(lambda: run, {"step": replay("step", 5)}, [Plane()])
    paths = [
        [(m.points.tolist(), m.accepted) for m in marks if isinstance(m, CandidatePath)]
        for marks in (made.evaluate(step=step).plots[0].marks for step in (1, 3, 4))
    ]
    assert paths == [[], [([[0, 1], [7, 7]], False)], [([[0, 1], [2, 1]], True)]]


def test_a_still_keeps_its_picture_and_verdict_behind_folds(monkeypatch):
    shown = []
    monkeypatch.setenv(core.STILLS_VARIABLE, "1")
    monkeypatch.setattr(still, "display", shown.append)
    lab(panels=[Acceptance()], predict=Predict("Is a < b?", ANSWERS, right="B"))(lambda: [0, 1])
    (page,) = (BeautifulSoup(part.data, "html.parser") for part in shown)
    verdict, picture = page.select_one("details details").extract(), page.details.extract()
    assert page.get_text() == "Predict. Is a < b?A. UpB. Down" and not page.img
    assert picture.img and "acceptance rate" in picture.get_text()
    assert "The answer is B: Down. It costs $1 or $2.Not A: Up. It <i>" in verdict.get_text()


@mock.patch.object(Lab, "show")
def test_a_control_may_still_be_called_predict(_):
    assert lab(panels=[Trace()], predict=switch("on"))(lambda predict: [predict]).run == [False]


def with_handle(**handle):
    return make(lambda: [0], A | {"on": switch("on")}, [lambda plot: plot.handle(**handle)])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Predict("", ANSWERS, right="A"), "question=''"),
        (lambda: Predict("?", {"Up": "why"}, right="A"), "two to four"),
        (lambda: Predict("?", dict.fromkeys("abcde", "why"), right="A"), "two to four"),
        (lambda: Predict("?", ["Up", "Down"], right="A"), "give a dict"),
        (lambda: Predict("?", ANSWERS, right="C"), "choose one of 'A', 'B'"),
        (lambda: make(predict="Why?"), r"give Predict\("),
        (lambda: replay("step", 9, per_second=0), "per_second=0"),
        (lambda: with_handle(x=1, y=2), "needs a slider"),
        (lambda: with_handle(x="b"), "'b', which is not one of this lab's sliders. It has: a"),
        (lambda: with_handle(y="on"), "'on', which is not one"),
        (lambda: with_handle(x=("a", 2)), "a pair of its name and a function"),
        (lambda: make(lambda: {"x": [0], "y": [1]}, {}, [Trace()]), "'x', 'y': name one"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
