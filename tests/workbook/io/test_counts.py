import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcmc_core import SamplingWarning
from mcmc_core.models.datasets import coal
from mcmc_workbook.io import AmbiguousFile, read_counts
from tests.workbook.io.saved import CASES, FORMS, delimited, text, workbook

YEARS, COUNTS = list(range(1990, 1998)), [4, 0, 7, 1203, 2, 2, 0, 5]
ROWS = [["year", "storms"], *map(list, zip(YEARS, COUNTS, strict=True))]
PLACES = list(range(1, 9))


def read(file, **options):
    result = read_counts(text(file) if isinstance(file, str) else file, **options)
    return result.labels.tolist(), result.counts.tolist()


def question(file, **options):
    with pytest.raises(AmbiguousFile) as caught:
        read(file, **options)
    return caught.value


def lines(*cells):
    return "".join(f"{cell}\n" for cell in cells)


def labelled(labels):
    return delimited([["when", "storms"], *zip(labels, COUNTS, strict=False)])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_plain_one(form):
    assert read(FORMS[form](ROWS)) == (YEARS, COUNTS)


def test_result_from_a_path(tmp_path):
    path = tmp_path / "données (2).CSV"
    path.write_text(delimited(ROWS), "utf-8")
    result = read_counts(path)
    assert result.counts.dtype.kind == result.labels.dtype.kind == "i"
    assert (result.label_heading, result.count_heading) == ("year", "storms")
    assert repr(result) == "Counts(1990 to 1997, n=8, total=1223)"
    assert type(result) is type(coal())


@pytest.mark.parametrize(
    "content",
    [
        lines(*COUNTS),
        lines("storms", *COUNTS),
        lines("number of storms", *COUNTS, "", ""),
        lines("Storms, by year", "", "storms", *COUNTS),
        lines("storms", *COUNTS).replace("\n", "\r\r\n"),
        lines("storms", *(f'"{count:,}"' for count in COUNTS)).replace('"4"', "4"),
        lines('"","x"', *(f'"{i}",{count}' for i, count in enumerate(COUNTS, 1))),
        lines('"x"', *(f'"{i}" {count}' for i, count in enumerate(COUNTS, 1))),
        lines(",0", *(f"{i},{count}" for i, count in enumerate(COUNTS))),
        lines(*(f"{i},{count}" for i, count in enumerate(COUNTS))),
        lines("storms,note", *(f"{count},checked" for count in COUNTS)),
    ],
)
def test_counts_without_labels_are_numbered_from_one(content):
    assert read(content) == (PLACES, COUNTS)


@pytest.mark.parametrize(
    "rows",
    [
        ROWS[1:],
        [["Storms by year"], *ROWS[1:]],
        [["", "storms"], *ROWS[1:]],
        [["Saison", "Stürme"], *ROWS[1:]],
        [["year", "storms\nat sea"], *ROWS[1:]],
        [*ROWS, ["Total", sum(COUNTS)]],
        [*ROWS, [], ["Source: a survey"]],
        [[*ROWS[0], "note"], *([*row, "fine"] for row in ROWS[1:])],
        [[*ROWS[0], "note"], *ROWS[1:4], [*ROWS[4], "a bad year"], *ROWS[5:]],
        [["year", "count", "ships"], *([*row, 50 - row[1] % 7] for row in ROWS[1:])],
        [["", *ROWS[0]], *([i * i, *row] for i, row in enumerate(ROWS[1:]))],
        [["when", "storms"], *sorted(ROWS[1:], key=lambda row: row[1])],
    ],
)
def test_years_and_counts_are_found(rows):
    assert read(delimited(rows)) == (YEARS, COUNTS)


