"""A lesson's cells as HTML: its prose, open code and saved outputs, and a place for each lab."""

import html
import re
from collections.abc import Iterator

from nbconvert.filters import strip_ansi
from nbformat import NotebookNode

from ..reading import Cell, code_to_run, exercise_in, needs_notebook, tagged, try_items, try_words
from ..recording.recorded import Recording
from .prose import markdown, python, without_jupyter_advice
from .shell import render

_STILL = "A still picture"
_PICTURES = ("image/png", "image/jpeg")


def cells_html(cells: list[Cell], recording: Recording | None) -> str:
    labs = recording.labs if recording else []
    run = code_to_run(cells)
    beyond = [item for lab in labs for item in lab.beyond]
    parts = []
    for number, cell in enumerate(cells):
        if tagged(cell, "setup", "jupyter-only"):
            continue
        if cell.cell_type == "markdown":
            parts.append(markdown(without_jupyter_advice(_marked(cell, beyond))))
        elif cell.cell_type == "code" and tagged(cell, "exercise"):
            parts.append(_exercise(cell))
        elif cell.cell_type == "code":
            own = [n for n, lab in enumerate(labs, start=1) if run[lab.cell] == number]
            parts += [_code(cell), *_outputs(cell, recording, own)]
    return "\n".join(parts)


def _marked(cell: Cell, beyond: list[str]) -> str:
    """Each Try that cannot be done on the page ends with the way to the notebook."""
    source = cell.source
    for item in try_items(try_words([cell])):
        if needs_notebook(item) or item in beyond:
            source = source.replace(
                item, f'{item} <a class="needs" href="#notebook">Needs the notebook</a>', 1
            )
    return source


def _code(cell: Cell) -> str:
    if tagged(cell, "wiring") or not cell.source.strip():
        return ""
    folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    summary = cell.source.partition("\n")[0] if folded else ""
    return render("code.html", code=python(cell.source), summary=summary)


def _exercise(cell: Cell) -> str:
    task = exercise_in(cell)
    if not task:
        return _code(cell)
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
        if _STILL not in shown:
            yield shown
            continue
        still += shown.replace(" Run the notebook to get the controls.", "")
        if "text/html" in output.data:  # the last part of a still
            yield _lab(recording, waiting.pop(0), still) if waiting else _still(still)
            still = ""
    yield _still(still) if still else ""
    yield from (_lab(recording, number, "") for number in waiting)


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
