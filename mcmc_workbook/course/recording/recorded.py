"""A lesson's recording as it lies in the site, and whether it is still up to date."""

import hashlib
import json
from bisect import bisect
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

import nbformat

from ...packages import FOLDERS
from ..course_file import NAME
from ..lessons import Lesson
from ..reading import code_to_run, naming, questions_in, tries_in
from ..web.folder import Folder

_NO_PART_IN_FRAMES = ("course/web/", "lab/js/", "notebooks/")


@dataclass(frozen=True)
class RecordedLab:
    """What a page needs to know of a recorded lab."""

    cell: int  # among those that are run, so that new prose does not move it
    height: int
    uploads: bool
    beyond: list[int]  # Tries that would take too many frames, counted through the lesson


class Recording:
    """A lesson's recorded labs, filed under a digest of all that they depend on."""

    def __init__(self, lesson: Lesson, *, opens_the_site: bool) -> None:
        self.lesson, self.opens_the_site = lesson, opens_the_site
        cells = nbformat.read(lesson.path, as_version=4).cells
        run = code_to_run(cells)
        with naming(lesson.path):
            asked = [tries_in(cells), questions_in(cells)]
        placed = [[(bisect(run, t.cell), t.asks, t.cell_runs) for t in kind] for kind in asked]
        read = [[cells[number].source for number in run], placed]
        sources = json.dumps([read, opens_the_site, _package(), _beside(lesson.path.parent)])
        self.home = f"labs/{lesson.path.stem}/"
        # In the files' names too, so that a browser's cache cannot mix two recordings.
        self._prefix = self.home + hashlib.sha256(sources.encode()).hexdigest()[:12]
        self.labs: list[RecordedLab] = []

    def address(self, lab: int) -> str:
        """A file's number and ".js" follow this. Labs count from 1."""
        return f"{self._prefix}/{lab}-"

    def load(self, folder: Folder) -> bool:
        """False unless the folder holds all of this very recording."""
        try:
            saved = json.loads((folder.path / self._prefix / "labs.json").read_bytes())
            labs = [RecordedLab(**lab) for lab in saved["labs"]]
            sizes = saved["sizes"].items()
            whole = all((folder.path / name).stat().st_size == size for name, size in sizes)
        except (OSError, ValueError, KeyError, TypeError):
            return False
        self.labs = labs if whole else []
        return whole

    def save(self, folder: Folder, recorded: list[tuple[RecordedLab, list[bytes]]]) -> None:
        self.labs = [lab for lab, _ in recorded]
        files = {
            f"{self.address(lab)}{number}.js": content
            for lab, (_, contents) in enumerate(recorded, start=1)
            for number, content in enumerate(contents)
        }
        sizes = {name: len(content) for name, content in files.items()}
        saved = {"labs": [asdict(lab) for lab in self.labs], "sizes": sizes}
        folder.write(files | {f"{self._prefix}/labs.json": json.dumps(saved).encode()})

    def outdates(self, name: str) -> bool:
        return name.startswith(self.home) and not name.startswith(self._prefix)


@cache
def _package() -> list[str]:
    return [*map(_code_digest, FOLDERS), *map(version, ("numpy", "scipy", "matplotlib"))]


def _code_digest(package: Path) -> str:
    names = {path.relative_to(package).as_posix(): path for path in package.rglob("*")}
    used = [path for name, path in names.items() if not name.startswith(_NO_PART_IN_FRAMES)]
    return _digest(package, used)


def _beside(folder: Path) -> str:
    """A lesson may read data that lies with it."""
    return _digest(
        folder, [p for p in folder.rglob("*") if p.suffix != ".ipynb" and p.name != NAME]
    )


def _digest(root: Path, paths: list[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(paths):
        hidden = any(part.startswith((".", "__pycache__")) for part in path.relative_to(root).parts)
        if path.is_file() and not hidden:
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()
