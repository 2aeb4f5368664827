"""Bookkeeping is not a parameter, and what a sampler said of itself reaches the verdict.

The files in cases/ and the tables here are simulated, in the layouts of the samplers named.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from mcmc_core import SamplingWarning, summary
from mcmc_workbook.io import AmbiguousFile, read_chains, write_chains
from tests.known_chains import ar1
from tests.workbook.io.saved import CASES, delimited, text

MU, K = ar1(0.2, (2, 60)).round(5), np.random.default_rng(2).integers(0, 3, (2, 60)) * 1.0
CHAIN, DRAW = np.indices(MU.shape)


def case(pattern, **options):
    return read_chains(sorted(CASES.glob(pattern)), **options)


def table(columns, name="data.csv", top="", headed=True):
    rows = zip(*(np.ravel(values).tolist() for values in columns.values()), strict=True)
    return text(top + delimited([*[list(columns)] * headed, *rows]), name=name)


def question(*files, **options):
    with pytest.raises(AmbiguousFile) as caught:
        read_chains(*files, **options)
    return caught.value


def test_stans_divergences_reach_the_verdict_and_survive_a_file(tmp_path):
    draws = case("divergent_*")
    for each in (draws, read_chains(write_chains(draws, tmp_path / "draws.csv"))):
        found = summary(each)
        assert list(found) == ["tau"] and found["tau"].healthy and not found.healthy
        assert "200 of 1,000 transitions diverged" in found.verdict
        assert "higher acceptance rate" in found.next_step
    assert summary(dict(draws)).healthy  # the control: the draws alone show nothing


@pytest.mark.parametrize(
    ("top", "depth", "hits"),
    [
        ("# max_depth = 5\n", 5, 12),
        ("# max_treedepth=5\n", 5, 12),
        ("# max_depth = 12\n", 10, 0),
        ("", 10, 12),
        ("", 11, 0),
    ],
)
def test_tree_depth_is_held_against_the_files_own_limit(top, depth, hits):
    file = table({"treedepth__": np.where(DRAW % 10, 3, depth), "mu": MU}, top=top)
    verdict = summary(read_chains(file)).verdict
    assert (f"{hits} of 120 transitions hit" in verdict) if hits else "tree depth" not in verdict


FLAG = DRAW % 20 == 7
ENERGY, DEPTH = ar1(0, (2, 60), seed=5), np.full((2, 60), 3)


@pytest.mark.parametrize(
    "record",
    [
        {"divergent__": 1 * FLAG, "energy__": np.where(FLAG, "NA", ENERGY)},
        {"n_divergent__": 1 * FLAG},
        {"diverging": FLAG},
        {"diverging": FLAG, "energy": ENERGY, "tree_depth": DEPTH, "perf_counter_diff": ENERGY},
        {
            **{"lp": ENERGY, "n_steps": DEPTH, "is_accept": DEPTH / 3, "tree_depth": DEPTH},
            **{"hamiltonian_energy": ENERGY, "numerical_error": np.where(FLAG, "true", "false")},
        },
        {"('sample_stats', 'diverging')": FLAG, "('log_likelihood', 'y[0]', 0)": ENERGY},
    ],
    ids=["Stan, with gaps", "old Stan", "NumPyro", "PyMC", "Turing", "ArviZ"],
)
def test_every_spelling_of_a_divergence(record):
    draws = read_chains(table({"chain": CHAIN, "draw": DRAW, "mu": MU, **record}))
    assert list(draws) == ["mu"]
    assert_array_equal(draws.sampler_stats["diverging"], FLAG, strict=True)


def test_statistics_in_the_rows_of_a_long_table():
    names = np.repeat(["mu", "divergent__"], 120)
    file = table({".chain": [CHAIN] * 2, ".variable": names, ".value": [MU, FLAG]})
    assert "6 of 120 transitions diverged" in summary(read_chains(file)).verdict


def test_files_of_different_models():
    files = [table({"mu": MU[i]}, f"{i}.csv", f"# model = m{i}_model\n") for i in (0, 1)]
    with pytest.warns(SamplingWarning, match="different models, 'm0_model' in 0.csv and 'm1_"):
        read_chains(files)


def test_a_cholesky_factor_has_constants():
    found = summary(case("constants_*"))
    assert found.healthy and "Constant, and not judged: L.1.1 and L.1.2" in found.verdict
    assert list(case("constants_*", parameters=["L"])) == ["L.1.1", "L.2.1", "L.1.2", "L.2.2"]
    with pytest.warns(SamplingWarning, match="never moved"):
        assert not summary(case("constants_1.csv", parameters=["L.1.1", "L.1.2"])).healthy


@pytest.mark.slow
def test_a_very_wide_table_keeps_its_bookkeeping_when_few_names_are_read():
    wide = {f"b[{i}]": MU + i for i in range(60)}
    file = table({"chain": CHAIN, "energy__": ENERGY, **wide, "b2": MU, "beta[1]": MU})
    draws = read_chains(file, parameters="b")
    assert list(draws) == list(wide) and list(draws.sampler_stats) == ["energy"]


def test_mrbayes():
    draws = case("generations_*")
    assert list(draws) == ["LnL", "TL"] and summary(draws).healthy


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "counter",
    [
        {"Sample": 1000 * DRAW[0]},
        {"state": 1000 * DRAW[0]},
        {"Gen": np.maximum(1, 100 * DRAW[0])},
        {"Iteration": DRAW[0], "Replicate_ID": CHAIN[0]},
        {"Schritt": 501 + 2 * DRAW[0]},
        {"iter": DRAW[0], "elapsed": np.cumsum(ENERGY[0] ** 2)},
    ],
    ids=["BEAST 2", "BEAST 1", "MrBayes", "RevBayes", "any heading", "a clock"],
)
def test_counters_are_left_out(counter):
    draws = read_chains(table({**counter, "mu": MU[0], "k": K[0]}))
    assert list(draws) == ["mu", "k"]
    assert_array_equal(draws["k"], K[:1])


@pytest.mark.parametrize(
    "name", ["state", "step", "Gen", "run", "n", "count", "tree_depth", "energy", "time", "lp"]
)
@pytest.mark.slow
def test_a_discrete_parameter_is_kept_whatever_its_name(name):
    cyclic = np.cumsum(K > 0, axis=1) % 3 * 1.0
    for values in (K, cyclic, 1.0 * (K > 0)):
        assert_array_equal(read_chains(table({name: values, "mu": MU}))[name], [values.ravel()])
        assert_array_equal(
            read_chains(table({"chain": CHAIN, name: values, "mu": MU}))[name], values
        )


def test_true_and_false_are_a_parameter_too():
    assert_array_equal(read_chains(table({"z": K[0] > 0, "mu": MU[0]}))["z"], K[:1] > 0)


@pytest.mark.parametrize("turn", [np.asarray, np.transpose], ids=["blocks", "turns"])
def test_a_chain_label_is_known_by_its_pattern(turn):
    def file(heading, labels=CHAIN):
        return table({heading: turn(labels), "t": turn(DRAW), "mu": turn(MU)})

    assert_array_equal(read_chains(file("run"))["mu"], MU)
    for labels in (CHAIN, np.where(CHAIN, "b", "a")):
        assert list(question(file("id", labels)).choices) == ["id", "(none)"]
        draws = read_chains(file("id", labels), chain_column="id")
        assert list(draws) == ["mu"] and np.array_equal(draws["mu"], MU)
    unlabelled = table({"t": turn(DRAW), "mu": turn(MU)})
    assert list(question(unlabelled).choices) == ["(repeats)"]
    assert_array_equal(read_chains(unlabelled, chain_column="(repeats)")["mu"], MU)


def test_a_second_counter_as_from_phylobayes():
    file = table({"cycle": DRAW[0], "treegen": np.cumsum(1 + K[0]), "mu": MU[0]})
    assert list(question(file).choices) == ["treegen", "(none)"]
    assert list(read_chains(file, draw_column="(none)")) == ["treegen", "mu"]


def test_cosmosis_has_its_headings_in_the_first_comment():
    rows = delimited(zip(MU[0], ENERGY[0], strict=True), delimiter="\t")
    assert list(read_chains(text(f"#a--b\tpost\n#sampler=emcee\n{rows}"))) == ["a--b", "post"]


def test_a_column_that_could_be_either_can_be_kept():
    stuck = table({"k": CHAIN, "mu": MU})
    assert list(read_chains(stuck, chain_column="(none)")) == ["k", "mu"]
    rising = table({"evals": np.cumsum(1 + K), "mu": MU})
    assert question(rising).option == "draw_column"
    with pytest.warns(SamplingWarning, match="not evenly numbered"):
        assert list(read_chains(rising, draw_column="evals")) == ["mu"]
    assert list(read_chains(rising, draw_column="(none)")) == ["evals", "mu"]
    assert list(read_chains(rising, parameters="evals")) == ["evals"]


@pytest.mark.parametrize(
    "form", ["chain{c}.{n}", "chain:{c}.{n}", "{n}_chain{c}", "{c}.{n}", "X{c}.{n}"]
)
def test_chains_side_by_side_as_from_nimble(form):
    columns = {form.format(c=c + 1, n=n): x[c] for c in (0, 1) for n, x in (("mu", MU), ("k", K))}
    draws = read_chains(table(columns))
    assert_array_equal([draws["mu"], draws["k"]], [MU, K])


def test_cobayas_weights_are_repeats():
    draws = case("weighted.txt")
    assert {name: values.shape for name, values in draws.items()} == {"rate": (1, 12_000)}
    assert summary(draws)["rate"].mean == pytest.approx(1.011, abs=0.0005)


def reweighted(seed):
    """Draws of N(0, 1) with the weights that make them N(0.5, 1), as GetDist saves them."""
    x = ar1(0.3, 1500, seed)
    return {"weight": np.exp(x / 2), "minuslogpost": (x - 0.5) ** 2 / 2, "x": x}


def test_fractional_weights_with_and_without_headings():
    chains = [reweighted(seed) for seed in (1, 2)]
    bare = [table(chain, f"{i}.txt", headed=False) for i, chain in enumerate(chains)]
    assert list(question(*bare).choices) == ["parameters", "weighted"]
    assert "weighted" in question(bare[0]).choices
    for draws in (
        read_chains(map(table, chains)),
        read_chains(bare, columns_are="weighted"),
        read_chains(*bare, text("x*\t\\chi\n", name="run.paramnames")),
    ):
        row = summary(draws)["x"]
        assert list(draws) == ["x"]
        assert abs(row.mean - 0.5) < 4 * row.mcse < abs(draws["x"].mean() - 0.5)
    scales = [table({"a": np.exp(MU[i]), "b": ENERGY[i], "c": K[i]}, headed=False) for i in (0, 1)]
    assert list(read_chains(scales)) == ["x[1]", "x[2]", "x[3]"]


@pytest.mark.parametrize(
    "column",
    [
        {"weight": np.exp(MU)},
        {"log_weight": MU},
        {"n": np.random.default_rng(1).geometric(0.4, 120)},
        {"p": np.exp(MU) / np.exp(MU).sum()},
    ],
)
def test_asks_about_what_may_be_weights(column):
    file, (name,) = table({**column, "mu": MU}), column
    assert list(question(file).choices) == [name, "(none)"]
    assert list(read_chains(file, weight_column="(none)")) == [name, "mu"]
    weights = np.exp(MU) if name == "log_weight" else column[name]
    mean = summary(read_chains(file, weight_column=name))["mu"].mean
    assert mean == pytest.approx(np.average(MU.ravel(), weights=weights.ravel()))


def test_a_weight_in_our_own_file_or_in_stans_is_a_parameter(tmp_path):
    path = write_chains({"weight": np.exp(MU), "Gen": DRAW, "diverging": FLAG}, tmp_path / "a.csv")
    with pytest.warns(SamplingWarning, match="'weight' may hold a weight"):
        assert list(read_chains(path)) == ["weight", "Gen", "diverging"]
    stan = table({"divergent__": 0 * K, "weight": np.exp(MU), "energy": ENERGY})
    assert list(read_chains(stan)) == ["weight", "energy"]


def test_emcees_flat_chain():
    flat = summary(case("flat_walkers.txt"))
    assert not flat.healthy and "returns at lag 8" in flat.verdict
    assert "walkers=8" in flat.next_step
    found = summary(case("flat_walkers.txt", walkers=8))
    assert not found.healthy and found["slope"].ess_bulk == pytest.approx(135, abs=1)
    with pytest.raises(ValueError, match="multiple of 7"):
        case("flat_walkers.txt", walkers=7)


def test_a_long_table_from_xarray():
    draws = case("xarray_long.csv")
    assert list(draws) == ["mu", "effect[north]", "effect[south]"]
    assert {values.shape for values in draws.values()} == {(2, 20)}
    assert [values[0, 1] for values in draws.values()] == [-0.31653, -0.357223, -0.216659]


def test_a_long_table_from_tidybayes():
    columns = {".chain": [CHAIN] * 3, ".iteration": [DRAW] * 3, "i": np.repeat(["NA", 1, 2], 120)}
    columns |= {".variable": np.repeat(["mu", "b", "b"], 120), ".value": [MU, K, -K]}
    draws = read_chains(table(columns))
    assert list(draws) == ["mu", "b[1]", "b[2]"] and np.array_equal(draws["b[2]"], -K)


def test_unequal_chains_are_cut_only_on_request():
    assert question(sorted(CASES.glob("unequal_*"))).choices == {
        True: "keep the last 500 draws of each"
    }
    longer = np.loadtxt(CASES / "unequal_2.csv", delimiter=",", skiprows=1)
    assert_array_equal(case("unequal_*", cut=True)["b"][1], longer[20:, 1])
    ragged = table({"chain": CHAIN.flat[:110], "diverging": FLAG.flat[:110], "mu": MU.flat[:110]})
    with pytest.warns(SamplingWarning, match="cut include 1 divergent"):
        assert_array_equal(read_chains(ragged, cut=True)["mu"], [MU[0, 10:], MU[1, :50]])


def test_missing_values_outside_the_parameters():
    with pytest.warns(SamplingWarning, match=r"Left out \['unset'\]"):
        assert list(read_chains(table({"mu": MU, "unset": np.nan * MU}))) == ["mu"]
    assert "'(0.5)', which" in str(question(text("mu,y\n1.5,(0.5)\n0.2,(0.7)\n0.1,(0.1)\n")))
    holed = table({"mu": MU, "y": np.where(FLAG, np.nan, MU)})
    assert "row 9: the value of 'y'" in str(question(holed))
    with pytest.warns(SamplingWarning, match=r"Left out \['y'\]"):
        assert list(read_chains(holed, skip_incomplete=True)) == ["mu"]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(0, 2**32), st.permutations(["chain", "draw", "k", "mu", "divergent__"]))
@pytest.mark.slow
def test_no_order_of_rows_or_columns_changes_the_draws(seed, headings):
    rng = np.random.default_rng(seed)
    k = rng.poisson(rng.uniform(0.1, 30), MU.shape) * 1.0
    columns = {"chain": CHAIN, "draw": DRAW, "k": k, "mu": MU, "divergent__": 1 * FLAG}
    order = rng.permutation(MU.size)
    draws = read_chains(table({name: columns[name].flat[order] for name in headings}))
    assert_array_equal([draws["k"], draws["mu"], draws.sampler_stats["diverging"]], [k, MU, FLAG])
