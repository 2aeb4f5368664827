"""Find the notebooks in a class's folders and zips, and tell from their names whose they are."""

import errno
import os
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import mkdtemp

MOST_BYTES, MOST_FILES, MOST_ZIPS_DEEP = 2 * 10**9, 50_000, 3
_NOTEBOOK = re.compile(r"(?i)\.ipynb(\.json|\.txt)*$")
_MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_")
_CANVAS = re.compile(
    r"(?P<name>[^\W\d]\w*?)_(?P<late>LATE_|late_)?(?P<id>\d+)_(\d+_.*\.\w+|text\.html|link\.html)$"
)
_ENDINGS = re.compile(r"(?i)( ?\(\d+\)|[ _-]+(copy ?\d*|v\d+|final)|\.(ipynb|json|txt|zip))+$")


@dataclass(frozen=True)
class HandIn:
    """A file. `label` is its path as the lecturer knows it, through any zips."""

    path: Path
    label: Path
    problem: str = ""  # why it cannot be marked
    name: str = ""  # of the student
    id: str = ""
    platform: str = ""
    late: bool = False


def find_hand_ins(paths: list[Path], scratch: Path) -> list[HandIn]:
    """Every file but hidden ones and litter. Zips are unpacked into `scratch`."""
    found: dict[Path, HandIn] = {}
    unpacker, one_each = _Unpacker(scratch), True
    for path in paths:
        if not path.exists():
            raise ValueError(f"{path} does not exist. Name notebooks, or folders or zips of them.")
        if path.is_dir():
            files = list(unpacker.folder(path, path, 0))
        elif path.suffix.lower() == ".zip":
            files = list(unpacker.zip(path, path, 0))
        else:
            files = [HandIn(path, path)]
        if all(file.problem for file in files):
            raise ValueError(f"There are no notebooks in {path}.")
        files = _with_owners(files, path)
        one_each &= len({file.name for file in files if not file.problem}) == 1
        found |= {file.path.resolve(): file for file in files if file.path.resolve() not in found}
    # As in `check ann/ bo/`, where each holds a week2.ipynb.
    return _with_owners(list(found.values())) if one_each and paths[1:] else list(found.values())


def _with_owners(files: list[HandIn], top: Path = Path()) -> list[HandIn]:
    """With no platform, a student is the first folder or file in which the hand-ins differ."""
    folders = [file.label.absolute().parent for file in files if not file.problem]
    shared = Path(os.path.commonpath(folders)) if folders[1:] else top.absolute()
    named = []
    for file in files:
        label = file.label.absolute()
        root = next(p for p in (shared, top.absolute(), label.parent) if p in label.parents)
        inside = label.relative_to(root).parts
        if found := next(filter(None, map(_MOODLE.match, label.parts)), None):
            named.append(replace(file, name=found["name"], id=found["id"], platform="Moodle"))
        elif found := next(filter(None, map(_CANVAS.match, inside)), None):
            name, late, id = found.group("name", "late", "id")
            named.append(replace(file, name=name, id=id, platform="Canvas", late=bool(late)))
        else:
            named.append(replace(file, name=_ENDINGS.sub("", inside[0]) or inside[0]))
    return named


class _Unpacker:
    def __init__(self, scratch: Path) -> None:
        self.scratch, self.bytes, self.files = scratch, 0, 0

    def folder(self, folder: Path, label: Path, depth: int) -> Iterator[HandIn]:
        for path in sorted(folder.rglob("*")):
            inside = path.relative_to(folder)
            if path.is_dir() or any(
                p[0] == "." or p in ("__MACOSX", "__pycache__") for p in inside.parts
            ):
                continue
            if path.suffix.lower() == ".zip":
                try:
                    yield from self.zip(path, label / inside, depth + 1)
                except ValueError as error:
                    yield HandIn(path, label / inside, str(error))
            else:
                problem = "" if _NOTEBOOK.search(path.name) else "It is not a notebook."
                yield HandIn(path, label / inside, problem)

    def zip(self, path: Path, label: Path, depth: int) -> Iterator[HandIn]:
        if depth > MOST_ZIPS_DEEP:
            raise ValueError(f"{path.name} lies within too many other zips.")
        folder, seen = Path(mkdtemp(dir=self.scratch)), set()
        with _opened(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            # zipfile reads no more of a member than its stated size.
            size = self.bytes + sum(member.file_size for member in members)
            if not members:
                raise ValueError(f"{path.name} is empty.")
            if size > MOST_BYTES or self.files + len(members) > MOST_FILES:
                raise ValueError(
                    f"{path.name} would unpack to more than the limit, which is "
                    f"{MOST_BYTES / 1e9:g} GB or {MOST_FILES:,} files in all."
                )
            self.bytes, self.files = size, self.files + len(members)
            for number, member in enumerate(members):
                parts = re.split(r"[/\\]", member.filename)
                *parents, name = [part for part in parts if part.strip(".")] or ["unnamed"]
                if (key := "/".join([*parents, name]).casefold()) in seen:
                    name = re.sub(r"(?=\.|$)", f" ({number})", name, count=1)
                seen.add(key)
                member.filename = "/".join([*parents, name])
                try:
                    archive.extract(member, folder)  # which never writes outside the folder
                except Exception as error:  # each kind of compression has errors of its own
                    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                        raise OSError(f"The disk is full, so {path} cannot be unpacked.") from None
                    why = "It cannot be unpacked: it is damaged, locked or strangely named."
                    yield HandIn(folder / member.filename, label / member.filename, why)
        yield from self.folder(folder, label, depth)


def _opened(path: Path) -> zipfile.ZipFile:
    try:
        try:  # macOS writes names in UTF-8 without saying so
            return zipfile.ZipFile(path, metadata_encoding="utf-8")
        except UnicodeDecodeError:
            return zipfile.ZipFile(path)
    except (zipfile.BadZipFile, OSError, UnicodeDecodeError, NotImplementedError):
        raise ValueError(f"{path.name} is damaged, or not a zip.") from None
