"""Make the old paths and names of `_moved.py` give the very same objects as the new ones."""

import sys
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from inspect import isfunction
from operator import attrgetter
from types import CodeType, ModuleType
from typing import Any

from ._moved import FOLDERS, MOVED, RENAMED, RENAMED_INSIDE


def keep_old_paths(module: str) -> None:
    """Call this at the end of a module that lost a name or a submodule, or took one's place."""
    variables = vars(sys.modules[module])
    if getattr(variables.get("__getattr__"), "func", None) is not _old_attribute:  # only once
        for path, names in RENAMED_INSIDE.get(module, {}).items():
            _keep_inside(sys.modules[module], path, names)
    variables |= {
        old: variables[new] for old, new in RENAMED.get(module, {}).items() if new in variables
    }
    variables["__getattr__"] = partial(_old_attribute, module)
    if "__all__" in variables:
        variables["__all__"] = list(
            dict.fromkeys([*variables["__all__"], *RENAMED.get(module, ())])
        )
    if not any(isinstance(finder, _Importer) for finder in sys.meta_path):
        # First, since an update may leave an old folder behind with only its __pycache__.
        sys.meta_path.insert(0, _Importer())


def keep_old_paths_below(package: str) -> None:
    """The same for a package and all its modules. Among themselves they skip the wrappers."""
    for module in sorted({*RENAMED, *RENAMED_INSIDE}):
        if f"{module}.".startswith(f"{package}."):
            keep_old_paths(import_module(module).__name__)


def _keep_inside(owner: Any, path: str, names: dict[str, str]) -> None:
    """Let a function take its old keywords, and a class have its old members too."""
    *parents, name = path.split(".")
    owner = getattr(owner, parents[0]) if parents else owner
    if isinstance(kind := getattr(owner, name), type):
        for old, new in names.items():
            method = getattr(kind, new, None)
            setattr(kind, old, method if isfunction(method) else property(attrgetter(new)))
        owner, name = kind, "__new__" if issubclass(kind, tuple) else "__init__"
    setattr(owner, name, _with_old_keywords(getattr(owner, name), names))


def _with_old_keywords(function: Callable[..., Any], names: dict[str, str]) -> Callable[..., Any]:
    @wraps(function)
    def either(*arguments: Any, **keywords: Any) -> Any:
        for old in names.keys() & keywords if keywords else ():
            # To a constructor, `dataclasses.replace` gives both, and the old one is the change.
            if names[old] in keywords and function.__name__ != "__init__":
                raise TypeError(f"{old} is the old name of {names[old]}: give only one of them.")
            keywords[names[old]] = keywords.pop(old)
        return function(*arguments, **keywords)

    vars(either)["old_keywords"] = names
    return either


def _homes(module: str) -> list[str]:
    root, _, key = module.partition(".")
    if root != "mcmc_core":
        return []
    if key in MOVED:
        return MOVED[key]
    folder, dot, rest = key.partition(".")
    if folder not in FOLDERS:
        return []
    home = FOLDERS[folder] + dot + rest
    try:
        return [home] if find_spec(home) else []
    except ModuleNotFoundError:  # nor is its parent there
        return []


def _load(home: str) -> ModuleType:
    module = import_module(home)
    if home in RENAMED:
        keep_old_paths(home)
    return module


def _offered(home: ModuleType) -> list[str]:
    public = [name for name in vars(home) if not name.startswith("_")]
    return [*getattr(home, "__all__", public), *RENAMED.get(home.__name__, ())]


def _old_attribute(module: str, name: str) -> Any:
    if name in RENAMED.get(module, ()):
        new = RENAMED[module][name]
        return getattr(import_module(new), name) if "." in new else vars(sys.modules[module])[new]
    homes = map(_load, _homes(module))  # one at a time, as they are needed
    if name == "__all__" and _homes(module):
        return [each for home in homes for each in _offered(home)]
    if not name.startswith("__"):
        if _homes(f"{module}.{name}"):
            return import_module(f"{module}.{name}")
        for home in homes:
            if name in _offered(home):
                return getattr(home, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Importer:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not _homes(name) or getattr(PathFinder.find_spec(name, path), "origin", None):
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        first, *others = _homes(name)
        home = _load(first)
        if hasattr(home, "__path__"):  # Its submodules come through here too, and so load once.
            module.__path__ = []
        elif not others:  # So that a setting changed through the old path takes effect.
            sys.modules[name] = home
            return
        listing = partial(_old_attribute, name, "__all__")
        vars(module).update(__doc__=home.__doc__, __dir__=listing)
        keep_old_paths(name)

    def get_code(self, name: str) -> CodeType:
        """What `python -m old.path` runs."""
        call = f"import runpy; runpy.run_module({_homes(name)[0]!r}, run_name='__main__')"
        return compile(call, name, "exec")
