import csv
import re
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

import mcmc_core as mc
from mcmc_core.changepoint.sampler import changepoint_gibbs
from mcmc_core.diagnostics.rhat import rhat
from mcmc_workbook.io import chains, read_chains, to_arviz, write_chains
from tests.workbook.io.saved import text

ODD_NAMES = [
    *("=1+1", "+x", "-x", "@x", "\t=1", " =1", "a;=1", "a,=1", 'a",=1', "a\n=1", "a\r", "＝1"),
    *("<b>", "$x$", "chain", "Chain", ".chain", "draw", "iteration", "step", "variable", "value"),
    *("lp__", "1", "1.5", "1e5", "nan", "NA", "", " ", "a ", "#a", "Unnamed: 0", "X", "chain1"),
    *(
        "b[1,2]",
        "θ",
        "平均",
        "'",
        "'a",
        "''=1",
        "%41",
        "'%41",
        "a 1 5",
        "mu",
        "Mu",
        "\ufeff",
        "\ud800",
    ),
]


def assert_round_trip(draws, path):
    found = read_chains(write_chains(draws, path, overwrite=True))
    assert list(found) == list(draws)
    for name, values in draws.items():
        assert found[name].shape == values.shape
        assert found[name].tobytes() == values.tobytes()
    header = path.read_text(encoding="utf-8-sig").split("\n")[0]
    for delimiter in ",;\t |":  # whichever a spreadsheet splits at
        for cell in next(csv.reader([header], delimiter=delimiter)):
            assert not re.match(r'[\s"]*[=+\-@＝]', cell)


def walks():
    return mc.run_chains(
        lambda x: -x @ x / 2, mc.NormalWalk(1.7), starts=[[0, 1], [1, 0]], steps=400, seed=1
    )


def test_odd_names_come_back_and_are_never_formulas(tmp_path):
    rng = np.random.default_rng(1)
    assert_round_trip({name: rng.normal(size=(2, 3)) for name in ODD_NAMES}, tmp_path / "all.csv")
    for name in ODD_NAMES:
        assert_round_trip({name: rng.normal(size=(1, 3))}, tmp_path / "one.csv")


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.text(max_size=6), min_size=1, max_size=3, unique=True), st.data())
def test_any_names_and_values_come_back_bit_for_bit(tmp_path_factory, names, data):
    shape = data.draw(st.tuples(st.integers(1, 3), st.integers(1, 4)))
    values = arrays(float, shape, elements=st.floats(allow_nan=False, allow_infinity=False))
    draws = {name: data.draw(values) for name in names}
    assert_round_trip(draws, tmp_path_factory.getbasetemp() / "any.csv")


def test_ordinary_names_are_written_plainly(tmp_path):
    path = write_chains({"mu": [0.1, -0.0], "b[1,2]": [1, 2]}, tmp_path / "draws.csv")
    assert path.read_text("utf-8") == 'chain,draw,mu,"b[1,2]"\n1,1,0.1,1.0\n1,2,-0.0,2.0\n'


def test_other_programs_apostrophes_are_kept():
    assert list(read_chains(text("'mu,'%zz\n0.5,1\n0.1,2\n"))) == ["'mu", "'%zz"]


def test_every_kind_of_run(tmp_path):
    run, gibbs = walks(), changepoint_gibbs([5, 4, 3, 2, 1, 0], steps=20, seed=1)
    found = read_chains(write_chains(run, tmp_path / "a.csv", names=["a", "b"]))
    assert_array_equal(found["b"], run.draws[..., 1])
    found = read_chains(write_chains(run[1], tmp_path / "b.csv"))
    assert_array_equal(found["x[2]"], run.draws[1:, :, 1])
    found = read_chains(write_chains(gibbs, tmp_path / "c.csv"))
    assert list(found) == list(gibbs.scalars())
    assert_array_equal(found["k"], [gibbs["k"]])


def test_a_file_is_replaced_only_on_request_and_only_whole(tmp_path, monkeypatch):
    path = tmp_path / "draws.csv"
    path.write_text("precious", "utf-8")
    with pytest.raises(ValueError, match="overwrite=True"):
        write_chains({"a": [1, 2]}, path)
    monkeypatch.setattr(chains, "MAX_BYTES", 100)
    with pytest.raises(ValueError, match="Thin them"):
        write_chains({"a": np.arange(100)}, path, overwrite=True)
    assert [file.read_text("utf-8") for file in tmp_path.iterdir()] == ["precious"]
    assert read_chains(write_chains({"a": [1, 2]}, path, overwrite=True))["a"].tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("draws", "path", "message"),
    [
        ({"a": [1, 2], "b": [1, 2, 3]}, "x.csv", "same chains and draws"),
        ({"a": [1, np.nan]}, "x.csv", "NaN"),
        ({"a": 1}, "x.csv", "has shape"),
        ({1: [1], "1": [2]}, "x.csv", "used twice"),
        ({"a" * 2000: [1]}, "x.csv", "at most 1,000 characters"),
        ({"a": [1, 2]}, "nowhere/x.csv", "cannot be written"),
    ],
)
def test_refusals_leave_no_file(tmp_path, draws, path, message):
    with pytest.raises(ValueError, match=message):
        write_chains(draws, tmp_path / path)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings(r"ignore:\s*ArviZ is undergoing:FutureWarning")
def test_arviz_gets_the_draws_and_agrees_on_rhat():
    arviz = pytest.importorskip("arviz")
    run = walks()
    data = to_arviz(run, names=["μ", "b[1]"])
    assert data.posterior["μ"].dims == ("chain", "draw")
    assert_array_equal(data.posterior["b[1]"], run.draws[..., 1])
    assert float(arviz.rhat(data)["μ"]) == pytest.approx(rhat(run.draws[..., 0]))
    assert list(arviz.summary(data).index) == ["μ", "b[1]"]
    gibbs = changepoint_gibbs([5, 4, 3, 2, 1, 0], steps=20, seed=1)
    assert_array_equal(to_arviz(gibbs).posterior["k"], [gibbs["k"]])


@pytest.mark.parametrize("name", ["chain", "draw", "a/b"])
def test_names_that_arviz_cannot_hold(name):
    with pytest.raises(ValueError, match="Rename"):
        to_arviz({name: [1, 2]})


def test_arviz_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "arviz", None)
    with pytest.raises(ImportError, match="pip install arviz"):
        to_arviz({"a": [1, 2]})
