"""What the opening labs promise, and that the map and the glossary lead everywhere."""

import re

import numpy as np
from pytest import approx

from tests.lessons.course import (
    FIRST_SEEDS,
    NAMES,
    load,
    nearly_always,
    on_a_students_seeds,
    over_seeds,
    read,
)
from tests.lessons.prose import check_quotations, said

LESSON = "00_start_here"
SEEDS = range(1, 21)


def misfit(run):
    """The share of the draws that lie in the wrong twelfth of the ring."""
    angles = np.arctan2(run.draws[:, 1], run.draws[:, 0])
    shares = np.histogram(angles, 12, (-np.pi, np.pi))[0] / len(angles)
    return abs(shares - 1 / 12).sum() / 2


def test_the_quotations():
    check_quotations(__file__)


def test_only_the_bold_walker_maps_the_ring():
    lab = load(LESSON)["walker"]
    timid, bold, reckless = (
        over_seeds(
            lab, lambda run: (misfit(run), run.acceptance_rate), SEEDS, **lab.presets[name]
        ).T
        for name in ("timid", "bold", "reckless")
    )
    said("Each run maps part of the ring")
    assert on_a_students_seeds(
        nearly_always(timid[0] > 0.3) and min(timid[0][: len(FIRST_SEEDS)]) > 0.3
    )
    said("neither very small nor very large")
    assert max(bold[0]) < 0.08 < np.median(reckless[0])
    said("Tiny steps are nearly all taken", "hardly ever moves")
    assert min(timid[1]) > 0.9 and max(reckless[1]) < 0.01


def test_a_crowd_of_curves_fits_the_flights():
    lesson = load(LESSON)
    lab, flights = lesson["by_hand"], lesson["flights"]

    def fit(**settings):
        return lab.evaluate(**settings).readings["fit, where the best is 1"].value

    best = lab.presets["best fit"]
    assert fit(**best) == approx(1, abs=0.005)
    assert best["cool"] == approx(said("°F at about {0.75}"), abs=0.015)
    stated = said("that risk at {0.5}")
    assert max(fit(cool=stated, mild=mild) for mild in lesson["MILD"]) == approx(0.5, abs=0.05)
    said("stays above a third")
    good = [cool for cool in lesson["COOL"] if fit(**best | {"cool": cool}) > 1 / 3]
    assert (good[0], good[-1]) == approx(tuple(said("about {0.45} to {0.94}")), abs=0.015)
    said("a fiftieth as well")
    assert 1 / fit(**lab.presets["cold is harmless"]) == approx(50, abs=5)
    stated = said("one of the {23} earlier", "to the {23} outcomes", "have {23}, and only")
    assert len(flights.damaged) == stated
    said("only three were colder than 60 °F")
    assert flights.damaged[flights.temperature < 60].tolist() == [True] * 3


def test_the_map_links_to_every_lesson():
    text = "".join(cell.source for cell in read(LESSON).cells)
    assert [name for name in NAMES[1:] if f"({name}.ipynb)" not in text] == []


def test_each_term_of_the_glossary_is_used_in_the_lesson_that_it_names():
    (glossary,) = (cell.source for cell in read(LESSON).cells if "## Glossary" in cell.source)
    entries = re.findall(r"^\| (.+?) \| .+ \| (\d+)[, \d]* \|$", glossary, flags=re.M)
    assert len(entries) > 40
    texts = ["".join(cell.source for cell in read(name).cells).lower() for name in NAMES]
    stems = [(term.lower().split()[0].removesuffix("ing"), int(lesson)) for term, lesson in entries]
    assert [stem for stem, lesson in stems if stem not in texts[lesson]] == []
