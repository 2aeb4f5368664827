"""Runs one lesson, and records each of its labs."""

import contextlib
import io
import os
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import matplotlib
import nbformat

from ...lab import Lab, host
from ...lab.own._file_lab import FileLab
from ..reading import Cell, Try, code_to_run, naming, questions_in, tries_after, tries_in
from .axes import Space
from .files import lab_files
from .plan import Plan
from .recorded import RecordedLab
from .tries import Wish, wishes

FIRST_LAB_SHARES, FRONT_PAGE_SHARES = 2, 12


def record_lesson(
    path: Path, *, opens_the_site: bool, report: Callable[[str], None]
) -> Iterator[tuple[RecordedLab, list[bytes]]]:
    """Each lab's description and files. `report` hears of each lab as it is done."""
    cells = nbformat.read(path, as_version=4).cells
    labs = run_lesson(path, cells)
    shown_in = [cell for cell, _ in labs]
    with naming(path), _in_silence(path.parent):
        every = tries_in(cells)
        tries, questions = tries_after(every, shown_in), tries_after(questions_in(cells), shown_in)
        spaces = [Space(lab) for _, lab in labs]
        for asked in zip(spaces, tries, questions, strict=True):
            wishes_for(*asked)  # so that a mistake is found before the long wait
    for number, (cell, lab) in enumerate(labs, start=1):
        shares = 1 if number > 1 else FRONT_PAGE_SHARES if opens_the_site else FIRST_LAB_SHARES
        with _in_silence(path.parent):
            space = spaces[number - 1]
            plan, refused = plan_for(space, tries[number - 1], questions[number - 1], shares)
            files, settings = lab_files(space, plan)
        failed = len(plan.settings) - len(settings)
        left_out = f", and none at {failed:,} settings where it fails" if failed else ""
        report(f"{path.stem}: lab {number} of {len(labs)}, {len(settings):,} frames{left_out}")
        place, beyond = code_to_run(cells).index(cell), [every.index(each) for each in refused]
        yield RecordedLab(place, lab._encoder.height, isinstance(lab, FileLab), beyond), files


def wishes_for(space: Space, tries: list[Try], questions: list[Try]) -> list[Wish]:
    """What the page must offer for a lab's Tries, and then for its question."""
    if space.lab.predict and not questions:
        questions = [Try(0, "", {})]
    return [*wishes(space, _on_the_page(tries)), *wishes(space, questions)]


def plan_for(
    space: Space, tries: list[Try], questions: list[Try], shares: float = 1
) -> tuple[Plan, list[Try]]:
    """The plan, and the Tries that it cannot afford."""
    runs = max((max(item.cell_runs, item.asks.get("runs", 1)) for item in tries), default=1)
    plan = Plan(space, wishes_for(space, tries, questions), runs=runs, shares=shares)
    outcomes = zip(_on_the_page(tries), plan.granted, strict=False)
    return plan, [item for item, granted in outcomes if not granted]


def _on_the_page(tries: list[Try]) -> list[Try]:
    return [item for item in tries if not item.asks.get("needs_notebook")]


def run_lesson(path: Path, cells: list[Cell]) -> list[tuple[int, Lab]]:
    """Each lab that the lesson shows, with the number of its cell."""
    labs: list[tuple[int, Lab]] = []
    variables = {"__name__": "__main__"}
    matplotlib.use("agg")
    for number in code_to_run(cells):
        shown = host.receiving(lab=lambda lab, at=number: labs.append((at, lab)))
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
