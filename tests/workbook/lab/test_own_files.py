"""The counts and chains labs on files, and the download link. Real uploads are in tests/browser."""

import base64
import re
from pathlib import Path
from unittest import mock

import ipywidgets
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances as live_widgets

import mcmc_core as mc
from mcmc_workbook.io import NamedFile, read_chains
from mcmc_workbook.lab import host
from mcmc_workbook.lab.own import _file_lab, chains_lab, counts_lab, download, download_link
from mcmc_workbook.lab.own._change import find_change, fitted_trend
from mcmc_workbook.lab.own._upload import uploaded
from tests.workbook.io.saved import CASES

REAL = Path(__file__).parents[4] / "shared" / "files"
ROADS = NamedFile("roads.csv", b"year,deaths,injuries\n1990,3,10\n1991,0,4\n1992,5,5\n")


def column(name, values):
    return NamedFile(name, "\n".join(["x", *map(str, values)]).encode())


def answers(rates):
    rng = np.random.default_rng(1)
    return np.array([find_change(rng.poisson(rates)).answer for _ in range(100)])


def test_a_step_is_told_from_a_steady_rate_and_from_a_trend():
    steady = answers(np.full(60, 4.5))
    assert np.mean(steady == "no evidence") > 0.85 and np.mean(steady == "yes") < 0.05
    assert np.mean(answers(np.geomspace(9, 2, 60)) == "yes") < 0.2
    assert np.mean(answers(np.repeat([8, 2], 30)) == "yes") > 0.9


def test_the_trend_is_that_of_greatest_likelihood():
    assert fitted_trend(np.array([1, 2, 4, 8, 16])) == pytest.approx([1, 2, 4, 8, 16], rel=1e-6)


def test_counts_that_vary_too_much_are_pointed_out():
    counts = np.random.default_rng(1).negative_binomial(1, 0.1, 80)
    assert "too sure of itself" in find_change(counts).sentence


@pytest.mark.parametrize("counts", [[0, 0], [0] * 50, [7] * 50, [10**9, 10**9 + 5, 10**9]])
def test_without_a_change_no_date_is_given(counts):
    made = counts_lab(column("flat.csv", counts))
    assert made.readings["a step?"].value == "no evidence"
    assert not any("likeliest" in label for label in made.readings)
    assert "no evidence" in made.evaluate().plots[1].frame.title


def test_a_hundred_thousand_counts():
    counts = np.random.default_rng(1).poisson(np.repeat([5, 4], [30_000, 70_000]))
    readings = counts_lab(column("long.csv", counts)).readings
    assert readings["a step?"].value == "yes"
    assert abs(int(readings["likeliest period"].exact) - 30_000) < 100
    assert readings["new rate"].value == pytest.approx(readings["new rate"].exact, abs=0.002)


def test_a_refusal_goes_when_other_data_are_chosen():
    made = counts_lab()
    made._chooser.attempt([NamedFile("empty.csv", b"")])
    assert "still shows" in made._chooser.message.value
    made.set(data=made.controls["data"].options["coal-mining explosions"])
    assert not made._chooser.message.value


def test_running_a_cell_again_keeps_its_own_upload(monkeypatch):
    monkeypatch.setattr(_file_lab, "_uploads", {})
    monkeypatch.setattr(_file_lab, "running_cell", lambda: "one")
    counts_lab()._chooser.attempt([column("mine.csv", [3, 1, 4, 1, 5])])
    assert counts_lab().data.counts.tolist() == [3, 1, 4, 1, 5]
    assert "mu" in chains_lab().data
    monkeypatch.setattr(_file_lab, "running_cell", lambda: "another")
    assert len(counts_lab().data.counts) == 60


