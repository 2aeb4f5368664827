from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from mcmc_core import NormalWalk, run_chains
from mcmc_core._util.warning import SamplingWarning
from mcmc_core.diagnostics.draws import Draws
from mcmc_core.diagnostics.summary import summary
from tests.known_chains import REPORTED, ar1, reference_chains

GOOD = ar1(0.2, (4, 1000))


def walks(starts):
    return run_chains(lambda x: -np.sum(x * x), NormalWalk(1), starts=starts, steps=200, seed=0)


@pytest.mark.parametrize("case", REPORTED)
def test_rows_hold_the_reference_values(case):
    draws, reported = reference_chains(case), REPORTED[case]
    row = summary(draws)["x"]
    assert [row.mean, row.sd] == pytest.approx([draws.mean(), draws.std(ddof=1)])
    assert [row.q5, row.q50, row.q95] == pytest.approx(np.quantile(draws, [0.05, 0.5, 0.95]))
    expected = [reported[key] for key in ("mcse_mean", "ess_bulk", "ess_tail", "rhat_rank")]
    assert [row.mcse, row.ess_bulk, row.ess_tail, row.rhat] == pytest.approx(expected, rel=1e-5)
    assert row.healthy == (case in {"cauchy", "ties", "antithetic", "long_walk"})


def test_chains_of_any_dimension():
    scalar, vector = walks([0, 1]), walks([[0, 0], [1, 1]])
    assert summary(scalar) == summary(scalar.draws)
    assert summary(scalar[0], names="mu")["mu"] == summary(scalar[0].draws)["x"]
    assert list(summary(vector)) == ["x[1]", "x[2]"]
    assert summary(vector, names=["a", "b"])["b"] == summary(vector.draws[..., 1])["x"]
    assert summary(vector[0])["x[2]"] == summary(vector[0].draws[:, 1])["x"]


def test_mappings_keep_their_names_and_order():
    table = summary({"b": GOOD, "a": GOOD[0], "v": np.stack([GOOD, -GOOD], axis=-1)})
    assert list(table) == ["b", "a", "v[1]", "v[2]"]
    assert table["v[1]"] == table["b"] != table["v[2]"]


def test_a_run_states_its_own_axes():
    class Run:
        def by_chain(self):
            return Draws({"L": GOOD.T.reshape(1, 1000, 2, 2)})

    assert summary(Run())["L[2,1]"] == summary(GOOD[2])["x"]


def test_burn_in_is_dropped_from_every_chain():
    draws = np.hstack([np.full((4, 200), 50), GOOD])
    assert "more burn-in" in summary(draws).next_step
    assert summary(draws, burn_in=200) == summary(GOOD)


def test_a_healthy_verdict_claims_no_proof():
    table = summary(GOOD)
    assert table.healthy is True
    assert "does not prove convergence" in table.verdict
    assert "weak evidence" not in table.verdict


@pytest.mark.parametrize("draws", [GOOD.ravel(), np.arange(100)])
def test_one_chain_is_weak_evidence(draws):
    assert "One chain is weak evidence" in summary(draws).verdict
    assert "four chains" in summary(draws).next_step


def test_the_advice_on_walkers_allows_that_they_come_from_two_ensembles():
    pooled = Draws({"x": np.vstack([GOOD, GOOD[:, ::-1]])}, walkers=True)
    assert summary(pooled).next_step.startswith("If this is one ensemble,")


def test_the_verdict_names_each_failure():
    apart, short = reference_chains("drifting"), reference_chains("odd_length")
    table = summary({"fine": GOOD, "apart": apart, "short": short})
    assert not table.healthy
    assert "1.01 for apart" in table.verdict
    assert "below 400 for short" in table.verdict
    assert "fine" not in table.verdict
    assert "about 2 times as long" in summary(short).next_step
    assert "x[3] and 7 more" in summary(np.stack([apart] * 10, axis=-1)).verdict


def test_a_constant_chain_is_unhealthy_even_when_the_numbers_pass():
    draws = (np.random.default_rng(0).random((4, 2000)) < 0.005) * [[1], [1], [0], [1]]
    with pytest.warns(SamplingWarning, match="x: Chain 3 of 4 never moved") as caught:
        table = summary(draws)
    row = table["x"]
    assert row.rhat < 1.01 and min(row.ess_bulk, row.ess_tail) > 400
    assert not row.healthy and not table.healthy
    assert "never moved" in table.verdict
    assert len(caught) == 1


def test_text_is_aligned_and_shows_the_spread_about_a_large_mean():
    lines = repr(summary({"x": GOOD, "far away": GOOD + 1e6})).splitlines()
    assert len({len(line) for line in lines[:3]}) == 1
    assert float(lines[2].split()[4]) == pytest.approx(np.quantile(GOOD, 0.05) + 1e6, abs=0.01)


def test_rounding_never_crosses_a_threshold():
    row = replace(summary(GOOD)["x"], rhat=1.0099, ess_bulk=399.9, ess_tail=74.9)
    assert "ess_tail=75," in repr(row)  # as a lab shows it
    assert "ess_bulk=399," in repr(row) and "rhat=1.009," in repr(row)


def test_html_keeps_names_as_text_and_sets_no_colour():
    name = '<b>a & "b"</b>'
    table = summary({name: np.arange(100)})
    page = ElementTree.fromstring(table._repr_html_())
    assert page.find("table/tbody/tr/th").text == name
    assert page.find("p").text == table.verdict
    assert page.find(".//b") is None
    assert "color" not in table._repr_html_()


@pytest.mark.parametrize(
    ("draws", "options", "message"),
    [
        (GOOD, {"burn_in": 1000}, "burn_in=1000 leaves none"),
        (GOOD, {"burn_in": 998}, "burn_in=998 leaves 2"),
        (GOOD, {"burn_in": -1}, "burn_in=-1"),
        (GOOD, {"names": ["a", "b"]}, "names=.*give 1"),
        (ar1(0, (2, 9, 2)), {"names": ["a", "a"]}, "'a' is used twice"),
        ({"a": GOOD}, {"names": ["b"]}, "names="),
        ({"a": GOOD, "b": [1, 2, 3, np.nan]}, {}, r"draws\['b'\]"),
        ({}, {}, "at least one"),
    ],
)
def test_refusals(draws, options, message):
    with pytest.raises(ValueError, match=message):
        summary(draws, **options)


def test_one_blip_in_a_flat_chain_is_not_healthy_but_a_common_event_is():
    blip = summary(np.append(np.zeros(900), -1e9))
    assert not blip.healthy and "moved fewer than 10 times" in blip.verdict
    assert summary(1.0 * (np.random.default_rng(1).random((4, 1000)) < 0.3)).healthy
