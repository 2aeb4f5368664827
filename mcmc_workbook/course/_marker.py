"""The process that runs one notebook for `marking.py`: a job in, and events out, as JSON."""

import ast
import json
import os
import re
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from unittest import mock

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ..checkers import Exercise, Verdict
from ..lab import host
from ..lab.errors import describe
from .marks import FAILED, NOT_ATTEMPTED, PASSED

LONGEST_MESSAGE = 4000


class _Shell(InteractiveShell):
    """Jupyter's Python, with nothing to show anything on."""

    def enable_matplotlib(self, gui: str | None = None) -> tuple[str, str]:
        return "agg", "agg"

    def ask_exit(self) -> None:
        raise SystemExit

    def showtraceback(self, *args: object, **options: object) -> None:
        pass  # IPython takes long to lay one out


class _WithoutLabs(ast.NodeTransformer):
    """Leaves out each lab that no other code refers to. The rest are built, so `.run` works."""

    def __init__(self, cells: list[str]) -> None:
        trees = []
        for cell in cells:
            with suppress(SyntaxError, ValueError, RecursionError):
                trees.append(ast.parse(cell))
        nodes = [node for tree in trees for node in ast.walk(tree)]
        self.uses = Counter(
            node.id for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is ast.Load
        )
        self.uses.update(re.findall(r"(?<![\w.])(\w+)\.\w", "\n".join(cells)))  # inside magics too
        self.wirings = {
            ast.unparse(node.targets[0])
            for node in nodes
            if isinstance(node, ast.Assign) and _calls(node.value, "lab")
        }
        self.uses.subtract(
            ast.unparse(decorator)
            for node in nodes
            for decorator in getattr(node, "decorator_list", ())
        )

    def visit_Module(self, module: ast.Module) -> ast.Module:
        module.body = [statement for statement in module.body if not self._idle_lab(statement)]
        return module

    def _idle_lab(self, statement: ast.stmt) -> bool:
        match statement:
            case ast.FunctionDef(name=name, decorator_list=[ast.Name(id=wiring)]):
                return wiring in self.wirings and not self.uses[wiring] and not self.uses[name]
            case ast.FunctionDef(name=name, decorator_list=[decorator]):
                return _calls(decorator, "lab") and not self.uses[name]
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                made = _calls(value, r"(density|counts|chains)_lab|\w+\.using")
                return made and not self.uses[name]
        return False


def _calls(node: ast.expr, pattern: str) -> bool:
    return isinstance(node, ast.Call) and bool(re.fullmatch(pattern, ast.unparse(node.func)))


def _reporting(seed: int, send: Callable[..., None]) -> Callable[..., Verdict]:
    """Take each verdict as it is given, since later cells reuse the names of the answers."""
    check = Exercise.check

    @wraps(check)
    def reported(exercise: Exercise, *answers: object, **_: object) -> Verdict:
        send("checking")
        verdict = check(exercise, *answers, seed=seed)
        result = PASSED if verdict.passed else FAILED if verdict.attempted else NOT_ATTEMPTED
        send("verdict", exercise.id, result, verdict.message[:LONGEST_MESSAGE])
        return verdict

    return reported


def main() -> None:
    job = json.loads(sys.stdin.readline())
    events = os.fdopen(os.dup(1), "w")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)

    def send(*event: object) -> None:
        print(json.dumps(event), file=events, flush=True)

    config = Config({"HistoryManager": {"enabled": False}})
    shell = _Shell.instance(config=config, ast_node_interactivity="none")
    shell.display_formatter.active_types = ["text/plain"]  # type: ignore[union-attr]
    plain_cells = []
    for cell in job["cells"]:
        with suppress(Exception):  # it will fail again, and be reported, when it is run
            plain_cells.append(shell.transform_cell(cell))
    shell.ast_transformers.append(_WithoutLabs(plain_cells))
    os.chdir(job["folder"])
    sys.path.append(job["folder"])
    with (
        mock.patch.object(Exercise, "check", _reporting(job["seed"], send)),
        host.receiving(lab=lambda _: None),
    ):
        for number, cell in enumerate(job["cells"]):
            send("cell", number)
            outcome = shell.run_cell(cell, store_history=True)
            if error := outcome.error_before_exec or outcome.error_in_exec:
                send("error", describe(error)[:LONGEST_MESSAGE])
    send("finished")


if __name__ == "__main__":
    main()
