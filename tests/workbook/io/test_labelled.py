"""Whatever labels an array is respected: in memory, and in the binary formats."""

import io
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import mcmc_core as mc
from mcmc_core.diagnostics.draws import Draws
from mcmc_core.diagnostics.rhat import ranks
from mcmc_workbook.io import (
    AmbiguousFile,
    NamedFile,
    read_chains,
    read_counts,
    to_arviz,
    write_chains,
)
from tests.known_chains import ar1

pytestmark = [
    pytest.mark.slow,  # for importing ArviZ
    pytest.mark.filterwarnings(r"ignore:\s*ArviZ is undergoing:FutureWarning"),
]
MU, THETA = ar1(0.2, (3, 40)), ar1(0.2, (2, 3, 40), seed=1).transpose(1, 2, 0)
FLAG = np.arange(120).reshape(3, 40) % 30 == 0
RUN = Draws({"mu": MU, "theta": THETA}, sampler_stats={"diverging": FLAG})
ROWS = {"mu": MU, "theta[north]": THETA[..., 0], "theta[south]": THETA[..., 1]}


@pytest.fixture
def az():
    return pytest.importorskip("arviz")


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.fixture
def result(az):
    data = to_arviz(RUN)
    data.posterior = data.posterior.rename(theta_dim_0="site").assign_coords(
        site=["north", "south"]
    )
    return data


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return NamedFile("a.npy", stream.getvalue())


def test_arviz_gets_shapes_and_statistics_and_gives_them_back(az):
    data = to_arviz(RUN)
    assert_array_equal(data.posterior["theta"], THETA)
    assert_array_equal(data.sample_stats["diverging"], FLAG)
    assert list(az.summary(data).index) == ["mu", "theta[1]", "theta[2]"]
    assert repr(mc.summary(data)) == repr(mc.summary(RUN))
    assert "Walkers" in mc.summary(to_arviz(Draws({"mu": MU}, walkers=True))).verdict
    with pytest.warns(mc.SamplingWarning, match="resampled"):
        data = to_arviz(Draws({"mu": MU}, weights=1.0 * (MU > 0)))
    assert data.posterior["mu"].min() > 0


def test_a_released_run_still_goes_to_arviz_element_by_element(az):
    run = mc.run_chains(lambda x: -x @ x, mc.NormalWalk(1), starts=np.eye(2), steps=9, seed=1)
    assert list(to_arviz(run).posterior.data_vars) == ["x[1]", "x[2]"]
    assert to_arviz(run.by_chain()).posterior["x"].shape == (2, 9, 2)


def test_dimensions_in_any_order(az, result):
    posterior, expected = result.posterior, mc.summary(ROWS)
    for given in (
        result,
        az.extract(result),
        az.extract(result, rng=1),
        posterior.transpose("site", "draw", "chain"),
        dict(posterior.transpose("draw", ...).data_vars),
        posterior.to_dataframe(),
        posterior.to_dataframe().reset_index().sample(frac=1, random_state=1),
    ):
        assert dict(mc.summary(given)) == dict(expected)
    assert "4 of 120 transitions diverged" in mc.summary(result).verdict
    assert "3 of 90" in mc.summary(result.sel(draw=slice(10, None))).verdict
    assert "4 of 120 transitions diverged" in mc.summary(result.to_dataframe()).verdict
    assert mc.summary(posterior["mu"].sel(chain=1))["mu"] == mc.summary(MU[1])["x"]
    assert mc.rhat(posterior["mu"].T) == mc.rhat(MU)
    assert_array_equal(ranks(posterior["mu"].T), ranks(MU))
    with pytest.raises(ValueError, match="pick one"):
        mc.ess(posterior["theta"].isel(chain=0))
    with pytest.raises(ValueError, match="only some draws"):
        mc.summary(az.extract(result, num_samples=50, rng=1))
    with pytest.raises(ValueError, match="call one 'draw'"):
        mc.summary(posterior.rename(draw="t"))


