"""CPU time and peak memory of the file readers: python -m tests.benchmarks readers

Time is also given as a ratio to a bare parse of the same files in the same run, by NumPy's loadtxt
or by openpyxl, and memory as a ratio to the size of the files. Memory is what tracemalloc sees in a
separate pass: Python's objects and NumPy's arrays.
"""

import tempfile
import time
import tracemalloc
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl

from mcmc_workbook.io import read_chains, read_columns, read_counts

CHAINS, PARAMETERS = 4, 10
DRAWS_IN_100_MB = {"CmdStan": 250_000, "CODA": 160_000, "plain table": 250_000}


def draws(length, columns, seed):
    return np.random.default_rng(seed).normal(size=(length, columns))


def cmdstan(folder, length):
    names = ",".join(["lp__", *(f"b.{i}" for i in range(PARAMETERS))])
    paths = [folder / f"output_{chain}.csv" for chain in range(CHAINS)]
    for seed, path in enumerate(paths):
        header = f"# num_samples = {length}\n{names}"
        np.savetxt(
            path,
            draws(length, PARAMETERS + 1, seed),
            "%.6g",
            ",",
            header=header,
            comments="",
            encoding="utf-8",
        )
    return paths, lambda: [np.loadtxt(path, delimiter=",", skiprows=2) for path in paths]


def coda(folder, length):
    index = folder / "index.txt"
    index.write_text(
        "".join(f"b[{i}] {i * length + 1} {(i + 1) * length}\n" for i in range(PARAMETERS)),
        encoding="utf-8",
    )
    paths = [folder / f"chain{chain}.txt" for chain in range(CHAINS)]
    for seed, path in enumerate(paths):
        values = enumerate(draws(length, PARAMETERS, seed).ravel().tolist())
        path.write_text(
            "".join(f"{i % length + 1} {value:.6g}\n" for i, value in values), encoding="utf-8"
        )
    return [index, *paths], lambda: [np.loadtxt(path) for path in paths]


def plain(folder, length):
    path = folder / "draws.csv"
    keys = np.indices((CHAINS, length)).reshape(2, -1).T + 1
    header = ",".join(["chain", "draw", *(f"b{i}" for i in range(PARAMETERS))])
    rows = np.hstack([keys, draws(len(keys), PARAMETERS, 1)])
    np.savetxt(path, rows, "%.6g", ",", header=header, comments="", encoding="utf-8")
    return [path], lambda: np.loadtxt(path, delimiter=",", skiprows=1)


def columns_csv(folder, length):
    path = folder / "columns.csv"
    np.savetxt(path, draws(length, 2, 1), "%.6g", ",", header="x,y", comments="", encoding="utf-8")
    return [path], lambda: np.loadtxt(path, delimiter=",", skiprows=1)


def read_x_and_y(path):
    return read_columns(path, "x", "y")


def count_rows(length):
    return [("day", "events"), *enumerate(np.random.default_rng(1).poisson(20, length).tolist(), 1)]


def counts_csv(folder, length):
    path = folder / "counts.csv"
    path.write_text(
        "".join(f"{day},{count}\n" for day, count in count_rows(length)), encoding="utf-8"
    )
    return [path], lambda: np.loadtxt(path, delimiter=",", skiprows=1)


def counts_xlsx(folder, length):
    path, book = folder / "counts.xlsx", openpyxl.Workbook()
    for row in count_rows(length):
        book.active.append(row)
    book.save(path)
    return [path], lambda: list(openpyxl.load_workbook(path, read_only=True).active.values)


def cpu_seconds(work):
    """The least of several runs, for as many as fit in half a second."""
    times = []
    while len(times) < 2 or sum(times) < 0.5:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def unpacked_size(path):
    if path.suffix != ".xlsx":
        return path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        return sum(member.file_size for member in archive.infolist())


def report(case, read, write, length):
    with tempfile.TemporaryDirectory() as folder:
        paths, baseline = write(Path(folder), length)
        work, size = partial(read, *paths), sum(map(unpacked_size, paths))
        seconds, bare, peak = cpu_seconds(work), cpu_seconds(baseline), peak_bytes(work)
    print(
        f"| {case} | {size / 1e6:.3g} | {seconds * 1e3:,.0f} | {seconds / bare:.1f} "
        f"| {peak / 1e6:.3g} | {peak / size:.1f} |",
        flush=True,
    )


def refusal_seconds():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.csv"
        with path.open("wb") as stream:
            stream.truncate(201_000_000)
        start = time.process_time()
        with suppress(ValueError):
            read_chains(path)
        return time.process_time() - start


def main():
    print("| input | MB | CPU ms | × bare parse | peak MB | × file size |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, write in {"CmdStan": cmdstan, "CODA": coda, "plain table": plain}.items():
        for length in (1000, 10_000, DRAWS_IN_100_MB[name]):
            report(f"{name}, {CHAINS} × {length:,} draws", read_chains, write, length)
    for name, write in {"CSV": counts_csv, "xlsx": counts_xlsx}.items():
        for length in (100, 1000, 100_000):
            report(f"{name}, {length:,} counts", read_counts, write, length)
    for length in (100, 1_000_000):
        report(f"CSV, 2 columns of {length:,}", read_x_and_y, columns_csv, length)
    print(f"\nRefusing 201 MB of chains takes {refusal_seconds() * 1e3:.1f} ms.")


if __name__ == "__main__":
    main()
