"""Lay the lessons out in a student's folder, without ever replacing a file."""

from dataclasses import dataclass
from pathlib import Path

from .lessons import lesson_paths


@dataclass(frozen=True)
class Copied:
    """File names, relative to the folder."""

    added: list[str]
    unchanged: list[str]
    kept: list[str]  # These differ from the workbook's.


def copy_lessons(source: Path, folder: Path) -> Copied:
    """Copy the lessons, and the files that come with them, where `folder` lacks them."""
    lesson_paths(source)
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder, new or old.")
    if source.resolve() in folder.resolve().parents:
        raise ValueError(f"{folder} is inside the workbook's own lessons. Name a folder elsewhere.")
    copied = Copied([], [], [])
    for path in sorted(source.rglob("*")):
        name = path.relative_to(source)
        if path.is_dir() or any(part.startswith((".", "__pycache__")) for part in name.parts):
            continue
        content, target = path.read_bytes(), folder / name
        if _create(target, content):
            copied.added.append(name.as_posix())
        elif target.is_file() and target.read_bytes() == content:
            copied.unchanged.append(name.as_posix())
        else:
            copied.kept.append(name.as_posix())
    return copied


def _create(path: Path, content: bytes) -> bool:
    """Write a new file. False if something is there already."""
    if path.exists() or path.is_symlink():
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # Half a lesson would be kept next time, as if it were the student's work.
        raise
    return True
