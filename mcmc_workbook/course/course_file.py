"""Reads and checks `course.toml`, which makes a folder a course. See docs/teaching.md."""

import difflib
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

NAME = "course.toml"
FORMAT = 1
TITLE = "The MCMC Workbook"
_KEYS = {
    "format": (int, "a whole number"),
    "title": (str, "text, in quotes"),
    "lessons": (list, 'a list of names, such as ["04_mh_proposal_scale", "my_lesson"]'),
    "exercises": (list, 'a list of files, such as ["week2.py"]'),
    "solutions": (bool, "true or false, with no quotes"),
}


@dataclass(frozen=True)
class Course:
    """What a course's file says, with its names found on the disk."""

    folder: Path
    notebooks: list[Path]  # in order
    title: str = TITLE
    exercises: tuple[Path, ...] = ()
    solutions: bool = True


def read_course_file(folder: Path, workbook: Path) -> Course:
    """A lesson is the notebook of that name in `folder`, or else the one in `workbook`."""
    path = folder / NAME
    try:
        given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        _check_keys(given)
        if not given.get("lessons"):
            raise ValueError(f"lessons: give {_KEYS['lessons'][1]}.")
        notebooks = _find("lessons", given["lessons"], ".ipynb", [folder, workbook])
        exercises = _find("exercises", given.get("exercises", []), ".py", [folder])
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not in UTF-8. Save it again in that encoding.") from None
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None
    if any(notebook.stem.lower() == "index" for notebook in notebooks):
        raise ValueError(f"{path}, lessons: 'index' is the site's front page. Rename the notebook.")
    title = given.get("title", TITLE)
    return Course(folder, notebooks, title, tuple(exercises), given.get("solutions", True))


def _check_keys(given: dict[str, Any]) -> None:
    # First, since a later format may have other keys.
    if type(version := given.get("format")) is int and version != FORMAT:
        raise ValueError(f"format: this workbook reads {FORMAT}, not {version}. Try a newer one.")
    for key, value in given.items():
        if key not in _KEYS:
            raise ValueError(f"{key}: there is no such key. Use {', '.join(_KEYS)}.")
        kind, wanted = _KEYS[key]
        texts = value if kind is list else [value] if kind is str else []
        if type(value) is not kind or not all(type(t) is str and t.strip() for t in texts):
            raise ValueError(f"{key}: {value!r} should be {wanted}.")


def _find(key: str, names: Iterable[str], suffix: str, folders: list[Path]) -> list[Path]:
    """Only files that lie directly in the folders are found, so no name leads out of them."""
    known = {path.stem: path for each in reversed(folders) for path in each.glob(f"*{suffix}")}
    found: list[Path] = []
    for name in names:
        path = known.get(name.removesuffix(suffix))
        if path is None:
            starting = [each for each in sorted(known) if each.startswith(name)]
            nearest = starting or difflib.get_close_matches(name, known)
            advice = f" Did you mean {nearest[0]!r}?" if nearest else ""
            raise ValueError(f"{key}: {name!r} names no {suffix} file beside {NAME}.{advice}")
        if path in found:
            raise ValueError(f"{key}: {name!r} is listed twice.")
        found.append(path)
    return found
