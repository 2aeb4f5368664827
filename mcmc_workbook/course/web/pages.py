"""Every file of the site but the recordings: a page for each lesson, and the front page."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from ..course_file import TITLE, Course
from ..lessons import Lesson, lessons_folder
from ..links import binder_link, colab_link, in_repository, on_github
from ..reading import metadata, naming, questions_in
from ..recording.recorded import Recording
from ..remotes import Repository
from .article import Article, page_of
from .cells import cells_html, code_cells
from .runtime import Runtime, files_in, python_archive
from .shell import assets, render


@dataclass(frozen=True)
class Entry:
    """A lesson, as the contents list it."""

    lesson: Lesson
    page: str
    number: str
    name: str
    article: Article
    recording: Recording | None
    code: list[dict[str, Any]]


@dataclass
class Site:
    """Files by name, with the links and formulas that could not be shown."""

    files: dict[str, bytes] = field(default_factory=dict)
    unlinked: list[str] = field(default_factory=list)
    unset: list[str] = field(default_factory=list)


def site_files(
    lessons: list[Lesson],
    recordings: Mapping[Lesson, Recording],
    repository: Repository | None,
    runtime: Runtime | None = None,
    course: Course | None = None,
) -> Site:
    """The pages, their assets and the notebooks. A lesson with no recording shows stills."""
    folder = lessons[0].path.parent
    course = course or Course(folder, [lesson.path for lesson in lessons])
    entries = [_entry(each, lessons, recordings.get(each), runtime, course) for each in lessons]
    shown = next((entry for entry in entries if entry.recording and entry.recording.labs), None)
    live = bool(shown or runtime)
    site, python = Site(dict(assets(live=live))), None
    if runtime:
        archive = python_archive(files_in(folder), solutions=course.solutions)
        files, python = runtime.for_site(archive)
        site.files |= files
    shared: dict[str, Any] = {
        "entries": entries,
        "repository": repository,
        "live": live,
        "runtime": python,
    }
    shared |= {"course": course.title, "retitled": course.title != TITLE}
    # A downloaded notebook needs them in its folder.
    beside = {f"notebooks/{name}": content for name, content in files_in(folder).items()}
    site.files |= beside
    site.files["index.html"] = render("index.html", **shared, entry=None, shown=shown).encode()
    for number, entry in enumerate(entries):
        path = entry.lesson.path
        page = render(
            "lesson.html",
            **shared,
            entry=entry,
            earlier=entries[number - 1] if number else None,
            later=next(iter(entries[number + 1 :]), None),
            download=f"notebooks/{quote(path.name)}",
            beside=[] if course.notebooks[number].parent == lessons_folder() else list(beside),
            services=_services(repository, course.notebooks[number]),
        )
        site.files[f"{path.stem}.html"] = page.encode()
        site.files[f"notebooks/{path.name}"] = path.read_bytes()
        site.files |= entry.article.files
        site.unlinked += [f"{path.name}: {address}" for address in entry.article.lost]
        site.unset += [f"{path.name}: {formula}" for formula in entry.article.unset]
    return site


def _entry(
    lesson: Lesson,
    lessons: list[Lesson],
    recording: Recording | None,
    runtime: Runtime | None,
    course: Course,
) -> Entry:
    cells = nbformat.read(lesson.path, as_version=4).cells
    with naming(lesson.path):
        questions_in(cells)  # for its checks
        body = cells_html(cells, recording, lesson.path.parent, course.solutions)
        short = [metadata(cells, number).get("short_title") for number in range(len(cells))]
    article = Article(body, lessons)
    name = next(filter(None, short), re.sub(r"^\d+\. +", "", lesson.title))
    code = code_cells(cells, recording, runtime)
    return Entry(lesson, page_of(lesson), lesson.number, name, article, recording, code)


def _services(repository: Repository | None, notebook: Path) -> dict[str, str]:
    if repository is None:
        return {}
    path = in_repository(notebook)
    colab = {"Colab": colab_link(repository, path)} if on_github(repository) else {}
    return {"Binder": binder_link(repository, path), **colab}
