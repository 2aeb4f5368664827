"""What one cell holds: a number in some country's spelling, a missing value, or words."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

from mcmc_core._util.checks import brief

from ..files import AmbiguousFile

Row = tuple[int, list[str]]  # its number in the file, and its cells up to the last that is filled

SPREADSHEET_ERROR = r"#(?:N/A|NV|[A-ZÄÖÜ/0]+[!?])"
MISSING = re.compile(
    rf"|n/?a|n\.a\.|null|none|missing|[-+]?(?:nan|inf|infinity)|[-–—.?:]+|{SPREADSHEET_ERROR}",
    re.IGNORECASE,
)
ENOUGH_VOTES = 200  # for a decimal mark
ROW_NUMBER_HEADING = re.compile(r"|unnamed: ?\d+|\.\.\.1|#", re.IGNORECASE)


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}|" if group == "," else ""  # as India writes 1,23,456
    whole = rf"(?:{lakhs}\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)"
    return re.compile(
        rf"[-+]?(?:{whole}(?:[{decimal}]\d+|\.)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )


SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}

CURRENCIES = (
    "USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|RUB|TRY|KRW|"
    "SGD|HKD|TL|RM|Rs|Rp|[Kk]r|Fr|Ft|Kč|zł|lei|лв|руб|грн|円|元|원|R(?= |\\d+[ ,.]\\d)"
)
UNIT = re.compile(rf"[A-Z]{{0,3}}[$¢-¥₠-⃀฿]|[%‰]|(?:{CURRENCIES})\.?(?!\d{{1,2}}$)")


class Stored(str):
    """A number that a workbook stores as a number, so that no decimal mark applies to it."""


def number(cell: str, decimal: str) -> float | None:
    """The finite number in `cell`, if it holds one."""
    if not (isinstance(cell, Stored) or (cell.isascii() and cell.isdigit())):
        if not cell.isascii():
            cell = _plain_digits(cell)
        if not SPELLINGS[decimal].fullmatch(cell):
            return None
        cell = cell.translate(TO_PYTHON[decimal])
    value = float(cell)
    return value if math.isfinite(value) else None


def without_unit(cell: str) -> tuple[str, str]:
    """Money or a per cent as a bare number, and its unit: '-1,234' and '$' for '($1,234)'."""
    if len(cell) > 40 or not (unit := UNIT.search(plain := _plain_digits(cell))):
        return cell, ""
    before, after = plain[: unit.start()].strip(), plain[unit.end() :].strip()
    if any(map(str.isdigit, before)) and any(map(str.isdigit, after)):
        return cell, ""
    bare = re.sub(r"[.,][-–]+$", "", before + after)  # 12,- is a round sum
    return re.sub(r"^\( *(.*?) *\)$|^(.+)-$|^[-–] *(.*)", r"-\1\2\3", bare), unit[0]


def _plain_digits(cell: str) -> str:
    """Full-width digits, no-break spaces and the true minus sign; but 10² is not 102."""
    return "".join(
        unicodedata.normalize("NFKC", c) if "！" <= c <= "～" or c.isspace() else c for c in cell
    ).replace("−", "-")


def tidy(label: str) -> str:
    """The same for labels that look the same: accents composed, and no-break spaces plain."""
    return label if label.isascii() else " ".join(unicodedata.normalize("NFC", label).split())


def is_number(cell: str) -> bool:
    """With either decimal mark, and perhaps a unit that `number` does not take."""
    if number(cell, ".") is not None:
        return True
    bare = without_unit(cell)[0]
    return number(bare, ".") is not None or number(bare, ",") is not None


def is_missing(cell: str) -> bool:
    return bool(MISSING.fullmatch(cell))


def is_value(cell: str) -> bool:
    """A number, or something that was meant as a value, such as '<5' or '2020-01-31'."""
    if is_number(cell):
        return True
    if cell.startswith("'") or ROW_NUMBER_HEADING.fullmatch(cell):
        return False
    return any(map(str.isdigit, cell)) and not any(map(str.isalpha, cell))


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def not_a_number(cell: str, decimal: str) -> str:
    """Why `number` found none, as the end of a sentence."""
    if not cell:
        return "is missing"
    if is_missing(cell):
        return f"is missing or not finite ({brief(cell)})"
    if is_number(cell) and number(without_unit(cell)[0], decimal) is None:
        return f"is {brief(cell)}, which is not a number with decimal={decimal!r}"
    return f"is {brief(str(cell))}, which is not a number"


def decimal_mark(name: str, cells: Iterable[tuple[int, str]], harmless: str) -> str:
    """The mark that the cells show. One like 1,234 shows neither, and raises the question.

    If the only marks in such cells are `harmless`, the answer is the point.
    """
    votes = {".": 0, ",": 0}
    doubt = None
    for row, cell in cells:
        cell = cell if cell.isascii() else _plain_digits(cell)
        if "." not in cell and "," not in cell:
            continue
        bare, unit = without_unit(cell)
        point, comma = number(bare, "."), number(bare, ",")
        # 1.543 € is as likely a rent as a price of fuel; only $1,543 leaves little doubt.
        usual = unit in "%‰" or ("," in bare and cell[-1] in "0123456789)")
        if (point is None) != (comma is None):
            votes["." if comma is None else ","] += 1
            if sum(votes.values()) == ENOUGH_VOTES:
                break
        elif point != comma and not doubt and not (usual and any(m in bare for m in harmless)):
            doubt = AmbiguousFile(
                f"{name}, row {row:,}: the mark in {cell!r} could set off decimals or thousands.",
                "decimal",
                {".": f"it is {point:.15g}", ",": f"it is {comma:.15g}"},
            )
    if doubt and not any(votes.values()):
        raise doubt
    return "," if votes[","] > votes["."] else "."


def counts_from(cells: Sequence[str], starts: Sequence[int] = (0, 1)) -> bool:
    """Whether the cells number things one by one: 0, 1, 2, … or 1, 2, 3, …"""
    values = [number(cell, ".") for cell in cells]
    return any(values == list(range(start, start + len(values))) for start in starts)


def is_sorted(values: Sequence[float]) -> bool:
    return all(a <= b for a, b in pairwise(values)) or all(a >= b for a, b in pairwise(values))


def cell_at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def trimmed(cells: Iterable[str]) -> list[str]:
    kept = [cell if isinstance(cell, Stored) else cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept
