"""The `check` command: from hand-ins to a table, a gradebook and feedback."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from mcmc_core._util import checks

from . import marking, roster
from .gradebook import class_table, points, write_gradebook
from .hand_ins import HandIn, find_hand_ins
from .marks import (
    BY_HAND,
    FAILED,
    PASSED,
    UNREADABLE,
    Mark,
    Marks,
    check_destination,
    printable,
    table,
    write_csv,
)
from .questions import read_cells, read_questions, typed_id


class Options(NamedTuple):
    seed: int
    timeout: float
    csv: Path | None
    against: Path | None
    gradebook: Path | None
    feedback: Path | None
    roster: Path | None


def check(paths: list[Path], options: Options) -> None:
    """Whatever is wrong with the options is refused before any notebook runs."""
    checks.whole("--seed", options.seed, least=0)
    checks.positive("--timeout", options.timeout)
    if not options.against and (options.gradebook or options.feedback or options.roster):
        raise ValueError("Add --against, to say which file or lesson sets the questions.")
    for flag, path in {"--csv": options.csv, "--gradebook": options.gradebook}.items():
        if path:
            check_destination(path, flag)
            if [options.csv, options.gradebook, options.roster].count(path) > 1:
                raise ValueError(
                    f"{flag} {path}: another option names this file. Choose a new one."
                )
    with _stopping_cleanly(), TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        files = find_hand_ins(paths, Path(scratch))
        if options.against:
            results = _mark_class(files, options.against, options, Path(scratch))
        else:
            results = _mark_each(files, options)
    if options.csv:
        write_csv({file.label: marks for file, marks in results.items()}, options.csv)


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Treat SIGTERM and a closed terminal as Ctrl-C, so that the notebooks' processes end too."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    numbers = [n for n in numbers if signal.getsignal(n) == signal.SIG_DFL]  # so nohup still works
    try:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _run(files: list[HandIn], options: Options, **how: Any) -> dict[HandIn, Marks]:
    labels, began = {f.path: f.label for f in files if not f.problem}, time.monotonic()

    def report(done: int, path: Path) -> None:
        left = (time.monotonic() - began) * (len(labels) - done) / done / 60
        wait = f", about {left:.0f} min to go" if done > 4 and left > 1 else ""
        print(f"{done} of {len(labels)}{wait}: {printable(str(labels[path]))}", file=sys.stderr)

    marks = marking.mark(
        [*labels], seed=options.seed, timeout=options.timeout, report=report, **how
    )
    return {file: marks.get(file.path, _unmarked(file.problem)) for file in files}


def _unmarked(why: str) -> Marks:
    return {UNREADABLE: Mark(FAILED, why)}


def _mark_each(files: list[HandIn], options: Options) -> dict[HandIn, Marks]:
    """A folder of one's own holds other files too, which need no mention."""
    results = _run([f for f in files if not f.problem or f.platform or f.path != f.label], options)
    best: dict[tuple[Any, ...], HandIn] = {}
    for file in sorted(
        results, key=lambda f: -[m.result for m in results[f].values()].count(PASSED)
    ):
        if file.platform and UNREADABLE not in results[file]:
            counted = best.setdefault((file.name, file.id, *sorted(results[file])), file)
            if counted != file:
                results[file] = _unmarked(f"Another version counts: {counted.label.name}")
    print(table({file.label: marks for file, marks in results.items()}))
    return results


def _mark_class(
    files: list[HandIn], against: Path, options: Options, scratch: Path
) -> dict[HandIn, Marks]:
    questions, notes = read_questions(against), list[str]()
    listed = roster.read_roster(options.roster) if options.roster else []
    if options.feedback:
        options.feedback.mkdir(parents=True, exist_ok=True)
        check_destination(options.feedback / "page.html", "--feedback")
    ids: dict[Path, str] = {}
    for file in files:
        with suppress(ValueError):  # marking says why it cannot be read
            ids |= {} if file.problem else {file.path: typed_id(read_cells(file.path))}
    students = roster.group(files, ids, listed)
    if any(question.numbers for question in questions.values()):
        ids, notes = roster.ids_for_numbers(students, ids, rostered=bool(listed))
    pictures = scratch if options.feedback else None
    results = _run(files, options, against=against, student_ids=ids, pictures=pictures)

    def merit(file: HandIn) -> tuple[float, int]:
        waiting = [mark.result for mark in results[file].values()].count(BY_HAND)
        return points(results[file], questions), waiting

    for student in students:
        versions = [file for file in student.files if UNREADABLE not in results[file]]
        if versions:
            student.counted = max(reversed(versions), key=merit)
            student.marks = results[student.counted]
            for file in set(versions) - {student.counted}:
                results[file] = _unmarked(f"Another version counts: {student.counted.label.name}")
        for id, mark in student.marks.items():
            if mark.result == BY_HAND and mark.message:
                notes.append(f"{student.name}, {id}: {mark.message}")
    # A stray file, such as a README, is not a student.
    students = [s for s in students if s in listed or s.counted or s.files[0].platform]
    print(class_table(students, questions))
    for heading, lines in {
        "Missing, or with nothing that can be marked": [s.name for s in students if not s.counted],
        "Matching nobody on the roster, and so left out of the gradebook": [
            str(s.counted.label) for s in students if s.counted and not s.columns
        ],
        "Late": [s.name for s in students if s.counted and s.counted.late],
        "Files not marked": [
            f"{file.label}: {marks[UNREADABLE].message}"
            for file, marks in results.items()
            if UNREADABLE in marks
        ],
        "Look into these": notes,
    }.items():
        if lines:
            print("\n  ".join([f"\n{heading}:", *map(printable, lines)]))
    if not any(student.counted for student in students):
        raise ValueError(f"No hand-in has the exercises of {against.name}. Nothing was written.")
    if options.gradebook:
        write_gradebook(students, questions, against.stem, options.gradebook)
    if options.feedback:
        from .feedback import write_feedback  # whose Markdown is slow to import

        write_feedback(students, questions, against.stem, options.feedback)
    return results
