"""A table's column, and what the caller has said about the table."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._util.checks import brief
from ..._util.question import NONE, AmbiguousFile
from ..._util.types import Array

PAIR = re.compile(
    r"\((?:np\.int\d+\()?(\d+)\)?, (?:np\.int\d+\()?(\d+)\)?\)"
)  # as Python prints one


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are floats, NaN if missing. A column of words holds places in its `levels`."""

    name: str
    heading: str  # what its role is judged by; empty if it has none
    values: Array
    levels: Sequence[str] = ()
    fault: str = ""  # where the first missing value is, as a sentence
    meant: bool = False  # known to be a quantity, whatever it looks like

    @property
    def role(self) -> str:
        return role(self.heading)

    @cached_property
    def word(self) -> str:
        return word(self.heading)

    @property
    def is_whole(self) -> bool:
        """Whether it holds only whole numbers or words, as a counter or a label must."""
        return all(
            np.all((part == np.round(part)) | np.isnan(part))
            for part in (self.values[:20], self.values)
        )

    def label(self, value: float) -> str:
        if np.isnan(value):
            return "NA"
        return self.levels[int(value)] if self.levels else f"{value:.15g}"


@dataclass(frozen=True)
class Answers:
    """The options of `read_chains` that give columns their roles."""

    parameters: Sequence[str] | None = None
    columns_are: str | None = None
    chain_column: str | None = None
    draw_column: str | None = None
    weight_column: str | None = None
    cut: bool = False
    skip_incomplete: bool = False


def role(heading: str) -> str:
    """The same for 'Chain', R's '.chain' and CmdStanPy's 'chain__'."""
    return heading.casefold().removeprefix(".").removesuffix("__")


def word(heading: str) -> str:
    """The same for 'accept_stat__' and 'Accept Stat'."""
    return re.sub(r"[ _.#-]", "", heading.casefold())


def is_internal(heading: str) -> bool:
    """Stan's mark for what is not a parameter, as in lp__."""
    return heading.endswith("__") and not heading.startswith("'")


def named(source: str, option: str, name: str, columns: list[Column]) -> Column | None:
    if name == NONE:
        return None
    if found := [column for column in columns if column.name == name]:
        return found[0]
    choices = {column.name: preview(column) for column in columns} | {NONE: "no column"}
    raise AmbiguousFile(f"{option}={brief(name)} names no column of {source}.", option, choices)


def preview(column: Column) -> str:
    return ", ".join(map(column.label, column.values[:3]))[:40] + ", …"


def elements(parameter: str, names: Collection[str]) -> list[str]:
    """The name itself, or else its elements: L[1,2], Stan's L.1.2, MrBayes's pi(A) and TL{all}."""
    if parameter in names:
        return [parameter]
    pattern = re.compile(re.escape(parameter) + r"(?:(?:\.\d+)+|[\[({].*)")
    return list(filter(pattern.fullmatch, names))


def codes(*keys: Array) -> Array:
    """For each row, the rank of its combination of keys among all that occur."""
    found = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        levels, places = np.unique(np.nan_to_num(key, nan=-np.inf), return_inverse=True)
        found = np.unique(found * len(levels) + places, return_inverse=True)[1]
    return found


def natural_order(name: str) -> list[str]:
    """A key that puts chain 2 before chain 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]
