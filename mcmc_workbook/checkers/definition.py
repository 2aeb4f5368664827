"""An exercise: its task, starter, hints, solution and judge."""

import ast
import hashlib
import inspect
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Seed

from . import _ownership, _rules, _untouched
from .verdict import Verdict

KINDS = ("write it", "find the bug", "tune it", "work it out")
WRITTEN = "explain it"  # the kind of a question that is marked by hand
HAND_IN = "This exercise is marked after you hand it in, so there is no verdict here."
Numbers = Callable[[np.random.Generator], Mapping[str, Any]]
_TITLES: dict[str, str] = {}
# A cell imports whichever of these it uses, so it runs anywhere. One group for each blank line.
IMPORTS = (
    {"math": "import math"},
    {
        "plt": "import matplotlib.pyplot as plt",
        "np": "import numpy as np",
        "special": "from scipy import special",
        "stats": "from scipy import stats",
    },
    {
        "mc": "import mcmc_core as mc",
        "models": "from mcmc_core import models",
        "exercise": "from mcmc_lessons import exercise",
        "load_exercises": "from mcmc_workbook.checkers import load_exercises",
    },
)


@dataclass(frozen=True, repr=False)
class Markdown:
    """A hint or a solution, which a notebook renders."""

    markdown: str

    def _repr_markdown_(self) -> str:
        return self.markdown

    def __repr__(self) -> str:
        return self.markdown


@dataclass(frozen=True, repr=False, eq=False)
class Exercise:
    """A task with its checker, hints and worked solution. See `define`."""

    id: str
    title: str
    kind: str
    _task: str | Callable[[str], str]
    _starter: str
    _hints: tuple[str, ...]
    _solution: str | None  # None in the students' version of a file
    _reasoning: str
    _judge: Callable[..., Verdict]
    _ruled_out: _rules.Rules = field(default_factory=_rules.Rules)
    points: float = 1
    _self_check: bool = False
    _numbers: Numbers | None = None
    _file: str = ""  # the name of the lecturer's file, if it came from one
    _student: str = ""

    @property
    def task(self) -> str:
        """The Markdown cell that sets the task."""
        if callable(self._task):
            return self._task(self.id)
        return f"### {self.title}\n\n*{self.kind.capitalize()}.* {self._task}"

    @property
    def starter(self) -> str:
        """The cell that the student edits: code, or Markdown for a written question."""
        return self._starter if self.kind == WRITTEN else self._cell(self._starter)

    def for_student(self, student_id: str | int) -> "Exercise":
        """The same exercise with this student's numbers. Case and outer spaces do not matter."""
        if not isinstance(student_id, str | int) or not str(student_id).strip():
            raise ValueError(
                "This exercise takes its numbers from your id. Type it between the quotes of "
                'STUDENT_ID = "", run that cell, and then run this one again.'
            )
        return replace(self, _student=str(student_id).strip().casefold())

    @cached_property
    def numbers(self) -> dict[str, Any]:
        """What this student is given, by name. Empty if everybody has the same task."""
        if self._numbers is None:
            return {}
        digest = hashlib.sha256(f"{self.id} {self._student}".encode()).digest()
        drawn = self._numbers(np.random.default_rng(list(digest)))
        return {name: np.asarray(value).tolist() for name, value in drawn.items()}

    def check(self, *answers: Any, seed: Seed = 0) -> Verdict:
        """Judge the answers. A mistake in them gives a verdict, never an exception."""
        if len(answers) != len(self._names):
            return Verdict(False, f"Call the checker as `{self._call}`.")
        for name, answer in zip(self._names, answers, strict=True):
            if (other := _ownership.owner(answer, self.id)) != self.id:
                return Verdict(False, _left_over(name, other))
        if _untouched.fingerprint(list(answers)) == self._as_given:
            offer = f", or ask for `{self._judge.__name__}.hint()`" if self._hints else ""
            message = f"This exercise is not attempted yet. Edit the cell and run it again{offer}."
            return Verdict(False, message, attempted=False)
        if self._withheld:
            blanks = [name for name, a in zip(self._names, answers, strict=True) if a is ...]
            todo = "".join(f" `{name}` is still blank." for name in blanks)
            return Verdict(False, HAND_IN + todo, attempted=False)
        return self._judged(answers, seed)

    def _judged(self, answers: Sequence[Any], seed: Seed) -> Verdict:
        known = {"seed": seed, **self.numbers, **dict(zip(self._names, answers, strict=True))}
        wanted = inspect.signature(self._judge).parameters
        with _rules.in_force(self._ruled_out):
            verdict = self._judge(**{name: known[name] for name in wanted})
        if not isinstance(verdict, Verdict):
            raise TypeError(
                f"The judge of {self.id} returned {checks.brief(verdict)}. Return what a checker "
                "returns, or Verdict(passed, message)."
            )
        return verdict if verdict.passed else replace(verdict, hints=self._hints)

    def hint(self, number: int = 1) -> Markdown:
        """Hint 1 is a nudge, and each later one gives more away."""
        count, name = len(self._hints), self._judge.__name__
        if (number := checks.whole("number", number)) > count:
            return Markdown(
                f"There are only {count} hints. `{name}.solution()` shows the solution."
            )
        onward = f"hint({number + 1})" if number < count else "solution()"
        hint = self._hints[number - 1]
        return Markdown(f"**Hint {number} of {count}.** {hint}\n\nStill stuck? `{name}.{onward}`")

    def solution(self) -> Markdown:
        """A cell that passes, and the reasoning behind it."""
        if self._solution is None:
            return Markdown("The solution of this exercise has not been given out.")
        if self.kind == WRITTEN:
            return Markdown(f"**Solution: {self.title}**\n\n{self._solution}")
        code = self._cell(self._solution)
        return Markdown(
            f"**Solution: {self.title}**\n\n```python\n{code}\n```\n\n{self._reasoning}"
        )

    @cached_property
    def _names(self) -> list[str]:
        given = {"seed", *self.numbers}
        return [name for name in inspect.signature(self._judge).parameters if name not in given]

    @property
    def _withheld(self) -> bool:
        """Whether this is the students' version of an exercise whose judge they do not get."""
        return self._solution is None and not self._self_check and self.kind != WRITTEN

    @property
    def _call(self) -> str:
        return f"{self._judge.__name__}.check({', '.join(self._names)})"

    @cached_property
    def _as_given(self) -> Any:
        starter = self._standalone(self._starter)
        return _untouched.fingerprint(_untouched.starter_answers(starter, self._names))

    def _standalone(self, code: str) -> str:
        """A starter or a solution that runs with no exercise at hand, and checks nothing."""
        numbers = (f"{name} = {value!r}" for name, value in self.numbers.items())
        return "\n".join([_imports(code), *numbers, code])

    def _cell(self, code: str) -> str:
        name, statements = self._judge.__name__, ast.parse(code).body
        before, after = (
            "\n" * (3 if isinstance(statement, ast.FunctionDef | ast.ClassDef) else 2)
            for statement in (statements[0], statements[-1])
        )
        lookup = f'{name} = exercise("{self.id}")'
        if self._file:
            lookup = f'{name} = load_exercises("{self._file}")["{self.id}"]'
        if self.numbers:
            lookup += ".for_student(STUDENT_ID)"
            lookup += "".join(f'\n{key} = {name}.numbers["{key}"]' for key in self.numbers)
            lookup += f'\nprint("Your numbers:", {name}.numbers)'
        cell = f"{lookup}{before}{code}{after}{self._call}"
        return f"{_imports(cell)}\n\n{cell}"

    def __repr__(self) -> str:
        return f"Exercise({self.id}: {self.title})"


