"""Break each lesson's first sampler as a student might, and read what its lab then says."""

import ast
import re

import pytest

from mcmc_workbook.lab.errors import explain
from tests.lessons.course import NAMES, read
from tests.workbook.lab.cells import run_cell

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::RuntimeWarning")]


def first_lab(name):
    """The first open cell that drives a lab, and the variables after it has run."""
    variables = {"__name__": "__main__"}
    for cell in read(name).cells:
        is_lab = cell.cell_type == "code" and run_cell(cell.source, variables)
        if is_lab and re.search(r"(?m)^@\w+$", cell.source) and not cell.metadata.get("tags"):
            return cell.source, variables
    pytest.skip("no open cell drives a lab")


def return_in_loop(function):
    [node for node in function.body if isinstance(node, ast.For)][-1].body.append(
        function.body.pop()
    )


def return_one_number(function):
    function.body[-1].value = ast.Constant(0.5)


def return_nothing(function):
    function.body[-1] = ast.Expr(function.body[-1].value)


def typo(function):
    names = [node for node in ast.walk(function.body[-1]) if isinstance(node, ast.Name)]
    max(names, key=lambda node: len(node.id)).id += "s"


def flip_a_sign(function):
    sums = [node for node in ast.walk(function) if isinstance(getattr(node, "op", 0), ast.Sub)]
    sums[-1].op = ast.Add()


def make_nan(function):
    steps = [node for node in ast.walk(function) if isinstance(node, ast.Assign)]
    step = [each for each in steps if isinstance(each.value, ast.BinOp)][0]  # noqa: RUF015
    step.value = ast.BinOp(step.value, ast.Mult(), ast.parse("float('nan')", mode="eval").body)


OWN_LINE = r"in \w+, line \d+: "
WORDS = {
    return_in_loop: rf"(?s)`return` (is )?inside the loop.*{OWN_LINE}return ",
    return_one_number: rf"returned one number, where a .* was wanted\.\n{OWN_LINE}return 0.5",
    return_nothing: rf"Is its `return` missing\?\n{OWN_LINE}",
    typo: rf"NameError.*\nDid you mean `\w+`\?\n{OWN_LINE}return ",
}


@pytest.mark.parametrize("name", NAMES[1:])
def test_a_broken_cell_is_explained_in_the_students_terms(name):
    source, variables = first_lab(name)
    for mistake in (*WORDS, flip_a_sign, make_nan):
        tree = ast.parse(source)
        try:
            mistake([node for node in tree.body if getattr(node, "decorator_list", ())][-1])
        except IndexError:  # it has no loop, say
            continue
        try:
            said = " ".join(run_cell(ast.unparse(tree), dict(variables))[-1].evaluate().notes)
        except Exception as error:
            said = str(explain(error))
            assert re.search(f"^Your function returned|{OWN_LINE}", said), (mistake, said)
            assert not re.search("axis limits|of=|in <module>", said), (mistake, said)
        # A wrong sign or a NaN may give a picture that is merely wrong, beside the exact answer.
        assert mistake not in WORDS or re.search(WORDS[mistake], said), (mistake, said)
