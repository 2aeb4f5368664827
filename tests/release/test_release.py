"""Whatever a release offered still works. Mend the package when one fails, never the record."""

import csv
import dataclasses
import importlib
import json
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest

import mcmc_core as mc
from mcmc_lessons import exercise
from mcmc_workbook.io import read_chains, write_chains
from mcmc_workbook.lab import Lab
from tests.lessons.course import NAMES
from tests.release import runs, stored, surface
from tests.release.record import HERE, RELEASES, recorded

MARK = '<meta content="mcmc-workbook" name="generator"/>'
# These only read a Try's English, which cell metadata has replaced. None was ever exported.
WITHDRAWN = {
    "mcmc_core.course.reading.try_words",
    "mcmc_core.course.reading.needs_notebook",
    "mcmc_core.course.recording.tries.runs_wanted",
}


def each(part):
    return [
        pytest.param(key, row, id=f"{release}-{key}")
        for release in RELEASES
        for key, row in recorded(release, part).items()
    ]


@pytest.mark.parametrize("release", RELEASES)
def test_names_keep_their_arguments_and_members(release):
    faults = [
        f"{path} {fault}"
        for path, old in recorded(release, "names").items()
        for fault in surface.shortfalls(old, surface.describe(surface.resolve(path), old))
    ]
    assert faults == []


@pytest.mark.parametrize("release", RELEASES)
def test_attributes_are_there_before_anything_else_imports_them(release):
    paths = [path for path in recorded(release, "names") if path.startswith("mcmc_core:")]
    lines = [path.replace(":", ".").rstrip(".") for path in paths]
    code = "\n".join(["import mcmc_core", "from mcmc_core import models", *lines])
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("release", RELEASES)
def test_every_module_imports_and_holds_its_names(release):
    missing = [
        f"{module}.{name}"
        for module, names in recorded(release, "modules").items()
        for name in ["__name__", *names]
        if not hasattr(importlib.import_module(module), name)
    ]
    assert set(missing) - WITHDRAWN == set()


@pytest.mark.parametrize("release", RELEASES)
def test_exercise_ids_and_lesson_names_stay(release):
    ids = list(recorded(release, "exercises"))
    assert [exercise(one).id for one in ids] == ids
    assert set(recorded(release, "lessons")) <= set(NAMES)


@pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")
@pytest.mark.parametrize(("name", "digests"), each("draws"))
def test_a_seed_gives_the_same_draws(name, digests):
    now = [runs.digest(runs.RUNS[name](seed)) for seed in runs.SEEDS]
    np.testing.assert_allclose(now, digests, rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_file_opens_whole_and_is_written_alike(release, tmp_path):
    saved, wanted = HERE / release / "chains.csv", runs.awkward_chains()
    draws = read_chains(saved)
    assert list(draws) == list(wanted)
    for name in wanted:
        np.testing.assert_allclose(draws[name], wanted[name], rtol=1e-15)
    write_chains(draws, tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_bytes() == saved.read_bytes()


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("saved", sorted(HERE.glob("*/marks.csv")), ids=lambda p: p.parent.name)
def test_the_marks_keep_their_columns_and_results(saved, tmp_path):
    (heading, *rows), (old_heading, *old_rows) = rows_of(stored.marks(tmp_path)), rows_of(saved)
    assert heading == old_heading
    assert [row[:3] for row in rows] == [row[:3] for row in old_rows]  # a message may be reworded
    assert {row[2] for row in rows} == {"passed", "failed", "not attempted"}


@pytest.mark.slow
@pytest.mark.parametrize("saved", sorted(HERE.glob("*/manifest.json")), ids=lambda p: p.parent.name)
def test_an_export_takes_over_a_released_site_and_spares_other_files(saved, tmp_path):
    names = [*json.loads(saved.read_bytes()), "since_cut.html"]
    for name in [*names, "CNAME"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(MARK if name.endswith(".html") else "old")
    (tmp_path / stored.MANIFEST).write_text(json.dumps(names))
    stored.export(tmp_path)
    assert (tmp_path / "CNAME").read_text() == "old" and not (tmp_path / "since_cut.html").exists()
    pages = [name for name in names[:-1] if name.endswith(".html")]
    assert pages and all("</html>" in (tmp_path / page).read_text("utf-8") for page in pages)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cells"), each("lessons"))
def test_a_students_old_copy_runs(name, cells):
    labs, variables = [], {"__name__": "__main__"}
    with mock.patch.object(Lab, "show", lambda lab: labs.append(lab)):
        for number, cell in enumerate(cells):
            exec(compile(cell, f"{name}, code cell {number}", "exec"), variables)
    assert len(labs) >= max(1, "".join(cells).count("@lab("))
    for lab in labs:
        assert lab.png().startswith(b"\x89PNG")
        lab.close()


def released(a, b=1, *, c=2): ...


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1: None, "lost the argument c"),
        (lambda a, *, b=1, c=2: None, "moved the argument b"),
        (lambda a, b=1, *, c=3: None, "changed the default of c from 2 to 3"),
        (lambda a, b=1, *, c=2, d: None, "needs a new argument, d"),
        (lambda a=0, b=1, c=2, d=3: None, ""),
    ],
)
def test_the_comparison_finds_a_planted_break(changed, fault):
    faults = surface.shortfalls(surface.describe(released), surface.describe(changed))
    assert "".join(faults) == fault


def test_old_keywords_and_members_do_what_the_new_ones_do():
    from mcmc_core.samplers import HMC, NUTS, Density, Hamiltonian, Surface, run_kernel

    bowl = Surface(Density(lambda x: -x.dot(x) / 2), np.eye(1))
    kernel = HMC(surface=bowl, step_size=0.1, leaps=3)
    assert Surface is Hamiltonian and kernel == HMC(bowl, 0.1, leapfrog_steps=3)
    assert kernel.surface is bowl and dataclasses.replace(kernel, leaps=5).leaps == 5
    assert bowl.flick(puck=bowl.place(np.ones(1)), momentum=np.ones(1)).energy == 1
    run = run_kernel(NUTS(surface=bowl, step_size=0.1), starts=[[0]], steps=1, seed=1)
    assert (first := run.records[0][0].doublings[0]).pucks is first.points

    with pytest.warns(mc.SamplingWarning, match="below the density") as caught:
        run = mc.rejection_sample(lambda x: 1.0, mc.FlatEnvelope(0, 1, 1), darts=7, seed=1)
    assert len(run.candidates) == 7 and caught[0].filename == __file__
    with pytest.raises(TypeError, match="darts is the old name of candidates"):
        mc.rejection_sample(abs, run.envelope, darts=7, candidates=8)


def test_summary_takes_a_run_of_ones_own_that_has_scalars():
    class Own:
        def scalars(self):
            return {"rate": np.arange(100.0)}

    assert mc.summary(Own())["rate"].mean == 49.5
