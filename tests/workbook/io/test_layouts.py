"""Totals, money, periods and chains as spreadsheets, offices and samplers lay them out."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mcmc_core as mc
from mcmc_core import SamplingWarning
from mcmc_core.diagnostics.draws import Draws
from mcmc_workbook.io import (
    AmbiguousFile,
    chains,
    export,
    read_chains,
    read_columns,
    read_counts,
    write_chains,
)

from .saved import delimited, text, workbook

pytestmark = pytest.mark.filterwarnings("error::mcmc_core.SamplingWarning")

AREA, RENT = [104, 113, 52, 61, 87, 45, 70], [1543, 1797, 962, 1100, 1320, 815, 1204]
FLATS = [[f"Flat {i}", *pair] for i, pair in enumerate(zip(AREA, RENT, strict=True))]
SUMS = [sum(AREA), sum(RENT)]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def csv(rows, **dialect):
    return text(delimited(rows, **dialect))


def flats(rows, save=csv, **options):
    found = read_columns(save([["flat", "area", "rent"], *rows]), "area", "rent", **options)
    return [column.tolist() for column in found]


@pytest.mark.parametrize(
    "rows",
    [
        [*FLATS, ["Total", *SUMS]],
        [*FLATS, [], ["GRAND TOTAL:", *SUMS]],
        [["Insgesamt", *SUMS], *FLATS],
        [*FLATS, ["", *SUMS]],
        [*FLATS, ["Yhteensä", *SUMS]],
        [*FLATS, ["", "Total", SUMS[1]]],
        [*FLATS, ["Total", "", SUMS[1]]],
        [*FLATS, ["Total (7 flats)", 76, SUMS[1]]],
        [*FLATS, ["Total", *SUMS], ["Average", 76, 1249]],
        [*FLATS, ["Mean", 76, 1249]],
        [*FLATS, ["Total", *SUMS], ["Total", 1064, ""]],
        [*FLATS[:2], ["North total", 217, 3340], *FLATS[2:], ["South total", 315, 5401]],
        [*FLATS[:2], ["Subtotal", 217, 3340], *FLATS[2:], ["Subtotal", 315, 5401], ["Sum", *SUMS]],
    ],
)
def test_totals_are_left_out_and_named(rows):
    with pytest.warns(SamplingWarning, match="left out rows? .* totals"):
        assert flats(rows) == [AREA, RENT]


def test_a_workbook_loses_its_total_too():
    with pytest.warns(SamplingWarning, match="left out row 9"):
        assert flats([*FLATS, ["Total", *SUMS]], lambda rows: workbook(a=rows)) == [AREA, RENT]


def test_what_only_resembles_a_total_is_kept():
    graded = [["Average" if i % 2 == 0 else "Good", *row[1:]] for i, row in enumerate(FLATS)]
    assert flats(graded) == [AREA, RENT]
    with pytest.warns(SamplingWarning, match="row 8 may hold"):
        assert flats([*FLATS[:6], ["Media", 120, 1900]])[1][-1] == 1900
    assert len(flats([["", hour, 2**hour] for hour in range(20)])[0]) == 20
    with pytest.warns(SamplingWarning, match="row 4 may hold a total"):
        assert flats([*FLATS[:2], ["Total", 52, 962], *FLATS[3:]]) == [AREA, RENT]


@pytest.mark.parametrize(
    ("delimiter", "cells", "values"),
    [
        (",", ["$1,543", "$1,797", "$962"], [1543, 1797, 962]),
        (",", ["($1,543.50)", " $ (12.00)", "-$7", "$-8", "9"], [-1543.5, -12, -7, -8, 9]),
        (";", ["1.543,50\xa0€", "-962,00 €", "12,- €"], [1543.5, -962, 12]),
        (";", ["1\u202f543,50 zł", "962 zł"], [1543.5, 962]),
        (";", ["CHF 1'543.50", "CHF 962.–"], [1543.5, 962]),
        (",", ["R$ 1.543,50", "R$ 962,00"], [1543.5, 962]),
        (",", ["₹1,23,456", "₹962"], [123456, 962]),
        (",", ["1,543円", "12,345,678円"], [1543, 12345678]),
        ("\t", ["1543.5 USD", "962 USD"], [1543.5, 962]),
        (";", ["kr. 1.543,50", "kr. 96"], [1543.5, 96]),
        (",", ["12.5%", "-3%", "0"], [12.5, -3, 0]),
        (";", ["12,5 %", "−3 %"], [12.5, -3]),
        (";", ["%12,5", "%3"], [12.5, 3]),
    ],
)
def test_money_and_per_cents_are_read_as_written(delimiter, cells, values):
    file = csv([["x", "y"], *([cell, cell] for cell in cells)], delimiter=delimiter)
    assert read_columns(file, "y")[0].tolist() == values


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["1.543 €", "962 €"], "decimals or thousands"),
        (["$5", "7", "€6"], r"\$ in row 2 and € in row 4"),
        (["12%", "0.5"], "% in row 2 and no unit in row 3"),
        (["$5", "$1.2M"], "row 3: y is '.1.2M'"),
        (["5", "5$6"], "row 3: y is"),
        (["2021-01-31", "2021-02-28"], "holds dates. Add a column of the time since"),
        (["red", "blue"], r"name one that is: \['x'\]"),
        (["5", "", "7"], r"row 3: y is missing. Fill it in.*inside the brackets of read_columns"),
    ],
)
def test_a_column_that_cannot_be_read_says_what_to_do(cells, words):
    with pytest.raises(ValueError, match=words):
        read_columns(csv([["x", "y"], *enumerate(cells)]), "x", "y")


def test_a_decimal_comma_far_down_is_found():
    rows = [["x", "y"], *([i % 7, i % 5] for i in range(500)), [1, "2,5"]]
    assert read_columns(csv(rows, delimiter=";"), "y")[0][-1] == 2.5


def test_a_per_cent_is_not_a_count():
    with pytest.raises(ValueError, match="row 3: the count is '4%'"):
        read_counts(csv([["year", "n"], [1990, 3], [1991, "4%"], [1992, 5]]))


def spelt(pattern, periods):
    return [pattern.format(y=y, yy=y % 100, n=n) for y in (2019, 2020) for n in periods]


def dated(pattern, **step):
    start = datetime.datetime(2020, 12, 20)
    return [(start + i * datetime.timedelta(**step)).strftime(pattern) for i in range(30)]


GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
PERIODS = [
    *(spelt(p, range(1, 5)) for p in ("Q{n} {y}", "{n}Q{yy}", "{y}-T{n}", "{n}. Quartal {y}")),
    spelt("{y} {n}", ["I", "II", "III", "IV"]),
    spelt("{n} quarter {y}", ["1st", "2nd", "3rd", "4th"]),
    *(spelt(p, (1, 2)) for p in ("{y}-S{n}", "H{n} {y}")),
    *(spelt(p, range(1, 13)) for p in ("{y}M{n:02}", "{y}年{n}月", "{n:02}/{yy}")),
    *(spelt(p, range(1, 53)) for p in ("{y}-W{n:02}", "KW {n}/{y}", "{y}-{n:02}", "W{n:02}-{yy}")),
    [*spelt("{y}W{n}", range(1, 53)), "2020W53", "2021W1"],
    [f"Week {n}" for n in (*range(40, 53), *range(1, 40))],
    spelt("{n} {y}", GERMAN.split()),
    spelt("{n}-{yy}", FRENCH.split()),
    dated("%A, %B %d, %Y", days=1),
    dated("%d%b%Y", days=7),
    dated("w/c %d/%m/%y", days=7),
    spelt("{n} {y}", ["Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec"]),
    dated("%m/%d/%Y %I:%M:%S %p", days=1),
    dated("%d.%m.%Y %H:%M", hours=6),
]


def counted(labels):
    return [[label, 3 + i * i % 11] for i, label in enumerate(labels)]


@pytest.mark.parametrize("labels", PERIODS, ids=lambda labels: ascii(labels[0]))
def test_periods_run_forwards_however_they_are_spelt(labels):
    rows = counted(labels)
    for given in (rows, rows[::-1]):
        data = read_counts(csv([["period", "n"], *given]))
        assert [list(pair) for pair in zip(data.labels, data.counts, strict=True)] == rows
    with pytest.raises(AmbiguousFile, match="skip"):
        read_counts(csv([["period", "n"], *rows[:2], *rows[3:]]))


def test_unknown_periods_follow_their_years_with_a_warning():
    labels = spelt("{n} {y}", ["kevät", "kesä", "syksy"])
    with pytest.warns(SamplingWarning, match="from 'kevät 2019' to 'syksy 2020'"):
        assert list(read_counts(csv([["when", "n"], *counted(labels)[::-1]])).labels) == labels


def test_asks_which_frequency():
    kinds = {
        "years": ["2019", "2020"],
        "quarters": spelt("{y} Q{n}", range(1, 5)),
        "months": spelt("{y} {n}", map(str.upper, MONTHS))[:12],
    }
    details = [["Title", "Stoppages"], ["Unit", ""], ["Release date", "20-05-2026"]]
    file = csv([*details, *(row for labels in kinds.values() for row in counted(labels))])
    with pytest.raises(AmbiguousFile, match="several kinds") as asked:
        read_counts(file)
    assert {*kinds} <= {*asked.value.choices} and "(all)" not in asked.value.choices
    for kind, labels in kinds.items():
        assert list(map(str, read_counts(file, series=kind).labels)) == labels


@pytest.mark.parametrize("unknown", [["2019-W99"], ["2019-W99", "2020-W99"]])
def test_week_99_is_not_a_week(unknown):
    weeks = spelt("{y}-W{n:02}", range(1, 53))
    file = csv([["TIME_PERIOD", "OBS_VALUE"], *counted(sorted(weeks + unknown, reverse=True))])
    with pytest.raises(AmbiguousFile, match="W99"):
        read_counts(file)
    assert list(read_counts(file, series="weeks").labels) == weeks


@pytest.mark.parametrize(
    ("headings", "periods", "first"),
    [
        (["year", "month"], range(1, 13), "2019-01"),
        (["Année", "Mois"], FRENCH.split(), "2019-janv."),
        (["MMWR Year", "MMWR Week"], range(1, 53), "2019-W01"),
        (["arrest_year", "arrest_month"], [*MONTHS[3:], *MONTHS[:3]], "2019-Apr"),  # fiscal years
        (["YEAR", "QTR"], range(1, 5), "2019-Q1"),
        (["Year", "Period"], [f"M{n:02}" for n in range(1, 13)], "2019-M01"),
    ],
)
def test_a_date_may_be_split_over_columns(headings, periods, first):
    rows = [[*date, n] for date, n in counted((y, p) for y in (2019, 2020) for p in periods)]
    merged = [[row[0] if row[1] == periods[0] else "", *row[1:]] for row in rows]
    total = ["Total", 177, sum(row[2] for row in rows)]
    for given in (rows, rows[::-1], merged, [*rows, total]):
        data = read_counts(csv([[*headings, "cases"], *given]))
        assert (data.labels[0], list(data.counts)) == (first, [row[2] for row in rows])


def test_a_year_and_its_months_are_known_under_any_headings():
    rows = [[*date, n] for date, n in counted((y, m) for y in (2019, 2020) for m in range(1, 13))]
    with pytest.warns(SamplingWarning, match="read as the year and the month"):
        data = read_counts(csv([["vuosi", "kuukausi", "määrä"], *rows[::-1]]))
    assert list(data.counts) == [row[2] for row in rows]


def test_day_month_and_year_beside_a_series():
    days = dated("%Y-%m-%d", days=1)
    rows = [[town, *day.split("-")[::-1], n] for town in ("Ely", "Rye") for day, n in counted(days)]
    file = csv([["town", "day", "month", "year", "cases"], *rows[::-1]])
    assert list(read_counts(file, series="Rye").labels) == days


def test_a_total_may_head_the_counts():
    rows = counted(["north", "south", "east"])
    assert list(read_counts(csv([["site", "n"], ["Total", 14], *rows])).counts) == [3, 4, 7]


VALUES = np.random.default_rng(1).normal(size=(3, 200, 2))  # chain, draw, parameter


@pytest.mark.parametrize(
    "pattern", ["samples.chain{c}.{p}", "fit$chain{c}${p}", "{p} (chain {c})", "samples.{c}.{p}"]
)
def test_chains_side_by_side_under_a_prefix(pattern):
    headings = [pattern.format(c=c, p=p) for c in (1, 2, 3) for p in ("mu", "b[1]")]
    draws = read_chains(csv([headings, *np.hstack(VALUES).tolist()]))
    assert list(draws) == ["mu", "b[1]"]
    assert_array_equal(np.stack(list(draws.values()), axis=2), VALUES)


def test_no_column_is_lost_among_chains_side_by_side():
    headings = [f"{model}.chain{c}.mu" for c in (1, 2, 3) for model in "ab"]
    assert list(read_chains(csv([headings, *np.hstack(VALUES).tolist()]))) == ["a.mu", "b.mu"]
    with pytest.warns(SamplingWarning, match="read as one chain"):
        assert len(read_chains(csv([[*headings[:5], "waic"], *np.hstack(VALUES).tolist()]))) == 6


def test_a_column_of_vectors_gives_a_quantity_for_each_element(tmp_path):
    records = np.zeros(200, dtype=[("beta", float, 2)])
    records["beta"] = VALUES[0]
    for table in (records, pd.DataFrame({"beta": list(VALUES[0])})):
        draws = read_chains(write_chains(table, tmp_path / "a.csv", overwrite=True))
        assert list(draws) == ["beta[1]", "beta[2]"]
        assert_array_equal(draws["beta[2]"], VALUES[:1, :, 1])


def test_a_frame_keeps_its_chains_whether_they_label_rows_or_columns(tmp_path):
    pairs = pd.Index(list(np.ndindex(3, 200)), tupleize_cols=False)  # as in dataset_to_dataframe
    stacked = pd.DataFrame(VALUES.reshape(-1, 2), pairs, ["mu", "b[0]"])
    assert_allclose(read_chains(text(stacked.to_csv()))["mu"], VALUES[..., 0])
    each = {c: pd.DataFrame(x, columns=["mu", "b[0]"]) for c, x in enumerate(VALUES)}
    for frame in (stacked, pd.concat(each), pd.concat(each, axis=1, names=["chain", None])):
        draws = read_chains(write_chains(frame, tmp_path / "a.csv", overwrite=True))
        assert_array_equal(draws["b[0]"], VALUES[..., 1])


def test_divergences_survive_a_file(tmp_path):
    diverging = np.arange(600).reshape(3, 200) == 250
    saved = Draws({"b": VALUES}, sampler_stats={"diverging": diverging})
    back = read_chains(write_chains(saved, tmp_path / "a.csv"))
    assert_array_equal(back.sampler_stats["diverging"], diverging)
    assert not mc.summary(back).healthy


def test_too_much_is_refused_before_anything_is_written(tmp_path, monkeypatch):
    size = write_chains(VALUES, tmp_path / "a.csv").stat().st_size
    monkeypatch.setattr(chains, "MAX_BYTES", size)
    write_chains(VALUES, tmp_path / "b.csv")
    monkeypatch.setattr(chains, "MAX_BYTES", int(0.97 * size))
    monkeypatch.setattr(export, "_write_csv", lambda *_: pytest.fail("began to write"))
    with pytest.raises(ValueError, match="Thin them"):
        write_chains(VALUES, tmp_path / "c.csv")
