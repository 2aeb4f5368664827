"""Makes a notebook's links, and the map, follow the order of its course."""

import re
from typing import Any
from urllib.parse import quote, unquote

from .lessons import Lesson

Cell = dict[str, Any]
_LINK = re.compile(r"\[((?:\\.|[^\[\]\\])*)\]\((?:\./)?([^()/:#]+\.ipynb)(?:#[^()\s]*)?\)")
_ONLY_LINKS = rf"(?:{_LINK.pattern}[\s·]*)+"
_PAGER = re.compile(rf'(?:\A|\n)\s*<span class="jupyter-only">{_ONLY_LINKS}</span>\s*\Z')
_WHOLE_COURSE = re.compile(r'<div class="whole-course">.*?</div>\s*', re.DOTALL)


def follow_course(notebooks: dict[Lesson, list[Cell]]) -> list[str]:
    """Edit the cells in place. Gives the links to lessons that were cut, which are now text."""
    lessons, course_map, cut = list(notebooks), [], []
    for lesson, cells in notebooks.items():
        for cell in (cell for cell in cells if has_tag(cell, "map")):
            set_text(cell, _reordered(text_of(cell), lessons, lesson))
            heading = re.match(r"#+ +(.*\S)", text_of(cell))
            anchor = f"#{quote(heading[1].replace(' ', '-'))}" if heading else ""
            course_map = [f"[Course map]({quote(lesson.path.name)}{anchor})"]
    for number, (lesson, cells) in enumerate(notebooks.items()):
        links = [_link(each, "← {}") for each in lessons[:number][-1:]]
        links += [link for link in course_map if lesson.path.name not in _targets(link)]
        links += [_link(each, "{} →") for each in lessons[number + 1 :][:1]]
        _set_pager(cells, " · ".join(links))
        cut += [f"{lesson.path.name}: {name}" for name in _unlink(cells, lessons)]
    return list(dict.fromkeys(cut))


def text_of(cell: Cell) -> str:
    """A cell's source, whether it is saved as lines or whole."""
    return "".join(cell["source"])


def set_text(cell: Cell, text: str) -> None:
    """Replace a cell's source, if it differs."""
    if text != text_of(cell):
        cell["source"] = text.splitlines(keepends=True)


def has_tag(cell: Cell, tag: str) -> bool:
    """Whether the cell has this tag."""
    return tag in cell.get("metadata", {}).get("tags", ())


def _link(lesson: Lesson, form: str = "{}") -> str:
    return f"[{form.format(lesson.label)}]({quote(lesson.path.name)})"


def _targets(text: str) -> list[str]:
    return list(dict.fromkeys(unquote(link[2]) for link in _LINK.finditer(text)))


def _reordered(text: str, lessons: list[Lesson], own: Lesson) -> str:
    """The map is the table whose rows start with a link. A new lesson gets a row."""
    table = re.search(rf"(?m)(?:^\| *{_LINK.pattern}.*\n?)+", text)
    if not table:
        return text
    rows = {_targets(row)[0]: row for row in table[0].splitlines()}
    listed = {each.path.name: each for each in lessons if each != own}
    if list(rows) == list(listed):
        return text
    new = "".join(rows.get(name, f"| {_link(each)} | |") + "\n" for name, each in listed.items())
    return _WHOLE_COURSE.sub("", text[: table.start()] + new + text[table.end() :])


def _set_pager(cells: list[Cell], links: str) -> None:
    """It is the links that end a notebook and are marked `jupyter-only`, by a span or a tag."""
    last = text_of(cells[-1]) if cells and cells[-1]["cell_type"] == "markdown" else ""
    tagged = last and has_tag(cells[-1], "jupyter-only")
    old = _PAGER.search(last) or (tagged and re.search(rf"(?:\A|\n\n){_ONLY_LINKS}\Z", last))
    if _targets(old[0] if old else "") == _targets(links):
        return
    if old and old.start():
        set_text(cells[-1], last[: old.start()].rstrip())
    elif old:
        cells.pop()
    if links:
        named = {"id": f"pager-{len(cells)}"} if all("id" in cell for cell in cells) else {}
        about = {"tags": ["jupyter-only"]}
        cells.append({"cell_type": "markdown", **named, "metadata": about, "source": [links]})


def _unlink(cells: list[Cell], lessons: list[Lesson]) -> list[str]:
    names, cut = {lesson.path.name for lesson in lessons}, []
    for cell in (cell for cell in cells if cell["cell_type"] == "markdown"):
        text = text_of(cell)
        cut += [name for name in _targets(text) if name not in names]
        set_text(cell, _LINK.sub(lambda m: m[0] if unquote(m[2]) in names else m[1], text))
    return cut
