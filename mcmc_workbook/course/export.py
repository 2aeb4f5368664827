"""The course as web pages. They need no network, and no kernel."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from .lessons import Lesson, read_lessons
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
    lessons = read_lessons(source)
    chosen = _chosen(lessons, list(only), live)
    if folder.resolve().is_relative_to(source.resolve()):
        raise ValueError(f"{folder} is inside the workbook's own lessons. Name a folder elsewhere.")
    target = Folder(folder)
    recordings, runtime = {}, None
    try:
        runtime = fetch() if fetch else None
    except Unavailable as error:
        report(
            "Python for the page could not be fetched, so the site will have recorded labs only. "
            f"Export again when there is a network: the recordings are kept.\n  {error}"
        )
    if live:
        target.check(site_files(lessons, {}, repository, runtime).files)  # before the long wait
        recordings = _recordings(lessons, chosen, target, report)
    site = site_files(lessons, recordings, repository, runtime)
    target.write(site.files)
    # A recording takes minutes to make, so it stays until another replaces it.
    homes = tuple(f"labs/{lesson.path.stem}/" for lesson in lessons)
    target.remove(lambda name: name not in site.files and not name.startswith(homes))
    target.remove(lambda name: any(each.outdates(name) for each in recordings.values()))
    return Exported(folder / "index.html", len(lessons), site.unlinked, site.unset, bool(runtime))


def _chosen(lessons: list[Lesson], only: list[str], live: bool) -> list[Lesson]:
    if only and not live:
        raise ValueError("--only chooses the lessons to record. Add --live, or leave it out.")
    named = {each.number.zfill(2) if each.number else each.path.stem: each for each in lessons}
    wanted = [name.zfill(2) if name.isdigit() else name for name in only]
    if unknown := [name for name in wanted if name not in named]:
        raise ValueError(f"--only {unknown[0]}: there is no such lesson. Give {', '.join(named)}.")
    return [named[name] for name in dict.fromkeys(wanted)] or lessons


def _recordings(
    lessons: list[Lesson], chosen: list[Lesson], folder: Folder, report: Callable[[str], None]
) -> dict[Lesson, Recording]:
    """Those of the chosen lessons, and any others in the folder that are up to date."""
    every = {each: Recording(each, opens_the_site=each is lessons[0]) for each in lessons}
    ready = [lesson for lesson in lessons if every[lesson].load(folder)]
    due = [every[lesson] for lesson in chosen if lesson not in ready]
    report(f"Lessons to record: {len(due)}. Unchanged: {len(ready)}.")
    record(due, folder, report)
    return {lesson: every[lesson] for lesson in lessons if lesson in ready or lesson in chosen}
