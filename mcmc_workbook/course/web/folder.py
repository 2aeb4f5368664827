"""The folder of an export. It lists the files that it wrote, and touches no others."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

MARK = '<meta content="mcmc-workbook" name="generator"/>'
_LIST = ".mcmc-workbook.json"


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
        changed = {name for name in files if not _holds(self.path / name, files[name])}
        self._list(self._ours | changed)  # first, so that an export which is stopped can resume
        for name in (name for name in files if name in changed):
            target = self.path / name
            target.parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)  # it may be a link
            target.write_bytes(files[name])

    def remove(self, unwanted: Callable[[str], bool]) -> None:
        gone = {name for name in self._ours if unwanted(name)}
        for target in (self.path / name for name in gone if self._inside(name)):
            target.unlink(missing_ok=True)
            for parent in target.parents:
                if parent == self.path or not parent.is_dir() or any(parent.iterdir()):
                    break
                parent.rmdir()
        self._list(self._ours - gone)

    def _inside(self, name: str) -> bool:
        return (self.path / name).parent.resolve().is_relative_to(self.path.resolve())

    def _listed(self) -> set[str]:
        try:
            return set(map(str, json.loads((self.path / _LIST).read_bytes())))
        except (OSError, ValueError, TypeError):
            return set()

    def _list(self, names: set[str]) -> None:
        self._ours = names
        self.path.mkdir(parents=True, exist_ok=True)
        draft = self.path / f"{_LIST}.new"
        draft.write_text(json.dumps(sorted(names), indent=0), encoding="utf-8")
        draft.replace(self.path / _LIST)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _marked(path: Path) -> bool:
    """The first release kept no list, but it signed its pages."""
    return path.suffix == ".html" and path.is_file() and MARK.encode() in path.read_bytes()
