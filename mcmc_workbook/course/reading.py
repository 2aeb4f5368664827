"""A lesson's structure, from the tags and `mcmc` metadata of its cells. See docs/site.md."""

import importlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode

from ..checkers import Exercise, load_exercises
from .recording.axes import MOST_RUNS
from .web.prose import markdown

Cell = NotebookNode
_CELL_KEYS = {
    "tries": dict,
    "question": dict,
    "runs": int,
    "exercise": str,
    "module": str,
    "short_title": str,
}
_TRY_KEYS = {
    "presets": list,
    "preset_first": bool,
    "set": dict,
    "drag": list,
    "runs": int,
    "needs_notebook": bool,
}
_KINDS = {
    dict: "an object, in { }",
    list: "a name, or a list of names",
    str: "text, in quotes",
    int: "a whole number",
    bool: "true or false",
}


@dataclass(frozen=True)
class Try:
    """A numbered item that asks the student to do something, or a lab's opening question."""

    cell: int
    where: str  # its cell and key, for messages
    asks: Mapping[str, Any]
    cell_runs: int = 1  # that its whole cell asks for, at each preset


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Start the message of any ValueError with the notebook's name."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path.name}, {error}") from None


def tagged(cell: Cell, *tags: str) -> bool:
    """Whether the cell has any of these tags."""
    return bool(set(tags) & set(cell.metadata.get("tags", ())))


def metadata(cells: list[Cell], number: int) -> Mapping[str, Any]:
    """A cell's `mcmc` metadata, with its keys checked. Empty if it has none."""
    return _checked(cells[number].metadata.get("mcmc", {}), _CELL_KEYS, _where(number))


def code_to_run(cells: list[Cell]) -> list[int]:
    """The cells that labs may depend on. An exercise stands alone."""
    code = (number for number, cell in enumerate(cells) if cell.cell_type == "code")
    return [number for number in code if not tagged(cells[number], "setup", "exercise")]


def exercise_in(cells: list[Cell], number: int, folder: Path = Path()) -> Exercise | None:
    """The exercise that a cell's metadata names, from a module, or from a file in `folder`."""
    about = metadata(cells, number)
    if "exercise" not in about:
        return None
    if about.get("module", "").endswith(".py"):
        if not (folder / about["module"]).is_file():
            raise ValueError(f"{_where(number)}.module: list it under exercises in course.toml.")
        if about["exercise"] not in (defined := load_exercises(folder / about["module"])):
            raise ValueError(f"{_where(number)}.exercise: use one of {', '.join(defined)}.")
        return defined[about["exercise"]]
    try:
        find = importlib.import_module(about["module"]).exercise
    except (KeyError, ImportError, AttributeError, TypeError, ValueError):
        fault = "name a module that can be imported, and has a function `exercise`"
        raise ValueError(f"{_where(number)}.module: {fault}.") from None
    try:
        return find(about["exercise"])
    except ValueError as error:
        raise ValueError(f"{_where(number)}.exercise: {error}") from None


def try_items(page: Tag) -> list[Tag]:
    """The items of the first numbered list in a cell's HTML, outside any fold."""
    numbered = page.find("ol", recursive=False)
    return list(numbered.find_all("li", recursive=False)) if isinstance(numbered, Tag) else []


def tries_in(cells: list[Cell]) -> list[Try]:
    """Each item of each cell that has `tries`, in order, whether or not it is described there."""
    found = []
    for number, cell in enumerate(cells):
        if (described := metadata(cells, number).get("tries")) is None:
            continue
        where = f"{_where(number)}.tries"
        text = cell.source if cell.cell_type == "markdown" else ""
        count = len(try_items(BeautifulSoup(markdown(text), "html.parser")))
        if not count:
            raise ValueError(f"{where}: this belongs to a Markdown cell with a numbered list.")
        keys = [str(item + 1) for item in range(count)]
        if absent := [key for key in described if key not in keys]:
            raise ValueError(f"{where}.{absent[0]}: the cell's list runs from 1 to {count}.")
        runs = metadata(cells, number).get("runs", 1)
        found += [_try(number, f"{where}.{key}", described.get(key, {}), runs) for key in keys]
    return found


def questions_in(cells: list[Cell]) -> list[Try]:
    """The settings that the labs' opening questions speak of, where a cell gives them."""
    given = {number: metadata(cells, number).get("question") for number in range(len(cells))}
    return [_try(n, f"{_where(n)}.question", asks) for n, asks in given.items() if asks]


def tries_after(tries: list[Try], numbers: list[int]) -> list[list[Try]]:
    """For each of these cells, the Tries from it until the next of them."""
    spans = zip(numbers, [*numbers[1:], float("inf")], strict=False)
    return [[each for each in tries if start <= each.cell < end] for start, end in spans]


def as_list(given: Any) -> list[Any]:
    """In the metadata, one value may stand for a list of one."""
    return given if isinstance(given, list) else [given]


def _where(number: int) -> str:
    return f"cell {number + 1}, mcmc"


def _try(cell: int, where: str, asks: object, cell_runs: int = 1) -> Try:
    return Try(cell, where, _checked(asks, _TRY_KEYS, where), cell_runs)


def _checked(given: object, kinds: Mapping[str, type], where: str) -> Mapping[str, Any]:
    if not isinstance(given, dict):
        raise ValueError(f"{where}: {given!r} should be {_KINDS[dict]}.")
    for key, value in given.items():
        if key not in kinds:
            raise ValueError(f"{where}.{key}: there is no such key. Use {', '.join(kinds)}.")
        kind = kinds[key]
        names = kind is list and all(isinstance(name, str) for name in as_list(value))
        if not (names if kind is list else isinstance(value, kind)):
            raise ValueError(f"{where}.{key}: {value!r} should be {_KINDS[kind]}.")
    if not 1 <= given.get("runs", 1) <= MOST_RUNS:
        raise ValueError(f"{where}.runs: {given['runs']} should be from 1 to {MOST_RUNS}.")
    return given
