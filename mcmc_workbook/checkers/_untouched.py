"""Recognise a starter that has not been edited. This never decides that an answer is right."""

import ast
import dis
import types
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

# These vary with comments, and with whether code is compiled as a cell or as a whole file.
INCIDENTAL = {"NOP", "EXTENDED_ARG", "PUSH_NULL", "NOT_TAKEN"}
DEPTH = 8


def starter_answers(source: str, names: Sequence[str]) -> list[Any]:
    """The values that a starter gives to `names`, without running its demonstrations or plots."""
    needed = set(names)
    kept: list[ast.stmt] = []
    statements = ast.parse(source).body
    for _ in statements:  # until every name that a kept statement mentions is defined
        kept = [statement for statement in statements if _defined(statement) & needed]
        needed |= {n.id for s in kept for n in ast.walk(s) if isinstance(n, ast.Name)}
    namespace: dict[str, Any] = {"__name__": "__main__"}
    with suppress(TypeError):  # arithmetic on a blank `...`
        exec(compile(ast.Module(kept, []), "<starter>", "exec"), namespace)
    return [namespace.get(name, ...) for name in names]


def _defined(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).split(".")[0] for alias in statement.names}
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def fingerprint(value: Any, depth: int = DEPTH) -> Any:
    """Equal for two values made by the same code, through every helper and constant they use."""

    def inner(items: Any) -> list[Any]:
        return [fingerprint(item, depth - 1) for item in items]

    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if value is None or value is ... or np.isscalar(value) or isinstance(value, types.ModuleType):
        return repr(value)
    if depth == 0:
        return None
    if isinstance(value, list | tuple):
        return inner(value)
    if isinstance(value, set | frozenset | range | slice):
        return repr(value)
    if isinstance(value, dict):
        return [repr(key) for key in value], inner(value.values())
    if isinstance(value, types.CodeType):
        return _instructions(value)
    if isinstance(value, types.MethodType):
        return value.__name__, inner([value.__self__])
    if isinstance(value, types.FunctionType):
        names = _names(value.__code__) if value.__module__ == "__main__" else []
        used = [value.__globals__.get(name) for name in names]
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return inner([value.__code__, value.__defaults__, value.__kwdefaults__, *used, *enclosed])
    kind = value if isinstance(value, type) else type(value)
    parts: list[Any] = [vars(kind)] if kind.__module__ == "__main__" else []
    parts += [getattr(value, "__dict__", {})] if value is not kind else []
    public = [{k: v for k, v in part.items() if k[0] != "_" or callable(v)} for part in parts]
    held = [getattr(value, name, None) for name in ("__name__", "func", "args", "keywords")]
    return kind.__name__, inner([*public, *held])


def _instructions(code: types.CodeType) -> list[Any]:
    steps = [step for step in dis.get_instructions(code) if step.opname not in INCIDENTAL]
    offsets = [step.offset for step in steps]
    return [
        (
            step.opname.replace("LOAD_METHOD", "LOAD_ATTR"),
            int(np.searchsorted(offsets, step.argval))
            if step.opcode in dis.hasjrel
            else fingerprint(step.argval),
        )
        for step in steps
    ]


def _names(code: types.CodeType) -> list[str]:
    own = [step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"]
    nested = [_names(item) for item in code.co_consts if isinstance(item, types.CodeType)]
    return sorted(set(own).union(*nested))
