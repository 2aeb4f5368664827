"""The numbers under a lab's picture. They are the page's own text, under either painter."""

import html
import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Reading:
    """A column of a lab's readout.

    Args:
        label: Its heading.
        value: A number or a word from this run.
        exact: The true value, shown beneath it.
        digits: Decimal places. By default they suit the size.
    """

    label: str
    value: Any
    exact: Any = None
    digits: int | None = None


def plain(text: object) -> str:
    """HTML that shows `text` as typed. MathJax cannot pair dollars in separate elements."""
    return html.escape(str(text)).replace("$", "<span>$</span>")


def format_number(value: Any, digits: int | None = None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    size = abs(float(value))
    if math.isnan(size):
        return "undefined"
    if math.isinf(size):
        text = str(value).replace("inf", "∞")
    elif size >= 1e9 or (digits is None and 0 < size < 0.001):
        text = _in_powers_of_ten(f"{value:.2g}")
    elif digits is not None:
        text = f"{value:z,.{digits}f}"
    elif isinstance(value, numbers.Integral) or size >= 100:
        text = f"{value:,.0f}"
    else:
        text = f"{value:z.{2 if size >= 10 else 3}f}"
    return text.replace("-", "−")


def _in_powers_of_ten(number: str) -> str:
    lead, _, power = number.partition("e")
    return f"{lead} × 10{str(int(power)).translate(SUPERSCRIPTS)}" if power else lead


def plain_number(value: float, largest: float) -> str:
    """For an axis or a slider that runs up to `largest`. One that may hold years has no commas."""
    text = f"{value:z,.10g}" if abs(largest) >= 10_000 else f"{value:z.10g}"
    return text.replace("e-0", "e-").replace("-", "−")


def readout_rows(readings: Sequence[Reading], source: str) -> list[list[str]]:
    """A column for each reading, with the exact value under the estimate. A heading comes first."""
    rows = []
    if readings:
        rows.append(["", *(str(reading.label) for reading in readings)])
        rows.append([source, *(format_number(r.value, r.digits) for r in readings)])
    if any(reading.exact is not None for reading in readings):
        rows.append(["exact", *(format_number(r.exact, r.digits) for r in readings)])
    return rows


def readout_html(readings: Sequence[Reading], notes: Sequence[str], source: str) -> str:
    """The table, then the notes."""
    rows = (_row(*row) for row in readout_rows(readings, source))
    return f"<table>{''.join(rows)}</table><p>{' '.join(map(plain, notes))}</p>"


def _row(heading: str, *texts: str) -> str:
    tag = "td" if heading else "th"
    cells = "".join(f"<{tag}>{plain(text)}</{tag}>" for text in texts)
    return f"<tr><th>{heading}</th>{cells}</tr>"
