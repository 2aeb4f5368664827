"""The course as web pages. They need no network, and no kernel."""

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from .course_file import NAME, Course
from .handout import check_destination, handout
from .lessons import Lesson, read_course, read_lessons
from .recording.recorded import Recording
from .recording.workers import record
from .remotes import Repository
from .web.folder import Folder
from .web.pages import site_files
from .web.runtime import Runtime, Unavailable


@dataclass(frozen=True)
class Exported:
    """What an export wrote, and what it could not show as it was meant."""

    index: Path
    lessons: int
    unlinked: list[str]  # Links to files that are not part of the course, now plain text.
    unset: list[str] = field(default_factory=list)  # Formulas that are shown as they were typed.
    runs_python: bool = False
    edited: list[str] = field(default_factory=list)  # Where files edited in the site have gone.
    reset: list[str] = field(default_factory=list)  # Exercises put back to their starters.
    beside: list[str] = field(default_factory=list)  # The course's files that are now public.


def export_course(
    source: Path,
    folder: Path,
    *,
    live: bool = False,
    only: Iterable[str] = (),
    repository: Repository | None = None,
    fetch: Callable[[], Runtime] | None = None,
    report: Callable[[str], None] = lambda _: None,
) -> Exported:
    """Write a page for each lesson, and an index, in a new folder or over an earlier export.

    Labs are the notebooks' saved stills, unless `live`: then they play recorded frames. `only`
    names the lessons to record, by number. `repository` is where the notebooks can be opened.
    With `fetch`, such as `fetch_runtime`, the pages also run Python.
    """
    course, originals = read_course(source), read_lessons(source)
    chosen = _chosen(originals, list(only), live)
    check_destination(source, folder)
    target, given, runtime = Folder(folder), handout(course, repository), None
    try:
        runtime = fetch() if fetch else None
    except Unavailable as error:
        report(
            "Python for the page could not be fetched, so the site will have recorded labs only. "
            f"Export again when there is a network: the recordings are kept.\n  {error}"
        )
    # The site is made from the handout alone, so that nothing else can get into it.
    with tempfile.TemporaryDirectory() as scratch:
        for name in given.files.keys() - {NAME}:
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(given.files[name])
        lessons = [Lesson(Path(scratch, each.path.name), each.title) for each in originals]
        site, recordings = site_files(lessons, {}, repository, runtime, course), {}
        with target.locked():
            if live:
                target.check(site.files)  # before the long wait
                recordings = _recordings(course, lessons, chosen, target, report)
                site = site_files(lessons, recordings, repository, runtime, course)
            target.write(site.files)
            # A recording takes minutes to make, so it stays until another replaces it.
            homes = tuple(f"labs/{lesson.path.stem}/" for lesson in lessons)
            target.remove(lambda name: name not in site.files and not name.startswith(homes))
            target.remove(lambda name: any(each.outdates(name) for each in recordings.values()))
    return Exported(
        folder / "index.html",
        len(lessons),
        given.unlinked + site.unlinked,
        site.unset,
        bool(runtime),
        target.edited(),
        given.reset,
        [name for name in given.files if name != NAME and not name.endswith(".ipynb")],
    )


def _chosen(lessons: list[Lesson], only: list[str], live: bool) -> set[str]:
    if only and not live:
        raise ValueError("--only chooses the lessons to record. Add --live, or leave it out.")
    short = {each: each.number.zfill(2) if each.number else each.path.stem for each in lessons}
    wanted = [name.zfill(2) if name.isdigit() else name for name in only]
    if unknown := [name for name in wanted if name not in short.values()]:
        known = ", ".join(short.values())
        raise ValueError(f"--only {unknown[0]}: there is no such lesson. Give {known}.")
    return {each.path.name for each in lessons if not wanted or short[each] in wanted}


def _recordings(
    course: Course,
    lessons: list[Lesson],
    chosen: set[str],
    folder: Folder,
    report: Callable[[str], None],
) -> dict[Lesson, Recording]:
    """Those of the chosen lessons, and any others in the folder that are up to date."""
    every = {}
    for lesson, path in zip(lessons, course.notebooks, strict=True):
        # One that is borrowed runs at home, so a change to the course's files does not outdate it.
        run = lesson if path.parent == course.folder else Lesson(path, lesson.title)
        every[lesson] = Recording(run, opens_the_site=lesson is lessons[0])
    ready = [lesson for lesson in lessons if every[lesson].load(folder)]
    due = [lesson for lesson in lessons if lesson.path.name in chosen and lesson not in ready]
    report(f"Lessons to record: {len(due)}. Unchanged: {len(ready)}.")
    record([every[lesson] for lesson in due], folder, report)
    return {lesson: every[lesson] for lesson in ready + due}
