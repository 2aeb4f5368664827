import itertools
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mcmc_core import SamplingWarning
from mcmc_workbook.io import AmbiguousFile, read_chains, write_chains
from mcmc_workbook.io._tables import _text
from tests.workbook.io.saved import FORMS, delimited, text

MU = np.random.default_rng(1).normal(size=(2, 6)).round(4)
DRAWS = {"mu": MU, "sigma": (1234 + MU[::-1]).round(4)}
ROWS = [
    ["chain", "draw", "mu", "sigma"],
    *([c + 1, d + 1, MU[c, d].item(), DRAWS["sigma"][c, d].item()] for c, d in np.ndindex(2, 6)),
]
FIRST = {name: values[:1] for name, values in DRAWS.items()}
REAL = Path(__file__).parents[4] / "shared" / "files"
needs_real = pytest.mark.skipif(not REAL.is_dir(), reason="other samplers' files are not here")


def assert_same(found, expected):
    assert sorted(found) == sorted(expected)
    for name, values in expected.items():
        assert_array_equal(found[name], values, strict=True)


def table(rows, name="data.csv"):
    return text(delimited(rows), name=name)


@pytest.fixture(params=[_text.BLOCK, 40], ids=["one block", "many blocks"])
def any_block(request, monkeypatch):
    monkeypatch.setattr(_text, "BLOCK", request.param)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_plain_one(form, any_block):
    found = read_chains(FORMS[form](ROWS))
    assert_same({name.lower(): values for name, values in found.items()}, DRAWS)


@pytest.mark.parametrize(
    "rows",
    [
        [
            [".chain", ".iteration", "mu", "sigma", ".draw"],
            *([*r, i] for i, r in enumerate(ROWS[1:])),
        ],
        [["chain__", "iter__", "mu", "sigma", "lp__"], *([*row, "-inf"] for row in ROWS[1:])],
        [["walker", "step", "mu", "sigma"], *ROWS[1:]],
        [ROWS[0], *sorted(ROWS[1:], key=lambda row: row[1])],
        [ROWS[0], *([f"run {row[0] + 8}", *row[1:]] for row in ROWS[1:])],
        [[row[0], *row[2:]] for row in ROWS],
        [
            ["Iteration", "Chain", "Parameter", "value"],
            *([row[1], row[0], ROWS[0][c], row[c]] for c in (2, 3) for row in ROWS[1:]),
        ],
    ],
    ids=["posterior", "CmdStanPy", "emcee", "interleaved", "named", "no draw column", "long"],
)
def test_layouts_with_a_chain_column(rows):
    assert_same(read_chains(table(rows)), DRAWS)


def test_wide_tables():
    first, second = ([ROWS[0][2:], *(row[2:] for row in ROWS[i : i + 6])] for i in (1, 7))
    assert_same(read_chains(table(first)), FIRST)
    assert_same(read_chains([table(first), table(second)]), DRAWS)
    shouted = [["SIGMA", "MU"], *(row[::-1] for row in second[1:])]
    assert_same(read_chains(table(first), table(shouted)), DRAWS)
    assert_same(read_chains(table([["Chain 1", "chain_2"], *MU.T])), {"x": MU})
    assert_same(read_chains(table(MU[:1].T)), {"x": MU[:1]})
    assert_same(read_chains(table(enumerate(MU[0], 1))), {"x": MU[:1]})


@pytest.mark.parametrize("header", [[], [["V1", "V2"]], [[0, 1]]])
def test_asks_what_unnamed_columns_are(header):
    file = table([*header, *MU.T])
    with pytest.raises(AmbiguousFile) as caught:
        read_chains(file)
    assert caught.value.option == "columns_are"
    assert list(caught.value.choices) == ["chains", "parameters"]
    assert_same(read_chains(file, columns_are="chains"), {"x": MU})
    assert_array_equal(list(read_chains(file, columns_are="parameters").values()), MU[:, None])


