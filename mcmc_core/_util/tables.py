"""A table of strings, as aligned text or as HTML. The first row and column are headings."""

import textwrap
from collections.abc import Sequence
from html import escape

Cells = Sequence[Sequence[str]]
NO_WRAP = 'style="white-space:nowrap"'


class Shown:
    """Whatever shows itself as a table, with notes below."""

    def _table(self) -> Cells:
        raise NotImplementedError

    def _notes(self) -> list[str]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self._table(), [textwrap.fill(note, 88) for note in self._notes()])

    def _repr_html_(self) -> str:
        return as_html(self._table(), self._notes())


def as_text(cells: Cells, notes: Sequence[str]) -> str:
    name_width, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    lines = [
        "  ".join([name.ljust(name_width), *map(str.rjust, values, widths)])
        for name, *values in cells
    ]
    return "\n".join([*lines, "", *notes])


def as_html(cells: Cells, notes: Sequence[str]) -> str:
    """It sets no colours, so it follows the notebook's theme."""
    headings = "".join(f'<th scope="col" {NO_WRAP}>{escape(cell)}</th>' for cell in cells[0])
    rows = "".join(
        f'<tr><th scope="row" style="text-align:left">{escape(name)}</th>'
        + "".join(f"<td {NO_WRAP}>{escape(value)}</td>" for value in values)
        + "</tr>"
        for name, *values in cells[1:]
    )
    paragraphs = "".join(f'<p style="max-width:48em">{escape(note)}</p>' for note in notes)
    # The classes keep MathJax from reading dollar signs in a name as maths.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        '<table style="margin-left:0;text-align:right;font-variant-numeric:tabular-nums">'
        f"<thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table>{paragraphs}</div>"
    )
