import numpy as np
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.shared.race_panels import Entrant, Lane, marginal_error, standings
from mcmc_workbook.lab import Plot, Trace
from mcmc_workbook.lab.layout import ONE_ROW, arrange

TARGET = models.banana()
MANY = 40_000  # draws, so that the ESS of half of them is good to a few per cent


def readout(entrants, spent=100):
    plot = Plot()
    standings(plot, entrants, TARGET, spent)
    return {reading.label: reading.value for reading in plot.readings}, " ".join(plot.notes)


def entrant(draws, gradients=0):
    return Entrant(draws, len(draws), gradients)


def test_the_error_is_kolmogorovs_distance_in_the_worse_coordinate():
    draws = TARGET.rvs(2000, random_state=1) + np.array([0, 0.3])
    distance = stats.kstest(draws[:, 1], TARGET.marginals[1].cdf).statistic
    assert marginal_error(draws, TARGET) == approx(distance, abs=0.005)


def test_gradients_are_charged_for():
    draws = TARGET.rvs(MANY, random_state=1)
    for spent in (50, 100):
        readings, notes = readout([entrant(draws), entrant(draws, gradients=MANY)], spent)
        assert readings["A: ESS/1,000"] == approx(1000, rel=0.2)
        assert readings["B: ESS/1,000"] == approx(readings["A: ESS/1,000"] / 2)
        assert readings["A: tails"] == approx(0.05, abs=0.02)
        assert "believe" not in notes


def test_a_chain_that_never_moves_is_worth_one_draw():
    readings, _ = readout([entrant(np.ones((4000, 2)))] * 2)
    assert readings["A: ESS/1,000"] == 0.25 and readings["A: error"] > 0.5


def test_a_lane_marks_the_latest_candidates_and_holds_its_axes():
    chain = mc.metropolis_hastings(
        TARGET.log_density, mc.NormalWalk(1), start=[0, 0], steps=1000, seed=1
    )
    early, late = Plot(), Plot()
    Lane(0)(early, [Entrant(chain, 1001, 0)], TARGET, 10)
    Lane(0)(late, [Entrant(chain, 1001, 0)], TARGET, 100)
    marks = {mark.label: mark.points for mark in early.marks}
    candidates, taken = chain.candidates[60:100], chain.accepted[60:100]
    assert np.array_equal(marks["accepted"], candidates[taken])
    assert np.array_equal(marks["rejected"], candidates[~taken])
    assert early.frame == late.frame


def test_a_lane_makes_its_row_taller():
    assert arrange([Trace()], None)[2] == ONE_ROW < arrange([Lane(0), Trace()], None)[2]


def test_any_number_of_named_samplers_race_with_two_readings_each():
    draws = TARGET.rvs(MANY, random_state=1)
    entrants = [
        Entrant(draws, MANY, 0, name="slice"),
        Entrant(draws.reshape(8, -1, 2), MANY, 0, name="stretch move"),
        Entrant(draws, MANY, MANY, name="NUTS"),
    ]
    table, lane = Plot(), Plot()
    standings(table, entrants, TARGET, 50, brief=True)
    Lane(1)(lane, entrants, TARGET, 5)
    readings = {reading.label: reading.value for reading in table.readings}
    assert len(readings) == 6 and not table.notes
    sizes = [readings[f"{each.name}: ESS/1,000"] for each in entrants]
    assert sizes == approx([1000, 1000, 500], rel=0.2)
    assert lane.frame.title == "Stretch move" and len(lane.marks[0].points) == 2000