def test_asks_whether_one_column_has_decimal_commas():
    file = text("mu\n0,5\n2,25\n-1,75\n3\n")
    with pytest.raises(AmbiguousFile, match="one number or two"):
        read_chains(file)
    assert read_chains(file, decimal=",")["mu"].tolist() == [[0.5, 2.25, -1.75, 3]]


def test_asks_for_a_code_page_when_names_depend_on_it():
    file = text("größe,mu\n1.5,2\n0.5,3\n", "cp1252")
    with pytest.raises(AmbiguousFile, match=r"encoding='cp1252' \(größe"):
        read_chains(file)
    assert list(read_chains(file, encoding="cp1252")) == ["größe", "mu"]


def test_a_parameter_called_step_is_kept():
    assert read_chains(text("step,mu\n7,1.5\n7,0.5\n3,1\n"))["step"].tolist() == [[7, 7, 3]]


def test_parameters_leaves_a_faulty_column_out():
    file = table([*ROWS[:-1], [*ROWS[-1][:3], "nan"]])
    assert_same(read_chains(file, parameters="mu"), {"mu": MU})
    with pytest.raises(ValueError, match="no 'tau'"):
        read_chains(file, parameters=["mu", "tau"])


def test_warnings():
    with pytest.warns(SamplingWarning, match=r"left out \['note'\]"):
        noted = [[*ROWS[0], "note"], *([*row, "fine"] for row in ROWS[1:])]
        assert_same(read_chains(table(noted)), DRAWS)
    with pytest.warns(SamplingWarning, match="b.csv has the same draws as a.csv"):
        read_chains(table(ROWS, "a.csv"), table(ROWS, "b.csv"))
    with pytest.warns(SamplingWarning, match="not evenly numbered"):
        read_chains(table(ROWS[:3] + ROWS[4:7]))


@pytest.mark.parametrize("cell", ["", "NaN", "inf", "1e999", "#N/A", "about 4", "(0.5)", "0.5-"])
@pytest.mark.parametrize("place", [1, 9])
def test_a_bad_draw_is_refused_with_its_row(cell, place, any_block):
    rows = [row[2:] for row in ROWS]
    rows[place][0] = cell
    with pytest.raises(ValueError, match=f"data.csv, row {place + 1}: the value of 'mu' is"):
        read_chains(table(rows))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            ROWS[:-1],
            "unequal length: chain 2 of data.csv has 5 draws and chain 1 of data.csv has 6",
        ),
        ([*ROWS[:-1], ROWS[-1][:3]], "data.csv, row 13: .* cut short"),
        ([*ROWS[:-1], [*ROWS[-1], 5]], "data.csv, row 13 has 5 cells"),
        ([*ROWS, ROWS[-1]], "draw 6 is repeated in chain 2"),
        ([row[1:] for row in ROWS], "draw 1 is repeated"),
        ([*ROWS[:7], *ROWS], "row 8: the value of 'chain' is 'chain'"),
        ([["mu", "mu"], *MU.T], "shares the heading 'mu'"),
        ([row[:2] for row in ROWS], "no column of draws"),
        (ROWS[:1], "no rows of numbers"),
        ([["variable", "value"], ["a", 1], ["a", 2], ["A", 3]], "rows for 'A' .* misspelt"),
        ([["variable", "value"], ["a", 1], ["a", 2], ["a\nb", 3]], r"rows for 'a.+b' \(1\)"),
        ([ROWS[0], ["-"] * 4, *ROWS[1:]], "row 2: the value of 'chain' is missing"),
        ([["name", "value"], ["a", 1], ["b", 2]], "if 'name' names the parameter"),
    ],
)
def test_faults_in_a_table_are_named(rows, message):
    with pytest.raises(ValueError, match=message):
        read_chains(table(rows))


