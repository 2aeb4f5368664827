"""Notice an answer that is left over from another exercise which uses the same name."""

import linecache
import re
from types import FunctionType
from typing import Any
from weakref import WeakKeyDictionary

# The line with which a cell gets its exercise: a lesson's, or one from a lecturer's file.
LOOKUP = re.compile(
    r"""(?m)^(?![ \t]*\#).*?(?:(?P<name>\w+)\s*=\s*)?\b"""
    r"""(?:exercise\(|load_exercises\(\s*["'](?P<file>[^"']+)["']\s*\)\[)"""
    r"""\s*["'](?P<id>[\w-]+)["']"""
)
_FIRST_CHECKED_BY: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


def owner(answer: Any, id: str) -> str:
    """The id of the exercise that this answer was written for, now that `id` is to check it.

    A function belongs to the exercise in whose cell it stands. One in a cell of its own belongs
    to the first that checks it. Running a definition again makes a new function.
    """
    if not isinstance(answer, FunctionType | type) or answer.__module__ != "__main__":
        return id
    lines = linecache.getlines(answer.__code__.co_filename) if hasattr(answer, "__code__") else []
    beside = [found["id"] for found in LOOKUP.finditer("".join(lines))]
    if len(set(beside)) == 1:
        return beside[0]
    return _FIRST_CHECKED_BY.setdefault(answer, id)
