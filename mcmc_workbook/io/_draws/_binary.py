"""ArviZ's NetCDF, emcee's HDF5 and NumPy's .npy, each through its own library."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array
from mcmc_core.diagnostics._labelled.columns import Answers
from mcmc_core.diagnostics._labelled.joining import Part
from mcmc_core.diagnostics._labelled.objects import Foreign, columns_of, from_dataset
from mcmc_core.diagnostics._labelled.table import from_table
from mcmc_core.diagnostics.draws import Draws

from ..files import HDF5, MB, NETCDF, NPY, AmbiguousFile, Source

READABLE = (HDF5, NETCDF, NPY)
EXTRA = "h5py h5netcdf xarray"
MAX_UNPACKED = 400 * MB
USUAL_AXES = {
    1: ["draw"],
    2: ["draw,parameter", "chain,draw", "draw,chain", "draw,walker"],
    3: [
        *("chain,draw,parameter", "draw,walker,parameter", "walker,draw,parameter"),
        *("draw,chain,parameter", "draw,parameter,chain"),
    ],
}


def read_binary(
    source: Source, answers: Answers, axes: str | None, group: str | None
) -> list[Part]:
    if source.format == NPY:
        with _explained(source), source.open() as stream:
            array = np.load(stream, allow_pickle=False)
        if (columns := columns_of(array)) is not None:
            return from_table(source.name, columns, answers, alone=True)
        return [Part(source.name, _by_axes(source.name, array, axes))]
    if source.format == NETCDF:
        source.library("scipy", "scipy")
        return [_read_netcdf(source, "scipy", [], answers.parameters)]
    h5py = source.library("h5py", EXTRA)
    with _explained(source), source.open() as stream, h5py.File(stream, "r") as file:
        groups = list(file)
        if ensembles := [name for name in groups if "nwalkers" in file[name].attrs]:
            return [_read_emcee(source.name, file, ensembles, group)]
        if "posterior" not in groups and not {"draw", "sample"} & set(groups):
            raise _Refusal(
                f"{source.name} is an HDF5 file, but neither ArviZ's nor emcee's: it holds "
                f"{brief(groups)}. Load the draws yourself, and give them to summary."
            )
    source.library("h5netcdf", EXTRA)
    return [_read_netcdf(source, "h5netcdf", groups, answers.parameters)]


def _read_netcdf(
    source: Source, engine: str, groups: list[str], parameters: Sequence[str] | None
) -> Part:
    xarray = source.library("xarray", EXTRA)

    def load(group: str | None, wanted: Sequence[str] = ()) -> Foreign:
        options = {"engine": engine, "decode_timedelta": False}
        options |= {"group": group} if group else {}
        with source.open() as stream, xarray.open_dataset(stream, **options) as data:
            names = list(dict.fromkeys(name.partition("[")[0] for name in wanted))
            data = data[names] if names and set(names) <= set(data.data_vars) else data
            _require_small(source.name, sum(array.size for array in data.data_vars.values()))
            return data.load()

    with _explained(source):
        posterior = load("posterior" if "posterior" in groups else None, parameters or ())
        statistics = load("sample_stats") if "sample_stats" in groups else None
    return from_dataset(source.name, posterior, statistics)


def _read_emcee(name: str, file: Foreign, ensembles: list[str], group: str | None) -> Part:
    if group not in ensembles and len(ensembles) > 1:
        steps = {each: f"{file[each].attrs['iteration']:,} steps" for each in ensembles}
        raise AmbiguousFile(f"{name} holds several runs.", "sheet", steps)
    run = file[group if group in ensembles else ensembles[0]]
    _require_small(name, run["chain"].size)
    done = slice(int(run.attrs["iteration"]))  # an interrupted run leaves zeros after this
    draws = _by_axes(name, run["chain"][done], "draw,walker,parameter")
    draws.sampler_stats["lp"] = run["log_prob"][done].T
    return Part(name, draws)


def _by_axes(name: str, array: Array, axes: str | None) -> Draws:
    if array.dtype.kind not in "biuf" or array.ndim not in USUAL_AXES or not array.size:
        raise _Refusal(
            f"{name} holds an array of {array.dtype} shaped {array.shape}: give numbers, with "
            "axes for draws and at most for chains and parameters too."
        )
    order = ["draw"] if array.ndim == 1 else str(axes).replace(" ", "").split(",")
    roles = ["chain" if axis == "walker" else axis for axis in order]
    wanted = [axis for axis in ("chain", "draw", "parameter") if axis in roles]
    if not len(wanted) == len(roles) == array.ndim or "draw" not in roles:
        problem = f"{name} holds an array shaped {array.shape}, and does not say what its axes are."
        raise AmbiguousFile(problem, "axes", dict(_readings(array.shape)))
    array = array.astype(float).transpose([roles.index(axis) for axis in wanted])
    whole = Draws({"x": array if "chain" in roles else array[None]}, walkers="walker" in order)
    return whole.scalars()


def _readings(shape: tuple[int, ...]) -> Iterator[tuple[str, str]]:
    """The usual orders that give more draws than chains, and more walkers than parameters."""
    for axes in USUAL_AXES[len(shape)]:
        sizes = dict(zip(axes.split(","), shape, strict=True))
        parameters = sizes.get("parameter", 1)
        if sizes["draw"] >= sizes.get("chain", 1) and sizes.get("walker", np.inf) > parameters:
            yield axes, " × ".join(f"{size:,} {axis}s" for axis, size in sizes.items())


def _require_small(name: str, values: int) -> None:
    if 8 * values > MAX_UNPACKED:
        raise _Refusal(
            f"{name} unpacks to {8 * values / MB:,.0f} MB, and the limit is {MAX_UNPACKED // MB} "
            "MB. Save fewer draws, or list some names in parameters=."
        )


class _Refusal(ValueError):
    pass


@contextmanager
def _explained(source: Source) -> Iterator[None]:
    try:
        yield
    except (_Refusal, AmbiguousFile):
        raise
    except Exception as error:  # a damaged file can raise nearly anything
        raise ValueError(
            f"{source.name} is {source.format}, but is damaged, cut short, or holds something "
            f"other than numbers ({brief(str(error))}). Save it again."
        ) from error