def test_a_burn_in_rescales_the_plots():
    draws = np.random.default_rng(1).normal(size=400) + np.r_[np.linspace(900, 0, 40), [0] * 360]
    made = chains_lab(column("far.csv", draws))
    whole, kept = (made.evaluate(percent=percent).plots for percent in (0, 20))
    assert whole[0].frame.y[1] > 900 and max(kept[0].frame.y[1], kept[2].frame.x[1]) < 10


def test_the_counts_draws_and_a_summary_can_be_downloaded():
    made, files = counts_lab(), []
    made.set(data=made.controls["data"].options["coal-mining explosions"])
    with host.receiving(download=lambda name, content: files.append(NamedFile(name, content))):
        download_link(made.run, "draws.csv")
        download_link(mc.summary(made.run), "summary.csv")
    back = read_chains(files[0])
    assert np.array_equal(back["last year at the old rate"], back["k"] + 1850)
    assert "last year at the old rate,18" in files[1].content.decode()


def test_an_ambiguous_path_becomes_a_menu():
    made = counts_lab(ROADS)
    assert "still shows" in made._chooser.message.value and len(made.data.counts) == 60
    made._chooser.answers.index = 2
    assert made.data.counts.tolist() == [10, 4, 5] and not made._chooser.message.value
    assert counts_lab(ROADS, count_column="deaths").data.counts.tolist() == [3, 0, 5]


def test_a_bad_answer_leaves_the_question_open():
    made = counts_lab(NamedFile("gap.csv", ROADS.content.replace(b",0,", b",-1,")))
    made._chooser.answers.index = 1
    assert "row 3" in made._chooser.message.value
    made._chooser.answers.index = 2
    assert made.data.counts.tolist() == [10, 4, 5]


@pytest.mark.parametrize(
    ("make", "bad", "cause"),
    [
        (counts_lab, column("<b>.csv", [1, -2, 3]), "&lt;b&gt;.csv, row 3"),
        (counts_lab, column("huge.csv", [10**12] * 3), "huge.csv was read, but"),
        (chains_lab, column("short.csv", [0.1, 0.2]), "short.csv was read, but"),
        (chains_lab, NamedFile("empty.csv", b""), "empty.csv is empty"),
    ],
)
def test_a_bad_upload_changes_only_the_message(make, bad, cause):
    made = make(column("good.csv", [3, 1, 4, 1, 5, 9, 2, 6]))
    before = made.settings, made._screen.image.value, list(made.controls["data"].options)
    made._chooser.attempt([bad])
    assert (
        cause in made._chooser.message.value
        and "still shows “good.csv”" in made._chooser.message.value
    )
    assert (made.settings, made._screen.image.value, list(made.controls["data"].options)) == before


def test_the_parameter_menu_follows_the_data_and_reset_keeps_them():
    made = chains_lab(column("one.csv", np.arange(20) / 7))
    assert made.settings["parameter"] == "x" and "One chain" in made._screen.readout.value
    made.set(data="example: JAGS")
    made.set(parameter="sigma", percent=50)
    made._screen.actions["Reset"].click()
    assert (made.settings["data"].name, made.settings["parameter"]) == ("example: JAGS", "mu")
    made.set(data="one.csv")
    assert list(made.run) == ["x"]


@pytest.mark.parametrize(
    "values", [[0] * 9, [2e300] * 9, [1, 1 + 2e-16] * 5, [0] * 900 + [-1e9] * 9]
)
def test_odd_chains_get_a_picture_and_no_clean_bill(values):
    assert "Do not rely" in chains_lab(column("odd.csv", values))._screen.readout.value


def test_nothing_is_left_open():
    before = set(live_widgets)
    made = chains_lab()
    for _ in range(8):
        made._chooser.upload._renew()
        made._chooser.attempt([column("again.csv", range(9))])
    assert len(made.controls["data"].options) == 3 + 5
    made.close()
    with pytest.raises(ValueError, match="no such file"):
        counts_lab("no such counts.csv")
    assert set(live_widgets) <= before


