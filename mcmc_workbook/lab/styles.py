"""Colours, markers and the font, for the canvas. Only an unusual one needs Matplotlib."""

import re
from functools import cache
from typing import Any

FONT = "DejaVu Sans"
_HEX = re.compile(r"#[0-9a-fA-F]{6}")
_NAMED = {
    "black": "#000000", "white": "#ffffff", "grey": "#808080", "gray": "#808080",
    "red": "#ff0000", "green": "#008000", "blue": "#0000ff", "orange": "#ffa500",
    "purple": "#800080",
}  # fmt: skip
# SVG paths, with y upwards. Those that close are filled.
_MARKERS = {
    "s": "M-0.5 -0.5L0.5 -0.5L0.5 0.5L-0.5 0.5Z",
    "D": "M0 -0.707L0.707 0L0 0.707L-0.707 0Z",
    "^": "M0 0.5L-0.5 -0.5L0.5 -0.5Z",
    "v": "M0 -0.5L0.5 0.5L-0.5 0.5Z",
    "x": "M-0.5 -0.5L0.5 0.5M-0.5 0.5L0.5 -0.5",
    "+": "M-0.5 0L0.5 0M0 -0.5L0 0.5",
    "|": "M0 -0.5L0 0.5",
    "*": "M0 0.5L-0.112 0.155L-0.476 0.155L-0.182 -0.059L-0.294 -0.405L0 -0.191L0.294 -0.405"
    "L0.182 -0.059L0.476 0.155L0.112 0.155Z",
}


def hex_colour(colour: Any) -> str:
    """Any colour of Matplotlib's, as "#rrggbb"."""
    if isinstance(colour, str) and (colour in _NAMED or _HEX.fullmatch(colour)):
        return _NAMED.get(colour, colour.lower())
    try:
        from matplotlib.colors import to_hex
    except ImportError:
        raise ValueError(
            f"colour={colour!r}: without Matplotlib, give one such as '#0072B2' or 'red'."
        ) from None
    return to_hex(colour)


def marker_outline(shape: Any) -> dict[str, object]:
    """Any marker of Matplotlib's, as a frame carries it. The canvas knows only the disc."""
    if isinstance(shape, str) and shape == "o":
        return {}
    if isinstance(shape, str) and shape in _MARKERS:
        return {"outline": _MARKERS[shape], "filled": _MARKERS[shape].endswith("Z")}
    try:
        from matplotlib.markers import MarkerStyle
    except ImportError:
        raise ValueError(
            f"shape={shape!r}: without Matplotlib, choose one of o {' '.join(_MARKERS)}."
        ) from None
    marker = MarkerStyle(shape, fillstyle="full")
    outline = marker.get_path().transformed(marker.get_transform())
    commands = {outline.MOVETO: "M", outline.LINETO: "L", outline.CURVE3: "Q", outline.CURVE4: "C"}
    steps = (
        commands[code] + " ".join(f"{value:.3f}" for value in values) if code in commands else "Z"
        for values, code in outline.iter_segments(simplify=False)
    )
    return {"outline": "".join(steps), "filled": marker.is_filled()}


def short_label(text: object, longest: int, otherwise: str) -> str:
    """One line of at most `longest` characters; or `otherwise`, if the font cannot draw it."""
    line, half = " ".join(str(text).split()), longest // 2
    if not line or not _drawable(line):
        return otherwise
    return line if len(line) <= longest else f"{line[:half]}…{line[half + 1 - longest :]}"


def _drawable(text: str) -> bool:
    """Without Matplotlib only the canvas paints, and a browser has a font for anything."""
    if text.isascii() or (characters := _font_characters()) is None:
        return text.isprintable()
    return characters.issuperset(map(ord, text))


@cache
def _font_characters() -> frozenset[int] | None:
    try:
        from matplotlib import font_manager
    except ImportError:
        return None
    return frozenset(font_manager.get_font(font_manager.findfont(FONT)).get_charmap())
