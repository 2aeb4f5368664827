"""A file on disk or in memory."""

import importlib
import io
import os
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import BinaryIO

from mcmc_core._util.checks import brief
from mcmc_core._util.question import AmbiguousFile as AmbiguousFile

MB = 1_000_000

HDF5, NETCDF, NPY = "an HDF5 or NetCDF-4 file", "a NetCDF file", "a NumPy array"
ZIP = "a zip archive"
SIGNATURES = {
    b"\x89HDF": HDF5,
    b"CDF\x01": NETCDF,
    b"CDF\x02": NETCDF,
    b"\x93NUMPY": NPY,
    b"PK\x03\x04": ZIP,
    b"\x1f\x8b": "a gzip file, perhaps R's .rds or .RData",
    b"\xd0\xcf\x11\xe0": "an old Excel .xls workbook",
    b"PAR1\x15": "a Parquet file",
    b"ARROW1\0": "a Feather file",
    b"SIMPLE  =": "a FITS file",
    b"MATLAB 5.0 MAT": "a MATLAB file",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
}


@dataclass(frozen=True, repr=False)
class NamedFile:
    """A file held in memory, such as an upload, which every reader takes in place of a path.

    `content` is its bytes. `name` is used only in messages, and to put CODA's chains in order.
    """

    name: str
    content: bytes

    def __post_init__(self) -> None:
        if not isinstance(self.content, bytes | bytearray | memoryview):
            raise ValueError(f"content={brief(self.content)}: give bytes, such as text.encode().")
        object.__setattr__(self, "content", bytes(self.content))

    def __repr__(self) -> str:
        return f"NamedFile({self.name!r}, {len(self.content):,} bytes)"


File = str | os.PathLike[str] | NamedFile


@dataclass(frozen=True)
class Source:
    """Bytes that can be read more than once, without holding a file from disk in memory."""

    name: str
    size: int
    origin: Path | bytes

    def open(self) -> BinaryIO:
        if isinstance(self.origin, bytes):
            return io.BytesIO(self.origin)
        try:
            return self.origin.open("rb")
        except OSError as error:
            raise ValueError(
                f"{self.name} cannot be opened ({error.strerror}). Close any program that is "
                "using it, and check that you may read it."
            ) from None

    def first_bytes(self) -> bytes:
        with self.open() as stream:
            return stream.read(4096)

    @property
    def format(self) -> str | None:
        """A binary format, by content, since an extension is often wrong."""
        start = self.first_bytes()
        return next((name for mark, name in SIGNATURES.items() if start.startswith(mark)), None)

    def library(self, module: str, install: str) -> ModuleType:
        """One that only this format needs, so that text is read with NumPy alone."""
        try:
            return importlib.import_module(module)
        except ImportError:
            raise ValueError(
                f"{self.name} is {self.format}, and reading it needs {module}. Run `%pip install "
                f"{install}` in a cell and try again, or save the table as CSV."
            ) from None


def sources(files: list[File], limit: int) -> list[Source]:
    """The files, once they are known to exist and to hold no more than `limit` bytes in all."""
    found = [_source(file) for file in files]
    if len({source.name for source in found}) < len(found):
        found = [_told_apart(source, place) for place, source in enumerate(found, 1)]
    if (size := sum(source.size for source in found)) > limit:
        what = f"{found[0].name} holds" if len(found) == 1 else f"The {len(found)} files hold"
        raise ValueError(
            f"{what} {size / MB:,.1f} MB, and the limit is {limit // MB} MB. "
            "Save fewer rows or columns."
        )
    for source in found:
        if not source.size:
            raise ValueError(f"{source.name} is empty. Save or upload it again.")
    return found


def _source(file: File) -> Source:
    if isinstance(file, NamedFile):
        return Source(str(file.name), len(file.content), file.content)
    if not isinstance(file, str | os.PathLike):
        raise ValueError(f"path={brief(file)}: give a path, or NamedFile(name, content).")
    path = Path(os.path.expanduser(file))
    if os.path.isdir(path):
        raise ValueError(f"path={str(file)!r} is a folder: name the files in it.")
    if not os.path.isfile(path):
        raise ValueError(
            f"path={str(file)[:300]!r}: there is no such file. Check the spelling and the folder."
        )
    return Source(path.name, path.stat().st_size, path)


def _told_apart(source: Source, place: int) -> Source:
    name = str(source.origin) if isinstance(source.origin, Path) else f"{source.name} ({place})"
    return replace(source, name=name)
