"""An exercise: its task, starter, hints, solution and judge."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from mcmc_core._util import checks
from mcmc_core._util.types import Seed

from . import _rules, _untouched
from .verdict import Verdict

KINDS = ("write it", "find the bug", "tune it", "work it out")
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
    """A task with its checker, hints and worked solution. Get one from `exercise(id)`."""

    id: str
    title: str
    kind: str
    _task: str | Callable[[str], str]
    _starter: str
    _hints: tuple[str, ...]
    _solution: str
    _reasoning: str
    _judge: Callable[..., Verdict]
    _ruled_out: _rules.Rules = field(default_factory=_rules.Rules)

    @property
    def task(self) -> str:
        """The Markdown cell that sets the task."""
        if callable(self._task):
            return self._task(self.id)
        return f"### {self.title}\n\n*{self.kind.capitalize()}.* {self._task}"

    @property
    def starter(self) -> str:
        """The code cell that the student edits."""
        return self._cell(self._starter)

    def check(self, *answers: Any, seed: Seed = 0) -> Verdict:
        """Judge the answers. A mistake in them gives a verdict, never an exception."""
        if len(answers) != len(self._names):
            return Verdict(False, f"Call the checker as `{self._call}`.")
        if _untouched.fingerprint(list(answers)) == self._as_given:
            message = (
                "This exercise is not attempted yet. Edit the cell and run it again, or ask for "
                f"`{self._judge.__name__}.hint()`."
            )
            return Verdict(False, message, attempted=False)
        seeded = "seed" in inspect.signature(self._judge).parameters
        with _rules.in_force(self._ruled_out):
            verdict = self._judge(*answers, seed=seed) if seeded else self._judge(*answers)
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
        code = self._cell(self._solution)
        return Markdown(
            f"**Solution: {self.title}**\n\n```python\n{code}\n```\n\n{self._reasoning}"
        )

    @cached_property
    def _names(self) -> list[str]:
        return [name for name in inspect.signature(self._judge).parameters if name != "seed"]

    @property
    def _call(self) -> str:
        return f"{self._judge.__name__}.check({', '.join(self._names)})"

    @cached_property
    def _as_given(self) -> Any:
        return _untouched.fingerprint(_untouched.starter_answers(self.starter, self._names))

    def _cell(self, code: str) -> str:
        tree = ast.parse(code)
        used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} | {"exercise"}
        groups = ["\n".join(line for name, line in g.items() if name in used) for g in IMPORTS]
        imports = "\n\n".join(filter(None, groups))
        imports = imports.replace("special\nfrom scipy import stats", "special, stats")
        before, after = (
            "\n" * (3 if isinstance(statement, ast.FunctionDef | ast.ClassDef) else 2)
            for statement in (tree.body[0], tree.body[-1])
        )
        lookup = f'{self._judge.__name__} = exercise("{self.id}")'
        return f"{imports}\n\n{lookup}{before}{code}{after}{self._call}"

    def __repr__(self) -> str:
        return f"Exercise({self.id}: {self.title})"


def define(
    id: str,
    title: str,
    kind: str,
    *,
    task: str | Callable[[str], str],
    starter: str,
    hints: Sequence[str],
    solution: str,
    reasoning: str,
    without: Sequence[str] = (),
    may_call: Sequence[str] = (),
) -> Callable[[Callable[..., Verdict]], Exercise]:
    """Decorate the function that judges an exercise.

    Its name is the exercise's variable in the notebook. Its parameters are the names that the
    starter and the solution define, and `seed` if the check is random.

    `task` is the Markdown that follows the title. If a notebook holds it already, give a function
    that returns that whole cell for an id: it is called only when someone reads `Exercise.task`.

    A function handed in may not call the package's finished algorithms, except those in the
    folders that `may_call` names, nor any function whose name is in `without`.
    """
    if not re.fullmatch(r"\d\d(-[a-z0-9]+)+", id):
        raise ValueError(f"id={id!r}: give the lesson's number and a name, as in '04-von-mises'.")
    checks.one_of("kind", kind, KINDS)
    task = task if callable(task) else _tidy(task)
    starter, solution, reasoning = map(_tidy, (starter, solution, reasoning))
    for library in may_call:
        checks.one_of("may_call", library, _rules.READY_MADE)
    rules = _rules.Rules(tuple(set(_rules.READY_MADE) - set(may_call)), tuple(without))
    graded = tuple(map(_tidy, hints))
    return lambda judge: Exercise(
        id, title, kind, task, starter, graded, solution, reasoning, judge, rules
    )


def _tidy(text: str) -> str:
    return (textwrap.dedent(text) if text.startswith("\n") else inspect.cleandoc(text)).strip()
