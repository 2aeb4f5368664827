"""Python for the page: Pyodide, NumPy and the editor, as `pins/` names them, and our own code."""

import gzip
import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from ...packages import FOLDERS
from ..withholding import workbook_exercises

CACHE_VARIABLE = "MCMC_WORKBOOK_CACHE"
ON_DEMAND = ("scipy", "matplotlib")
_PINS = Path(__file__).with_name("pins")
_PLATFORM = ("--platform", "pyemscripten_2026_0_wasm32", "--python-version", "3.14")
_READERS = ("openpyxl", "et_xmlfile", "defusedxml")  # of .xlsx files; they are pure Python
_FETCH_SECONDS = 600


class Unavailable(ValueError):
    """The runtime is not in the cache, and could not be fetched."""


@dataclass(frozen=True)
class Runtime:
    """Files by name, and the packages among them that are loaded only when code imports them."""

    files: Mapping[str, bytes] = field(repr=False)
    on_demand: tuple[str, ...] = ()

    def for_site(self, archive: bytes) -> tuple[dict[str, bytes], dict[str, Any]]:
        """The site's files, with this `python_archive`, and the `Runtime` of `js/python.js`."""
        # Names change with contents, so a browser's cache serves every lesson and is never stale.
        home = f"python/{_digest(*(self.files[name] for name in sorted(self.files)))}/"
        ours = f"python/workbook-{_digest(archive)}.zip"
        files = {home + name: content for name, content in self.files.items()} | {ours: archive}
        large = ("pyodide.asm.wasm.gzip", "python_stdlib.zip", "numpy.zip")
        size = len(archive) + sum(len(self.files[name]) for name in large)
        return files, {"home": home, "archive": ours, "size": size, "onDemand": self.on_demand}


def fetch_runtime(
    release: Path | None = None, report: Callable[[str], None] = lambda _: None
) -> Runtime:
    """From the cache, or else through pip and deno. `release` is a full Pyodide, unpacked."""
    pins = [path.read_bytes() for path in sorted(_PINS.iterdir())]
    home = _cache() / _digest(*pins, Path(__file__).read_bytes())
    if not home.is_dir():
        report("Fetching Python for the page. This is done once.")
        try:
            home.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=home.parent) as scratch:
                built = _build(Path(scratch))
                if not home.is_dir():  # another export may have been quicker
                    built.rename(home)
        except (OSError, ImportError, subprocess.TimeoutExpired) as error:
            raise Unavailable(str(error)) from None
    files = {path.name: path.read_bytes() for path in home.iterdir()}
    if release is None:
        return Runtime(files)
    return Runtime(files | _from_release(release, files["pyodide-lock.json"]), ON_DEMAND)


def python_archive(beside: Mapping[str, bytes], *, solutions: bool = True) -> bytes:
    """All that the worker unpacks: our packages, and these files in the lessons' own folder."""
    files = {f"lessons/{name}": content for name, content in beside.items()}
    for package in FOLDERS:
        for name, content in files_in(package).items():
            if not name.startswith(("notebooks/", "lab/js/")) and (
                name.endswith(".py") or not name.startswith("course/")
            ):
                files[f"packages/{package.name}/{name}"] = content
    if not solutions:
        files |= {f"packages/{name}": code for name, code in workbook_exercises().items()}
    for library in _READERS:
        for path in metadata.files(library) or ():
            if path.suffix == ".py" or path.name.startswith("LICEN"):
                files[f"packages/{path.as_posix()}"] = path.read_binary()
    return _zipped(files)


def files_in(folder: Path) -> dict[str, bytes]:
    """By their paths within it. Notebooks and hidden files are left out."""
    names = {path.relative_to(folder): path for path in folder.rglob("*") if path.is_file()}
    return {
        name.as_posix(): path.read_bytes()
        for name, path in names.items()
        if name.suffix != ".ipynb" and not any(p.startswith((".", "__pyc")) for p in name.parts)
    }


def _cache() -> Path:
    usual = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
    default = Path(usual or Path.home() / ".cache") / "mcmc-workbook"
    return Path(os.environ.get(CACHE_VARIABLE) or default).resolve()