def test_two_indexes_each_belong_to_their_own_quantities(az):
    run = Draws({"theta": THETA, "L": ar1(0, (3, 40, 2, 3)), "k": 1.0 * (MU > 0)})
    frame = to_arviz(run).posterior.to_dataframe()
    assert dict(mc.summary(frame)) == dict(mc.summary(run))


def test_data_frames(pd):
    frame = pd.DataFrame({"a": MU[0], "b": MU[1]})
    expected = mc.summary({"a": MU[0], "b": MU[1]})
    assert mc.summary(frame) == mc.summary(frame.to_records(index=False)) == expected
    assert mc.rhat(frame.set_axis(["chain1", "chain2"], axis=1)) == mc.rhat(MU[:2])
    assert mc.summary(pd.DataFrame(MU)) == mc.summary(MU)
    assert mc.summary(frame["a"]) == mc.summary(MU[0])
    with pytest.raises(ValueError, match="may hold a weight"):
        mc.summary(frame.assign(weight=np.exp(MU[2])))
    with pytest.raises(ValueError, match="'b' is NaN"):
        mc.summary(frame.assign(b=frame["b"].astype("Float64").shift()))


def test_arvizs_netcdf(result, tmp_path):
    result.to_netcdf(path := str(tmp_path / "fit.nc"))
    for file in (path, NamedFile("upload", (tmp_path / "fit.nc").read_bytes())):
        assert repr(mc.summary(read_chains(file))) == repr(mc.summary(result))
    assert list(read_chains(path, parameters="theta")) == ["theta[north]", "theta[south]"]
    for engine in ("scipy", "h5netcdf"):
        result.posterior.to_netcdf(tmp_path / engine, engine=engine)
        assert_array_equal(read_chains(tmp_path / engine)["theta[south]"], THETA[..., 1])
    with pytest.raises(ValueError, match=r"cut\.nc .* cut short"):
        read_chains(NamedFile("cut.nc", file.content[:3000]))
    with pytest.raises(ValueError, match=r"fit\.nc is an HDF5"):
        read_counts(path)


def test_emcees_backend_after_an_interrupted_run(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "run.h5", "w") as file:
        run = file.create_group("mcmc")
        run.attrs.update(nwalkers=3, ndim=2, iteration=40)
        run["chain"] = np.pad(THETA.swapaxes(0, 1), [(0, 9), (0, 0), (0, 0)])
        run["log_prob"] = np.pad(MU.T, [(0, 9), (0, 0)])
    draws = read_chains(tmp_path / "run.h5")
    assert draws.walkers and read_chains(write_chains(draws, tmp_path / "run.csv")).walkers
    assert_array_equal(draws["x[2]"], THETA[..., 1])


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ValueError, match=r"fit\.nc is an HDF5 .*pip install h5py"):
        read_chains(NamedFile("fit.nc", b"\x89HDF\r\n\x1a\n"))


def test_numpys_arrays():
    file = npy(THETA.swapaxes(0, 1))
    with pytest.raises(AmbiguousFile) as caught:
        read_chains(file)
    assert caught.value.choices["draw,walker,parameter"] == "40 draws × 3 walkers × 2 parameters"
    assert_array_equal(read_chains(file, axes="draw,walker,parameter")["x[2]"], THETA[..., 1])
    assert_array_equal(read_chains(npy(MU.T), axes="draw,parameter")["x[3]"], MU[2:])
    assert_array_equal(read_chains(npy(MU[0]))["x"], MU[:1])
    with pytest.raises(ValueError, match="other than numbers"):
        read_chains(npy(np.array([{}])))  # which would have to be unpickled
    np.savez(stream := io.BytesIO(), mu=MU)
    with pytest.raises(ValueError, match=r"\.npz archive"):
        read_chains(NamedFile("a.npz", stream.getvalue()))
