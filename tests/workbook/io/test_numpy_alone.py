"""Text files are read and written with NumPy and the standard library, as in a browser."""

import subprocess
import sys

import pytest

from mcmc_workbook.io import read_counts

from .saved import workbook

PROGRAM = """
import sys

def is_allowed(name):
    top = name.partition(".")[0]
    return top in {*sys.stdlib_module_names, "numpy"} or top.startswith(("mcmc_", "_"))

class OnlyNumPy:
    def find_spec(self, name, path=None, target=None):
        if not is_allowed(name):
            raise ModuleNotFoundError(name, name=name)

sys.meta_path.insert(0, OnlyNumPy())
from mcmc_workbook import io

file = io.NamedFile("data.csv", b"year;n\\n1990;3\\n1991;0\\n1992;5\\n")
assert io.read_columns(file, "n")[0].tolist() == io.read_counts(file).counts.tolist() == [3, 0, 5]
legacy = io.NamedFile("data.csv", b"ann\\xe9e;n\\n1990;3\\n1991;0\\n1992;5\\n")
assert io.read_counts(legacy).label_heading == "ann\\xe9e"
draws = io.read_chains(*io.example_files("coda"))
assert (io.read_chains(io.write_chains(draws, sys.argv[1]))["mu"] == draws["mu"]).all()
"""


def test_text_needs_no_other_library(tmp_path):
    command = [sys.executable, "-c", PROGRAM, str(tmp_path / "draws.csv")]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("module", ["openpyxl", "defusedxml"])
def test_a_workbook_names_the_library_that_it_lacks(module, monkeypatch):
    file = workbook(data=[["n"], [3], [4]])
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=f"needs {module}.*save the table as CSV"):
        read_counts(file)
