"""The files that students get, whether as a folder or as a site. Nothing else leaves a course."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from .course_file import NAME, Course
from .lessons import lessons_folder, read_lessons
from .links import on_github
from .navigation import Cell, follow_course, has_tag, set_text, text_of
from .remotes import Repository

DATA = "data"


@dataclass(frozen=True)
class Handout:
    """Files by name, and what the lecturer should know of them."""

    files: dict[str, bytes]
    unlinked: list[str] = field(default_factory=list)  # links to lessons that were cut
    reset: list[str] = field(default_factory=list)  # exercises put back to their starters


def handout(course: Course, repository: Repository | None = None) -> Handout:
    """The notebooks, made to follow the course, and the files that go with them."""
    if not (course.folder / NAME).is_file():
        return Handout({name: path.read_bytes() for name, path in _visible(course.folder).items()})
    lessons = read_lessons(course.folder)
    files = {lesson.path.name: lesson.path.read_bytes() for lesson in lessons}
    notebooks = {name: json.loads(content) for name, content in files.items()}
    cells = {lesson: notebooks[lesson.path.name]["cells"] for lesson in lessons}
    unlinked = follow_course(cells)
    own = [cell for each in lessons if each.path.parent == course.folder for cell in cells[each]]
    beside = _beside(course, "\n".join(map(text_of, own)))
    reset: list[str] = []
    if not course.solutions:
        from .assignment import student_version  # slow to import, and few courses need it
        from .withholding import reset_exercises

        beside |= {path.name: student_version(path).encode() for path in course.exercises}
        reset = reset_exercises(course, [cell for each in cells.values() for cell in each])
    for name, notebook in notebooks.items():
        if repository and on_github(repository):
            _fill_in(notebook["cells"], repository)
        if notebook != json.loads(files[name]):
            files[name] = (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
    return Handout(files | beside, unlinked, reset)


def check_destination(source: Path, folder: Path) -> None:
    """Refuse a folder whose files would be handed out in their turn."""
    shared = source / DATA if (source / NAME).is_file() else source
    if any(folder.resolve().is_relative_to(each.resolve()) for each in (shared, lessons_folder())):
        raise ValueError(f"{folder} is inside the course's own lessons. Name a folder elsewhere.")
    if folder.resolve() == source.resolve():
        raise ValueError(f"{folder} is the course's own folder. Name a new one.")


def _visible(folder: Path) -> dict[str, Path]:
    names = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    hidden = re.compile(r"(^|/)(\.|__pycache__)")
    return {
        name: path for name, path in names.items() if path.is_file() and not hidden.search(name)
    }


def _beside(course: Course, text: str) -> dict[str, bytes]:
    """Marks and next week's answers may lie in the folder, so a file must be asked for."""
    listed, files = {NAME, *(path.name for path in course.exercises)}, {}
    for name, path in _visible(course.folder).items():
        if name in listed or name.startswith(f"{DATA}/") or _named_in(text, name):
            files[name] = path.read_bytes()
            defines = re.search(rb"@\w*\.?define\(|written_question\(", files[name])
            if defines and name.endswith(".py") and name not in listed:
                raise ValueError(
                    f"{course.folder / NAME}, exercises: the course uses {name}, which defines "
                    "exercises. List it here."
                )
    return files


def _named_in(text: str, name: str) -> bool:
    """In quotes, as a link or a picture, or as a module that is imported."""
    spellings = "|".join(map(re.escape, (name, quote(name))))
    pattern = rf"""(["']|\]\()(\./)?({spellings})["')# ]"""
    if name.endswith(".py"):
        pattern += rf"|^\s*(from|import) +{re.escape(name[:-3])}\b"
    return not name.endswith(".ipynb") and bool(re.search(pattern, text, re.MULTILINE))


def _fill_in(cells: list[Cell], repository: Repository) -> None:
    line = f"REPOSITORY = {json.dumps(f'{repository.url}/tree/{repository.branch}')}"
    for cell in (cell for cell in cells if has_tag(cell, "setup")):
        set_text(cell, re.sub(r"(?m)^REPOSITORY = .*", lambda _: line, text_of(cell)))
