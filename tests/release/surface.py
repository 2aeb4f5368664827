"""Describe what the package offers, and say where today's package falls short of a description."""

import ast
import dataclasses
import importlib
import inspect
import itertools
import pkgutil
import re
from pathlib import Path

from mcmc_workbook.packages import FOLDERS, NAMES

PACKAGES = [f"mcmc_core{name}" for name in ("", ".models", ".samplers", ".direct", ".changepoint")]
PACKAGES += [f"mcmc_workbook.{name}" for name in ("checkers", "io", "lab", "lab.own", "lab.panels")]
PACKAGES += ["mcmc_lessons"]
PLAIN = (type(None), bool, int, float, str)
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def resolve(path):
    """ "module:a.b" is attribute b of attribute a of that module."""
    module, _, names = path.partition(":")
    found = importlib.import_module(module)
    for name in filter(None, names.split(".")):
        try:
            found = getattr(found, name)
        except AttributeError:
            if path.count(".") != module.count(".") or not hasattr(found, "__path__"):
                raise
            found = importlib.import_module(f"{module}.{name}")  # as `from package import module`
    return found


def arguments(function, recorded=()):
    """[name, kind, default] for each. Only a plain default is recorded by its value.

    An argument goes by its name in the `recorded` ones if the function still takes that keyword.
    """
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    calls = [function.__new__, function.__init__] if inspect.isclass(function) else [function]
    taken = {old: new for call in calls for old, new in getattr(call, "old_keywords", {}).items()}
    names = {taken[name]: name for name, _, _ in recorded if name in taken}
    return [[names.get(p.name, p.name), p.kind.name, _shown(p.default)] for p in parameters]


def _shown(default):
    if default is inspect.Parameter.empty:
        return "required"
    return repr(default) if isinstance(default, PLAIN) else "optional"


def members(kind, recorded):
    """A class's public methods, properties and fields, and what its own code sets on `self`."""
    found = {}
    for base in reversed(kind.__mro__):
        if not base.__module__.startswith(NAMES):
            continue
        assigned = re.findall(r"self\.([a-z]\w*)(?=[\w ,.:|\[\]]* = )", inspect.getsource(base))
        fields = dataclasses.fields(base) if dataclasses.is_dataclass(base) else ()
        found |= {name: [] for name in [*assigned, *(field.name for field in fields), *vars(base)]}
    for name in dir(kind):
        if name in found and inspect.isroutine(method := getattr(kind, name)):
            found[name] = arguments(method, recorded.get(name, ()))
    return {name: found[name] for name in sorted(found) if not name.startswith("_")}


def describe(thing, recorded=None):
    old = {"arguments": (), "members": {}} | (recorded or {})
    description = {"arguments": arguments(thing, old["arguments"])} if callable(thing) else {}
    if inspect.isclass(thing):
        description["members"] = members(thing, old["members"])
    return description


def exported_paths():
    """Every exported name, and every class of ours that an exported function says it returns."""
    for package in PACKAGES:
        for name in resolve(package).__all__:
            yield f"{package}:{name}"
            returned = getattr(resolve(f"{package}:{name}"), "__annotations__", {}).get("return")
            if inspect.isclass(returned) and re.match(
                r"mcmc_\w+(\.[a-z]\w*)+$", returned.__module__
            ):
                yield f"{returned.__module__}:{returned.__name__}"


def paths_in(code):
    """What some code imports from the package, or reaches from there as an attribute."""
    tree, imported = ast.parse(code), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith(NAMES):
            imported |= {one.asname or one.name: f"{node.module}:{one.name}" for one in node.names}
        elif isinstance(node, ast.Import):
            ours = (one for one in node.names if one.name == "mcmc_core")
            imported |= {one.asname or one.name: "mcmc_core:" for one in ours}
    yield from imported.values()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and re.fullmatch(r"[\w.]+", text := ast.unparse(node)):
            first, rest = text.split(".", 1)
            if first in imported:
                yield f"{imported[first]}.{rest}".replace(":.", ":")


def public_modules():
    """For each module with no underscore, the public functions and classes that it defines."""
    found = {}
    walks = (pkgutil.walk_packages([folder], f"{folder.name}.") for folder in FOLDERS)
    for info in itertools.chain(*walks):
        if "._" not in info.name:
            source = Path(importlib.import_module(info.name).__file__).read_text(encoding="utf-8")
            kinds = ast.FunctionDef | ast.ClassDef
            names = (node.name for node in ast.parse(source).body if isinstance(node, kinds))
            found[info.name] = [name for name in names if not name.startswith("_")]
    return found


def broken_calls(old, new):
    """The ways in which a call that fitted the `old` arguments could fail with the `new` ones."""
    names = [name for name, _, _ in new]
    for position, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in [new_kind for _, new_kind, _ in new]:
                yield f"no longer takes *{name}"
        elif name not in names:
            yield f"lost the argument {name}"
        else:
            _, new_kind, new_default = new[names.index(name)]
            if kind in BY_POSITION and (new_kind not in BY_POSITION or names[position] != name):
                yield f"moved the argument {name}"
            if default not in ("required", new_default):
                yield f"changed the default of {name} from {default} to {new_default}"
    for name, kind, default in new:
        is_new = name not in [old_name for old_name, _, _ in old]
        if is_new and default == "required" and not kind.startswith("VAR_"):
            yield f"needs a new argument, {name}"


def shortfalls(old, new):
    yield from broken_calls(old.get("arguments", []), new.get("arguments", []))
    for name, old_arguments in old.get("members", {}).items():
        if name not in new.get("members", {}):
            yield f"lost the member {name}"
        else:
            yield from (
                f"{name} {one}" for one in broken_calls(old_arguments, new["members"][name])
            )