@pytest.mark.parametrize("place", [1, 4, 8])
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (-2, "is negative"),
        (2.5, "is fractional"),
        ("2,5", "is fractional"),
        ("", "is missing"),
        ("NA", "is missing"),
        ("inf", "is missing or not finite"),
        ("#N/A", "is missing"),
        ("#DIV/0!", "is missing"),
        ("about 4", "is 'about 4', which is not a number"),
        ("<5", "is '<5', which"),
        ("10²", "is '10²', which"),
        ("1e30", "is above the limit"),
    ],
)
def test_a_bad_count_is_refused_with_its_row(cell, cause, place):
    rows = [list(row) for row in ROWS]
    rows[place][1] = cell
    for table, row in ((rows, place + 1), (rows[1:], place), ([r[1:] for r in rows], place + 1)):
        with pytest.raises(ValueError, match=f"data.csv, row {row}: the count {cause}"):
            read(delimited(table))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lines("NA", 3, 4), "row 1: the count is missing"),
        (lines("year,n", ",-", "1990,3", "1991,1"), "row 2: the count is missing"),
        (lines(3, "four", 4), "row 2: the count is 'four'"),
        (lines("Jan,", "Feb,3", "Mar,1"), "row 1: the count is missing"),
        (lines("Jan,3", "Feb,two", "Mar,1", "Apr,7"), "row 2: the count is 'two'"),
        (lines("year,n", "1990,3", "1991", "1992,1"), "row 3: the count is missing"),
        (lines("year,n", "1990,", "1991,"), "row 2: the count is missing"),
        (lines("year,n", "1990,3", "1991,1,200", "1992,1"), "row 3 has 3 cells"),
        (lines("year,n,note", "1990,3,a", '1991,1,"b', "1992,1,c"), "row 3: a quotation mark"),
        (delimited([*ROWS, ["Total", 9]]), "row 10: the total is 9, but .* 1,223"),
        (lines("year", *YEARS), "labels but no counts"),
        (lines(*YEARS), "labels but no counts"),
        (lines("year,n"), "no rows of numbers"),
        (lines("n", 3), "only one count"),
    ],
)
def test_faults_are_named(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


EVEN = [
    [1990, 1991, 1992, 1993, 1994],
    [1950, 1960, 1970, 1980, 1990],
    [2020.083, 2020.167, 2020.25, 2020.333, 2020.417],
    [202011, 202012, 202101, 202102, 202103],
    ["2020-02-27", "2020-02-28", "2020-02-29", "2020-03-01", "2020-03-02"],
    ["2021-01-31", "2021-02-28", "2021-03-31", "2021-04-30", "2021-05-31"],
    ["2020-11", "2020-12", "2021-01", "2021-02", "2021-03"],
    ["01/02/2021", "02/02/2021", "03/02/2021", "04/02/2021", "05/02/2021"],
    ["1/30/2021", "1/31/2021", "2/1/2021", "2/2/2021", "2/3/2021"],
    ["30.01.2021", "31.01.2021", "01.02.2021", "02.02.2021", "03.02.2021"],
    ["2021/01/30", "2021/01/31", "2021/02/01", "2021/02/02", "2021/02/03"],
    ["30 Jan 2021", "31 Jan 2021", "1 Feb 2021", "2 Feb 2021", "3 Feb 2021"],
    ["12/30/99", "12/31/99", "1/1/00", "1/2/00", "1/3/00"],
    ["30.12.68", "31.12.68", "01.01.69", "02.01.69", "03.01.69"],
    ["21-01-30", "21-01-31", "21-02-01", "21-02-02", "21-02-03"],
    ["Nov-20", "Dec-20", "Jan-21", "Feb-21", "Mar-21"],
    ["27-Feb", "28-Feb", "1-Mar", "2-Mar", "3-Mar"],
    ["Feb 28", "Feb 29", "Mar 1", "Mar 2", "Mar 3"],
    ["November", "December", "January", "February", "March"],
    [f"2021-01-{hour}:00" for hour in ("01 22", "01 23", "02 00", "02 01", "02 02")],
    ["Nov 2020", "Dec 2020", "Jan 2021", "Feb 2021", "Mar 2021"],
    ["2020Q3", "2020Q4", "2021Q1", "2021Q2", "2021Q3"],
    ["2009/10", "2010/11", "2011/12", "2012/13", "2013/14"],
    ["Week 8", "Week 9", "Week 10", "Week 11", "Week 12"],
]


@pytest.mark.parametrize("labels", EVEN, ids=lambda labels: str(labels[0]))
def test_periods_must_be_evenly_spaced(labels):
    assert read(labelled(labels)) == (labels, COUNTS[:5])
    assert read(labelled(labels[::-1])) == (labels, COUNTS[4::-1])
    skipping = labelled(labels[:2] + labels[3:])
    with pytest.raises(ValueError, match=f"row 4: the labels skip from {labels[1]} to {labels[3]}"):
        read(skipping)
    assert read(skipping, count_column="storms", label_column="(none)") == (PLACES[:4], COUNTS[:4])
    with pytest.raises(ValueError, match=r"row 5: .* is repeated from row 4"):
        read(labelled(labels[:3] + labels[2:]))


def test_a_spreadsheets_numbers_for_dates_stay_numbers():
    firsts_of_months = [44197, 44228, 44256, 44287, 44317]
    content = labelled(firsts_of_months).replace("when", "date")
    assert read(content) == (firsts_of_months, COUNTS[:5])
    with pytest.raises(ValueError, match="skip from 44228 to 44287"):
        read(content.replace("44256,7\n", ""))


@pytest.mark.parametrize("label", ["", "NA", "1992*"])
def test_a_bad_year_is_refused(label):
    with pytest.raises(ValueError, match="row 4: the label is"):
        read(labelled([1990, 1991, label, 1993, 1994]))


def test_words_stay_as_they_are_and_in_order():
    labels = ["<b>", "$x$", "=1+1", "early\xa0spring", "cafe\u0301"]
    assert read(labelled(labels)) == ([*labels[:3], "early spring", "café"], COUNTS[:5])


def test_workbook_dates_and_formulas():
    days = [datetime.date(2021, 3, day) for day in (1, 2, 3)]
    rows = [["day", "n"], *zip(days, COUNTS, strict=False)]
    assert read(workbook(data=rows)) == ([str(day) for day in days], COUNTS[:3])
    for cell, cause in (("=1+1", "is missing"), (True, "is 'True'"), (1.234, "is fractional")):
        with pytest.raises(ValueError, match=f"row 10: the count {cause}"):
            read(workbook(data=[*ROWS, [1998, cell]]))


def test_asks_which_column():
    content = "year,deaths,injuries\n1990,3,10\n1991,0,4\n1992,5,5\n"
    asked = question(content)
    assert asked.option == "count_column"
    assert asked.choices == {"deaths": "3, 0, 5, …", "injuries": "10, 4, 5, …"}
    assert "count_column='injuries'" in str(asked)
    assert read(content, count_column="INJURIES") == (YEARS[:3], [10, 4, 5])
    assert "deaths" in question(content, count_column="typo").choices
    assert list(question("3,10\n0,4\n5,5\n", decimal=".").choices) == ["column 1", "column 2"]


def test_asks_whether_a_comma_parts_counts_from_years():
    content = delimited(row[::-1] for row in ROWS[1:])
    assert question(content).option == "decimal"
    assert read(content, decimal=".") == (YEARS, COUNTS)


def test_asks_which_labels():
    content = "time,month,n\n20,1,3\n21,2,0\n22,3,5\n"
    assert list(question(content).choices) == ["time", "month", "(none)"]
    assert read(content, label_column="month") == ([1, 2, 3], [3, 0, 5])


def test_asks_which_sheet():
    file = workbook(north=ROWS, south=ROWS[:4], notes=[["Read me"]])
    assert (question(file).option, list(question(file).choices)) == ("sheet", ["north", "south"])
    assert read(file, sheet="South") == (YEARS[:3], COUNTS[:3])
    assert "notes" in question(file, sheet="west").choices


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        ("cp1252", "Été"),
        ("cp1251", "Весна"),
        ("gb18030", "春天"),
        ("cp932", "表ソ"),
        ("cp949", "봄"),
    ],
)
def test_asks_for_a_code_page_when_labels_depend_on_it(encoding, word):
    labels = [word, "b", "c"]
    file = text(labelled(labels), encoding)
    asked = question(file)
    assert asked.option == "encoding"
    assert word in asked.choices[encoding]
    assert read(file, encoding=encoding) == (labels, COUNTS[:3])


