import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcmc_lessons.shared.normal_sweeps import normal_gibbs, normal_gibbs_mixing
from tests.exact import agrees


@pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")
@pytest.mark.parametrize("scan", ["fixed", "random", "wrong_old_values"])
@pytest.mark.parametrize(("rho", "degrees"), [(0.9, 0), (0.9, 20), (-0.7, 45), (0.8, 100)])
def test_runs_have_the_exact_moments_and_autocorrelation(rho, degrees, scan):
    run = normal_gibbs(rho, degrees=degrees, scan=scan, start=(1, 2), steps=30_000, seed=1)
    exact = normal_gibbs_mixing(rho, degrees=degrees, scan=scan)
    x, y = run["x"] - 1, run["y"] - 2
    assert all(map(agrees, [x * x, x * y, y * x, y * y], exact.covariance.flat))
    for lag in (1, 2, 5):
        assert agrees(x[lag:] * x[:-lag] / exact.covariance[0, 0], exact.autocorrelation(lag))
    right = scan != "wrong_old_values" or degrees == 45
    assert (exact.correlation == pytest.approx(rho)) == right
    assert exact.efficiency() == pytest.approx(1 / exact.autocorrelation(range(-500, 501)).sum())


@pytest.mark.parametrize("rho", [-0.999, 0, 0.5, 0.999])
def test_closed_forms_along_the_axes_and_the_diagonals(rho):
    exact = normal_gibbs_mixing(rho)
    assert exact.autocorrelation([0, 1, 3]) == pytest.approx([1, rho**2, rho**6])
    assert exact.efficiency() == pytest.approx((1 - rho**2) / (1 + rho**2))
    assert normal_gibbs_mixing(rho, degrees=45).efficiency() == pytest.approx(1)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(-0.999, 0.999), st.floats(-180, 180), st.sampled_from(["fixed", "random"]))
def test_the_zigzag_runs_along_the_turned_axes(rho, degrees, scan):
    run = normal_gibbs(rho, degrees=degrees, scan=scan, steps=10, seed=1)
    path, angles = run.path(), np.radians(degrees + 90 * run.updated)
    dx, dy = np.diff(path, axis=0).T
    assert dx * np.sin(angles) == pytest.approx(dy * np.cos(angles), abs=1e-9)
    assert path[0] == pytest.approx([10, 10])
    assert path[-1] == pytest.approx([run["x"][-1], run["y"][-1]])


@pytest.mark.parametrize("change", [{"rho": 1}, {"rho": -1.5}, {"start": 0}, {"degrees": None}])
def test_bad_input_is_refused(change):
    with pytest.raises(ValueError, match=f"{next(iter(change))}="):
        normal_gibbs(**{"rho": 0.5, "steps": 5} | change)


def test_thinning_skips_lags():
    mixing = normal_gibbs_mixing(0.9, degrees=10, scan="random")
    lags = np.arange(400)
    kept = mixing.autocorrelation(2 * lags)
    assert mixing.thinned(2).autocorrelation(lags) == pytest.approx(kept)
    assert mixing.thinned(2).efficiency() == pytest.approx(1 / (2 * kept.sum() - 1))