def test_files_must_agree():
    with pytest.raises(ValueError, match=r"unequal length: b\.csv has 5 draws and a\.csv has 6"):
        read_chains(table(ROWS[:7], "a.csv"), table(ROWS[:6], "b.csv"))
    with pytest.raises(ValueError, match=r"b.csv and a.csv .* only one has \['sigma'\]"):
        read_chains(table(ROWS, "a.csv"), table([row[:3] for row in ROWS], "b.csv"))


def stan_layout(chain=0, warm_up=0, marker=True, **settings):
    settings = {"method": "sample (Default)", "num_samples": 6, "num_warmup": 3, **settings}
    rows = [f"-7.5,0,{row[2]},{row[3]}" for row in ROWS[1 + 6 * chain : 7 + 6 * chain]]
    lines = [
        *(f"#     {name} = {value}" for name, value in settings.items() if value is not None),
        "lp__,divergent__,mu,sigma",
        *["-90,1,50,60"] * warm_up,
        *["# Adaptation terminated", "# 0.05, 0.07"] * marker,
        *rows[:2],
        "# a remark",
        *rows[2:],
        *["# ", "#  Elapsed Time: 0.1 seconds (Warm-up)", ""],
    ]
    return text("\n".join(lines), name=f"output_{chain + 1}.csv")


@pytest.mark.parametrize(
    "settings",
    [
        {"save_warmup": "0 (Default)"},
        {"save_warmup": "false (Default)", "marker": False},
        {"save_warmup": 1, "warm_up": 3},
        {"save_warmup": "true", "warm_up": 3, "marker": False},
        {"save_warmup": 1, "warm_up": 2, "thin": 2, "num_samples": 11, "marker": False},
        {"save_warmup": 1, "algorithm": "fixed_param", "marker": False},
        {"save_warmup": 1},
        {"warm_up": 3, "num_samples": None},
        {"save_warmup": 1, "warm_up": 3, "iter": 9, "warmup": 3}
        | {"num_samples": None, "num_warmup": None},
    ],
)
def test_stan_warm_up_and_sampler_columns_are_left_out(settings, any_block):
    assert_same(read_chains(stan_layout(0, **settings), stan_layout(1, **settings)), DRAWS)


def test_stans_columns_are_known_without_their_underscores(tmp_path):
    sampler = ["Lp", "Accept Stat", "Stepsize", "Treedepth", "N Leapfrog", "Divergent", "Energy"]
    rows = [[*sampler, *ROWS[0]], *([-7.5, 0.9, 0.1, 2, 3, 0, 8.5, *row] for row in ROWS[1:])]
    assert_same(read_chains(table(rows)), DRAWS)
    assert list(read_chains(table([row[6:] for row in rows]))) == ["Energy", "mu", "sigma"]
    meant = dict.fromkeys(sampler, MU)
    assert_same(read_chains(write_chains(meant, tmp_path / "draws.csv")), meant)


def test_a_stan_file_cut_anywhere_in_its_draws_is_refused():
    whole = stan_layout(save_warmup=1, warm_up=3).content.decode()
    for end in range(1, whole.index("\n# \n") + 1, 1):
        with pytest.raises(ValueError, match=r"cut\.csv"):
            read_chains(text(whole[:end], name="cut.csv"))


def test_stan_output_that_is_no_chain_is_refused():
    with pytest.raises(ValueError, match="variational method"):
        read_chains(stan_layout(method="variational"))
    with pytest.raises(ValueError, match=r"edited or joined .* 6 rows .* promise 4"):
        read_chains(stan_layout(num_samples=4))


INDEX = "mu 1 6\nb[1,2] 7 12\n"
CODA = {"mu": MU, "b[1,2]": DRAWS["sigma"]}


def coda_chain(chain, gap="  "):
    return "".join(
        f"{1001 + 2 * draw}{gap}{value}\n"
        for values in CODA.values()
        for draw, value in enumerate(values[chain])
    )


