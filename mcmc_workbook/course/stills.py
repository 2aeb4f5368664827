"""Refresh the still pictures saved in the lessons."""

import argparse
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from ..lab.core import STILLS_VARIABLE

CHECKOUT_LESSONS = Path(__file__).parents[2] / "notebooks"
# Nothing here may depend on the machine, or an unchanged lesson would give a diff.
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(paths: Iterable[Path]) -> list[Path]:
    """Run each notebook with pictures in place of widgets, and return those that changed."""
    changed = []
    for path in paths:
        saved = path.read_text(encoding="utf-8")
        fresh = nbformat.writes(_executed(nbformat.reads(saved, as_version=4), path.parent)) + "\n"
        if fresh != saved:
            draft = path.with_suffix(".refreshing")
            draft.write_text(fresh, encoding="utf-8", newline="\n")
            draft.replace(path)
            changed.append(path)
    return changed


def _executed(notebook: Any, folder: Path) -> Any:
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": folder}},
    )
    client.execute(env={**os.environ, STILLS_VARIABLE: "1"})
    notebook.metadata = nbformat.from_dict(METADATA)
    return notebook


def main() -> None:
    """Refresh the notebooks named on the command line, or else every lesson."""
    parser = argparse.ArgumentParser(
        prog="python -m mcmc_workbook.course.stills", description=__doc__
    )
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: every lesson")
    paths = parser.parse_args().notebooks or sorted(CHECKOUT_LESSONS.glob("*.ipynb"))
    if not paths:
        parser.error("no lessons found: run this in a checkout, or name the notebooks")
    for path in paths:
        try:
            print("refreshed" if refresh([path]) else "unchanged", path.name)
        except (OSError, ValueError, CellExecutionError) as error:
            sys.exit(f"{path} was left as it is: {error}")


if __name__ == "__main__":
    main()
