"""A lesson's cells as HTML: its prose, open code and saved outputs, and a place for each lab."""

import html
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

from bs4 import BeautifulSoup, Tag
from nbconvert.filters import strip_ansi
from nbformat import NotebookNode

from ...checkers import Exercise
from ..reading import Cell, code_to_run, exercise_in, tagged, tries_in, try_items
from ..recording.recorded import Recording
from .needs import needed_by
from .prose import markdown, python, without_jupyter_advice
from .runtime import ON_DEMAND, Runtime
from .shell import render

_PICTURES = ("image/png", "image/jpeg")
_READS_A_FILE = re.compile(r"\b(read_\w+|open|loadtxt|genfromtxt)\(")
_STILL = {"image/png", "text/html"}  # the parts of a still


def cells_html(
    cells: list[Cell], recording: Recording | None, folder: Path = Path(), solutions: bool = True
) -> str:
    """The body of a lesson's page. With no recording, each lab is its saved still."""
    labs = recording.labs if recording else []
    on_page = _on_page(cells)
    beyond = {item for lab in labs for item in lab.beyond}
    needs: dict[int, list[bool]] = {}
    for n, item in enumerate(tries_in(cells)):
        needs.setdefault(item.cell, []).append(item.asks.get("needs_notebook") or n in beyond)
    parts = []
    for number, cell in enumerate(cells):
        if tagged(cell, "setup", "jupyter-only"):
            continue
        if cell.cell_type == "markdown":
            prose = markdown(cell.source)
            parts.append(_boxed(prose, needs[number]) if number in needs else prose)
        elif cell.cell_type == "code" and (task := exercise_in(cells, number, folder)):
            parts.append(_exercise(cell, on_page.index(number), task, solutions))
        elif cell.cell_type == "code":
            outputs = "\n".join(_outputs(cell, recording, _labs_in(cells, number, recording)))
            parts += [_code(cell, on_page.index(number)), f'<div class="outputs">{outputs}</div>']
    return without_jupyter_advice("\n".join(parts))


def code_cells(
    cells: list[Cell], recording: Recording | None, runtime: Runtime | None
) -> list[dict[str, Any]]:
    """What the page knows of each cell that it may run: the `CodeCell` of `js/lesson.js`."""
    positions = _on_page(cells)
    code = [cells[position] for position in positions]
    sources = [cell.source for cell in code]
    exercises = [
        number
        for number, cell in enumerate(code)
        if tagged(cell, "exercise") or "exercise" in cell.metadata.get("mcmc", {})
    ]
    absent = [f"needs-{name}" for name in ON_DEMAND if not (runtime and name in runtime.on_demand)]
    return [
        {
            "id": code[number].get("id", f"cell-{position}"),
            "position": position,
            "source": sources[number],
            "needs": (needs := needed_by(number, sources, exercises)),
            "exercise": number in exercises,
            "reads": bool(_READS_A_FILE.search(sources[number])),
            "lacks": any(tagged(code[each], *absent) for each in (*needs, number)),
            "labs": _labs_in(cells, position, recording),
        }
        for number, position in enumerate(positions)
    ]


def _on_page(cells: list[Cell]) -> list[int]:
    code = (number for number, cell in enumerate(cells) if cell.cell_type == "code")
    return [number for number in code if not tagged(cells[number], "setup", "jupyter-only")]


def _labs_in(cells: list[Cell], number: int, recording: Recording | None) -> list[int]:
    run, labs = code_to_run(cells), recording.labs if recording else []
    return [n for n, lab in enumerate(labs, start=1) if run[lab.cell] == number]


def _boxed(prose: str, needs_notebook: list[bool]) -> str:
    """A box round the list of Tries, the paragraph that leads to it, and the fold after it."""
    page = BeautifulSoup(prose, "html.parser")
    items = try_items(page)
    for item in itertools.compress(items, needs_notebook):
        link = page.new_tag("a", attrs={"class": "needs no-python", "href": "#notebook"})
        link.string = "Needs the notebook"
        [item, *item.find_all("p", recursive=False)][-1].extend([" ", link])
    box = cast(Tag, items[0].parent).wrap(page.new_tag("div", attrs={"class": "try"}))
    lead, fold = box.find_previous_sibling(), box.find_next_sibling()
    if isinstance(lead, Tag) and lead.name == "p":
        box.insert(0, lead)
        if lead.strong and lead.contents[0] is lead.strong:
            lead.strong.string, lead.strong["class"] = lead.strong.text.rstrip("."), "eyebrow"
    if isinstance(fold, Tag) and fold.name == "details":
        box.append(fold)
    return str(page)


def _code(cell: Cell, number: int) -> str:
    if tagged(cell, "wiring") or not cell.source.strip():
        return ""
    folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    summary = cell.source.partition("\n")[0] if folded else ""
    return render("code.html", code=python(cell.source), summary=summary, number=number)


def _exercise(cell: Cell, number: int, task: Exercise, solutions: bool) -> str:
    # The checker has only "not attempted yet" to say.
    shown = [each for each in cell.outputs if each.output_type != "execute_result"]
    return render(
        "exercise.html",
        code=python(cell.source),
        number=number,
        outputs="".join(map(_output, shown)),
        hints=[markdown(hint) for hint in task._hints],
        solution=solutions and markdown(task.solution().markdown.partition("\n\n")[2]),
    )


def _outputs(cell: Cell, recording: Recording | None, labs: list[int]) -> Iterator[str]:
    """A lab takes the place of its still, which stays for a browser that runs no scripts."""
    waiting, still = list(labs), ""
    for output in cell.outputs:
        shown = _output(output)
        if not _is_still(output):
            yield shown
            continue
        still += shown
        if "text/html" in output.data:  # the last part of a still
            yield _lab(recording, waiting.pop(0), still) if waiting else _still(still)
            still = ""
    yield _still(still) if still else ""
    yield from (_lab(recording, number, "") for number in waiting)


def _is_still(output: NotebookNode) -> bool:
    about = output.get("metadata", {})
    return any(about[kind].get("mcmc") == {"still": True} for kind in about.keys() & _STILL)


def _lab(recording: Recording | None, number: int, still: str) -> str:
    return render("lab.html", recording=recording, number=number, still=still)


def _still(still: str) -> str:
    return f'<div class="still">{still}</div>'


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "text/html" in data:
        shown = data["text/html"]
    elif "text/markdown" in data:
        shown = markdown(data["text/markdown"])
    elif "text/latex" in data:
        shown = markdown(data["text/latex"])
    elif kind := next((kind for kind in _PICTURES if kind in data), None):
        about = output.metadata.get(kind, {})
        alt = html.escape(about.get("alt", "The picture that this code draws"))
        width = f' width="{int(about["width"])}"' if "width" in about else ""
        shown = f'<img src="data:{kind};base64,{data[kind]}" alt="{alt}"{width}>'
    else:
        text = output.get("text") or data.get("text/plain") or output.get("evalue", "")
        # A line of progress is written over, after each carriage return.
        text = re.sub(r".*\r(?!\n)", "", strip_ansi(text)).rstrip()
        shown = text and f"<pre>{html.escape(text)}</pre>"
    return shown and f'<div class="output">{shown}</div>'