def test_a_guess_at_the_headings_alone_is_only_a_warning():
    with pytest.warns(SamplingWarning, match="read as cp1252"):
        result = read_counts(text(delimited([["Année", "Décès"], *ROWS[1:]]), "cp1252"))
    assert (result.count_heading, result.counts.tolist()) == ("Décès", COUNTS)


def test_asks_about_thousands():
    content = "year;n\n1990;1.200\n1991;950\n"
    assert question(content).choices == {".": "it is 1.2", ",": "it is 1200"}
    assert read(content, decimal=",") == (YEARS[:2], [1200, 950])


@pytest.mark.parametrize(("content", "row"), [("n\n3\n\n4\n5\n", 3), ("n\n\n3\n4\n5\n", 2)])
def test_asks_about_a_blank_row_when_no_label_can_tell(content, row):
    asked = question(content)
    assert f"row {row} is blank" in str(asked)
    assert read(content, **{asked.option: next(iter(asked.choices))})[1] == [3, 4, 5]


def test_asks_which_row_has_the_headings():
    content = delimited([["Details", "Values"], *ROWS])
    assert question(content).choices == {1: "Details, Values", 2: "year, storms"}
    assert read(content, header_row=2) == (YEARS, COUNTS)


def test_warns_of_an_unlabelled_total():
    with pytest.warns(SamplingWarning, match="row 9 is the sum"):
        assert read(lines(*COUNTS, sum(COUNTS)))[1][-1] == sum(COUNTS)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.lists(st.integers(0, 10**6), min_size=2, max_size=30),
    st.integers(1, 2020),
    st.sampled_from(",;\t"),
)
def test_any_counts_beside_years_come_back(counts, first, delimiter):
    years = list(range(first, first + len(counts)))
    rows = [["year", "events"], *zip(years, counts, strict=True)]
    assert read(delimited(rows, delimiter=delimiter), count_column="events") == (years, counts)


