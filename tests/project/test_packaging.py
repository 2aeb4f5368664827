"""The pinned files, and the package as installed from a wheel and from git."""

import ast
import importlib.metadata
import itertools
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from mcmc_workbook.packages import FOLDERS, NAMES

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]


def pins(name):
    first, *rest = (ROOT / name).read_text().splitlines()
    assert first == "-e ."
    return [Requirement(line) for line in rest]


@pytest.mark.parametrize(
    ("name", "extra"),
    [("requirements.txt", []), ("requirements-test.txt", PROJECT["optional-dependencies"]["test"])],
)
def test_the_pins_are_exact_and_meet_the_ranges(name, extra):
    versions = {}
    for pin in pins(name):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        versions.setdefault(pin.name, []).append(exact.version)
    for wanted in map(Requirement, PROJECT["dependencies"] + extra):
        assert all(version in wanted.specifier for version in versions[wanted.name]), wanted


@pytest.mark.long
@pytest.mark.parametrize(
    ("platform", "oldest"),
    [
        ("x86_64-manylinux_2_28", "3.11"),
        ("aarch64-manylinux_2_28", "3.11"),
        ("x86_64-apple-darwin", "3.11"),
        ("aarch64-apple-darwin", "3.11"),
        ("x86_64-pc-windows-msvc", "3.11"),
        ("aarch64-pc-windows-msvc", "3.12"),  # PyYAML has no wheel for 3.11 there.
    ],
)
def test_every_pin_has_a_wheel(platform, oldest):
    """This asks the package index, so it needs the network."""
    for python in (oldest, "3.14"):
        result = resolve_wheels(pins("requirements.txt"), platform, python)
        assert result.returncode == 0, result.stderr


@pytest.mark.long
def test_a_pin_with_no_wheel_is_found():
    result = resolve_wheels(["turbohtml==1.16.5"], "x86_64-apple-darwin", "3.11")
    assert "no usable wheels" in result.stderr or "no wheels with a matching" in result.stderr


def resolve_wheels(requirements, platform, python):
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--quiet", "--no-config"]
    command += ["--only-binary", ":all:", "--python-platform", platform, "--python-version", python]
    lines = "\n".join(map(str, requirements))
    result = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8")
    result.stderr = " ".join(result.stderr.split())
    return result


def test_the_tests_run_on_the_versions_that_students_get():
    tested = {(pin.name, pin.specifier) for pin in pins("requirements-test.txt")}
    assert {(pin.name, pin.specifier) for pin in pins("requirements.txt")} <= tested


def test_the_ranges_admit_colabs_versions():
    colab = {"ipython": "7.34.0", "ipykernel": "6.17.1", "numpy": "2.1.3", "matplotlib": "3.10.0"}
    for wanted in map(Requirement, PROJECT["dependencies"]):
        assert wanted.name not in colab or colab[wanted.name] in wanted.specifier


def test_the_ranges_leave_out_versions_that_fail():
    ranges = {one.name: one.specifier for one in map(Requirement, PROJECT["dependencies"])}
    assert "7.7.1" not in ranges["ipywidgets"] and "7.16.4" not in ranges["nbconvert"]


def test_whatever_is_imported_is_declared():
    extras = [names for extra, names in PROJECT["optional-dependencies"].items() if extra != "test"]
    declared = {
        Requirement(line).name for line in itertools.chain(PROJECT["dependencies"], *extras)
    }
    providers = importlib.metadata.packages_distributions()
    sources = (path.read_bytes() for folder in FOLDERS for path in folder.rglob("*.py"))
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    names = [one.name for node in nodes if isinstance(node, ast.Import) for one in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    outside = {name.partition(".")[0] for name in names} - {*sys.stdlib_module_names, *NAMES}
    needed = {canonicalize_name(providers.get(name, [name])[0]) for name in outside}
    assert "numpy" in needed and needed - declared == set()


def test_pre_commit_runs_the_pinned_ruff():
    (ruff,) = (pin for pin in pins("requirements-test.txt") if pin.name == "ruff")
    assert f'"{ruff}"' in (ROOT / ".pre-commit-config.yaml").read_text()


def test_binder_installs_the_same_pins():
    last = (ROOT / "binder" / "requirements.txt").read_text().splitlines()[-1]
    assert (ROOT / "binder" / last.removeprefix("-r ")).samefile(ROOT / "requirements.txt")
    runtime = (ROOT / "binder" / "runtime.txt").read_text().strip().removeprefix("python-")
    assert runtime in Requirement("python" + PROJECT["requires-python"]).specifier


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True)
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    return result.stdout.decode(errors="replace")


def contents(folder):
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    wanted = (n for n in names if not {"__pycache__", ".ipynb_checkpoints"} & set(n.parts))
    return {name: (folder / name).read_bytes() for name in wanted}


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_outside_the_checkout(origin, tmp_path):
    if origin == "git" and not shutil.which("git"):
        pytest.skip("git is not installed")
    work = tmp_path / "cours de probabilités"
    source = work / "source"
    for name in (*NAMES, "notebooks"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns(".*", "*.pyc"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    lessons = contents(source / "notebooks")
    expected = {name: set(contents(source / name)) for name in NAMES}
    expected["mcmc_workbook"] |= {"notebooks" / name for name in lessons}
    (source / "notebooks" / ".ipynb_checkpoints").mkdir()
    (source / "notebooks" / ".ipynb_checkpoints" / "old.ipynb").touch()

    # The new venv borrows this one's libraries, to save a download. It cannot see the checkout.
    venv.create(work / "venv", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": work / "venv", "platbase": work / "venv"})
    site, scripts = Path(paths["purelib"]), Path(paths["scripts"])
    borrowed = os.path.relpath(sysconfig.get_path("purelib"), site)
    (site / "borrowed.pth").write_text(borrowed, encoding="locale")

    if origin == "wheel":
        run(sys.executable, "-m", "pip", "wheel", *OFFLINE, source, cwd=work)
        (target,) = work.glob("*.whl")
    else:
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
            run("git", *author, "-c", "core.autocrlf=false", *step, cwd=source)
        target = f"git+{source.as_uri()}"
    run(
        scripts / "python", "-m", "pip", "install", "--ignore-installed", *OFFLINE, target, cwd=work
    )
    source.rename(work / "gone")

    assert {name: set(contents(site / name)) for name in NAMES} == expected
    assert not (site / "mcmc_workbook" / "notebooks" / ".ipynb_checkpoints").exists()
    said = run(scripts / "mcmc-workbook", "copy", "mes leçons", cwd=work)
    assert f"mes leçons: {len(lessons)} added" in said
    assert contents(work / "mes leçons").keys() == {*lessons, Path(".mcmc-lessons.json")}
    where = "from mcmc_workbook.course.lessons import *; print(ascii(lessons_folder().parts[-3:]))"
    assert "'site-packages', 'mcmc_workbook'" in run(scripts / "python", "-c", where, cwd=work)
    lesson = "import json, sys\nfor cell in json.load(open(sys.argv[1], 'rb'))['cells']:\n"
    lesson += "    if cell['cell_type'] == 'code': exec(''.join(cell['source']))"
    run(scripts / "python", "-c", lesson, "mes leçons/13_tempering.ipynb", cwd=work)
