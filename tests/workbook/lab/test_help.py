"""What `help` says of each thing that the lab packages export."""

import inspect
import re

import pytest

from mcmc_workbook import lab
from mcmc_workbook.lab import own, panels

EXPORTED = {
    name: each
    for package in (lab, own, panels)
    for name in package.__all__
    if callable(each := getattr(package, name)) and each.__module__.startswith(lab.__name__)
}


@pytest.mark.parametrize("name", sorted(EXPORTED.keys() - {"Lab"}))  # which refers to `lab`
def test_a_docstring_names_every_argument(name):
    words = set(re.findall(r"\w+", EXPORTED[name].__doc__))
    assert set(inspect.signature(EXPORTED[name]).parameters) - words == set()


@pytest.mark.parametrize("kind", [lab.Lab, lab.Plot])
def test_every_public_member_has_a_docstring(kind):
    members = {name: each for name, each in vars(kind).items() if not name.startswith("_")}
    assert [name for name, each in members.items() if not each.__doc__] == []
