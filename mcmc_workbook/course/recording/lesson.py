"""Runs one lesson, and records each of its labs."""

import contextlib
import io
import os
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

import matplotlib
import nbformat

from ...lab import Lab
from ...lab.own._file_lab import FileLab
from ..reading import Cell, code_to_run, needs_notebook, tries_after, try_items
from .axes import Space
from .files import lab_files
from .plan import Plan
from .recorded import RecordedLab
from .tries import runs_wanted, wishes

FIRST_LAB_SHARES, FRONT_PAGE_SHARES = 2, 25


def record_lesson(
    path: Path, *, opens_the_site: bool, report: Callable[[str], None]
) -> Iterator[tuple[RecordedLab, list[bytes]]]:
    cells = nbformat.read(path, as_version=4).cells
    labs = run_lesson(path, cells)
    tries = tries_after(cells, [cell for cell, _ in labs])
    for number, (cell, lab) in enumerate(labs, start=1):
        shares = 1 if number > 1 else FRONT_PAGE_SHARES if opens_the_site else FIRST_LAB_SHARES
        with _in_silence(path.parent):
            space = Space(lab)
            plan, beyond = plan_for(space, tries[number - 1], shares)
            files, settings = lab_files(space, plan)
        failed = len(plan.settings) - len(settings)
        left_out = f", and none at {failed:,} settings where it fails" if failed else ""
        report(f"{path.stem}: lab {number} of {len(labs)}, {len(settings):,} frames{left_out}")
        place = code_to_run(cells).index(cell)
        yield RecordedLab(place, lab._picture.height, isinstance(lab, FileLab), beyond), files


def plan_for(space: Space, words: str, shares: float = 1) -> tuple[Plan, list[str]]:
    """The plan, and the Tries that it cannot afford."""
    items = [item for item in try_items(words) if not needs_notebook(item)]
    question = [space.lab.predict.question] if space.lab.predict else []
    asked = [*wishes(space, items), *wishes(space, question)]
    plan = Plan(space, asked, runs=runs_wanted(words), shares=shares)
    return plan, [item for item, granted in zip(items, plan.granted, strict=False) if not granted]


def run_lesson(path: Path, cells: list[Cell]) -> list[tuple[int, Lab]]:
    """Each lab that the lesson shows, with the number of its cell."""
    labs: list[tuple[int, Lab]] = []
    variables = {"__name__": "__main__"}
    matplotlib.use("agg")
    for number in code_to_run(cells):
        shown = mock.patch.object(Lab, "show", lambda lab, at=number: labs.append((at, lab)))
        try:
            with shown, _in_silence(path.parent):
                exec(compile(cells[number].source, f"cell {number + 1}", "exec"), variables)
        except (Exception, SystemExit) as error:
            raise ValueError(
                f"{path.name} fails in cell {number + 1}, with {error!r}. Mend it in Jupyter."
            ) from None
    return labs


@contextlib.contextmanager
def _in_silence(folder: os.PathLike[str]) -> Iterator[None]:
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
        warnings.catch_warnings(),
    ):
        yield
