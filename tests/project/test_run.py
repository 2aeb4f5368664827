"""run.py, on a toy project, with no network."""

import ast
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from types import SimpleNamespace

import pytest

RUN = Path(__file__).parents[2] / "run.py"


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "mon cours é"
    (folder / "mcmc_workbook" / "course").mkdir(parents=True)
    (folder / "mcmc_workbook" / "__init__.py").touch()
    (folder / "mcmc_workbook" / "course" / "launch.py").write_text(
        "import os, sys\nprint(os.path.basename(sys.prefix), *sys.argv[1:])\nsys.exit(7)"
    )
    shutil.copy(RUN, folder)
    (folder / "pyproject.toml").touch()
    (folder / "requirements.txt").write_text("--no-index\npip\n")
    (folder / "requirements-test.txt").write_text("tools")
    return folder


@pytest.fixture
def machine(project, monkeypatch):
    """Calls run.py's main, and returns the slow steps that it took, without taking them."""
    state = SimpleNamespace(folder=project, pip=0, venv_works=True, command=None, limited=False)

    def start(*flags):
        spec = importlib.util.spec_from_file_location("run", state.folder / "run.py")
        run = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(run)
        steps = []

        def make_venv():
            run.VENV.mkdir(exist_ok=True)
            steps.append("venv")

        def pip(command):
            steps.append(command[-1])
            if state.pip is KeyboardInterrupt:
                raise KeyboardInterrupt
            return state.pip

        run.make_venv = make_venv
        run.venv_works = lambda: state.venv_works and run.VENV.exists()
        run.paths_are_limited = lambda: state.limited
        run.hand_over = lambda command: setattr(state, "command", command)
        monkeypatch.setattr(subprocess, "call", pip)
        run.main(list(flags))
        return steps

    monkeypatch.chdir(project.parent)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    state.start = start
    return state


def test_for_real_from_another_folder(project):
    command = [sys.executable, project / "run.py", "--port", "9000"]
    first, second = (subprocess.run(command, capture_output=True) for _ in range(2))
    assert b"Installing requirements.txt" in first.stdout, first.stderr
    assert (first.returncode, second.returncode) == (7, 7)
    assert second.stdout.strip() == b".venv --port 9000"


def test_installs_once_and_adds_the_test_tools_when_asked(machine):
    assert machine.start() == ["venv", "requirements.txt"]
    assert machine.start() == []
    assert machine.start("test", "-k", "a or b") == ["requirements-test.txt"]
    assert machine.command[:2] == ["pytest", "--nbval-lax"]
    assert machine.command[-2:] == ["-k", "a or b"]
    assert machine.start("test") == machine.start() == []


@pytest.mark.parametrize("flags", [["--all", "-x"], ["-x", "--all"]])
def test_the_long_tests_run_only_with_all(flags, machine):
    machine.start("test", "-x")
    usual = machine.command
    machine.start("test", *flags)
    assert usual == [*machine.command[:-1], "--skip-long", "-x"]
    assert machine.command[-1] == "-x" and "--nbval-lax" in machine.command


def test_ci_runs_every_test():
    assert "run.py test --all" in (RUN.parent / ".ci" / "run").read_text().splitlines()[-1]


@pytest.mark.parametrize("name", ["requirements.txt", "pyproject.toml"])
def test_changed_requirements_are_installed_in_place(name, machine):
    machine.start()
    (machine.folder / name).write_text("changed")
    assert machine.start() == ["requirements.txt"]


def test_a_moved_or_broken_venv_is_made_again(machine):
    machine.start()
    os.chdir(machine.folder.parent)
    machine.folder = machine.folder.rename(machine.folder.with_name("moved"))
    assert machine.start() == ["venv", "requirements.txt"]
    machine.venv_works = False
    assert machine.start() == ["venv", "requirements.txt"]


@pytest.mark.parametrize("ending", [KeyboardInterrupt, -9])
def test_an_interrupted_install_starts_afresh(ending, machine):
    machine.pip = ending
    with pytest.raises(SystemExit, match="again"):
        machine.start()
    machine.pip = 0
    assert machine.start() == ["venv", "requirements.txt"]


def test_a_failed_download_leaves_the_lessons_working(machine):
    machine.start()
    machine.pip = 1
    for _ in range(2):
        with pytest.raises(SystemExit, match="install failed"):
            machine.start("test")
    assert machine.start() == []


def test_the_users_own_venv_is_added_to(machine):
    (machine.folder / ".venv").mkdir()
    assert machine.start() == ["requirements.txt"]


def test_the_link_to_the_checkout_is_plain_ascii(machine):
    link = machine.folder / ".venv" / "Lib" / "site-packages" / "_editable_impl_mcmc_workbook.pth"
    link.parent.mkdir(parents=True)
    link.write_text(str(machine.folder), encoding="utf-8")
    machine.start()
    assert (link.parent / link.read_text(encoding="ascii")).samefile(machine.folder)


def test_a_path_too_long_for_windows_is_refused_before_installing(machine):
    machine.folder = machine.folder.rename(machine.folder.with_name("c" * 98))
    machine.limited = True
    with pytest.raises(SystemExit, match="Move the folder somewhere shorter"):
        machine.start()
    assert not (machine.folder / ".venv").exists()
    machine.limited = False
    assert machine.start() == ["venv", "requirements.txt"]


def test_the_deepest_installed_file_fits_the_longest_path_allowed():
    site = Path(sysconfig.get_path("purelib"))
    files = (path for path in site.rglob("*") if path.suffix != ".pyc")
    deepest = max(len(str(path.relative_to(site))) for path in files)
    root = runpy.run_path(RUN)["LONGEST_WINDOWS_ROOT"]
    assert root + len("/.venv/Lib/site-packages/") + deepest <= 259


@pytest.mark.parametrize("may_be_hidden", [True, False])
def test_the_package_imports_where_python_skips_the_link(may_be_hidden, project, tmp_path):
    venv.create(project / ".venv", symlinks=os.name != "nt")
    link = next(project.rglob("site-packages")) / "_editable_impl_mcmc_workbook.pth"
    link.touch()
    run = runpy.run_path(project / "run.py")
    run["link_to_checkout"](may_be_hidden)
    link.unlink()  # To Python, a hidden link is no link.
    command = [run["PYTHON"], "-Im", "mcmc_workbook.course.launch"]
    status = subprocess.run(command, cwd=tmp_path, capture_output=True).returncode
    assert status == (7 if may_be_hidden else 1)


@pytest.mark.parametrize(
    ("sabotage", "message"),
    [
        ("sys.version_info = (3, 10, 0)", "needs Python 3.11 or newer"),
        ("sys.modules['ensurepip'] = None", "sudo apt install python3."),
        ("sys.argv.append('tests')", "'tests' is not a command"),
    ],
)
def test_says_what_is_wrong_before_touching_anything(sabotage, message, project):
    code = f"import runpy, sys; {sabotage}; runpy.run_path('run.py', run_name='__main__')"
    result = subprocess.run([sys.executable, "-c", code], cwd=project, capture_output=True)
    assert result.returncode == 1
    assert message.encode() in result.stderr
    assert b"Traceback" not in result.stderr
    assert not (project / ".venv").exists()


def test_needs_only_the_standard_library_and_old_syntax():
    nodes = list(ast.walk(ast.parse(RUN.read_bytes(), feature_version=(3, 7))))
    modules = [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
