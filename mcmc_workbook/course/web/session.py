"""The Python in a page's worker. It runs a lesson's cells, and answers `js/python.js`."""

import ast
import io
import json
import linecache
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout, suppress
from dataclasses import replace
from typing import Any

from ...lab import Chart, Lab, host
from ...lab.errors import STILL_RUNNING, explain
from ..recording.axes import Space, Value
from .needs import names_in, needed_by

Json = dict[str, Any]
MOST_TEXT = 20_000  # characters in one cell's output


class Outputs(io.TextIOBase):
    """What a cell prints and shows, in order, as the `Output`s of `js/outputs.js`."""

    def __init__(self) -> None:
        self.shown: list[Json] = []
        self.labs: list[Lab] = []
        self._room = MOST_TEXT

    def write(self, text: str) -> int:
        if self._room > 0:
            if not self.shown or "text" not in self.shown[-1]:
                self.shown.append({"text": ""})
            cut = "\n… and more, which is left out." if len(text) >= self._room else ""
            self.shown[-1]["text"] += text[: self._room] + cut
            self._room -= len(text)
        return len(text)

    def display(self, *values: Any) -> None:
        for value in values:
            kind = f"{type(value).__module__}.{type(value).__name__}"
            if kind == "mcmc_workbook.checkers.verdict.Verdict":  # which a lab need not import
                words = replace(value, plot=None, hints=())._repr_html_()
                self.shown.append({"html": words, "passed": value.passed, "tried": value.attempted})
                self.display(value.chart)
            elif isinstance(value, Chart):
                self.shown.append({"frame": value.frame(), "alt": value.alt})
            elif kind == "matplotlib.figure.Figure":
                value.savefig(picture := io.BytesIO(), format="png", bbox_inches="tight")
                self.shown.append({"png": picture.getvalue()})
                if pyplot := sys.modules.get("matplotlib.pyplot"):
                    pyplot.close(value)
            elif hasattr(type(value), "_repr_html_"):
                self.shown.append({"html": value._repr_html_()})
            elif value is not None:
                self.write(f"{value!r}\n")

    def lab(self, lab: Lab) -> None:
        self.labs.append(lab)
        self.shown.append({"lab": None})  # described only if the page is to show it

    def download(self, name: str, content: bytes) -> None:
        self.shown.append({"name": name, "content": content})


