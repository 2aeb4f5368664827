"""A lesson has a short core, open code with no wiring, and labs that ask before they show."""

import ast
import re
import symtable
from pathlib import Path

import pytest

import mcmc_lessons
import mcmc_workbook.lab.panels
from tests.lessons.course import NAMES, load, read

LESSONS = NAMES[1:]
PANELS = {
    name
    for path in Path(mcmc_lessons.__file__).parent.glob("*/*panels.py")
    for name in re.findall(r"^(?:def|class) (\w+)", path.read_text(encoding="utf-8"), re.M)
}
WIRING = {*mcmc_workbook.lab.__all__, *mcmc_workbook.lab.panels.__all__, *PANELS}
pytestmark = pytest.mark.parametrize("name", LESSONS)


def core(name):
    cells = read(name).cells
    return cells[: ["going-further" in cell.metadata.get("tags", ()) for cell in cells].index(True)]


def is_exercise(cell):
    return "exercise" in cell.metadata.get("tags", ())


def open_code(cells):
    code = (cell for cell in cells if cell.cell_type == "code" and not is_exercise(cell))
    return [cell.source for cell in code if not cell.metadata.get("jupyter")]


def labs_in(cells):
    """The text under each lab's heading."""
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return [part for part in re.split(r"^#{1,2} ", text, flags=re.M) if part.startswith("Lab ")]


def test_the_core_fits_one_class(name):
    cells = core(name)
    pairs = zip(cells, [*cells[1:], cells[0]], strict=True)
    text = [
        cell for cell, after in pairs if cell.cell_type == "markdown" and not is_exercise(after)
    ]
    prose = "\n".join(cell.source for cell in text)
    words = re.sub(r"\$\$.*?\$\$|\]\(.*?\)|</?[a-z]+( class=.*?)?>", "", prose, flags=re.S).split()
    assert len(words) <= 2100
    assert 3 <= len(labs_in(cells)) <= 5
    assert sum(map(is_exercise, cells)) == 2 and sum(map(is_exercise, read(name).cells)) >= 3
    assert "## Recap" in prose and "#Glossary)" in prose


def test_at_most_a_twentieth_of_the_open_code_is_wiring(name):
    lines = wired = 0
    for source in open_code(read(name).cells):
        tree = ast.parse(source)
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        wiring = (call for call in calls if ast.unparse(call.func) in WIRING - {"show_source"})
        wired += len({line for call in wiring for line in range(call.lineno, call.end_lineno + 1)})
        lines += sum(bool(line.strip()) for line in source.splitlines())
    assert lines >= 10 and wired <= lines / 20


def test_no_cell_rebinds_a_name_that_a_lab_may_use(name):
    """A lab looks its names up at every move, long after the later cells have run."""
    taken, rebound = set(), []
    for cell in read(name).cells:
        if cell.cell_type == "code" and "setup" not in cell.metadata.get("tags", ()):
            table = symtable.symtable(cell.source, name, "exec")
            bound = {one.get_name() for one in table.get_symbols() if one.is_assigned()} - {"_"}
            rebound += bound & taken
            taken |= set() if is_exercise(cell) else bound
    assert rebound == []


def test_every_lab_asks_first_and_answers_each_try(name):
    texts = labs_in(read(name).cells)
    assert [int(re.match(r"Lab (\d+):", text)[1]) for text in texts] == [*range(1, len(texts) + 1)]
    assert sum(lab.predict is not None for lab in load(name).labs) >= len(texts)
    for text in texts:
        tries, answers = re.search(
            r"\*\*Try\.\*\*(.*?)<details>(.*?)</details>", text, re.S
        ).groups()
        numbers = [re.findall(r"^(\d+)\. ", part, flags=re.M) for part in (tries, answers)]
        assert numbers[0] and numbers[0] == numbers[1], text.splitlines()[0]


def test_further_reading_gives_titles(name):
    (reading,) = (cell.source for cell in read(name).cells if "## Further reading" in cell.source)
    entries = re.findall(r"^- .*", reading, flags=re.M)
    assert entries and [entry for entry in entries if not re.search(r'["“*].+["”*]', entry)] == []