def _build(scratch: Path) -> Path:
    from deno import find_deno_bin

    work, built = shutil.copytree(_PINS, scratch / "work"), scratch / "built"
    built.mkdir()
    wheels = ("--no-deps", "--only-binary=:all:", "--require-hashes", "-r", "numpy.txt")
    _run(work, sys.executable, "-m", "pip", "download", "--retries=1", *_PLATFORM, *wheels)
    _run(work, find_deno_bin(), "install")  # which holds each package to its hash in deno.lock
    bundle = ("bundle", "--minify", "--platform=browser", "--output", built / "editor.js")
    _run(work, find_deno_bin(), *bundle, "editor.js")
    pyodide = work / "node_modules" / "pyodide"
    for name in ("python_stdlib.zip", "pyodide-lock.json"):
        shutil.copy(pyodide / name, built)
    for name in ("pyodide.mjs", "pyodide.asm.mjs"):  # not every host knows .mjs for a script
        shutil.copy(pyodide / name, (built / name).with_suffix(".js"))
    # Nor does every host compress. One that saw ".gz" might unpack it unasked.
    wasm = gzip.compress((pyodide / "pyodide.asm.wasm").read_bytes(), mtime=0)
    (built / "pyodide.asm.wasm.gzip").write_bytes(wasm)
    (built / "numpy.zip").write_bytes(_slimmed(next(work.glob("numpy-*.whl")).read_bytes()))
    access = ("--allow-env", f"--allow-read={scratch}", f"--allow-write={scratch}")
    _run(work, find_deno_bin(), "run", *access, "precompile.js", built)
    packages = work / "node_modules" / ".deno"
    licences = {path.parent.name: path for path in sorted(packages.rglob("LICENSE"))}
    licences["pyodide"] = work / "pyodide-licence.txt"
    texts = [f"==== {name} ====\n\n".encode() + at.read_bytes() for name, at in licences.items()]
    note = b"The licence of each Python package is in its archive, in a .dist-info folder.\n"
    (built / "licences.txt").write_bytes(b"\n".join([note, *texts]))
    return built


def _run(folder: Path, *command: str | Path) -> None:
    quiet = os.environ | {"DENO_NO_UPDATE_CHECK": "1", "NO_COLOR": "1"}
    done = subprocess.run(
        command, cwd=folder, env=quiet, capture_output=True, timeout=_FETCH_SECONDS
    )
    if done.returncode:
        lines = done.stderr.decode("utf-8", "replace").strip().splitlines() or ["It failed."]
        said = next((line for line in lines if line.lower().startswith("error")), lines[-1])
        raise Unavailable(f"{'pip' if 'pip' in command else 'deno'} said: {said}")


def _slimmed(wheel: bytes) -> bytes:
    """Without the tests, headers and stubs, which are half of it."""
    unused = ("/tests/", "_tests.", "/f2py/", "/include/", "/_examples/")
    with zipfile.ZipFile(io.BytesIO(wheel)) as source:
        names = [name for name in source.namelist() if not name.endswith((".pyi", ".a", "/"))]
        return _zipped({n: source.read(n) for n in names if not any(u in n for u in unused)})


def _from_release(release: Path, pinned: bytes) -> dict[str, bytes]:
    """SciPy, Matplotlib and all that they need, with the NumPy that they were built for."""
    lock, files, waiting = json.loads(pinned), {}, list(ON_DEMAND)
    while waiting:
        package = lock["packages"][waiting.pop()]
        path = release / package["file_name"]
        content = path.read_bytes() if path.is_file() else b""
        if hashlib.sha256(content).hexdigest() != package["sha256"]:
            version = json.loads((_PINS / "deno.json").read_bytes())["imports"]["pyodide"]
            raise ValueError(
                f"{path} is missing, or is not the file that was released. Give --pyodide the "
                f"folder that holds the whole of Pyodide {version.partition('@')[2]}, unpacked."
            )
        if package["name"] == "numpy":
            files["numpy.zip"] = _slimmed(content)
        else:
            files[path.name] = content
        waiting += package["depends"]
        package["depends"] = [name for name in package["depends"] if name != "numpy"]
    return files | {"pyodide-lock.json": json.dumps(lock).encode()}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _digest(*contents: bytes) -> str:
    return hashlib.sha256(b"".join(contents)).hexdigest()[:12]
