"""The packages are laid out as docs/architecture.md says, and old paths lead to the new."""

import ast
import graphlib
import importlib
import pickle
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import mcmc_core as mc
from mcmc_core._moved import MOVED, RENAMED
from mcmc_workbook import packages
from tests.lessons.course import NAMES, read
from tests.release.surface import paths_in, resolve

ROOT = Path(__file__).parents[2]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in packages.FOLDERS
    for path in folder.rglob("*.py")
}
ARCHITECTURE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
LAYERS = re.findall(r"^\| `(mcmc_(?:core|workbook)/\w+)/` \|", ARCHITECTURE, flags=re.M)


def imports_of(module, *, late=False):
    """Our modules that this one imports as it loads, or with `late`, at any time."""
    package = module if FILES[module].stem == "__init__" else module.rpartition(".")[0]
    tree = ast.parse(FILES[module].read_bytes())
    for node in ast.walk(tree) if late else tree.body:
        if isinstance(node, ast.Import):
            yield from (one.name for one in node.names if one.name.startswith(packages.NAMES))
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            for one in node.names if origin.startswith(packages.NAMES) else ():
                yield f"{origin}.{one.name}" if f"{origin}.{one.name}" in FILES else origin


def layer(module):
    folder = "/".join(module.split(".")[:2])
    return LAYERS.index(folder) if folder in LAYERS else None


def test_the_manual_lists_every_folder_and_few_modules_lie_loose():
    inits = (path for folder in packages.FOLDERS[:2] for path in folder.glob("*/__init__.py"))
    assert sorted(LAYERS) == sorted(path.parent.relative_to(ROOT).as_posix() for path in inits)
    assert max(len(list(folder.glob("*.py"))) for folder in packages.FOLDERS) <= 8


def test_imports_point_one_way():
    graph = {module: set(imports_of(module)) for module in FILES}
    assert set().union(*graph.values()) <= set(FILES), "an old path is in use"
    graphlib.TopologicalSorter(graph).prepare()  # raises on a circle
    pairs = [(module, used) for module in graph for used in graph[module]]
    layered = [pair for pair in pairs if None not in map(layer, pair)]
    assert layered and [pair for pair in layered if layer(pair[0]) < layer(pair[1])] == []


def test_a_fits_plots_are_the_only_way_back_from_a_package_to_a_later_one():
    def backwards(late):
        rank = {module: packages.NAMES.index(module.partition(".")[0]) for module in FILES}
        return {m for m in FILES for used in imports_of(m, late=late) if rank[m] < rank[used]}

    assert backwards(late=False) == set()
    assert backwards(late=True) == {"mcmc_core.fitting.fit"}


def test_a_lessons_folder_is_its_own():
    def folder(module):
        return "".join(re.findall(r"^mcmc_lessons\.lesson_(\w+)", module))

    uses = {(folder(m), folder(used)) for m in FILES for used in imports_of(m, late=True)}
    for name in NAMES:
        uses |= {(name, folder(path)) for path in paths_in(code_of(name))}
    assert {used for _, used in uses} <= {"", *NAMES}
    assert {(user, used) for user, used in uses if used not in ("", user)} == set()


def code_of(name):
    return "\n".join(cell.source for cell in read(name).cells if cell.cell_type == "code")


def test_importing_the_package_loads_none_of_the_machinery():
    code = "import mcmc_core, sys; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"scipy", "matplotlib", "IPython", "ipywidgets", "pandas", "PIL"} & set(loaded)


@pytest.mark.parametrize("name", NAMES)
def test_lessons_import_only_what_a_package_exports(name):
    for path in paths_in(code_of(name)):
        module, _, attributes = path.partition(":")
        place = resolve(module)
        assert hasattr(place, "__path__") and module in FILES, path
        for attribute in filter(None, attributes.split(".")):
            if not hasattr(place, "__path__"):
                break
            is_package = (Path(place.__path__[0]) / attribute / "__init__.py").exists()
            assert is_package or attribute in place.__all__, path
            assert attribute not in RENAMED.get(place.__name__, ()), path
            place = resolve(f"{place.__name__}:{attribute}")


def test_an_old_path_is_the_very_module_and_the_table_leads_somewhere():
    assert importlib.import_module("mcmc_core.metropolis") is mc.samplers.metropolis
    assert pickle.loads(b"cmcmc_core.proposals\nNormalWalk\n.") is mc.NormalWalk
    assert {home for homes in MOVED.values() for home in homes} <= set(FILES)
    with pytest.raises(AttributeError, match="no attribute 'metropolos'"):
        mc.metropolos  # noqa: B018
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("mcmc_core.metropolos")


def test_an_old_package_gives_the_very_objects_and_loads_no_module_twice():
    from mcmc_lessons.lesson_13_tempering import Rungs, twelve_towns
    from mcmc_workbook.lab import core

    names = {}
    exec("from mcmc_core.lab.panels import *\nfrom mcmc_core.models import *", names)
    assert names["Rungs"] is Rungs and names["twelve_towns"] is twelve_towns
    assert importlib.import_module("mcmc_core.lab.core") is mc.lab.core is core
    assert "Histogram" in dir(mc.lab)
    with pytest.raises(ImportError, match="Rangs"):
        exec("from mcmc_core.lab.panels import Rangs")


def test_an_old_command_still_runs():
    command = [sys.executable, "-m", "mcmc_core.stills", "--help"]
    assert "Refresh the still pictures" in subprocess.check_output(command, text=True)


def test_the_old_gibbs_loop_keeps_its_switch():
    swap = [(a, lambda state, _, b=b: state[b], None, float) for a, b in ("xy", "yx")]
    for use_old_values, expected in [(False, {"x": 2, "y": 2}), (True, {"x": 2, "y": 1})]:
        state = {"x": 1, "y": 2}
        mc.gibbs.gibbs_loop(state, [swap], use_old_values)
        assert state == expected
