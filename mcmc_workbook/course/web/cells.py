"""A lesson's cells as HTML: its prose, open code and saved outputs, and a place for each lab."""

import html
import itertools
import re
from collections.abc import Iterator
from typing import cast

from bs4 import BeautifulSoup, Tag
from nbconvert.filters import strip_ansi
from nbformat import NotebookNode

from ...checkers import Exercise
from ..reading import Cell, code_to_run, exercise_in, tagged, tries_in, try_items
from ..recording.recorded import Recording
from .prose import markdown, python, without_jupyter_advice
from .shell import render

_PICTURES = ("image/png", "image/jpeg")
_STILL = {"image/png", "text/html"}  # the parts of a still


def cells_html(cells: list[Cell], recording: Recording | None) -> str:
    """The body of a lesson's page. With no recording, each lab is its saved still."""
    labs = recording.labs if recording else []
    run = code_to_run(cells)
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
        elif cell.cell_type == "code" and (task := exercise_in(cells, number)):
            parts.append(_exercise(cell, task))
        elif cell.cell_type == "code":
            own = [n for n, lab in enumerate(labs, start=1) if run[lab.cell] == number]
            parts += [_code(cell), *_outputs(cell, recording, own)]
    return without_jupyter_advice("\n".join(parts))


def _boxed(prose: str, needs_notebook: list[bool]) -> str:
    """A box round the list of Tries, the paragraph that leads to it, and the fold after it."""
    page = BeautifulSoup(prose, "html.parser")
    items = try_items(page)
    for item in itertools.compress(items, needs_notebook):
        link = page.new_tag("a", attrs={"class": "needs", "href": "#notebook"})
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


def _code(cell: Cell) -> str:
    if tagged(cell, "wiring") or not cell.source.strip():
        return ""
    folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    summary = cell.source.partition("\n")[0] if folded else ""
    return render("code.html", code=python(cell.source), summary=summary)


def _exercise(cell: Cell, task: Exercise) -> str:
    # The checker has only "not attempted yet" to say.
    shown = [each for each in cell.outputs if each.output_type != "execute_result"]
    return render(
        "exercise.html",
        code=python(cell.source),
        outputs="".join(map(_output, shown)),
        hints=[markdown(hint) for hint in task._hints],
        solution=markdown(task.solution().markdown.partition("\n\n")[2]),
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
