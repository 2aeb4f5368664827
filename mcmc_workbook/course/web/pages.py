"""Every file of the site but the recordings: a page for each lesson, and the front page."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import nbformat

from ..lessons import Lesson
from ..links import binder_link, colab_link, on_github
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
) -> Site:
    """The pages, their assets and the notebooks. A lesson with no recording shows stills."""
    entries = [_entry(lesson, lessons, recordings.get(lesson), runtime) for lesson in lessons]
    shown = next((entry for entry in entries if entry.recording and entry.recording.labs), None)
    live = bool(shown or runtime)
    site, python = Site(dict(assets(live=live))), None
    if runtime:
        files, python = runtime.for_site(python_archive(files_in(lessons[0].path.parent)))
        site.files |= files
    shared = {"entries": entries, "repository": repository, "live": live, "runtime": python}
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
            services=_services(repository, f"notebooks/{path.name}"),
        )
        site.files[f"{path.stem}.html"] = page.encode()
        site.files[f"notebooks/{path.name}"] = path.read_bytes()
        site.files |= entry.article.files
        site.unlinked += [f"{path.name}: {address}" for address in entry.article.lost]
        site.unset += [f"{path.name}: {formula}" for formula in entry.article.unset]
    return site


def _entry(
    lesson: Lesson, lessons: list[Lesson], recording: Recording | None, runtime: Runtime | None
) -> Entry:
    cells = nbformat.read(lesson.path, as_version=4).cells
    with naming(lesson.path):
        questions_in(cells)  # for its checks
        body = cells_html(cells, recording)
        short = [metadata(cells, number).get("short_title") for number in range(len(cells))]
    article = Article(body, lessons)
    name = next(filter(None, short), re.sub(r"^\d+\. +", "", lesson.title))
    code = code_cells(cells, recording, runtime)
    return Entry(lesson, page_of(lesson), lesson.number, name, article, recording, code)


def _services(repository: Repository | None, path: str) -> dict[str, str]:
    if repository is None:
        return {}
    colab = {"Colab": colab_link(repository, path)} if on_github(repository) else {}
    return {"Binder": binder_link(repository, path), **colab}
