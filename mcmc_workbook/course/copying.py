"""Lay a course out in a student's folder, and bring it up to date without losing any work."""

import hashlib
import itertools
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from .handout import check_destination, handout
from .lessons import read_course
from .remotes import Repository

RECORD = ".mcmc-lessons.json"  # the fingerprints of all that has been copied to a folder
_RELEASED = Path(__file__).with_name("released.json")  # from releases that kept no such record


@dataclass(frozen=True)
class Copied:
    """File names, relative to the folder."""

    added: list[str]
    unchanged: list[str]
    kept: list[str]  # These differ from the workbook's.
    updated: list[str] = field(default_factory=list)  # Untouched, and now the new version.
    beside: dict[str, str] = field(default_factory=dict)  # For a kept file, its new version.
    unlinked: list[str] = field(default_factory=list)
    reset: list[str] = field(default_factory=list)


def copy_lessons(source: Path, folder: Path, *, repository: Repository | None = None) -> Copied:
    """Copy the lessons, and the files that come with them. Only untouched ones are replaced."""
    given = handout(read_course(source), repository)
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder, new or old.")
    prints = {name: fingerprint(content) for name, content in given.files.items()}
    if folder.resolve() == source.resolve() and all(
        _on_disk(folder / name) == new for name, new in prints.items()
    ):
        return Copied([], list(prints), [])
    check_destination(source, folder)
    copied = Copied([], [], [], unlinked=given.unlinked, reset=given.reset)
    record, released = _read_record(folder / RECORD), _read_record(_RELEASED)
    for name, content in given.files.items():
        target, new, seen = folder / name, prints[name], record.setdefault(name, [])
        untouched = {None, new, *seen, *released.get(name, ())}
        if (old := _on_disk(target)) == new:
            copied.unchanged.append(name)
        elif old in untouched and not target.is_symlink():
            _write(target, content)
            (copied.updated if old else copied.added).append(name)
        else:
            copied.kept.append(name)
            if new not in seen:
                endings = itertools.chain([""], itertools.count(2))
                places = (target.with_stem(f"{target.stem}-new{end}") for end in endings)
                place = next(p for p in places if _on_disk(p) in untouched and not p.is_symlink())
                _write(place, content)
                copied.beside[name] = place.relative_to(folder).as_posix()
        if new not in seen:
            seen.append(new)
            _write(folder / RECORD, json.dumps({"format": 1, "files": record}).encode())
    return copied


def fingerprint(content: bytes) -> str:
    """A digest of what a person types, which running a notebook and saving it leave as it was."""
    try:
        cells = json.loads(content)["cells"]
        typed = [(cell["cell_type"], "".join(cell["source"]).strip()) for cell in cells]
        content = json.dumps([cell for cell in typed if cell[1]]).encode()
    except (ValueError, KeyError, TypeError):
        pass  # it is not a notebook
    return hashlib.sha256(content).hexdigest()[:16]


def _on_disk(path: Path) -> str | None:
    """Its fingerprint, or None if nothing is there."""
    if path.is_file():
        return fingerprint(path.read_bytes())
    return "not a file" if os.path.lexists(path) else None


def _read_record(path: Path) -> dict[str, list[str]]:
    """If it is lost or damaged, more files are taken for work, and none is replaced wrongly."""
    try:
        files = json.loads(path.read_bytes())["files"]
        return {name: list(map(str, prints)) for name, prints in files.items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _write(path: Path, content: bytes) -> None:
    """All or nothing: half a lesson would be kept next time, as if it were the student's work."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
