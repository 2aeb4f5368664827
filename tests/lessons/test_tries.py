"""Every Try can be done on the web page, or is marked there as needing the notebook.

`tests/workbook/course/test_recording.py` holds that a Try's wish is recorded, or else marked.
This holds that the metadata keeps up with the words, which only this test reads.
"""

import re

import pytest
from bs4 import BeautifulSoup

from mcmc_workbook.course.reading import Try, metadata, questions_in, tagged, tries_after, tries_in
from mcmc_workbook.course.recording.axes import Space
from mcmc_workbook.course.recording.tries import wishes
from mcmc_workbook.course.web.cells import cells_html
from tests.lessons.course import NAMES, load, read

IN_JUPYTER = r"(?i)\b(run (the|this|that) cell|new cell|edit |delete |in the code|rerun)"


def words_of(item, cells):
    items = re.split(r"(?m)^\d+\. +", cells[item.cell].source.partition("<details")[0])
    return items[int(item.where.rpartition(".")[2])]


def faults(space, tries, words):
    for item, wish in zip(words, wishes(space, tries), strict=True):
        shown = [space.values(setting) for setting in wish.settings]
        if re.search(IN_JUPYTER, item):
            yield f"{item} Give it needs_notebook."
        for label in space.presets:
            if f"**{label}**" in item and space.at_preset(label) not in wish.settings:
                yield f"{item} It misses {label}."
        if "**New run**" in item and wish.runs < 6:
            yield f"{item} It has too few runs."
        for symbol, number in re.findall(r"\b(\w) = (−?\d[\d,]*\.?\d*)", item):
            value = float(number.replace("−", "-").replace(",", ""))
            sliders = [a.name for a in space.axes if a.slides and a.label.split()[-1] == symbol]
            if sliders and not any(each[name] == value for each in shown for name in sliders):
                yield f"{item} No slider stops at {symbol} = {number}."


@pytest.mark.parametrize("name", NAMES)
def test_each_try_is_possible_or_marked(name):
    cells, labs = read(name).cells, load(name).labs
    # A lab's cell is where its still is saved.
    places = [
        number
        for number, cell in enumerate(cells)
        for output in cell.get("outputs", ())
        if "mcmc" in output.get("metadata", {}).get("text/html", {})
    ]
    tries, questions = (tries_after(find(cells), places) for find in (tries_in, questions_in))
    assert any(tries)
    for lab, items, question in zip(labs, tries, questions, strict=True):
        space, here = Space(lab), [item for item in items if not item.asks.get("needs_notebook")]
        assert list(faults(space, here, [words_of(item, cells) for item in here])) == []
        assert all(wish.settings for wish in wishes(space, question))


@pytest.mark.parametrize(
    "words", ["Set σ = 0.123.", "Change the start, and run the cell.", "Press **New run**."]
)
def test_a_try_that_its_metadata_does_not_cover_is_found(words):
    assert list(faults(Space(load("04_mh_proposal_scale").labs[0]), [Try(0, "", {})], [words]))


@pytest.mark.parametrize("name", NAMES)
def test_no_try_or_exercise_lacks_its_metadata(name):
    cells = read(name).cells
    for number, cell in enumerate(cells):
        about = metadata(cells, number)
        assert "**Try.**" not in cell.source or "tries" in about, cell.source
        if tagged(cell, "exercise"):
            assert f'exercise("{about["exercise"]}")' in cell.source


@pytest.mark.slow
def test_rewording_every_sentence_of_a_lesson_changes_only_the_words_of_its_page():
    def structure(cells):
        page = BeautifulSoup(cells_html(cells, None), "html.parser")
        return [(tag.name, tag.get("class")) for tag in page.find_all(True)], tries_in(cells)

    cells = read("04_mh_proposal_scale").cells
    before = structure(cells)
    for cell in cells:
        if cell.cell_type == "markdown":
            markup_or_word = r"(?s)(\$\$.*?\$\$|\$.*?\$|<.*?>|```.*?```)|[A-Za-z]+"
            cell.source = re.sub(markup_or_word, lambda found: found[1] or "word", cell.source)
    assert structure(cells) == before
    assert ("a", ["needs", "no-python"]) in before[0]
    assert not any("**Try" in cell.source for cell in cells)
