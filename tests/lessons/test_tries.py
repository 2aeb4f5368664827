"""Every Try can be done on the web page, or is marked there as needing the notebook.

`tests/workbook/course/test_recording.py` holds that a Try's wish is recorded, or else marked.
This holds that the wish has what the words ask for, which it reads in another, narrower way.
"""

import re

import pytest

from mcmc_workbook.course.reading import needs_notebook, tries_after, try_items
from mcmc_workbook.course.recording.axes import Space
from mcmc_workbook.course.recording.tries import wishes
from tests.lessons.course import NAMES, load, read

IN_JUPYTER = r"(?i)\b(run (the|this|that) cell|new cell|edit |delete |in the code|rerun)"


def faults(space, items):
    for item, wish in zip(items, wishes(space, items), strict=True):
        shown = [space.values(setting) for setting in wish.settings]
        if re.search(IN_JUPYTER, item):
            yield f"{item} Start it with **In the code:**."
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
        if "A still picture" in output.get("data", {}).get("text/html", "")
    ]
    tries = [try_items(words) for words in tries_after(cells, places)]
    assert any(tries)
    for lab, items in zip(labs, tries, strict=True):
        assert list(faults(Space(lab), [item for item in items if not needs_notebook(item)])) == []


@pytest.mark.parametrize("item", ["Set σ = 0.123.", "Change the start, and run the cell."])
def test_an_impossible_try_is_found(item):
    assert list(faults(Space(load("04_mh_proposal_scale").labs[0]), [item]))
