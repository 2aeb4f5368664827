"""The headings of our own CSV file: how to write a name so that it is only a name."""

import re
from urllib.parse import quote, unquote

from mcmc_core.diagnostics._labelled.columns import role

from .._tables import _values
from .._tables._table import Table

# Fixed by version 1 of the file: a name that was written plainly then must be so for good.
RESERVED = {
    *("chain", "chains", "chain_id", "walker", "iteration", "iter", "draw"),
    *("step", "sample", "index", "row", "state", "parameter", "variable"),
}

# Spreadsheets split at other marks than the comma, so a formula could begin after any of them.
FORMULA_INSIDE = re.compile(r"""[\s,;|"'][=+\-@＝＋－＠]""")


def is_own_table(table: Table) -> bool:
    """Whether `write_chains` wrote it, so that a plain heading is a quantity, even 'weight'."""
    first = table.head[0][1]
    if table.headings[:2] not in (["chain", "draw"], ["walker", "draw"]) or first[:2] != ["1", "1"]:
        return False
    try:
        return all(cell == repr(float(cell)) for _, cells in table.head[:3] for cell in cells[2:])
    except ValueError:
        return False


def escape(name: str) -> str:
    """An ordinary name as it is; any other after an apostrophe, with its separators as %xx."""
    if _is_ordinary(name):
        return name
    return "'" + "".join(
        c if c.isprintable() and c not in ' ,;|"%' else quote(c, errors="surrogatepass")
        for c in name
    )


def unescape(heading: str) -> str:
    """Undo `escape`. A heading that it could not have written stays as it is."""
    if not heading.startswith("'"):
        return heading
    try:
        name = unquote(heading[1:], errors="surrogatepass")
    except UnicodeError:
        return heading
    return name if escape(name) == heading else heading


def _is_ordinary(name: str) -> bool:
    return (
        name[:1].isalpha()
        and name.isprintable()
        and _values.is_word(name)
        and not name.endswith((" ", "__"))
        and role(name) not in RESERVED
        and re.sub(r"[ _.]", "", name.casefold()) != "nleapfrog"
        and not _values.ROW_NUMBER_HEADING.fullmatch(name)
        and not FORMULA_INSIDE.search(name)
        and not re.search(r'[;|"]', name)
    )