@pytest.mark.parametrize(
    ("gap", "ending", "encoding"),
    [(" ", "\n", "utf-8"), ("\t", "\r\n", "utf-16"), ("  ", " \r\r", "utf-8-sig")],
)
def test_coda_files_in_any_order(gap, ending, encoding):
    contents = {"z": INDEX.replace(" ", gap), "c2": coda_chain(0, gap), "c10": coda_chain(1, gap)}
    files = [text(c.replace("\n", ending), encoding, name) for name, c in contents.items()]
    for order in itertools.permutations(files):
        assert_same(read_chains(*order), CODA)
    assert_same(read_chains(*files, parameters=["mu"]), {"mu": MU})


@pytest.mark.parametrize(
    "index",
    [
        '"mu"\t"1"\t"6"\n"b[1,2]"\t"7"\t"12"\n',
        'mu,1,6\n"b[1,2]",7,12\n',
        "mu;1;6;\nb[1,2];7;12;\n;;;\n",
        "mu 1e+00 6.0\nb[1,2] 7 1.2E+01\n",
        "Second run\t\t\n\t\t\n" + INDEX,
    ],
    ids=["quotes", "commas", "semicolons", "exponents", "title"],
)
def test_a_coda_index_saved_by_another_program(index):
    chains = [text(coda_chain(chain), name=f"c{chain}") for chain in (0, 1)]
    assert_same(read_chains(text(index), *chains), CODA)


@pytest.mark.parametrize("top", ["", "Results\n\n"])
def test_a_table_of_whole_numbers_is_no_coda_index(top):
    found = read_chains(text(top + "chain,draw,k\na,1,40\nb,1,39\na,2,41\nb,2,38\n"))
    assert found["k"].tolist() == [[40, 41], [39, 38]]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ([INDEX], "0.txt is a CODA index: give its chain files"),
        ([coda_chain(0)], "0.txt.* needs its index"),
        ([INDEX, INDEX, coda_chain(0)], "both CODA indexes"),
        ([INDEX, coda_chain(0), coda_chain(1).rsplit("\n", 2)[0]], "2.txt is cut short"),
        ([INDEX, coda_chain(0) + "1013"], "1.txt, row 13: .* cut short"),
        ([INDEX[:7], coda_chain(0)], "0.txt is cut short"),
        ([INDEX[:-2], coda_chain(0)], "0.txt, row 2: .* cut short"),
        (["mu 1 4\nb 5 12\n", coda_chain(0)], "1.txt: the iterations go backwards"),
        ([INDEX, delimited(ROWS)], "1.txt is not a CODA chain"),
    ],
)
def test_faults_in_coda_files_are_named(contents, message):
    with pytest.raises(ValueError, match=message):
        read_chains(text(content, name=f"{i}.txt") for i, content in enumerate(contents))


@needs_real
def test_real_cmdstan_files():
    paths = sorted((REAL / "cmdstan").glob("*.csv"))
    # Each file has 40 lines before its first draw that are comments or headings.
    raw = np.array([np.loadtxt(path, delimiter=",", skiprows=40) for path in paths])
    assert raw.shape == (4, 100, 9)
    assert_same(read_chains(*paths), {"beta.1": raw[..., 7], "beta.2": raw[..., 8]})


@needs_real
@pytest.mark.parametrize(
    ("folder", "chains", "names"),
    [
        ("coda", "CODAchain*", ["alpha", "beta", "theta[1]", "theta[2]"]),
        ("coda_tabs", "*.out", ["alpha", "beta", "sigma"]),
    ],
)
def test_real_coda_files(folder, chains, names):
    raw = np.array([np.loadtxt(path)[:, 1] for path in sorted((REAL / folder).glob(chains))])
    expected = dict(zip(names, np.split(raw, len(names), axis=1), strict=True))
    assert_same(read_chains((REAL / folder).iterdir()), expected)
