"""The JavaScript and styles in `js/`, as text for a page."""

import re
from functools import cache
from importlib import resources

_IMPORT = re.compile(r'^import [^;]* from "\./([\w.]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)


@cache
def read(name: str) -> str:
    return resources.files(__package__).joinpath("js", name).read_text(encoding="utf-8")


@cache
def joined(*modules: str) -> str:
    """These modules and all that they import, as one script with one scope.

    A widget's code has no address to import from, and nor has a page opened from disk.
    """
    texts: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in texts:
            for imported in _IMPORT.findall(read(name)):
                add(imported)
            texts[name] = _EXPORT.sub("", _IMPORT.sub("", read(name)))

    for module in modules:
        add(module)
    return "\n".join(texts.values())
