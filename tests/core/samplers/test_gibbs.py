import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcmc_core import SamplingWarning
from mcmc_core.models.univariate import normal
from mcmc_core.samplers.gibbs import gibbs_sample
from mcmc_lessons.shared.normal_sweeps import normal_conditionals
from tests.exact import agrees, follows

COUNTING = {"x": lambda state, rng: state["y"] + 1, "y": lambda state, rng: state["x"] + 1}


def run(rho=0.8, **options):
    defaults = {"start": {"x": 1, "y": 2}, "steps": 30_000, "seed": 1}
    return gibbs_sample(normal_conditionals(rho), **defaults | options)


@pytest.mark.parametrize("scan", ["fixed", "random"])
def test_both_scans_keep_the_joint_law(scan):
    draws = run(scan=scan)
    assert follows(draws["x"], normal(1))
    assert agrees((draws["x"] - 1) * (draws["y"] - 2), 0.8)


def test_old_values_keep_the_marginals_and_lose_the_correlation():
    with pytest.warns(SamplingWarning, match="wrong on purpose"):
        draws = run(scan="wrong_old_values")
    assert follows(draws["x"], normal(1))
    assert agrees((draws["x"] - 1) * (draws["y"] - 2), 0)
    assert not agrees((draws["x"] - 1) * (draws["y"] - 2), 0.8)


def test_the_record_holds_every_update():
    draws = gibbs_sample(COUNTING, start={"y": 0, "x": 0}, steps=2)
    assert {name: values.tolist() for name, values in draws.items()} == {"x": [1, 3], "y": [2, 4]}
    assert draws["x"].dtype.kind == "i"
    assert draws.path().tolist() == [[0, 0], [1, 0], [1, 2], [3, 2], [3, 4]]
    assert draws.path("y", steps=1).tolist() == [[0], [0], [2]]
    assert (draws.start, draws.updated.tolist()) == ({"x": 0, "y": 0}, [0, 1, 0, 1])
    assert repr(draws) == "GibbsRun(names=['x', 'y'], steps=2, scan='fixed')"
    with pytest.raises(ValueError, match="name='z'"):
        draws.path("z")


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 99), st.integers(1, 600), st.sampled_from(["fixed", "random"]))
def test_each_update_moves_one_coordinate_and_a_longer_run_extends_it(seed, steps, scan):
    short, long = (run(seed=seed, steps=length, scan=scan) for length in (steps, 800))
    path = short.path()
    assert np.array_equal(np.diff(path, axis=0) != 0, np.eye(2, dtype=bool)[short.updated])
    assert np.array_equal(path[:: short.updates_per_step][1:, 0], short["x"])
    assert np.array_equal(path, long.path(steps=steps))


def test_each_conditional_has_its_own_stream():
    def second_draws(count):
        conditionals = {"a": lambda _, rng: rng.random(count)[0], "b": lambda _, rng: rng.random()}
        return gibbs_sample(conditionals, start={"a": 0, "b": 0}, steps=50, seed=1)["b"]

    assert np.array_equal(second_draws(1), second_draws(7))
    assert run(0.5, steps=500)["x"] == pytest.approx(run(0.501, steps=500)["x"], abs=0.02)


@pytest.mark.parametrize("scan", ["fixed", "random"])
def test_an_array_changed_in_place_is_neither_truncated_nor_overwritten(scan):
    def advance(state, rng):
        state["theta"] += [0.5, 1]
        return state["theta"]

    start = {"theta": np.array([0, 0])}
    draws = gibbs_sample({"theta": advance}, start=start, steps=2, scan=scan)
    assert {name: x.tolist() for name, x in draws.scalars().items()} == {
        "theta[1]": [0.5, 1],
        "theta[2]": [1, 2],
    }
    assert start["theta"].tolist() == draws.start["theta"].tolist() == [0, 0]


def test_a_matrix_is_split_by_row_and_column():
    draws = gibbs_sample({"m": lambda *_: [[1, 2], [3, 4]]}, start={"m": np.eye(2)}, steps=1)
    assert draws.scalars()["m[2,1]"].tolist() == [3]


@pytest.mark.parametrize(
    ("start", "value"),
    [(0, bad) for bad in (math.nan, math.inf, None, "1", 1j, [1.0], np.float64("nan"))]
    + [([0, 0], bad) for bad in (1.0, [1, math.nan], [1, 2, 3], [1, [2]], None)],
)
def test_a_bad_value_is_refused_by_name_before_it_spreads(start, value):
    conditionals = {"first": lambda state, rng: np.sum(state["second"]), "second": lambda *_: value}
    with pytest.raises(ValueError, match="conditional of 'second' returned"):
        gibbs_sample(conditionals, start={"first": 0, "second": start}, steps=5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"conditionals": {}}, "conditionals="),
        ({"conditionals": {"x": 1, "y": 2}}, "conditionals="),
        ({"start": (0, 0)}, "each of 'x', 'y'"),
        ({"start": {"x": 0}}, "each of 'x', 'y'"),
        ({"start": {"x": 0, "y": math.nan}}, r"start\['y'\]=nan"),
        ({"steps": 0}, "steps=0"),
        ({"steps": 10**12}, "limit"),
        ({"scan": "all"}, "scan='all'"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        gibbs_sample(**{"conditionals": COUNTING, "start": {"x": 0, "y": 0}, "steps": 5} | change)


def test_progress_ends_at_the_total(capsys):
    run(steps=1e3, progress=True)
    assert capsys.readouterr().out.endswith("1,000 of 1,000 steps\n")
