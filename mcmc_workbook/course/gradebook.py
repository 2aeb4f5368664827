"""Each student's points, for the terminal and as a file that Canvas and Moodle import."""

import re
import shutil
from pathlib import Path

from ..checkers.definition import WRITTEN
from .marks import BY_HAND, PASSED, Marks, aligned, as_text, printable, write_rows
from .questions import Questions
from .roster import POINTS_POSSIBLE, Student, read_rows


def points(marks: Marks, questions: Questions) -> float:
    """Those earned without marking by hand."""
    return sum(questions[id].points for id, mark in marks.items() if mark.result == PASSED)


def class_table(students: list[Student], questions: Questions) -> str:
    rows = [
        [
            printable(s.name),
            *(m.result for m in s.marks.values()),
            f"{points(s.marks, questions):g}",
        ]
        for s in students
        if s.counted
    ]
    return aligned([["student", *questions, "points"], *rows])


def write_gradebook(students: list[Student], questions: Questions, title: str, path: Path) -> None:
    """Marks for written answers that were typed into the old file are kept, and added in."""
    students = [student for student in students if student.columns]
    headings = list(students[0].columns)
    written = [id for id, question in questions.items() if question.kind == WRITTEN]
    old = [row for row in (read_rows(path) if path.exists() else []) if any(map(row.get, written))]
    by_hand = {_identity(row, headings): row for row in old}
    if len(old) > len(by_hand.keys() & {_identity(s.columns, headings) for s in students}):
        copy = shutil.copy(path, path.with_suffix(".old.csv"))
        print(f"Some marks typed into {path.name} match nobody now. They are kept in {copy}.")
    rows = [[*headings, *questions, f"{title} total"]]
    if headings[:2] == ["Student", "ID"]:  # Moodle would take this row for an unknown student
        most = [question.points for question in questions.values()]
        rows.append(
            [POINTS_POSSIBLE, *[""] * len(headings[1:]), *(f"{n:g}" for n in [*most, sum(most)])]
        )
    for student in students:
        fields = dict.fromkeys(questions, "")
        for id, mark in student.marks.items():
            fields[id] = "" if mark.result == BY_HAND else f"{points({id: mark}, questions):g}"
        typed = by_hand.get(_identity(student.columns, headings), {})
        fields |= {id: typed.get(id, "") for id in written}
        numbers = [f.replace(",", ".") for f in fields.values() if re.fullmatch(r"\d*[.,]?\d+", f)]
        total = f"{sum(map(float, numbers)):g}" if numbers else ""
        rows.append([*student.columns.values(), *fields.values(), total])
    write_rows(rows, path)


def _identity(row: dict[str, str], headings: list[str]) -> tuple[str, ...]:
    return tuple(as_text(row.get(h, "")).lstrip("'0") for h in headings)  # Excel drops zeros