@pytest.mark.parametrize(
    "deaths", [["3", "", "5"], ["1", "2", "3"], ["0", "1", "2", "4", "5", "9"]]
)
def test_counts_that_happen_to_rise_are_still_offered(deaths):
    rows = zip(range(1990, 2000), deaths, [10, 4, 5, 12, 4, 7], strict=False)
    file = "year,deaths,injuries\n" + "".join(f"{y},{d},{i}\n" for y, d, i in rows)
    assert list(question(file).choices) == ["deaths", "injuries"]


def test_asks_which_series():
    file = CASES / "entities.csv"
    assert question(file).choices == {"Floods": "15 rows", "Storms": "15 rows"}
    assert list(question(file, label_column="(none)").choices) == ["Floods", "Storms"]
    labels, counts = read(file, series="Storms")
    assert (labels, counts[:3]) == (list(range(2000, 2015)), [4, 6, 5])
    assert "Floods" in question(file, series="Fires").choices
    assert "['floods'] is on one row" in str(question(file.read_text("utf-8").replace("F", "f", 1)))


def test_series_in_turns_by_number_or_by_two_columns():
    rows = [[year, site, n + 10 * site] for year, n in ROWS[1:] for site in (1, 2)]
    content = delimited([["year", "site", "count"], *rows])
    with pytest.warns(SamplingWarning, match="repeats its periods"):
        read(content, label_column="(none)")
    assert read(content, series="2") == (YEARS, [n + 20 for n in COUNTS])
    rows = [[land, sex, *row] for land in ("Peru", "Chad") for sex in "FM" for row in ROWS[1:]]
    content = delimited([["land", "sex", *ROWS[0]], *rows])
    assert list(question(content).choices) == ["Peru, F", "Peru, M", "Chad, F", "Chad, M"]


def test_groups_that_share_no_year_may_be_one_series():
    eras = ["era", *["before"] * 4, *["after"] * 4]
    with pytest.warns(SamplingWarning, match="read as one series"):
        assert (
            read(delimited([era, *row] for era, row in zip(eras, ROWS, strict=True)))[1] == COUNTS
        )
    unlabelled = delimited([era, row[1]] for era, row in zip(eras, ROWS, strict=True))
    assert list(question(unlabelled).choices) == ["before", "after", "(all)"]
    assert read(unlabelled, series="(all)")[1] == COUNTS


def test_unrecorded_years_keep_the_others_under_their_own_labels():
    blank = (CASES / "gaps.csv").read_text("utf-8")
    deleted = lines(*(line for line in blank.splitlines() if not line.endswith(",")))
    for content in (blank, deleted, blank.replace(",\n", ",NA\n")):
        asked = question(content)
        assert asked.option == "skip_unrecorded" and "(none)" not in str(asked)
        labels, counts = read(content, skip_unrecorded=True)
        assert labels == [year for year in range(1900, 1930) if year not in (1907, 1922)]
        assert counts[6:9] == [5, 5, 5]
    assert read(lines("n", 3, "NA", 4), skip_unrecorded=True) == ([1, 3], [3, 4])


def test_years_across_the_top_are_refused():
    with pytest.raises(ValueError, match="years across the top"):
        read(delimited([["land", *YEARS], ["Peru", *COUNTS], ["Chad", *COUNTS]]))
