"""Turn an exception into a short message that points at the student's own line."""

import sysconfig
import traceback
from pathlib import Path

from ..packages import FOLDERS

LONGEST_MESSAGE = 600
_LIBRARIES = (
    *map(str, FOLDERS),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    "<frozen",
)


def describe(error: BaseException) -> str:
    """The error's type and text, then the deepest line that is not library code."""
    text = f"{type(error).__name__}: {error}"
    if len(text) > LONGEST_MESSAGE:
        text = text[:LONGEST_MESSAGE] + "…"
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.line and not _in_library(frame.filename):
            return f"{text}\nin {frame.name}, line {frame.lineno}: {frame.line}"
    return text


def _in_library(filename: str) -> bool:
    folders = Path(filename).parts
    return filename.startswith(_LIBRARIES) or bool({"site-packages", "dist-packages"} & {*folders})
