"""The JavaScript and styles in `js/`, as text for a page."""

import re
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).with_name("js")
_IMPORT = re.compile(r'^import [^;]* from "(\.[\w./]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)


@cache
def read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


@cache
def joined(*modules: str | Path) -> str:
    """These modules and all that they import, as one script with one scope.

    A widget's code has no address to import from, and nor has a page opened from disk.
    """
    texts: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in texts:
            text = path.read_text(encoding="utf-8")
            for imported in _IMPORT.findall(text):
                add((path.parent / imported).resolve())
            texts[path] = _EXPORT.sub("", _IMPORT.sub("", text))

    for module in modules:
        add((_FOLDER / module).resolve())
    return "\n".join(texts.values())
