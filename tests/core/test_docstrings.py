"""`help()` has something to say about whatever the core exports."""

import ast
import importlib
import inspect
import re
import textwrap

import pytest

from mcmc_core._moved import RENAMED

PACKAGES = [f"mcmc_core{name}" for name in ("", ".models", ".samplers", ".direct", ".changepoint")]
EXPORTED = {
    name: getattr(package, name)
    for package in map(importlib.import_module, PACKAGES)
    for name in package.__all__
    if name not in RENAMED.get(package.__name__, ())
}


def written(thing):
    """The docstring in the source: not one that is inherited, or made up by `dataclass`."""
    thing = thing if callable(thing) or inspect.ismodule(thing) else type(thing)
    tree = ast.parse(textwrap.dedent(inspect.getsource(thing)))
    return ast.get_docstring(tree if inspect.ismodule(thing) else tree.body[0])


def test_every_exported_name_has_a_docstring_of_its_own():
    assert len(EXPORTED) > 90
    assert [name for name, thing in EXPORTED.items() if not written(thing)] == []


def test_every_method_and_property_of_an_exported_class_has_one():
    bare = [
        f"{name}.{member}"
        for name, kind in EXPORTED.items()
        if inspect.isclass(kind) and name != "GridLaw"  # whose methods are SciPy's, as it says
        for member, value in inspect.getmembers(kind, lambda value: hasattr(value, "__get__"))
        if member[0] != "_"
        and getattr(getattr(value, "fget", value), "__module__", "").startswith("mcmc_core")
        and not inspect.getdoc(value)
    ]
    assert bare == []


@pytest.mark.parametrize(
    "name",
    [
        *["metropolis_hastings", "gibbs_sample", "rejection_sample", "adaptive_rejection", "HMC"],
        *["NUTS", "Slice", "Stretch", "DifferentialEvolution", "AdaptiveMetropolis", "Annealing"],
        *["ParallelTempering", "sequential_monte_carlo", "Langevin", "rhat", "ess"],
    ],
)
def test_an_algorithm_names_its_paper_and_its_required_arguments(name):
    text = written(EXPORTED[name])
    assert re.search(r"\b(19|20)\d\d\)", text)
    parameters = inspect.signature(EXPORTED[name]).parameters.values()
    assert [p.name for p in parameters if p.default is p.empty and p.name not in text] == []