class Session:
    """Each request brings every cell's code, so a new worker can take over from one that hung."""

    still_running = STILL_RUNNING

    def __init__(self, exercises: list[int], originals: list[str | None]) -> None:
        """`originals` has the lesson's own code for each cell that shows a lab."""
        self._exercises, self._originals = exercises, originals
        self._variables: dict[str, Any] = {"__name__": "__main__", "input": _no_input}
        self._sources: list[str] = []
        self._ran: dict[int, str] = {}  # the cells whose results are current, with their code
        self._set_by: dict[str, int] = {}  # the cell that last set each name
        self._labs: dict[int, list[Space]] = {}
        self._outputs = Outputs()

    def answer(self, request: str) -> Json:
        """The method's result; or the `error` in a student's words, and what was shown until it."""
        asked = json.loads(request)
        method: Callable[..., Json] = getattr(self, asked.pop("method"))
        self._sources, self._outputs = asked.pop("sources"), Outputs()
        try:
            with redirect_stdout(self._outputs), redirect_stderr(self._outputs):
                return method(**asked)
        except BaseException as error:
            shown = [each for each in self._outputs.shown if "lab" not in each]
            return {"outputs": shown, **_explained(error)}

    def run(self, cell: int, shown: list[tuple[int, int, dict[str, Value]]]) -> Json:
        """Run a cell. It may read earlier labs, so they are first set as the page has them."""
        needed = self._run_needed(cell)
        for earlier, lab, values in shown:
            if earlier in needed:
                with suppress(Exception):  # that lab says so itself
                    self._labs[earlier][lab].lab.set(**values)
        with _verdicts_to(self._outputs) if cell in self._exercises else nullcontext():
            self._execute(cell, self._outputs)
        places = [each for each in self._outputs.shown if "lab" in each]
        for place, space in zip(places, self._labs[cell], strict=True):
            place["lab"] = _first_file(space)
        return {"outputs": self._outputs.shown}

    def frame(self, cell: int, lab: int, values: dict[str, Value]) -> Json:
        return {"frame": self._space(cell, lab).frame_at(values)}

    def load(self, cell: int, lab: int, names: list[str], options: Json) -> Json:
        """Give uploaded files to a lab that opens them. It may have a `question` about them."""
        from ...io import AmbiguousFile

        opener: Any = self._space(cell, lab).lab
        try:
            opener._load(names, options)
        except AmbiguousFile as question:
            offers = [
                (x, hint if x is True else f"{x}: {hint}") for x, hint in question.choices.items()
            ]
            return {"question": question.problem, "option": question.option, "choices": offers}
        except ValueError as error:
            return {"error": str(error)}
        self._labs[cell][lab] = Space(opener)
        return {"lab": _first_file(self._labs[cell][lab])}

    def _space(self, cell: int, lab: int) -> Space:
        self._run_needed(cell)
        if self._ran.get(cell) != self._sources[cell]:
            self._execute(cell, Outputs())
        return self._labs[cell][lab]

    def _run_needed(self, cell: int) -> list[int]:
        needed = needed_by(cell, self._sources, self._exercises)
        for earlier in needed:
            shared = names_in(self._sources[earlier])[0] & names_in(self._sources[cell])[1]
            replaced = any(self._set_by.get(name, 0) > cell for name in shared)
            if replaced or self._ran.get(earlier) != self._sources[earlier]:
                self._run_needed(earlier)
                self._execute(earlier, Outputs())
        return needed

    def _execute(self, cell: int, outputs: Outputs, source: str | None = None) -> None:
        source, variables = source or self._sources[cell], self._variables
        original, self._originals[cell] = self._originals[cell], None
        if original not in (None, source):  # a lab's messages compare it with what ran before
            with suppress(Exception):
                self._execute(cell, Outputs(), original)
        if cell in self._exercises:  # what it sets must not reach a lab
            variables = dict(variables)
        else:
            sets = names_in(source)[0]
            self._set_by |= dict.fromkeys(sets, cell)
            for later, code in list(self._ran.items()):
                if later == cell or (later > cell and sets & set().union(*names_in(code))):
                    del self._ran[later]
        variables["display"] = outputs.display
        with (
            host.receiving(lab=outputs.lab, source=outputs.write, download=outputs.download),
            redirect_stdout(outputs),
            redirect_stderr(outputs),
        ):
            outputs.display(_evaluate(source, variables))
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                outputs.display(*map(pyplot.figure, pyplot.get_fignums()))
        self._labs[cell] = [Space(lab) for lab in outputs.labs]
        self._ran[cell] = source


def _evaluate(source: str, variables: dict[str, Any]) -> Any:
    """Run a cell as Jupyter does, and give the value of its last line."""
    name = f"cell-{hash(source):x}"  # tracebacks and checkers read the lines under this name
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    module = ast.parse(source, name)
    last = module.body[-1] if module.body and not source.rstrip().endswith(";") else None
    if not isinstance(last, ast.Expr):
        return exec(compile(module, name, "exec"), variables)
    module.body.pop()
    exec(compile(module, name, "exec"), variables)
    return eval(compile(ast.Expression(last.value), name, "eval"), variables)


@contextmanager
def _verdicts_to(outputs: Outputs) -> Iterator[None]:
    """A check counts wherever in the cell it stands, as it does in marking."""
    from ...checkers import Exercise

    check, given = Exercise.check, []

    def noted(*arguments: Any, **options: Any) -> Any:
        given.append(check(*arguments, **options))
        return given[-1]

    Exercise.check = noted  # type: ignore[method-assign]
    try:
        yield
    finally:
        Exercise.check = check  # type: ignore[method-assign]
        if not any("passed" in each for each in outputs.shown):
            outputs.display(*given[-1:])


def _first_file(space: Space) -> list[bytes]:
    """A lab as if just its opening had been recorded."""
    return [space.head([space.opening], [1]), space.frame_at(space.values(space.opening))]


def _explained(error: BaseException) -> Json:
    explanation = explain(error)
    words, missing = str(explanation), ""
    if isinstance(error, ModuleNotFoundError) and error.name:
        missing = error.name.partition(".")[0]
        words += (
            f"\nThis page does not have {missing}. If that is the name you meant, this code "
            "needs the notebook: the foot of the page says how to open it."
        )
    return {"error": words, "traceback": explanation.traceback, "missing": missing}


def _no_input(*_: object) -> str:
    raise RuntimeError("input() does not work in the page. Write the value in the code.")
