"""What a lab says when the student's code fails or never ends, in the same words on any screen."""

import difflib
import sysconfig
import traceback
from dataclasses import dataclass
from pathlib import Path

from ..packages import FOLDERS
from .readout import plain

LONGEST_MESSAGE = 600
STILL_RUNNING_SECONDS = 2.0
STILL_RUNNING = "Your code is still running. If a loop in it cannot end, press Stop (■)."
STOPPED = "Stopped while your code was on this line. Can the loop around it always end?"
WAITING = "Waiting for other code to finish. If it never does, press Stop (■)."
STALE = "The picture is stale: it shows the last settings that worked."
BLANK = "There is still a `...` in your code: replace it with your own."
_LIBRARIES = (
    *map(str, FOLDERS),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    str(Path(traceback.__file__).parent),  # in Pyodide, a zip file
    "<frozen",
)


class UnusableRun(ValueError):
    """The function returned something that the lab cannot draw. `line` is the one to look at."""

    def __init__(self, sentence: str, line: str = "") -> None:
        super().__init__(sentence)
        self.line = line


@dataclass(frozen=True)
class Explanation:
    """Plain text: what went wrong, the student's own line if there is one, and the traceback."""

    sentence: str
    line: str
    traceback: str

    def __str__(self) -> str:
        return f"{self.sentence}\n{self.line}".strip()

    def fold(self) -> str:
        """The traceback, as HTML that is closed at first."""
        inside = f"<summary>Full traceback</summary><pre>{plain(self.traceback)}</pre>"
        return f"<details>{inside}</details>"


def explain(error: BaseException) -> Explanation:
    """For any error from a lab or a cell. Lines are quoted if `linecache` has their source."""
    line = _own_line(error)
    if isinstance(error, UnusableRun):
        sentence, line = str(error), error.line
    elif isinstance(error, KeyboardInterrupt):
        sentence = STOPPED if line else "Stopped."
    else:
        notes = getattr(error, "__notes__", ())
        sentence = "\n".join(filter(None, [*notes, _headline(error), advice(error)]))
    return Explanation(sentence, line, "".join(traceback.format_exception(error)))


def describe(error: BaseException) -> str:
    """The error's type and text, then the deepest line that is not library code."""
    return f"{_headline(error)}\n{_own_line(error)}".strip()


def advice(error: BaseException) -> str:
    """What to try, where the error leaves little doubt of its cause. Otherwise nothing."""
    text = str(error)
    if "ellipsis" in text.lower():
        return BLANK
    if ("math domain" in text or "expected a positive" in text) and "log" in _own_line(error):
        return "Test that a point is inside the support before taking its logarithm."
    if isinstance(error, OverflowError):
        if "exp(" in _own_line(error):
            return "That exponential is too large for a computer: work with logarithms."
        return "A number grew too large to hold. Look for a wrong sign, or too long a step."
    if isinstance(error, NameError) and error.name and error.__traceback__:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        known = [*frame.f_code.co_varnames, *frame.f_locals, *frame.f_globals]
        if close := difflib.get_close_matches(error.name, {*known} - {error.name}, 1, cutoff=0.75):
            return f"Did you mean `{close[0]}`?"
    return ""


def quote(function: str, number: int | None, line: str) -> str:
    return f"in {function}, line {number}: {line.strip()}"


def in_library(filename: str) -> bool:
    folders = Path(filename).parts
    return filename.startswith(_LIBRARIES) or bool({"site-packages", "dist-packages"} & {*folders})


def _headline(error: BaseException) -> str:
    text = f"{type(error).__name__}: {error}"
    return text if len(text) <= LONGEST_MESSAGE else text[:LONGEST_MESSAGE] + "…"


def _own_line(error: BaseException) -> str:
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.line and not in_library(frame.filename):
            if frame.line.startswith("@"):  # which says only that the lab was being made
                break
            return quote(frame.name, frame.lineno, frame.line)
    return ""