def _imports(code: str) -> str:
    used = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
    groups = ["\n".join(line for name, line in g.items() if name in used) for g in IMPORTS]
    imports = "\n\n".join(filter(None, groups))
    return imports.replace("special\nfrom scipy import stats", "special, stats")


def _left_over(name: str, other: str) -> str:
    title = f", “{_TITLES[other]}”" if other in _TITLES else ""
    return (
        f"This `{name}` belongs to another exercise, {other}{title}. It is left over from there, "
        f"and this exercise needs its own. Define `{name}`, under that very name, in this "
        "exercise's cell or in a new one, and run it."
    )


def define(
    id: str,
    title: str,
    kind: str,
    *,
    task: str | Callable[[str], str],
    starter: str,
    solution: str | None,
    hints: Sequence[str] = (),
    reasoning: str = "",
    points: float = 1,
    self_check: bool = False,
    numbers: Numbers | None = None,
    without: Sequence[str] = (),
    may_call: Sequence[str] = (),
) -> Callable[[Callable[..., Verdict]], Exercise]:
    """Decorate the function that judges an exercise.

    Its name is the exercise's variable in the notebook. Its parameters are the names that the
    starter and the solution define, and `seed` if the check is random.

    `task` is the Markdown that follows the title. If a notebook holds it already, give a function
    that returns that whole cell for an id: it is called only when someone reads `Exercise.task`.

    In an assignment, students get the judge only if `self_check` is true. `numbers(rng)` gives a
    dictionary of values that differ from one student to the next: the starter and the solution
    may use their names, and the judge may take them as parameters.

    A function handed in may not call the package's finished algorithms, except those in the
    folders that `may_call` names, nor any function whose name is in `without`.
    """
    _register(id, title, points)
    checks.one_of("kind", kind, KINDS)
    task = task if callable(task) else _tidy(task)
    starter, reasoning, solution = _tidy(starter), _tidy(reasoning), solution and _tidy(solution)
    for library in may_call:
        checks.one_of("may_call", library, _rules.READY_MADE)
    rules = _rules.Rules(tuple(sorted(set(_rules.READY_MADE) - set(may_call))), tuple(without))
    graded = tuple(map(_tidy, [hints] if isinstance(hints, str) else hints))
    texts = task, starter, graded, solution, reasoning
    return lambda judge: Exercise(
        id, title, kind, *texts, judge, rules, points, self_check, numbers
    )


def written_question(
    id: str, title: str, *, task: str, solution: str | None = None, points: float = 1
) -> Exercise:
    """A question that is answered in a Markdown cell, and collected for marking by hand."""

    def by_hand() -> Verdict:
        return Verdict(False, HAND_IN, attempted=False)

    _register(id, title, points)
    texts = _tidy(task), "*Write your answer here.*", (), solution and _tidy(solution), ""
    return Exercise(id, title, WRITTEN, *texts, by_hand, points=points)


def _register(id: str, title: str, points: float) -> None:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,49}", str(id)):
        raise ValueError(f"id={id!r}: give up to 50 letters, digits and hyphens, as in 'w2-walk'.")
    checks.positive("points", points)
    _TITLES[id] = title


def _tidy(text: str) -> str:
    return (textwrap.dedent(text) if text.startswith("\n") else inspect.cleandoc(text)).strip()