def test_uploads_in_the_form_of_ipywidgets_7():
    button = mock.Mock(value={"a": {}}, metadata=[{"name": "a"}] * 2, data=[b"1", b"2"])
    assert uploaded(button) == [NamedFile("a", b"1"), NamedFile("a", b"2")]


@pytest.mark.skipif(not REAL.is_dir(), reason="the real sampler output is not part of the project")
@pytest.mark.parametrize("folder", ["cmdstan", "coda", "coda_tabs"])
def test_real_sampler_output(folder):
    files = sorted((REAL / folder).iterdir())
    made = chains_lab(files)
    for name, draws in read_chains(files).items():
        made.set(parameter=name)
        assert made.readings["R-hat"].value == pytest.approx(mc.rhat(draws), abs=0.001)


def test_the_download_holds_the_draws_and_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draws = {"=a": np.random.default_rng(1).random((2, 9))}
    with mock.patch.object(ipywidgets, "HTML", wraps=ipywidgets.HTML) as link:
        download_link(draws, '"><b>.csv')
    html = link.call_args.args[0]
    content = base64.b64decode(re.search(r'base64,([^"]*)', html)[1])
    assert np.array_equal(read_chains(NamedFile("back", content))["=a"], draws["=a"])
    assert "<b>" not in html and not list(tmp_path.iterdir())
    monkeypatch.setattr(download, "LARGEST_DOWNLOAD", 100)
    with pytest.raises(ValueError, match="file browser"):
        download_link(draws)


def test_the_upload_button_is_among_the_buttons_and_its_message_follows_them():
    made = counts_lab()
    parts = made._screen.box.children
    assert made._chooser.message in made._screen.messages.children
    buttons = parts[parts.index(made._screen.messages) - 1].children
    assert made._chooser.upload.box in buttons and made._screen.actions["Reset"] in buttons
    made.close()


@pytest.mark.slow
def test_the_samplers_own_record_reaches_the_lab_and_its_run():
    made = chains_lab(sorted(CASES.glob("divergent_*")))
    assert "200 of 1,000 transitions diverged" in made._screen.readout.value
    made.set(percent=50)
    assert "of 500 transitions diverged" in mc.summary(made.run).verdict


@pytest.mark.slow
def test_constants_pass_and_the_lab_opens_on_what_moves():
    made = chains_lab(sorted(CASES.glob("constants_*")))
    assert made.settings["parameter"] == "L.2.1"
    made.set(parameter="L.1.1")
    assert "No sign of trouble" in made._screen.readout.value


@pytest.mark.slow
def test_the_histogram_uses_the_weights():
    x = np.random.default_rng(1).normal(size=4000)
    rows = "".join(f"{np.exp(value)},{value}\n" for value in x)
    made = chains_lab(NamedFile("w.csv", f"weight,x\n{rows}".encode()))
    made._chooser.answers.index = 1
    error = made.readings["its MCSE"].value
    assert [made.readings[key].value for key in ("mean", "median")] == pytest.approx(
        [1, 1], abs=4 * error
    )


@pytest.mark.slow
def test_unrecorded_years_keep_the_date_and_make_no_step_of_a_trend():
    made = counts_lab(CASES / "gaps.csv")
    made._chooser.answers.index = 1
    assert len(made.data.counts) == 28
    first, last = made.data.labels[np.subtract(made.run.exact.k_interval(0.99), 1)]
    assert 1910 <= first <= 1914 <= last <= 1916  # it was simulated to fall after 1914
    years = np.r_[1900:1915, 1985:2000]
    counts = np.random.default_rng(1).poisson(200 * np.exp((1900 - years) / 100))
    assert find_change(counts).answer == "yes"  # the control: with the gap closed up
    rows = "".join(f"{year},{count}\n" for year, count in zip(years, counts, strict=True))
    made = counts_lab(NamedFile("a.csv", f"year,n\n{rows}".encode()), skip_unrecorded=True)
    assert made.readings["a step?"].value == "perhaps a trend"
