import numpy as np
import pytest

from mcmc_workbook.lab import choice, length_slider, log_slider, replay, slider, stops, switch


def test_stops_are_round_and_keep_their_type():
    assert slider("", 0, 0.5, value=0, step=0.1).stops == (0, 0.1, 0.2, 0.3, 0.4, 0.5)
    assert length_slider("", 150, 2000, value=1e3).stops == (150, 200, 500, 1000, 2000)
    assert {0.1, 0.2, 0.5, 2.4, 5, 10} <= {*log_slider("", 0.02, 50, value=1).stops}
    assert type(slider("", -3, 3, value=1.0, step=1).value) is int
    assert type(slider("", -3, 3, value=1).value) is float
    assert type(stops("", np.arange(4), value=1).value) is int


def test_any_slider_spans_its_range_with_distinct_labels():
    rng = np.random.default_rng(1)
    for low, ratio in 10 ** rng.uniform([-8, 0.01], [6, 5], (100, 2)):
        for kind in (slider, log_slider):
            made = kind("", low, low * ratio, value=low)
            assert (made.stops[0], made.stops[-1]) == (low, low * ratio)
            assert len({*map(made.text, made.stops)}) == len(made.stops)


def test_thousands_get_a_comma_but_years_do_not():
    assert length_slider("draws", 10, 5000, value=10).text(5000) == "5,000"
    assert length_slider("draws", 1000, 50_000, value=1000).text(1000) == "1,000"
    assert slider("year", 1851, 1961, value=1900, step=1).text(1900) == "1900"


def test_a_menu_takes_a_name_or_a_value_and_may_hold_arrays():
    menu = choice("", {"eye": np.eye(2), "two": 2, "pair": (1, 2)}, value="two")
    assert menu.value == 2 and menu.text((1, 2)) == "pair"
    assert menu.checked("", "eye") is menu.options["eye"]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: slider("", 1, 0, value=0), "low below high"),
        (lambda: slider("", 0, 1, value=2), "runs from 0.0 to 1.0"),
        (lambda: slider("", 0, 1, value=0, step=1e-9), "stops"),
        (lambda: log_slider("", 0, 1, value=1), "low=0"),
        (lambda: stops("", [1], value=1), "two or more"),
        (lambda: replay("", 1), "last=1"),
        (lambda: choice("", []), "empty"),
        (lambda: choice("", "ab", value="c"), "choose one of 'a', 'b'"),
        (lambda: switch("").checked("on", "yes"), "True or False"),
    ],
)
def test_bad_controls_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
