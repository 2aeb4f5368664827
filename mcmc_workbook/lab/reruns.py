"""What a lab has to do when cells run: its widgets would live for ever, and its frames go stale."""

import gc
import sys
from collections.abc import Callable
from typing import Any

# For each cell: the request that last ran it, and how to close what it made.
_made: dict[str, tuple[str, list[Callable[[], None]]]] = {}


def get_ipython() -> Any:
    """The shell that runs the cells, if there is one. If so, IPython is imported already."""
    module = sys.modules.get("IPython")
    return module and module.get_ipython()


def running_cell() -> str | None:
    """The id of the cell that is running, if the front end sends one."""
    metadata = (getattr(get_ipython(), "parent_header", None) or {}).get("metadata", {})
    return metadata.get("cellId") or metadata.get("colab", {}).get("cell_id")


def close_on_rerun(close: Callable[[], None]) -> None:
    """Cells go by their id, so a pasted copy of a cell never closes the original's lab."""
    if (cell := running_cell()) is None:
        return
    request = get_ipython().parent_header
    for deleted in request["metadata"].get("deletedCells", ()):
        _close(deleted)
    execution = request["header"]["msg_id"]
    if cell in _made and _made[cell][0] != execution:
        _close(cell)
        gc.collect()  # a figure is full of cycles, and Python would let dozens pile up
    _made.setdefault(cell, (execution, []))[1].append(close)


def around_cells(before: Callable[[], None], after: Callable[[], None]) -> Callable[[], None]:
    """Call these whenever a cell runs, until the function that is returned is called."""
    events = getattr(get_ipython(), "events", None)
    if events is None:
        return lambda: None
    hooks = {"pre_run_cell": lambda _: before(), "post_run_cell": lambda _: after()}
    for event, hook in hooks.items():
        events.register(event, hook)

    def stop() -> None:
        while hooks:
            events.unregister(*hooks.popitem())

    return stop


def _close(cell: str) -> None:
    for close in _made.pop(cell, ("", []))[1]:
        close()
