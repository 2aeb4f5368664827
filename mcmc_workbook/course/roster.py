"""Who handed in what: match files to the class list, or else group them by their names."""

import csv
import io
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from .hand_ins import HandIn
from .marks import Marks

# The headings that say who a student is, without case or spaces. The likeliest id comes first.
IDS = (
    "sisuserid",
    "idnumber",
    "studentid",
    "studentnumber",
    "id",
    "sisloginid",
    "username",
    "emailaddress",
    "email",
    "identifier",
)
NAMES = ("student", "fullname", "name", "firstname", "lastname", "surname")
ALSO_FOR_CANVAS = ("integrationid", "rootaccount", "section")
POINTS_POSSIBLE = "Points Possible"
Row = dict[str, str]


@dataclass(eq=False)
class Student:
    """`columns` begin their row of the gradebook, and are empty if the roster lacks them."""

    name: str
    columns: Row
    files: list[HandIn] = field(default_factory=list)
    counted: HandIn | None = None
    marks: Marks = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        known = {_plain(heading): value.casefold() for heading, value in self.columns.items()}
        return [known[heading] for heading in IDS if known.get(heading)]


def read_rows(path: Path) -> list[Row]:
    """A CSV file as Canvas, Moodle or Excel writes it."""
    content = path.read_bytes()
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    try:
        rows = list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter, restval=""))
    except csv.Error:
        return []
    tidy = ({key.strip(): value.strip() for key, value in row.items() if key} for row in rows)
    return [row for row in tidy if POINTS_POSSIBLE not in row.values()]


def read_roster(path: Path) -> list[Student]:
    if not path.is_file():
        raise ValueError(f"--roster {path}: there is no such file.")
    students = []
    for row in read_rows(path):
        columns = {k: v for k, v in row.items() if _plain(k) in (*IDS, *NAMES, *ALSO_FOR_CANVAS)}
        student = Student(
            " ".join(v for k, v in row.items() if _plain(k) in NAMES).strip(), columns
        )
        student.name = student.name or "".join(student.ids[:1])
        students += [student] * bool(student.name)
    if not students:
        raise ValueError(
            f"--roster {path}: no students found. Give a CSV file whose first row has a heading "
            "such as Name, Student ID or Email."
        )
    return students


def group(files: list[HandIn], typed: dict[Path, str], roster: list[Student]) -> list[Student]:
    """Everyone on the roster, and then the owners of the other files. `typed` is each one's id."""
    known: dict[str, set[Student]] = defaultdict(set)
    for student in roster:
        words = student.name.replace(",", " ").split()
        turns = ["".join(words[n:] + words[:n]) for n in range(len(words))]
        for key in [*turns, *student.ids, *(id.partition("@")[0] for id in student.ids)]:
            known[_plain(key)].add(student)
        known[f"Canvas {student.columns.get('ID')}"].add(student)
        known[f"Moodle {student.columns.get('Identifier', '').rpartition(' ')[2]}"].add(student)
    known.pop("", None)
    others: dict[tuple[str, ...], Student] = {}
    for file in files:
        id = typed.get(file.path, "")
        keys = [f"{file.platform} {file.id}", _plain(file.name)]
        if not file.platform:
            keys += [_plain(id), *(_plain(word) for word in file.name.split("_") if word[2:])]
        found = next((known[key] for key in keys if known.get(key)), set())
        found = found if len(found) < 2 else {s for s in found if id in s.ids}
        if len(found) == 1:
            (student,) = found
        else:
            columns = {} if roster else {"Student": file.name, "ID": file.id or id, "Section": ""}
            student = others.setdefault((file.name, file.id or id), Student(file.name, columns))
        student.files.append(file)
    return [*roster, *others.values()]


def _plain(text: str) -> str:
    """Letters and digits alone, since platforms drop the rest from a file's name."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold()


def ids_for_numbers(
    students: list[Student], typed: dict[Path, str], *, rostered: bool
) -> tuple[dict[Path, str], list[str]]:
    """The id whose numbers each file is marked with, and what the lecturer should know."""
    pairs = [(s, f.path) for s in students for f in s.files if f.path in typed]
    checked = [(s, path) for s, path in pairs if rostered and s.ids and typed[path]]
    wrong = [(s, path) for s, path in checked if typed[path] not in s.ids]
    ids, notes = dict(typed), []
    if len(wrong) > max(1, len(checked) / 2):
        notes.append("Most of the ids typed are not in the roster, so all were taken on trust.")
        wrong = []
    for student, path in wrong:
        ids[path] = student.ids[0]
        notes.append(f"{student.name} typed the id {typed[path]}, and was marked as {ids[path]}.")
    users = defaultdict(set)
    for student, path in pairs:
        users[ids[path]].add(student)
    for id, some in users.items():
        if id and len(some) > 1:
            notes.append(f"{' and '.join(sorted(s.name for s in some))} typed the same id, {id}.")
    return ids, notes
