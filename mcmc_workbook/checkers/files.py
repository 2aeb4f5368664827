"""The exercises in a lecturer's own Python file."""

import linecache
import os
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType

from ..lab.errors import describe
from .definition import Exercise

_SOURCES: dict[str, str] = {}


def load_exercises(
    file: str | os.PathLike[str], *, source: str | None = None
) -> dict[str, Exercise]:
    """The exercises that a Python file defines, by id and in order.

    Args:
        file: Its path. A notebook's cell names a file in the notebook's own folder.
        source: Code that stands for the file from now on, so that the file need not exist.
    """
    name = os.fspath(file)
    if source is not None:
        _SOURCES[name] = source
    if name in _SOURCES:
        return dict(run_source(_SOURCES[name], name))
    try:
        source = Path(name).read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{name} cannot be read. Save it as UTF-8 text.") from None
    except OSError as error:
        raise ValueError(
            f"{name} cannot be read: {error.strerror}. In a notebook, run the set-up cell at the "
            "top first, or put this file in the notebook's folder."
        ) from None
    return dict(run_source(source, os.path.abspath(name)))


@cache
def run_source(source: str, name: str) -> dict[str, Exercise]:
    """The code runs in a module of its own, where a notebook's variables cannot reach it."""
    module = ModuleType(f"_exercises_{hash((source, name)):x}")
    sys.modules[module.__name__] = module
    if os.path.isabs(name):
        module.__file__ = name
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    try:
        exec(compile(source, name, "exec"), vars(module))
    except Exception as error:
        raise ValueError(f"{name} raised an error. {describe(error)}") from error
    found = list(dict.fromkeys(v for v in vars(module).values() if isinstance(v, Exercise)))
    ids = [item.id for item in found]
    if not found:
        raise ValueError(f"{name} has no exercises. Put @define(...) above each one's judge.")
    if repeated := [id for id in ids if ids.count(id) > 1]:
        raise ValueError(f"{name} has two exercises with the id {repeated[0]}. Rename one.")
    return {item.id: replace(item, _file=Path(name).name) for item in found}
