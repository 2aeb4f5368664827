"""What an exercise's answer may not call, because writing it is the task."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple

from ..packages import NAMES
from .verdict import Fault

# The package's folders of finished algorithms, and other libraries of them.
READY_MADE = ("samplers", "direct", "diagnostics", "finite", "arviz", "emcee", "pymc")
# The modules that judge: the checkers, and a lesson's exercises with their private helpers.
JUDGES = re.compile(r"mcmc_workbook\.checkers|mcmc_lessons\.\w+\.(exercises|_)")


class Rules(NamedTuple):
    libraries: tuple[str, ...] = ()  # of READY_MADE
    names: tuple[str, ...] = ()  # of any other functions


# The checkers read this, so that no exercise has to hand its rules to each of them.
_IN_FORCE: ContextVar[Rules | None] = ContextVar("rules", default=None)


@contextmanager
def in_force(rules: Rules) -> Iterator[None]:
    token = _IN_FORCE.set(rules)
    try:
        yield
    finally:
        _IN_FORCE.reset(token)


@contextmanager
def enforced() -> Iterator[None]:
    """Raise a Fault afterwards if the code that ran inside broke the rules in force."""
    rules = _IN_FORCE.get() or Rules()
    broken: list[str] = []

    def inspect(frame: FrameType, event: str, _: object) -> None:
        if event == "call":
            broken.extend(name for name in rules.names if name in frame.f_code.co_names)
            if _library(frame) in rules.libraries and _called_by_student(frame):
                broken.append(frame.f_code.co_qualname.partition(".")[0])

    with observing(inspect):
        yield
    if names := [name for name in broken if name != "Counted"]:  # which only counts calls
        raise Fault(
            f"Your code calls `{names[0]}`, which does the work for you. That is the right thing "
            "to do in real life, and a good way to test your own version, but here the task is "
            "to write it yourself."
        )


def _library(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).removeprefix("mcmc_core.").partition(".")[0]


def _called_by_student(frame: FrameType) -> bool:
    """Not so for what a model's density calls in turn, or for a module as it loads."""
    caller = str(frame.f_back and frame.f_back.f_globals.get("__name__"))
    ours = caller.partition(".")[0] in NAMES and not JUDGES.match(caller)
    return not ours and frame.f_code.co_name != "<module>"


@contextmanager
def observing(observer: Callable[[FrameType, str, object], None]) -> Iterator[None]:
    """Tell `observer` of every call and return."""
    previous = sys.getprofile()
    sys.setprofile(observer)
    try:
        yield
    finally:
        sys.setprofile(previous if callable(previous) else None)
        if resume := getattr(previous, "enable", None):  # cProfile
            resume()
