"""The conventions of a lesson's cells that the web pages rely on."""

import importlib
import re

from nbformat import NotebookNode

from ..checkers import Exercise

Cell = NotebookNode
TRY = "**Try.**"


def tagged(cell: Cell, *tags: str) -> bool:
    return bool(set(tags) & set(cell.metadata.get("tags", ())))


def code_to_run(cells: list[Cell]) -> list[int]:
    """The cells that labs may depend on. An exercise stands alone."""
    code = (number for number, cell in enumerate(cells) if cell.cell_type == "code")
    return [number for number in code if not tagged(cells[number], "setup", "exercise")]


def exercise_in(cell: Cell) -> Exercise | None:
    """The exercise that a cell names, from wherever the cell itself imports `exercise`."""
    origin = re.search(r"^from ([\w.]+) import exercise$", cell.source, re.MULTILINE)
    named = re.search(r'exercise\("([^"]+)"\)', cell.source)
    return importlib.import_module(origin[1]).exercise(named[1]) if origin and named else None


def try_words(cells: list[Cell]) -> str:
    """The Tries in these cells, without their Explains."""
    texts = (cell.source for cell in cells if cell.cell_type == "markdown" and TRY in cell.source)
    return "\n".join(text.partition(TRY)[2].partition("<details")[0] for text in texts)


def tries_after(cells: list[Cell], numbers: list[int]) -> list[str]:
    """For each of these cells, the Tries between it and the next of them."""
    ends = (next((later for later in numbers if later > number), None) for number in numbers)
    return [try_words(cells[number:end]) for number, end in zip(numbers, ends, strict=True)]


def try_items(words: str) -> list[str]:
    """The numbered items, or the whole if there is no list."""
    items = re.findall(r"^\d+\. +(.*(?:\n(?!\d+\. ).+|\n\n +.+)*)", words, re.MULTILINE)
    return items or ([words.strip()] if words.strip() else [])


def needs_notebook(item: str) -> bool:
    return bool(re.search(r"^\*\*In the code:|\b[Uu]pload|\bthen your own\b", item))
