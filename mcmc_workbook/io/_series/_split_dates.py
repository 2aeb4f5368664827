"""A date that is split over columns, such as a year and a month."""

import re
from collections.abc import Sequence

from mcmc_core._util.checks import brief
from mcmc_core._util.warning import warn

from .._tables._table import Table
from .._tables._totals import TOTAL
from .._tables._values import number
from ._periods import is_dated
from ._spellings import MONTHS, YEAR, folded, frequency

PARTS = {
    "year": "year|yr|yyyy|jahr|annee|an|ano|anno|jaar|ar|rok",
    "month": "month|mo|mm|monat|mois|mes|mese|maand|manad",
    "day": "day|dd|tag|jour|dia|giorno|dag",
    "week": "week|wk|kw|woche|kalenderwoche|semaine|semana|settimana|vecka",
    "quarter": "quarter|qtr|q|quartal|trimestre|kwartaal|kvartal",
    "period": "period|half|semester",
}
HEADING = r"(?:(?!per )\w+ |iso|epi)?(?:{})(?: (?:no|num\w*|name|of \w+))?"
# The finest that the table has is taken.
COMBINATIONS = ("year month day", "year week", "year month", "year quarter", "year period")
FORMATS = {"year": "{}", "week": "W{:0>2}", "quarter": "Q{}", "period": "{}"}


def find(table: Table) -> tuple[dict[str, int], list[int]]:
    """The place of each part that is needed, if there are enough; and the places of all parts."""
    found: dict[str, int] = {}
    for place, heading in enumerate(table.headings):
        plain = re.sub(r"[\W_]+", " ", folded(heading)).strip()
        for part, names in PARTS.items():
            if re.fullmatch(HEADING.format(names), plain) and _fits(part, table.column(place)):
                found.setdefault(part, place)
    for parts in map(str.split, (*COMBINATIONS, "year day", "month day")):
        if set(parts) <= set(found):
            return _finest(table, {part: found[part] for part in parts}), list(found.values())
    for year in range(len(table.headings) - 2) if not found else ():  # perhaps in another language
        months = table.column(year + 1)
        cycle = (
            len(set(months[:12])) == 12
            and months[12:] == months[:-12]
            and {frequency(f"2000 {x}") for x in months} == {"months"}
        )
        if cycle and len(months) > 12 and all(map(YEAR.fullmatch, table.column(year))):
            names = brief(table.names()[year : year + 2])
            warn(f"{table.name}: {names} were read as the year and the month.", 5)
            return {"year": year, "month": year + 1}, [year, year + 1]
    return {}, []


def _fits(part: str, cells: list[str]) -> bool:
    if part == "day":
        return any(cells) and all(0 < (number(cell, ".") or 0) < 367 for cell in cells if cell)
    return any(cells) and any(map(YEAR.search, cells)) == (part == "year")


def _finest(table: Table, parts: dict[str, int]) -> dict[str, int]:
    """The parts, unless a column of whole dates beside them tells more rows apart."""
    count = len(set(zip(*map(table.column, parts.values()), strict=True)))
    for place, cells in enumerate(map(table.column, range(len(table.headings)))):
        if len(set(cells)) > count and not any(map(str.isdigit, cells)) and is_dated(cells):
            return {"label": place}
    return parts


def label(parts: Sequence[str], cells: Sequence[str]) -> str:
    """Such as 2021-01-31, 2021-W05 or 2021-March."""
    if TOTAL.fullmatch(cells[0]):
        return cells[0]
    spelt = [
        FORMATS.get(part, "{:0>2}").format(f"{value:g}") if (value := number(cell, ".")) else cell
        for part, cell in zip(parts, cells, strict=True)
    ]
    if parts[0] == "month" and spelt[0].isdecimal() and 1 <= int(spelt[0]) <= 12:
        spelt[0] = MONTHS[int(spelt[0]) - 1].title()
    return "-".join(filter(None, spelt))
