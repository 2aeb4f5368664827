"""Says what is amiss with the value that a student's function returned."""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np

from .errors import UnusableRun
from .student_code import StudentCode


def notes(run: Any, code: StudentCode | None) -> list[str]:
    """What the student should know of a run, even if it can be drawn. None is refused."""
    if run is None:
        line = code.last_line if code else ""
        raise UnusableRun("Your function returned None. Is its `return` missing?", line)
    if code is None:
        return []
    found = [
        f"This lab uses `{name}`, which another cell has changed."
        for name in code.changed_elsewhere()
    ]
    if code.return_in_loop:
        found.append(f"`return` is inside the loop, which stops at once ({code.return_in_loop}).")
    elif code.edited and (flaw := _flaw(run) or _constant(run)):  # a lesson may intend these
        found.append(flaw)
    return found


def remember(run: Any, code: StudentCode) -> None:
    """The lab has drawn this run, so it is of the kind that is wanted."""
    code.history["wanted"] = _kind(run)


def blame(run: Any, code: StudentCode, error: Exception) -> None:
    """A panel raised `error`. Raise a clearer one if the run is plainly at fault."""
    kind, wanted = _kind(run), code.history.get("wanted")
    if wanted is None and isinstance(run, Number) and isinstance(error, ValueError):
        wanted = "a list of draws"
    opening = f"Your function returned {_size(run)}"
    if code.return_in_loop:
        problem = UnusableRun(f"{opening}. Is `return` inside the loop?", code.return_in_loop)
    elif wanted not in (None, kind) and _size(run) != "0 draws":
        problem = UnusableRun(
            f"Your function returned {kind}, where {wanted} was wanted.", code.last_line
        )
    elif wanted and (flaw := _flaw(run)):
        problem = UnusableRun(flaw)
    else:  # the fault may be the panel's
        error.add_note(_flaw(run) or f"{opening}, and the lab failed to draw that.")
        return
    raise problem from error


def _kind(run: Any) -> str:
    if isinstance(run, Number):
        return "one number"
    if isinstance(run, Mapping):
        return f"a dict of {', '.join(map(repr, run))}"
    if isinstance(run, list) and run:
        return "a list of draws" if isinstance(run[0], Number) else "a list of rows"
    return f"a {run.ndim}-D array" if isinstance(run, np.ndarray) else f"a `{type(run).__name__}`"


def _size(run: Any) -> str:
    draws = run.get("draws", run) if isinstance(run, Mapping) else run
    if isinstance(draws, list):
        return f"{len(draws):,} draw{'s' * (len(draws) != 1)}"
    return f"an array shaped {draws.shape}" if isinstance(draws, np.ndarray) else _kind(run)


def _flaw(run: Any) -> str:
    """Too few draws, or numbers that are not finite."""
    if (size := _size(run)) in ("0 draws", "1 draw"):
        return f"Your function returned {size}. Does the loop record them, with `return` after it?"
    for name, part in run.items() if isinstance(run, Mapping) else [("", run)]:
        with suppress(TypeError, ValueError):  # not numbers
            values = np.asarray(part)
            if len(bad := values[~np.isfinite(values)]):
                where = f" in {name!r}" * bool(name)
                where += f", for {len(bad):,} of {values.size:,} values" * (values.size > 1)
                what, causes = "infinity", "a wrong sign, or a division by zero"
                if np.isnan(bad[0]):
                    what, causes = "NaN", "0/0, or the log or root of a negative number"
                return f"Your function returned {what}{where}. Look for {causes}."
    return ""


def _constant(run: Any) -> str:
    if _kind(run) == "a list of draws" and len(run) > 1 and run.count(run[0]) == len(run):
        return "Every draw is the same: no move was made. A NaN in the ratio would do that."
    return ""
