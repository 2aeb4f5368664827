"""Record what this checkout offers: `python -m tests.release.record COMMIT`, once per release."""

import json
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

from mcmc_lessons.catalogue import exercises
from mcmc_workbook.io import write_chains
from tests.lessons.course import NAMES, read
from tests.release import runs, stored, surface

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/names.json"))


def recorded(release, part):
    return json.loads((HERE / release / f"{part}.json").read_text(encoding="utf-8"))


def record(folder):
    folder.mkdir()  # A release's record is never rewritten.
    lessons = {
        name: [cell.source for cell in read(name).cells if cell.cell_type == "code"]
        for name in NAMES
    }
    reached = (path for cells in lessons.values() for path in surface.paths_in("\n".join(cells)))
    paths = sorted({*surface.exported_paths(), *reached})
    parts = {
        "names": {path: surface.describe(surface.resolve(path)) for path in paths},
        "modules": surface.public_modules(),
        "exercises": {one.id: one.title for one in exercises()},
        "lessons": lessons,
        "draws": {
            name: [runs.digest(run(seed)) for seed in runs.SEEDS] for name, run in runs.RUNS.items()
        },
    }
    for part, rows in parts.items():
        lines = (f"{json.dumps(key)}: {json.dumps(row)}" for key, row in rows.items())
        (folder / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", newline="\n")
    write_chains(runs.awkward_chains(), folder / "chains.csv")
    with tempfile.TemporaryDirectory() as work:
        shutil.copy(stored.marks(Path(work)), folder)
        shutil.copy(stored.export(Path(work) / "site") / stored.MANIFEST, folder / "manifest.json")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # One sampler is wrong on purpose, and says so.
    record(HERE / sys.argv[1])
