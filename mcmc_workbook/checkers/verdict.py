"""What a checker says, and how a notebook shows it."""

import base64
import html
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, ParamSpec

from ..lab.chart import Chart
from . import _plots
from ._causes import Diagnosis

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True, repr=False, eq=False)
class Verdict:
    """What a checker says of an answer. It is true if it passed, so `assert verdict` works.

    Args:
        passed: Whether the answer is right.
        message: What was seen, for the student. Code stands between backticks.
        plot: The answer against the truth, drawn only when the verdict is shown. A function
            `plot(figure, colours)` that draws on a Matplotlib figure will do too.
        attempted: False if an exercise's starter was handed in as it is.
        hints: An exercise's hints, which a notebook offers one by one.
        cause: The id of the cause that the message names, such as "hastings-missing", or None.
    """

    passed: bool
    message: str
    plot: _plots.Illustration | Callable[[Any, Any], None] | None = None
    attempted: bool = True
    hints: tuple[str, ...] = ()
    cause: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "passed", bool(self.passed))  # a judge may give NumPy's

    def __bool__(self) -> bool:
        return self.passed

    def then(self, other: "Verdict") -> "Verdict":
        """This verdict if it failed, and else both messages with the result of `other`."""
        if not self.passed:
            return self
        message = paragraphs(self.message, other.message)
        return Verdict(other.passed, message, other.plot or self.plot, cause=other.cause)

    @cached_property
    def chart(self) -> Chart | None:
        """A checker's plot, if it made one. Its `frame()` needs NumPy alone."""
        return self.plot.chart() if isinstance(self.plot, _plots.Illustration) else None

    @cached_property
    def png(self) -> bytes | None:
        """The plot as an image, if there is one. It needs Matplotlib."""
        if callable(self.plot):
            return _plots.figure_png(self.plot)
        return self.chart.png() if self.chart else None

    def _heading(self) -> tuple[str, str]:
        if not self.attempted:
            return "○", "128, 128, 128"
        return ("✓ Passed.", "0, 158, 115") if self.passed else ("✗ Not yet.", "213, 94, 0")

    def __repr__(self) -> str:
        return f"{self._heading()[0]} {self.message}"

    def _repr_html_(self) -> str:
        # The theme colours the text, and the heading carries the result where styles are stripped.
        heading, rgb = self._heading()
        first, *others = map(_marked_up, self.message.split("\n\n"))
        body = "".join(
            f'<p style="margin: 0.4em 0; white-space: pre-wrap">{text}</p>'
            for text in [f"<strong>{heading}</strong> {first}", *others]
        )
        with suppress(ImportError):  # without Matplotlib, the words stand alone
            if self.png:
                body += (
                    f'<img src="data:image/png;base64,{base64.b64encode(self.png).decode()}" '
                    f'width="720" style="margin: 0.4em 0; max-width: 100%" alt="{_plots.ALT}">'
                )
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="max-width: 52em; text-align: left; '
            f"padding: 0.3em 0.9em; border-left: 4px solid rgb({rgb}); "
            f'background: rgba({rgb}, 0.1)">{body}</div>{self._folded_hints()}'
        )

    def _folded_hints(self) -> str:
        """Each hint holds the next. They stand outside the box, so that their maths is typeset."""
        folds = ""
        for number, hint in reversed(list(enumerate(self.hints, start=1))):
            text = re.sub(r"(?<![\w*])\*(\w[\w ]*)\*(?![\w*])", r"<em>\1</em>", _marked_up(hint))
            folds = (
                '<details style="max-width: 52em; margin-top: 0.4em; text-align: left">'
                f'<summary style="cursor: pointer">Hint {number} of {len(self.hints)}</summary>'
                f'<p style="margin: 0.4em 0 0.4em 1.1em">{text}</p>{folds}</details>'
            )
        return folds


def _marked_up(text: str) -> str:
    return re.sub(r"`([^`\n]+)`", r"<code>\1</code>", html.escape(text))


def named(name: str, verdict: Verdict) -> Verdict:
    """The verdict on one part of an answer, headed by the student's name for that part."""
    return replace(verdict, message=f"`{name}`: {verdict.message}")


def paragraphs(*texts: str) -> str:
    """The texts that are not empty, with a blank line between each two."""
    return "\n\n".join(filter(None, texts))


def failure(*texts: str, found: Diagnosis, plot: _plots.Illustration | None = None) -> Verdict:
    """A failed verdict: a paragraph for each text, and then what was `found` about its cause."""
    return Verdict(False, paragraphs(*texts, str(found)), plot, cause=found.id)


class Fault(Exception):
    """The student's code gave nothing that can be judged. The text says why."""

    found = Diagnosis()

    def because(self, found: Diagnosis) -> "Fault":
        """The same fault, with what was `found` about its cause."""
        self.found = found
        return self


def faults_as_verdicts(checker: Callable[Arguments, Verdict]) -> Callable[Arguments, Verdict]:
    """Make a checker return a failed verdict where it would raise a `Fault`."""

    @wraps(checker)
    def check(*args: Arguments.args, **options: Arguments.kwargs) -> Verdict:
        try:
            return checker(*args, **options)
        except Fault as fault:
            return failure(str(fault), found=fault.found)

    return check
