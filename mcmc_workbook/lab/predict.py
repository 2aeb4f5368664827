"""The question that a lab asks before it shows its picture."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from mcmc_core._util import checks

from .readout import plain

LETTERS = "ABCD"


@dataclass(frozen=True)
class Predict:
    """A question that a lab asks before it shows its picture. All of it is plain text.

    Args:
        question: What the student is to guess.
        answers: Maps each of two to four answers to what makes it tempting, or right.
        right: The letter of the right one. They are lettered in order from A.
    """

    question: str
    answers: Mapping[str, str]
    right: str = field(kw_only=True)

    def __post_init__(self) -> None:
        if not _is_text(self.question):
            raise ValueError(f"question={checks.brief(self.question)}: give it as text.")
        if not (
            isinstance(self.answers, Mapping)
            and 2 <= len(self.answers) <= len(LETTERS)
            and all(map(_is_text, [*self.answers, *self.answers.values()]))
        ):
            raise ValueError(
                f"answers={checks.brief(self.answers)}: give a dict of two to four answers, "
                "each with a sentence on why it is tempting, or right."
            )
        checks.one_of("right", self.right, list(LETTERS[: len(self.answers)]))

    def verdict(self, answer: int | None) -> list[tuple[str, str]]:
        """What to tell a student who chose this answer, or none: each a lead and its reason."""
        right = LETTERS.index(self.right)
        if answer == right:
            return [self.about(right, "You were right, it is ")]
        theirs = [] if answer is None else [self.about(answer, "You chose ")]
        return [*theirs, self.about(right, "The answer is ")]

    def about(self, answer: int, lead: str) -> tuple[str, str]:
        text, reason = list(self.answers.items())[answer]
        stop = "" if text.endswith((".", "!", "?")) else "."
        return f"{lead}{LETTERS[answer]}: {text}{stop}", reason


@dataclass
class Guess:
    """How far a student has got with the question."""

    answer: int | None = None
    stage: Literal["asking", "trying", "told"] = "asking"


def verdict_html(lines: list[tuple[str, str]]) -> str:
    return "".join(f"<p><b>{plain(lead)}</b> {plain(reason)}</p>" for lead, reason in lines)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip())
