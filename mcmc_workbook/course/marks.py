"""The results of marking, as a table for the terminal and as CSV."""

import csv
import os
import shutil
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TextIO

NOT_ATTEMPTED, FAILED, PASSED = RESULTS = ("not attempted", "failed", "passed")
BY_HAND = "by hand"  # a written answer, or one on which the lecturer's judge crashed
UNREADABLE = ""  # stands for the exercise, in the one mark of a file that cannot be marked


class Mark(NamedTuple):
    """One of `RESULTS` or `BY_HAND`, the checker's reason, and the path of its plot."""

    result: str
    message: str
    picture: str = ""


Marks = dict[str, Mark]  # by exercise


def table(results: Mapping[Path, Marks]) -> str:
    """A grid for notebooks of the same lesson, and a list with the reasons for one on its own."""
    lessons: dict[tuple[str, ...], dict[Path, Marks]] = {}
    for path, marks in results.items():
        numbers = {id[:2] if id[:2].isdigit() or not id else "other" for id in marks}
        lessons.setdefault(tuple(sorted(numbers)), {})[path] = marks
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
        for id, (result, message, _) in marks.items()
    ]
    return f"{name}: {_score(marks)} passed\n{aligned(rows)}"


def _grid(group: Mapping[Path, Marks]) -> str:
    ids = list(dict.fromkeys(id for marks in group.values() for id in marks))
    rows = [
        [printable(str(path)), *(marks[id].result if id in marks else "absent" for id in ids)]
        for path, marks in group.items()
    ]
    scored = [[*row, _score(marks)] for row, marks in zip(rows, group.values(), strict=True)]
    return aligned([["notebook", *ids, "passed"], *scored])


def _score(marks: Marks) -> str:
    return f"{sum(mark.result == PASSED for mark in marks.values())} of {len(marks)}"


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def printable(text: str) -> str:
    """On one line, with no character that a terminal would obey."""
    lines = " ".join(filter(None, text.splitlines()))
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cf", "Cs") else c for c in lines)


def check_destination(path: Path, flag: str = "--csv") -> None:
    """Refuse now what would fail, or do harm, after minutes of marking."""
    if path.suffix.lower() in (".ipynb", ".py", ".zip") or path.is_dir():
        raise ValueError(f"{flag} {path}: name a file for the results, such as marks.csv.")
    needed = [path] * path.exists() + [path.parent] * (path.is_file() or not path.exists())
    if not all(os.access(place, os.W_OK) for place in needed):
        raise ValueError(
            f"{flag} {path}: cannot write there. Check the folder and its permissions."
        )


@contextmanager
def replacing(path: Path, encoding: str = "utf-8") -> Iterator[TextIO]:
    """A file that takes the place of `path` only once it is whole."""
    if path.exists() and not path.is_file():  # a terminal or a pipe, which must stay one
        with path.open("w", encoding=encoding, errors="replace", newline="") as file:
            yield file
        return
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with draft.open("w", encoding=encoding, errors="replace", newline="") as file:
            if path.exists():
                shutil.copymode(path, draft)
            yield file
        draft.replace(path)
    except OSError as error:
        kept = " The old file is kept." * path.exists()
        raise OSError(f"{path} could not be written: {error.strerror}.{kept}") from None
    finally:
        draft.unlink(missing_ok=True)


def write_rows(rows: Iterable[Iterable[str]], path: Path) -> None:
    """Excel needs the byte order mark to read accents."""
    with replacing(path, "utf-8-sig") as file:
        csv.writer(file).writerows(map(as_text, row) for row in rows)


def write_csv(results: Mapping[Path, Marks], path: Path) -> None:
    """Write a row for each exercise of each notebook."""
    rows = [
        [str(notebook), id, mark.result, mark.message]
        for notebook, marks in results.items()
        for id, mark in marks.items()
    ]
    write_rows([["notebook", "exercise", "result", "message"], *rows], path)


def as_text(field: str) -> str:
    """A spreadsheet runs a field that starts like a formula, unless an apostrophe comes first."""
    field = printable(field)
    return f"'{field}" if field.lstrip().startswith(("=", "+", "-", "@")) else field
