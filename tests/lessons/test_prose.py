"""Every lesson says what its claims quote, and states few numbers that no claim quotes."""

import json

import pytest

from tests.lessons.course import NAMES
from tests.lessons.prose import CLAIMS, Prose, check_quotations, rounded, said

# Room for a lesson's givens, such as the length of a run, which read like results.
MOST_UNQUOTED = 12
EACH_LESSON = pytest.mark.parametrize("claims", CLAIMS, ids=lambda path: path.parent.name)
PREDICT = 'Predict("Which?", {"97%": "Too " "timid.", "44%": "It travels 12 units."}, right="B")'


def test_every_lesson_has_claims():
    assert [Prose.beside(claims).notebook.stem for claims in CLAIMS] == NAMES


@EACH_LESSON
def test_the_quotations(claims):
    check_quotations(claims)


@EACH_LESSON
def test_few_numbers_are_unquoted(claims):
    unquoted = Prose.beside(claims).unquoted()
    assert len(unquoted) <= MOST_UNQUOTED, "No claim quotes:\n" + "\n".join(unquoted)


def test_a_quotation_gives_its_numbers():
    assert said("from {−0.5} to {1,200}, or {6.3%}") == [-0.5, 1200, 0.063]
    assert [rate == rounded("{44%}") for rate in (0.434, 0.436, 0.444, 0.446)] == [0, 1, 1, 0]
    assert rounded("{0.90}") != 0.91
    assert said("is {0.44}", "about {44%}") == 0.44
    with pytest.raises(AssertionError, match="disagrees"):
        said("is {44%}", "about {94%}")


@pytest.fixture
def prose(tmp_path):
    def build(markdown, claims):
        cells = [
            {"cell_type": "markdown", "source": [markdown]},
            {"cell_type": "code", "source": [PREDICT]},
        ]
        (tmp_path / "lesson.ipynb").write_text(json.dumps({"cells": cells}), encoding="utf-8")
        (tmp_path / "claims.py").write_text(claims, encoding="utf-8")
        return Prose(tmp_path / "lesson.ipynb", tmp_path / "claims.py")

    return build


@pytest.mark.parametrize("written", ["94", "144", "44.5", "0.44", "−44", "44%", "44,000"])
@pytest.mark.parametrize("phrase", ["takes {44}", "{44} steps"])
def test_a_changed_number_is_stale(prose, phrase, written):
    claims = f'said("{phrase}")'
    assert not prose("It **takes\n44** steps.", claims).stale()
    (message,) = prose(f"Drag it. It takes {written} steps. Why?", claims).stale()
    assert message.endswith(f"0 times. Nearest:\n    It takes {written} steps.")


def test_a_phrase_said_twice_is_stale(prose):
    (message,) = prose("It mixes. Then it mixes again.", 'said("mixes")').stale()
    assert "2 times" in message and "Then it mixes again." in message


def test_only_the_right_choice_is_the_answer(prose):
    assert not prose("", 'said("Answer: {44%}", "Too timid")').stale()
    assert prose("", 'said("Answer: {97%}")').stale()


def test_results_are_listed_until_they_are_quoted(prose):
    text = "In lab 3, at σ = 2.4, $x^3$ gives $r = 0.92$ and 30%.\n\n**Try.**\n\n1. Set it to 50."
    unquoted = prose(text, 'rounded("and {30%}")').unquoted()
    assert [each[each.index("{") + 1 : each.index("}")] for each in unquoted] == [
        "0.92",
        "44%",
        "12",
    ]
