"""Turn a lecturer's file of exercises into what the students get."""

import ast
import re
import symtable
from pathlib import Path

from ..checkers import Exercise, _rules, load_exercises
from ..checkers.definition import WRITTEN

# Whoever can read a call of one of these can read the answer.
REVEALING = {"check_number", "check_function", "check_setting", "check_log_density"}
DEFINERS = {"define", "written_question"}


def student_version(path: Path, exercises: dict[str, Exercise] | None = None) -> str:
    """The file's code with no solution, reasoning or comment, and no judge but for `self_check`.

    Of its other statements, only those remain that such a judge, or a `numbers`, needs.
    """
    exercises = exercises or load_exercises(path)
    statements = ast.parse(path.read_text(encoding="utf-8-sig")).body
    defining = [s for s in statements if DEFINERS & _mentioned(s) and not _is_import(s)]
    if len(defining) != len(exercises):
        raise ValueError(
            f"{path}: define each exercise at the top level, under a name of its own, with "
            "@define(...) or name = written_question(...)."
        )
    public = [_public(*pair) for pair in zip(exercises.values(), defining, strict=True)]
    others = [s for s in statements if s not in defining]
    needed = set().union(*(_free(ast.parse(code)) for code in public))
    kept: list[ast.stmt] = []
    for _ in others:  # until every name that a kept statement uses is defined
        kept = [s for s in others if _changed(s) & needed]
        needed = needed.union(*map(_free, kept))
    for statement in kept:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            statement.names = [a for a in statement.names if _bound(a) in {"*", *needed}]
    imports = "from mcmc_workbook.checkers import define, written_question"
    source = "\n\n".join([imports, *map(_unparsed, kept), *public]) + "\n"
    if revealing := sorted(REVEALING & _mentioned(ast.parse(source))):
        raise ValueError(
            f"{path}: a judge with self_check=True uses {revealing[0]}, so students could read "
            "the answer in it. Remove self_check from that exercise."
        )
    return source


def _public(exercise: Exercise, statement: ast.stmt) -> str:
    """Texts are written out as values, so that nothing which made them comes along."""
    e = exercise
    task = e.task.split(".* ", 1)[-1] if callable(e._task) else e._task
    task, starter = f"\n{task}", f"\n{e._starter}"  # which keeps their indentation
    shared = f"task={task!r}, points={float(e.points):g}"
    if e.kind == WRITTEN:
        return f"written_{statement.lineno} = written_question({e.id!r}, {e.title!r}, {shared})"
    match statement:
        case ast.FunctionDef(decorator_list=[ast.Call(keywords=keywords), *_]):
            numbers = [ast.unparse(keyword) for keyword in keywords if keyword.arg == "numbers"]
        case _:
            raise ValueError(f"{e.id}: put @define(...), and nothing before it, above its judge.")
    may_call = [name for name in _rules.READY_MADE if name not in e._ruled_out.libraries]
    options = [shared, f"starter={starter!r}, hints={e._hints!r}, solution=None", *numbers]
    judge = f"def {statement.name}({', '.join(e._names)}): ..."
    if e._self_check:
        options.append(f"self_check=True, without={e._ruled_out.names!r}, may_call={may_call!r}")
        del statement.decorator_list[0]
        judge = _unparsed(statement)
    return f"@define({e.id!r}, {e.title!r}, {e.kind!r}, {', '.join(options)})\n{judge}"


def _unparsed(statement: ast.stmt) -> str:
    for node in ast.walk(statement):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            node.body = node.body[1:] or [ast.Pass()]
    return ast.unparse(statement)


def _is_import(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Import | ast.ImportFrom)


def _bound(alias: ast.alias) -> str:
    return (alias.asname or alias.name).partition(".")[0]


def _mentioned(tree: ast.AST) -> set[str]:
    fields = {ast.Name: "id", ast.Attribute: "attr", ast.alias: "name"}
    return {getattr(n, fields[type(n)]) for n in ast.walk(tree) if type(n) in fields}


def _free(tree: ast.AST) -> set[str]:
    """The global names that some code uses. A judge's `step` is not the file's own `step`."""
    tables, names = [symtable.symtable(ast.unparse(tree), "", "exec")], {"*"}
    for table in tables:
        tables += table.get_children()
        symbols = table.get_symbols()
        names |= {s.get_name() for s in symbols if s.is_referenced() and s.is_global()}
    return names - DEFINERS


def _changed(statement: ast.stmt) -> set[str]:
    """The names that a statement binds, or alters as in `P[0, 1] = 0.5` and `data.sort()`."""
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
            return set(map(_bound, aliases))
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name)))):
            return {name}
        case ast.If(test=test) if "__name__" in _mentioned(test):
            return set()
    stored = (n for n in ast.walk(statement) if isinstance(getattr(n, "ctx", None), ast.Store))
    return {re.split(r"\W", ast.unparse(node))[0] for node in stored}
