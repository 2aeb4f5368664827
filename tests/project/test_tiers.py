"""Which tests each command runs, shown on a toy suite under the real conftest.py."""

import re
import runpy
import shutil
import subprocess
import sys
from fnmatch import filter as matching
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TOY = """
import pytest
def test_quick(): ...
@pytest.mark.slow
def test_slow(): ...
@pytest.mark.long
def test_long(): ...
"""
EVERYTHING = {"quick", "slow", "long", "page"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], EVERYTHING),
        (["--skip-long"], {"quick", "slow"}),
        (["--skip-long", "-n", "1"], {"quick", "slow"}),
        (["--skip-long", "-m", "not slow"], {"quick"}),
        (["--skip-long", "-k", "page"], {"page"}),
        (["--skip-long", "-n", "1", "tests/browser"], {"page"}),
    ],
)
def test_a_command_runs_its_tier_and_says_if_it_left_out_the_long_tests(flags, expected, tmp_path):
    (tmp_path / "tests" / "browser").mkdir(parents=True)
    (tmp_path / "notebooks").mkdir()
    for name in ("conftest.py", "pyproject.toml", "tests/seeds.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "tests" / "test_toy.py").write_text(TOY)
    (tmp_path / "tests" / "browser" / "test_toy.py").write_text("def test_page(): ...")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "--disable-plugin-autoload",
        "-p",
        "xdist",
        "-rp",
        *flags,
    ]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert set(re.findall(r"PASSED \S+::test_(\w+)", said)) == expected, said
    assert ("long tests were left out" in said) == (expected == {"quick", "slow"})


@pytest.mark.parametrize("pattern", runpy.run_path(str(ROOT / "conftest.py"))["LONG"])
def test_a_renamed_test_has_not_slipped_out_of_the_long_tier(pattern):
    files, _, name = pattern.partition("::")
    code = "\n".join(path.read_text("utf-8") for path in ROOT.glob(files) if path.suffix == ".py")
    assert matching(re.findall(r"def (test_\w+)", code), name)
