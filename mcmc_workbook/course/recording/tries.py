"""Reads a lesson's Try items, to learn which settings a student will be sent to."""

import itertools
import math
import re
import unicodedata
from dataclasses import dataclass

from .axes import MOST_RUNS, Axis, Setting, Space, moved

FEW_RUNS = 8
FEW_MENUS = 8  # combinations of menus and switches: a Try is recorded in each, up to this many
_NUMBER = r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?"
_BOLD = r"\*\*(.+?)\*\*"
_COUNTS = {"eight": 8, "ten": 10, "dozen": 12, "twelve": 12, "fifteen": 15, "twenty": 20}
_FILLERS = {"the", "of", "in", "at", "to", "a", "s", "or", "for", "that", "from", "out", "one"}


@dataclass(frozen=True)
class Wish:
    """What one Try asks for. It errs on the generous side."""

    settings: list[Setting]  # all that it may name
    focus: list[Setting]  # those at which sliders are dragged, and new runs are made
    set_axes: set[int]  # sliders that it sends to a number
    dragged: set[int]  # sliders that it speaks of
    runs: int


def wishes(space: Space, items: list[str]) -> list[Wish]:
    """A student does not reset the lab between items, so each may start where the last ended."""
    found, left_at = [], space.opening
    for item in items:
        wish, left_at = _read(space, _plain(item), left_at)
        found.append(wish)
    return found


def runs_wanted(text: str) -> int:
    text = text.replace("*", "").lower()
    if re.search(r"new run until|find a run", text):
        return MOST_RUNS
    if not re.search(r"(new|few|several|many|other) runs?\b", text):
        return 1
    counts = re.findall(r"(\w+) (?:times|new runs|runs)", text)
    presses = (int(word) if word.isdecimal() else _COUNTS.get(word, 0) for word in counts)
    return min(MOST_RUNS, max(FEW_RUNS, 1 + max(presses, default=0)))


def _read(space: Space, text: str, left_at: Setting) -> tuple[Wish, Setting]:
    presets = {_plain(label): label for label in space.presets}
    chosen = [presets[bold] for bold in re.findall(_BOLD, text) if bold in presets]
    if re.search(r"\b(presets?|go through)\b", text, re.I):
        chosen = [*space.presets, *chosen]
    rest = re.sub(_BOLD, lambda bold: "" if bold[1] in presets else bold[1], text)
    starts = [space.at_preset(label) for label in chosen]
    starts += [moved(left_at, space.presets[label]) for label in chosen[:1]]
    if not re.match(r"(\w+,? ){0,2}\*\*", text) or not chosen:  # it may act before any preset
        starts = [space.opening, left_at, *starts]

    numbers = _numbers(space.axes, rest)
    menus = {n: axis for n, axis in enumerate(space.axes) if axis.kind in ("menu", "switch")}
    every = {n: list(range(len(axis.values))) for n, axis in menus.items()}
    spoken = {
        n: [at for at, option in enumerate(axis.texts) if _plain(option) in text]
        if axis.kind == "menu"
        else every[n]
        for n, axis in menus.items()
    }
    few = math.prod(map(len, every.values())) <= FEW_MENUS
    sliders = {n for n, axis in enumerate(space.axes) if axis.slides}
    dragged = {n for n in sliders if _words(space.axes[n].label) & _words(rest)}
    if not dragged and re.search(r"\b(drag|slide)", rest, re.I):
        dragged = sliders
    dragged |= {n for n in sliders if space.axes[n].kind == "replay"}
    wish = Wish(
        settings=_around(starts, numbers | every),
        focus=_around(starts, numbers | (every if few else spoken)),
        set_axes=set(numbers),
        dragged=dragged,
        runs=runs_wanted(text),
    )
    last = {n: places[-1] for n, places in numbers.items() if n in dragged}
    return wish, moved(space.at_preset(chosen[-1]) if chosen else left_at, last)


def _numbers(axes: list[Axis], text: str) -> dict[int, list[int]]:
    """Each number counts for every slider that stops there, unless it follows "σ =" or the like."""
    found: dict[int, list[int]] = {}
    text = re.sub(r"\b(labs?|lessons?) \d+", "", text, flags=re.I)
    for symbol, digits in re.findall(rf"(?:(\w+) ?= ?)?({_NUMBER})", text):
        number = float(digits.replace(",", ""))
        able = [n for n, axis in enumerate(axes) if axis.slides and number in axis.values]
        for n in [n for n in able if _words(symbol) & _words(axes[n].label)] or able:
            found.setdefault(n, []).append(axes[n].values.index(number))
    return found


def _around(starts: list[Setting], places: dict[int, list[int]]) -> list[Setting]:
    """Every way to move some of a start's controls to these places, in any order."""
    boxes = ([{at, *places.get(n, ())} for n, at in enumerate(start)] for start in starts)
    return sorted({setting for box in boxes for setting in itertools.product(*box)})


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d]+", text.lower())) - _FILLERS


def _plain(text: str) -> str:
    """Maths as a control's label would have it."""

    def letter(command: re.Match[str]) -> str:
        name = command[1].upper().removeprefix("VAR").replace("LAMBDA", "LAMDA")  # sic, in Unicode
        try:
            return unicodedata.lookup(f"GREEK SMALL LETTER {name}")
        except KeyError:
            return " "

    text = re.sub(r"\\([a-zA-Z]+)", letter, text.replace("{,}", ","))
    return " ".join(text.replace("$", "").replace("−", "-").split())
