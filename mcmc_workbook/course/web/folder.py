"""The folder of an export. It lists the files that it wrote, and touches no others."""

import hashlib
import itertools
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

MARK = '<meta content="mcmc-workbook" name="generator"/>'
EDITED = ".edited"  # where a file goes that was edited after an export wrote it
_LIST, _LOCK, _FORMAT = ".mcmc-workbook.json", ".mcmc-workbook.lock", 2


class Folder:
    """It must be new, or empty but for hidden files such as .git, or an earlier export."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._ours = self._listed()
        index = path / "index.html"
        earlier = _marked(index) if index.exists() else bool(self._ours)
        if path.exists() and not earlier:
            shown = not path.is_dir() or any(not p.name.startswith(".") for p in path.iterdir())
            if shown:
                raise ValueError(f"{path} holds something other than an export. Name a new folder.")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other exports out. The system lifts the lock, however this process ends."""
        self.path.mkdir(parents=True, exist_ok=True)
        with (self.path / _LOCK).open("ab") as file:
            try:
                if sys.platform == "win32":
                    import msvcrt

                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    import fcntl

                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise ValueError(f"Another export is writing {self.path}. Let it finish.") from None
            except OSError:
                pass  # some network drives have no locks
            self._ours = self._listed()
            yield

    def check(self, files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            target = self.path / name
            if not self._inside(name):
                raise ValueError(f"{target} leads out of the folder. Move it, or name a new one.")
            if name in self._ours or not (target.exists() or target.is_symlink()):
                continue
            if not (_marked(target) or _holds(target, content)):
                raise ValueError(
                    f"{target} is in the way, and no export wrote it. Move it, or name a new one."
                )

    def write(self, files: Mapping[str, bytes]) -> None:
        """Nothing is written if any of them is in the way of someone else's file."""
        self.check(files)
        changed = [name for name in files if not _holds(self.path / name, files[name])]
        for name in changed:
            self._save_edits(name)
        self._list(
            self._ours | dict.fromkeys(changed)
        )  # first, so that a stopped export can resume
        for name in changed:
            target = self.path / name
            target.parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)  # it may be a link
            target.write_bytes(files[name])
        self._list(self._ours | {name: _digest(files[name]) for name in files.keys() & self._ours})

    def remove(self, unwanted: Callable[[str], bool]) -> None:
        gone = {name for name in self._ours if unwanted(name)}
        for name in filter(self._inside, gone):
            self._save_edits(name)
            (self.path / name).unlink(missing_ok=True)
            for parent in (self.path / name).parents:
                if parent == self.path or not parent.is_dir() or any(parent.iterdir()):
                    break
                parent.rmdir()
        self._list({name: digest for name, digest in self._ours.items() if name not in gone})

    def edited(self) -> list[str]:
        """The files that this export, or an earlier one, has moved aside."""
        files = (path for path in (self.path / EDITED).rglob("*") if path.is_file())
        return sorted(path.relative_to(self.path).as_posix() for path in files)

    def _save_edits(self, name: str) -> None:
        target, written = self.path / name, self._ours.get(name)
        if written and target.is_file() and _digest(target.read_bytes()) != written:
            places = (f"{EDITED}/{number}/{name}" for number in itertools.count(1))
            place = next(each for each in places if not (self.path / each).exists())
            (self.path / place).parent.mkdir(parents=True, exist_ok=True)
            target.rename(self.path / place)

    def _inside(self, name: str) -> bool:
        return (self.path / name).parent.resolve().is_relative_to(self.path.resolve())

    def _listed(self) -> dict[str, str | None]:
        """Each file's digest, if it is known. Format 1 was a bare list of names."""
        try:
            saved = json.loads((self.path / _LIST).read_bytes())
            if isinstance(saved, list):
                return dict.fromkeys(map(str, saved))
            if saved["format"] <= _FORMAT:
                return dict(saved["files"])
        except (OSError, ValueError, TypeError, KeyError):
            return {}
        raise ValueError(f"A newer workbook wrote {self.path}. Use that one, or name a new folder.")

    def _list(self, files: dict[str, str | None]) -> None:
        self._ours = files
        self.path.mkdir(parents=True, exist_ok=True)
        draft = self.path / f"{_LIST}.new"
        text = json.dumps({"format": _FORMAT, "files": files}, indent=0, sort_keys=True)
        draft.write_text(text, encoding="utf-8")
        draft.replace(self.path / _LIST)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _marked(path: Path) -> bool:
    """The first release kept no list, but it signed its pages."""
    return path.suffix == ".html" and path.is_file() and MARK.encode() in path.read_bytes()
