"""Causes are known by their ids, and their wording is only for the student."""

import ast
import string
from pathlib import Path

import pytest

from mcmc_workbook import checkers
from mcmc_workbook.checkers._causes import Cause, Diagnosis, at_once, confirmed
from mcmc_workbook.checkers._wording import WORDING
from tests.workbook.checkers.solutions import WRONG

SOURCES = [p for p in Path(checkers.__file__).parent.rglob("*.py") if p.name != "_wording.py"]
NODES = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def test_each_cause_has_wording_with_a_blank_for_each_detail():
    calls = [n for n in NODES if isinstance(n, ast.Call) and getattr(n.func, "id", "") == "Cause"]
    worded = [call for call in calls if all(option.arg != "text" for option in call.keywords)]
    assert len(worded) > 100
    for call in worded:
        first, *details = call.args
        for id in [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]:
            if isinstance(id, ast.Constant) and ast.Starred not in map(type, details):
                fields = [field for _, field, _, _ in string.Formatter().parse(WORDING[id.value])]
                assert fields.count("") == len(details), id.value


def test_no_wording_is_unused():
    assert not WORDING.keys() - {node.value for node in NODES if isinstance(node, ast.Constant)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Jacobian missing", "hastings-missing"),
        ("Gibbs, variance for sd", "wrong-law(spread)/variance-for-sd"),
        ("draws, envelope 25% too low", "low-envelope"),
    ],
)
def test_rewording_every_cause_alike_changes_no_id(name, cause, monkeypatch):
    for id in WORDING:
        monkeypatch.setitem(WORDING, id, "something.")
    verdict = WRONG[name].check(0)
    assert verdict.cause == cause and "Likely cause: something." in verdict.message


def searches(*causes):
    return confirmed(lambda attempt: Diagnosis(causes[attempt]), "Unsure.")


def test_only_what_two_searches_share_is_kept():
    fact = Cause("not-plain-ratio")
    one, other = (fact.then(Cause(id)) for id in ("extra-term", "term-by-term"))
    assert searches(one, one).id == "not-plain-ratio/extra-term"
    assert str(searches(one, other).cause) == str(fact)
    assert "power 2," in str(searches(Cause("density-power", 2), Cause("density-power", 2.01)))
    assert searches(one, Cause("wrong-test"), one).id == one.id
    assert searches(one, Cause("wrong-test"), None) == Diagnosis(seen="Unsure.")
    assert at_once(fact, None, Cause("wrong-test")).id == "not-plain-ratio+wrong-test"
