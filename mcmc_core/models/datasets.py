"""The data sets that ship with the package."""

from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from .._util.types import Array


@dataclass(frozen=True, repr=False, eq=False)
class Counts:
    """Counts in time order. A change at k comes after labels[k − 1].

    A heading is the text above that column in a user's file, or empty if there is none.
    """

    labels: Array
    counts: Array
    label_heading: str = ""
    count_heading: str = ""

    def __repr__(self) -> str:
        span = f"{self.labels[0]} to {self.labels[-1]}"
        return f"Counts({span}, n={len(self.counts)}, total={self.counts.sum()})"


@dataclass(frozen=True, repr=False, eq=False)
class Pumps:
    labels: Array
    failures: Array
    thousand_hours: Array

    @property
    def observed_rates(self) -> Array:
        return self.failures / self.thousand_hours

    def __repr__(self) -> str:
        return f"Pumps(n={len(self.labels)}, failures={self.failures.sum()})"


@dataclass(frozen=True, repr=False, eq=False)
class Flights:
    temperature: Array  # at launch, in °F
    damaged: Array  # 1 if any field joint's O-ring was damaged

    def __repr__(self) -> str:
        return f"Flights(n={len(self.damaged)}, damaged={self.damaged.sum()})"


@cache
def coal() -> Counts:
    """British coal-mining explosions in each year from 1851 to 1962, from Jarrett (1979)."""
    years, counts = _columns("coal.csv")
    return Counts(years, counts)


@cache
def pumps() -> Pumps:
    """Failures and running times of ten pumps, from Gaver and O'Muircheartaigh (1987)."""
    return Pumps(*_columns("pumps.csv"))


@cache
def orings() -> Flights:
    """The 23 shuttle flights before Challenger, as in Dalal, Fowlkes and Hoadley (1989)."""
    return Flights(*_columns("orings.csv"))


@cache
def newcomb() -> Array:
    """Newcomb's 66 timings of light in 1882, in nanoseconds above 24,800, from Stigler (1977)."""
    (timings,) = _columns("newcomb.csv")
    return timings


def _columns(file_name: str) -> list[Array]:
    text = (resources.files(__package__) / "data" / file_name).read_text(encoding="utf-8")
    table = np.genfromtxt(text.splitlines(), delimiter=",", names=True, dtype=None)
    columns = [table[name].copy() for name in table.dtype.names or ()]
    for column in columns:
        column.setflags(write=False)  # every caller shares it
    return columns
