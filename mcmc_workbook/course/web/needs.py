"""Which earlier cells a cell needs, so that the page runs no others."""

import ast
import symtable
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache


def needed_by(cell: int, sources: Sequence[str], exercises: Collection[int]) -> list[int]:
    """In order, those that set a name which it reads, and those that they need in turn."""
    sets, reads = names_in(sources[cell])
    wanted, needed = set(reads - sets if cell in exercises else reads), set()
    while more := {
        n
        for n in range(cell)
        if n not in needed and n not in exercises and names_in(sources[n])[0] & {*wanted, "*"}
    }:
        needed |= more
        wanted.update(*(names_in(sources[n])[1] for n in more))
    return sorted(needed)


@lru_cache(maxsize=256)
def names_in(source: str) -> tuple[frozenset[str], frozenset[str]]:
    """The global names that code may set or change, and those that it reads."""
    try:
        top, tree = symtable.symtable(source, "cell", "exec"), ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return frozenset(), frozenset()
    symbols = list(_globals_in(top))
    sets = {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}
    reads = {each.get_name() for each in symbols if each.is_referenced()}
    changed = set(_changed_in(tree))
    return frozenset(sets | changed), frozenset(reads | changed)


def _globals_in(scope: symtable.SymbolTable) -> Iterator[symtable.Symbol]:
    yield from (each for each in scope.get_symbols() if each.is_global())
    for inner in scope.get_children():
        yield from _globals_in(inner)


def _changed_in(node: ast.AST) -> Iterator[str]:
    """As by `a += 1`, `a[0] = 1` or `a.sort()`. A star import may change anything."""
    match node:
        case ast.FunctionDef():
            return
        case ast.alias(name="*"):
            yield "*"
        case (
            ast.AugAssign(target=ast.Name(id=name))
            | ast.Subscript(value=ast.Name(id=name), ctx=ast.Store())
            | ast.Attribute(value=ast.Name(id=name), ctx=ast.Store())
            | ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=name))))
        ):
            yield name
    for child in ast.iter_child_nodes(node):
        yield from _changed_in(child)
