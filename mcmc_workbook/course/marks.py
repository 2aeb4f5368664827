"""The results of marking, as a table for the terminal and as CSV."""

import csv
import os
import textwrap
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

# From worst to best. When an exercise is checked more than once, the best result stands.
NOT_ATTEMPTED, FAILED, PASSED = RESULTS = ("not attempted", "failed", "passed")
UNREADABLE = ""  # stands for the exercise, in the one mark of a file that is no notebook


class Mark(NamedTuple):
    """One of `RESULTS`, and the checker's reason."""

    result: str
    message: str


Marks = dict[str, Mark]  # by exercise


def table(results: Mapping[Path, Marks]) -> str:
    """A grid for notebooks of the same lesson, and a list with the reasons for one on its own."""
    lessons: dict[tuple[str, ...], dict[Path, Marks]] = {}
    for path, marks in results.items():
        lessons.setdefault(tuple(sorted({id[:2] for id in marks})), {})[path] = marks
    blocks = []
    for lesson, group in sorted(lessons.items()):
        if len(group) > 1 and any(lesson):
            blocks.append(_grid(group))
        else:
            blocks += [_listing(path, marks) for path, marks in group.items()]
    every = [m.result for marks in results.values() for id, m in marks.items() if id != UNREADABLE]
    total = ", ".join(f"{every.count(result)} {result}" for result in reversed(RESULTS))
    return "\n\n".join([*blocks, f"In all: {total}."])


def _listing(path: Path, marks: Marks) -> str:
    name = printable(str(path))
    if not marks or UNREADABLE in marks:
        return f"{name}: {printable(marks[UNREADABLE].message) if marks else 'no exercises'}"
    rows = [
        [f"  {id}", result, textwrap.shorten(printable(message), 70) if result == FAILED else ""]
        for id, (result, message) in marks.items()
    ]
    return f"{name}: {_score(marks)} passed\n{_aligned(rows)}"


def _grid(group: Mapping[Path, Marks]) -> str:
    ids = list(dict.fromkeys(id for marks in group.values() for id in marks))
    rows = [
        [printable(str(path)), *(marks[id].result if id in marks else "absent" for id in ids)]
        for path, marks in group.items()
    ]
    scored = [[*row, _score(marks)] for row, marks in zip(rows, group.values(), strict=True)]
    return _aligned([["notebook", *ids, "passed"], *scored])


def _score(marks: Marks) -> str:
    return f"{sum(mark.result == PASSED for mark in marks.values())} of {len(marks)}"


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def printable(text: str) -> str:
    """On one line, with no character that a terminal would obey."""
    lines = " ".join(filter(None, text.splitlines()))
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cf", "Cs") else c for c in lines)


def check_destination(path: Path) -> None:
    """Refuse now what would fail, or do harm, after minutes of marking."""
    if path.suffix.lower() == ".ipynb" or path.is_dir():
        raise ValueError(f"--csv {path}: name a file for the results, such as marks.csv.")
    if not path.parent.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"--csv {path}: cannot write there. Check the folder and its permissions.")


def write_csv(results: Mapping[Path, Marks], path: Path) -> None:
    """Write a row for each exercise of each notebook."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["notebook", "exercise", "result", "message"])
        for notebook, marks in results.items():
            for id, mark in marks.items():
                writer.writerow(map(_as_text, [str(notebook), id, *mark]))


def _as_text(field: str) -> str:
    """A spreadsheet runs a field that starts like a formula, unless an apostrophe comes first."""
    field = printable(field)
    return f"'{field}" if field.lstrip().startswith(("=", "+", "-", "@")) else field
