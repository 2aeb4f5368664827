"""Count evaluations, to compare samplers by their cost and not by their steps."""

from collections.abc import Callable
from typing import Generic, TypeVar

from .._util import checks
from .._util.types import P

Value = TypeVar("Value")


class Counted(Generic[P, Value]):
    """Use this in place of `function`, a log density or a gradient, then read `calls`."""

    def __init__(self, function: Callable[[P], Value]) -> None:
        self.function: Callable[[P], Value] = checks.require_function("function", function)
        self.calls = 0

    def __call__(self, point: P) -> Value:
        self.calls += 1
        return self.function(point)

    def __repr__(self) -> str:
        return f"Counted(calls={self.calls})"
