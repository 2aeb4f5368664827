"""The fit: its shapes, its seeds, what it shows, and where it can go."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import mcmc_core as mc
from mcmc_core._util import progress
from mcmc_core.fitting._parameters import Parameters
from mcmc_workbook.io import read_chains, to_arviz, write_chains
from mcmc_workbook.lab import colours
from mcmc_workbook.lab.drawing import Picture

pytestmark = pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")

START = {"w": np.zeros((2, 2)), "sigma": 1}


def log_density(sigma, w):
    return -np.sum((w - [[0, 10], [20, 30]]) ** 2) / 2 - sigma


def small(function=log_density, **options):
    usual = {"bounds": {"sigma": (0, None)}, "chains": 2, "draws": 30, "warm_up": 30, "seed": 1}
    return mc.sample(function, start=START, **usual | options)


@pytest.fixture(scope="module")
def fit():
    made = small()
    made.sampler_stats["diverging"][:] = False
    made.sampler_stats["diverging"][1, [4, 7, 9]] = True
    return made


def test_names_and_shapes_are_those_of_the_start(fit):
    assert {name: x.shape for name, x in fit.items()} == {"w": (2, 30, 2, 2), "sigma": (2, 30)}
    assert list(fit) == ["w", "sigma"]
    assert fit["w"].mean(axis=(0, 1)).ravel() == approx([0, 10, 20, 30], abs=0.7)
    assert pickle.loads(pickle.dumps(fit)).divergences == fit.divergences == 3


def test_a_longer_run_extends_a_shorter_one(fit):
    assert np.array_equal(small(draws=10)["w"], fit["w"][:, :10])


def test_it_shows_its_verdict_and_warns_of_a_bad_one(fit):
    assert "w[2,1]" in repr(fit) and "3 of 60" in repr(fit) and "3 of 60" in fit._repr_html_()
    with pytest.warns(mc.SamplingWarning, match="Do not rely"):
        small(draws=10)


@pytest.mark.slow
def test_an_interrupt_keeps_the_draws_so_far(fit):
    def until(limit):
        def function(sigma, w):
            calls.append(sigma)
            if len(calls) == limit:
                raise KeyboardInterrupt
            return log_density(sigma, w)

        calls.clear()
        return small(function)

    calls = []
    until(None)
    with pytest.warns(mc.SamplingWarning, match="Interrupted"):
        kept = until(len(calls) - 300)["w"]
    assert 4 <= kept.shape[1] < 30 and np.array_equal(kept, fit["w"][:, : kept.shape[1]])
    with pytest.raises(KeyboardInterrupt):
        until(50)


@pytest.mark.slow
def test_the_bar_shows_both_stages_and_is_erased(capsys, monkeypatch):
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_REPORTS", -1)
    small(draws=4, progress=False)
    assert capsys.readouterr().out == ""
    small(draws=4)
    shown = capsys.readouterr().out
    assert "warming up" in shown and "# 100%  sampling" in shown and shown.endswith("  \r")


def test_csv(fit, tmp_path):
    back = read_chains(write_chains(fit, tmp_path / "fit.csv"))
    assert np.array_equal(back["w[2,1]"], fit["w"][..., 1, 0])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_arviz(fit):
    pytest.importorskip("arviz")
    data = to_arviz(fit)
    assert np.array_equal(data.posterior["w"], fit["w"])
    assert int(data.sample_stats["diverging"].sum()) == 3
    assert {"energy", "tree_depth", "step_size", "n_steps", "lp"} <= set(data.sample_stats)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["trace", "rank", "pairs"])
def test_plots_mark_the_divergences(fit, kind, monkeypatch):
    png, shown = Picture.png, []
    monkeypatch.setattr(Picture, "png", lambda self, plots: shown.extend(plots) or png(self, plots))
    plot = getattr(fit, f"plot_{kind}")
    assert plot("w[1,2]", "sigma").data.startswith(b"\x89PNG")
    (marked,) = [mark.points for mark in shown[0].marks if mark.colour == colours.REJECTED]
    values = fit["w"][..., 0, 1]
    diverged = values[1, [4, 7, 9]]
    ranks = [np.mean(values < value) for value in diverged]
    wanted = {"trace": [5, 8, 10], "rank": ranks, "pairs": diverged}[kind]
    assert np.unique(marked[np.isfinite(marked[:, 0]), 0]) == approx(np.unique(wanted))
    with pytest.raises(ValueError, match="choose one of 'w', 'sigma'"):
        plot("tau")


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.floats(-8, 8), min_size=4, max_size=4).map(np.array))
def test_bounds_go_there_and_back_with_the_right_jacobian(free):
    bounds = {"x": ([-np.inf, 2, -np.inf, -3], [np.inf, np.inf, 5, 4])}
    parameters = Parameters({"x": np.full(4, 3.0)}, bounds)
    values, log_jacobian = parameters.natural(free)
    assert parameters.free(values) == approx(free, abs=1e-8)
    (ahead, more), (behind, less) = (
        parameters.natural(free + h * np.eye(4)) for h in (1e-4, -1e-4)
    )
    stretch, drift = parameters.slopes(free)
    assert np.diag(ahead - behind) / 2e-4 == approx(stretch, rel=1e-5)
    assert (more - less) / 2e-4 == approx(drift, abs=1e-5)
    assert np.log(np.abs(stretch)).sum() == approx(log_jacobian + np.log(7))
