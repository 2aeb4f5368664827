"""Who gets what a cell shows: a host, such as the site's recorder; else Jupyter; else nobody."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

Receiver = Callable[..., object] | None
_hosts: list[dict[str, Receiver]] = []


@contextmanager
def receiving(
    *, lab: Receiver = None, source: Receiver = None, download: Receiver = None
) -> Iterator[None]:
    """Within this block, call these functions in place of showing anything. No widget is made.

    Args:
        lab: Is given each `Lab` that is shown.
        source: Is given the code that `show_source` shows.
        download: Is given the file's name and its bytes, by `download_link`.
    """
    _hosts.append({"lab": lab, "source": source, "download": download})
    try:
        yield
    finally:
        _hosts.pop()


def hand_over(kind: str, *things: Any) -> bool:
    """Give these to the innermost host that takes their kind. False if none does."""
    for host in reversed(_hosts):
        if (receive := host[kind]) is not None:
            receive(*things)
            return True
    return False


def has_widgets() -> bool:
    try:
        import_module("ipywidgets")
        import_module("IPython")
    except ImportError:
        return False
    return True
