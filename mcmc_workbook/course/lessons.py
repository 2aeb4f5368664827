"""Where the lessons are, and what they are called."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from .course_file import NAME, Course, read_course_file

_PACKAGE = Path(__file__).resolve().parents[1]
# Leaves out a student's "Untitled.ipynb" and "04_mh_proposal_scale-Copy1.ipynb".
_LESSON_NAME = re.compile(r"\d\d_\w+\.ipynb")


@dataclass(frozen=True)
class Lesson:
    """A notebook, and its first heading."""

    path: Path
    title: str

    @property
    def number(self) -> str:
        """The one in its file's name, by which other lessons speak of it. It may have none."""
        return str(int(self.path.name[:2])) if _LESSON_NAME.fullmatch(self.path.name) else ""

    @property
    def label(self) -> str:
        """The title, as Markdown that stays text."""
        return re.sub(r"[\\`*_\[\]<>|&]", r"\\\g<0>", self.title)


def lessons_folder() -> Path:
    """Inside the package when it came from a wheel, and beside it in a checkout."""
    packaged = _PACKAGE / "notebooks"
    return packaged if packaged.is_dir() else _PACKAGE.parent / "notebooks"


def read_course(folder: Path) -> Course:
    """What the folder's `course.toml` says. With none, its notebooks named like `04_name.ipynb`."""
    if (folder / NAME).is_file():
        return read_course_file(folder, lessons_folder())
    paths = sorted(path for path in folder.glob("*.ipynb") if _LESSON_NAME.fullmatch(path.name))
    if not paths:
        raise ValueError(f"There are no lessons in {folder}. Install the workbook again.")
    return Course(folder, paths)


def lesson_paths(folder: Path) -> list[Path]:
    """The notebooks of the folder's course, in order. There must be one."""
    return read_course(folder).notebooks


def read_lessons(folder: Path) -> list[Lesson]:
    """The folder's lessons, in order."""
    return [Lesson(path, _title(path)) for path in lesson_paths(folder)]


def _title(path: Path) -> str:
    try:
        cells = json.loads(path.read_bytes())["cells"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is not a readable notebook. Restore it, or move it.") from None
    for cell in cells:
        if cell["cell_type"] == "markdown":
            heading = re.search(r"^# +(.*\S)", "".join(cell["source"]), re.MULTILINE)
            if heading:
                return heading[1]
    return path.stem
