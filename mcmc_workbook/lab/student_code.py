"""Reads a lab's function: what it takes from other cells, what was edited, and where it returns."""

import ast
import dis
import inspect
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from tokenize import TokenError
from types import CodeType, FunctionType
from typing import Any, TypeGuard

import numpy as np

from .errors import in_library, quote

HISTORY = "__lab_history__"  # kept among a notebook's variables, so that it outlives each lab


class StudentCode:
    """A function that is no library's, with the student's own helpers and data that it uses."""

    def __init__(self, function: FunctionType) -> None:
        self._functions, self._variables = [function], function.__globals__
        self._used: dict[str, Any] = {}
        for each in self._functions:  # which grows as helpers are found
            for name in sorted(_globals_read(each.__code__) & self._variables.keys()):
                value = self._used[name] = self._variables[name]
                is_helper = is_own(value) and value.__globals__ is self._variables
                if is_helper and value not in self._functions:
                    self._functions.append(value)
        code = function.__code__
        histories = {} if code.co_name == "<lambda>" else self._variables.setdefault(HISTORY, {})
        key = (function.__qualname__, *inspect.getargs(code).args)
        self.history: dict[str, Any] = histories.setdefault(key, {})
        # Run All makes each lab again, so a function is compared with the first that the lab saw.
        self.edited = _differ(self.history.setdefault("function", function), function)
        for name, value in self._used.items():
            if is_own(value):
                original = self.history.setdefault(f"helper {name}", value)
                self.edited |= _differ(original, value)
                if value.__code__.co_filename != code.co_filename:
                    self._used[name] = original

    def changed_elsewhere(self) -> Iterator[str]:
        """The names that it uses, and to which another cell has given other code or data."""
        for name, value in self._used.items():
            if _differ(value, now := self._variables.get(name, value)):
                yield name
            else:
                self._used[name] = now  # so that the next comparison is instant

    @cached_property
    def return_in_loop(self) -> str:
        """The line of a `return` that no pass of its loop can get past, if there is one."""
        for function in self._functions:
            for loop, lines in _nodes(function, ast.For | ast.While):
                skips = any(isinstance(node, ast.Continue) for node in ast.walk(loop))
                if isinstance(loop.body[-1], ast.Return) and not skips:
                    return lines[loop.body[-1].lineno - 1]
        return ""

    @property
    def last_line(self) -> str:
        """That of the function's last statement, which should be its `return`."""
        for node, lines in _nodes(self._functions[0], ast.FunctionDef):
            return lines[node.body[-1].lineno - 1]
        return ""


def is_own(value: object) -> TypeGuard[FunctionType]:
    return isinstance(value, FunctionType) and not in_library(value.__code__.co_filename)


def _nodes(function: FunctionType, kind: Any) -> Iterator[tuple[Any, list[str]]]:
    """Each node of a kind, with the function's lines as they are quoted. None without a source."""
    with suppress(OSError, SyntaxError, TokenError):
        source, first = inspect.getsourcelines(function.__code__)
        lines = [quote(function.__name__, first + i, line) for i, line in enumerate(source)]
        tree = ast.parse(textwrap.dedent("".join(source)))
        yield from ((node, lines) for node in ast.walk(tree) if isinstance(node, kind))


def _globals_read(code: CodeType) -> set[str]:
    """Without those that the code itself assigns to."""
    steps = list(dis.get_instructions(code))
    read = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    read.update(*(_globals_read(each) for each in code.co_consts if isinstance(each, CodeType)))
    return read - {step.argval for step in steps if step.opname == "STORE_GLOBAL"}


def _differ(old: Any, new: Any) -> bool:
    """Running a cell again, or editing its comments, changes nothing. Only code and data count."""
    if old is new:
        return False
    if isinstance(old, FunctionType) and isinstance(new, FunctionType):
        return _differ(old.__code__, new.__code__) or _differ(old.__defaults__, new.__defaults__)
    if isinstance(old, CodeType) and isinstance(new, CodeType):
        same = (old.co_code, old.co_names) == (new.co_code, new.co_names)
        return not same or _differ(old.co_consts, new.co_consts)
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) != len(new) or any(map(_differ, old, new))
    return isinstance(old, int | float | str | np.ndarray) and not np.array_equal(old, new)
