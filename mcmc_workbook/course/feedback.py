"""A page for each student with their verdicts and plots, and one with the written answers."""

import base64
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from jinja2 import Environment

from ..checkers import Verdict
from ..checkers.definition import WRITTEN
from .gradebook import points
from .marks import FAILED, PASSED, printable, replacing
from .questions import Questions, read_cells, written_answer
from .roster import Student
from .web.prose import markdown

WRITTEN_ANSWERS = "_written_answers.html"


def write_feedback(students: list[Student], questions: Questions, title: str, folder: Path) -> None:
    """Each page stands alone, so it can be sent to its student."""
    template = Environment(autoescape=True).from_string(
        Path(__file__).with_name("feedback.html").read_text(encoding="utf-8")
    )
    tasks = {id: markdown(question.task) for id, question in questions.items()}
    written = [id for id, question in questions.items() if question.kind == WRITTEN]
    students = [student for student in students if student.counted]
    most = sum(question.points for id, question in questions.items() if id not in written)

    def part(student: Student, id: str) -> dict[str, Any]:
        result, message, picture = student.marks[id]
        if id in written and student.counted:
            cells = written_answer(read_cells(student.counted.path), questions[id], questions)
            text = "\n\n".join(cell["source"] for cell in cells) or message
            return {"answer": text, "pictures": [p for cell in cells for p in _attached(cell)]}
        verdict = Verdict(result == PASSED, message, attempted=result in (PASSED, FAILED))
        png = base64.b64encode(Path(picture).read_bytes()).decode() if picture else ""
        return {"verdict": verdict._repr_html_(), "pictures": [("image/png", png)] * bool(png)}

    def write(name: str, **page: Any) -> None:
        with replacing(folder / name) as file:
            file.writelines(template.generate(title=title, **page))

    names = {WRITTEN_ANSWERS}
    for number, student in enumerate(students):
        words = f"{student.name} {''.join(student.ids[:1])}"
        stem = "-".join(re.findall(r"\w+", words))[:60] or "student"
        name = f"{stem}-{number}.html" if f"{stem}.html".casefold() in names else f"{stem}.html"
        names.add(name.casefold())
        parts = [
            {"task": tasks[id], "worth": q.points, "result": student.marks[id].result}
            | part(student, id)
            for id, q in questions.items()
        ]
        score = f"{points(student.marks, questions):g} of {most:g} points"
        score += ", before marking by hand" * bool(written)
        file = printable(student.counted.label.name) if student.counted else ""
        write(name, heading=printable(student.name), summary=f"{score}. From {file}.", parts=parts)

    def answers() -> Iterator[dict[str, Any]]:
        for id in written:
            model = markdown(questions[id].solution().markdown) if questions[id]._solution else ""
            yield {"task": tasks[id] + model}
            yield from ({"name": printable(s.name), **part(s, id)} for s in students)

    if written:
        write(
            WRITTEN_ANSWERS, heading="Written answers", summary="Not for students.", parts=answers()
        )


def _attached(cell: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Pictures that were pasted into a cell, such as a photograph of a proof."""
    with suppress(AttributeError, TypeError):  # in a damaged notebook
        for formats in cell.get("attachments", {}).values():
            yield from (
                (k, "".join(formats[k])) for k in ("image/png", "image/jpeg") if k in formats
            )
