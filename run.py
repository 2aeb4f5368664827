"""Set up the workbook in .venv, then open it or test it.

python run.py [JupyterLab flags]
python run.py test [pytest flags]        all but the long tests
python run.py test --all [pytest flags]  every test
"""

import hashlib
import os
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

# This file keeps to syntax that an old Python can read, so that it gets as far as this message.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "The workbook needs Python 3.11 or newer, and this is " + sys.version.split()[0] + ". "
        "Install a newer one from python.org, and run this file with it."
    )

ROOT = Path(__file__).resolve().parent
PACKAGES = ("mcmc_core", "mcmc_workbook", "mcmc_lessons")
VENV = ROOT / ".venv"
PYTHON = VENV / "Scripts/python.exe" if os.name == "nt" else VENV / "bin/python"
# Fingerprints of the venv's place and of what it holds. Empty while an install is under way.
STAMP = VENV / "installed.txt"
# `loadscope` sends all the cells of a notebook to one worker, in order.
PYTEST = (
    "pytest --nbval-lax --nbval-current-env -n logical --maxprocesses 4"
    " --dist loadscope --no-loadscope-reorder"
)
# Windows allows 259 characters, and JupyterLab's deepest file adds 162 to the clone's path.
LONGEST_WINDOWS_ROOT = 97
STAND_IN = """\
# Made by run.py. Python skips a .pth file that iCloud has marked hidden, but it still imports this.
import importlib.util, os, sys

package = os.path.normpath(os.path.join(os.path.dirname(__file__), {package!a}))
spec = importlib.util.spec_from_file_location(__name__, os.path.join(package, "__init__.py"))
sys.modules[__name__] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
"""


def fingerprint(requirements: str) -> str:  # A SyntaxError here means Python 2: use python3.
    content = Path(requirements).read_bytes() + Path("pyproject.toml").read_bytes()
    return hashlib.sha256(content).hexdigest()


def venv_works() -> bool:
    probe = "import pip, sys; sys.exit(sys.version_info < (3, 11))"
    try:
        return subprocess.run([PYTHON, "-I", "-c", probe], capture_output=True).returncode == 0
    except OSError:
        return False


def paths_are_limited() -> bool:
    if sys.platform != "win32":
        return False
    import winreg

    settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
            return not winreg.QueryValueEx(key, "LongPathsEnabled")[0]
    except OSError:
        return True


def check_path_length() -> None:
    if len(str(ROOT)) > LONGEST_WINDOWS_ROOT and paths_are_limited():
        sys.exit(
            f"This folder's path has {len(str(ROOT))} characters. Beyond {LONGEST_WINDOWS_ROOT}, "
            "some of JupyterLab's files would pass the limit that Windows sets. Move the folder "
            "somewhere shorter, such as C:\\mcmc, and run this again."
        )


def link_to_checkout(may_be_hidden: bool) -> None:
    for link in VENV.rglob("_*mcmc_workbook.pth"):
        # Python may read this file in the system's encoding, which garbles a path with accents.
        link.write_text(os.path.relpath(ROOT, link.parent))
        for name in PACKAGES if may_be_hidden else ():
            package = os.path.relpath(ROOT / name, link.parent)
            link.with_name(f"{name}.py").write_text(STAND_IN.format(package=package))


def make_venv() -> None:
    if not (find_spec("venv") and find_spec("ensurepip")):
        sys.exit(
            "This Python cannot make a virtual environment. On Debian or Ubuntu, run\n"
            f"    sudo apt install python3.{sys.version_info[1]}-venv\nand then try again."
        )
    import venv

    venv.create(VENV, clear=True, symlinks=os.name != "nt")
    STAMP.touch()
    subprocess.run([PYTHON, "-Im", "ensurepip", "--default-pip"], check=True, capture_output=True)


def set_up(requirements: str) -> None:
    place = hashlib.sha256(os.fsencode(ROOT)).hexdigest()
    # A venv with no stamp is the user's own: add to it.
    done = STAMP.read_text().split() if STAMP.exists() else [place]
    if place not in done or not venv_works():
        check_path_length()
        print("Making .venv, a Python environment for the workbook alone.", flush=True)
        make_venv()
        done = [place]
    if fingerprint(requirements) in done:
        return
    check_path_length()
    print(f"Installing {requirements}. This takes a few minutes, once.", flush=True)
    STAMP.write_text("")
    status = subprocess.call([PYTHON, "-Im", "pip", "install", "--no-user", "-r", requirements])
    if status:
        if status > 0:  # pip stopped in good order, so what worked before still does.
            STAMP.write_text("\n".join(done))
        sys.exit("The install failed: see above. Check your connection, then run this again.")
    link_to_checkout(may_be_hidden=sys.platform == "darwin")
    # The test requirements include the others.
    STAMP.write_text("\n".join([place, fingerprint("requirements.txt"), fingerprint(requirements)]))


def hand_over(arguments: "list[str]") -> None:
    """Run a module in the venv, and leave Ctrl-C and the exit status to it."""
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), *os.get_exec_path()])
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # This venv's kernel, not the user's.
    command = [str(PYTHON), "-m", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def main(flags: "list[str]") -> None:
    if flags in (["-h"], ["--help"]):
        print(__doc__)
        return
    testing = flags[:1] == ["test"]
    if flags and not testing and not flags[0].startswith("-"):
        sys.exit(f"{flags[0]!r} is not a command. {__doc__}")
    os.chdir(ROOT)
    try:
        set_up("requirements-test.txt" if testing else "requirements.txt")
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run the same command again to finish setting up.")
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not set up {VENV}: {error}")
    if testing:
        os.environ.setdefault("OMP_NUM_THREADS", "1")  # The workers already fill the cores.
        tier = [] if "--all" in flags else ["--skip-long"]
        hand_over([*PYTEST.split(), *tier, *(flag for flag in flags[1:] if flag != "--all")])
    else:
        hand_over(["mcmc_workbook.course.launch", *flags])


if __name__ == "__main__":
    main(sys.argv[1:])
