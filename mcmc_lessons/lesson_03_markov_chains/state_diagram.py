"""Diagrams of a small chain: a circle for each state, and an arrow for each move."""

from collections.abc import Callable, Sequence

import numpy as np

from mcmc_core._util.types import Array
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import DATA, DRAWS, INK, TARGET, of_chain

# Lengths are about one CSS pixel each.
RADIUS, LANE, LOOP, HALF_HEIGHT = 26, 8, 13, 112
CORNERS = np.array([[-68, 64], [68, 64], [68, -64], [-68, -64]], dtype=float)
_TURN = np.exp(2j * np.pi * np.linspace(0, 1, 61))

Edge = tuple[int, int]


def four_states(
    plot: Plot,
    title: str,
    amounts: Array,
    *,
    filled: Array | None = None,
    captions: Sequence[str] = (),
    lit: Edge | None = None,
    thickest: float = 1.0,
    text: Callable[[float], str] = lambda amount: f"{round(amount, 9):.2g}",
) -> None:
    """Four states in a ring, with amounts[i, j] on the arrow from i to j.

    `filled` is the share of each circle to colour in, and `lit` a move to pick out.
    """
    plot.axes(title, x=(-160, 160), y=(-HALF_HEIGHT, HALF_HEIGHT), equal=True, bare=True)
    places = CORNERS @ [1, 1j]
    _circles(plot, places, "0123", filled)
    for place, caption in zip(places, captions, strict=False):
        plot.text(place.real, place.imag + np.sign(place.imag) * (RADIUS + 12), caption, TARGET)
    for i, j in np.argwhere(amounts > 1e-12).tolist():
        width, colour = _width(amounts[i, j] / thickest), DRAWS if (i, j) == lit else DATA
        if i == j:
            label = _loop(plot, places[i], np.sign(places[i].real), colour, width)
        else:
            label = _arrow(plot, places[i], places[j], colour, width)
        plot.text(label.real, label.imag, text(amounts[i, j]), DRAWS if (i, j) == lit else INK)


def row_of_states(plot: Plot, title: str, matrix: Array, names: Sequence[str]) -> None:
    """The first few states of a chain that moves between neighbours, and goes on to the right."""
    count = len(names)
    places = 125 * np.arange(count + 1) + 0j
    x = (-1.5 * RADIUS, places[-1].real + 10)
    plot.axes(title, x=x, y=(-HALF_HEIGHT + 25, HALF_HEIGHT + 25), equal=True, bare=True)
    _circles(plot, places[:count], names, None)
    plot.text(places[-1].real - 8, 0, "…", size=16)
    for i in range(count):
        for a, b in ((i, i), (i, i + 1), (i + 1, i)):
            width = _width(matrix[a, b])
            if a == b:
                label = _loop(plot, places[a], 1j, DATA, width)
            else:
                label = _arrow(plot, places[a], places[b], DATA, width)
            plot.text(label.real, label.imag, f"{matrix[a, b]:.3f}")


def _width(share: float) -> float:
    return 0.8 + 4.5 * share


def _circles(plot: Plot, places: Array, names: Sequence[str], filled: Array | None) -> None:
    for index, (place, name) in enumerate(zip(places, names, strict=True)):
        if filled is not None:
            disc = place + RADIUS * np.sqrt(filled[index]) * _TURN
            plot.polygon(disc.real, disc.imag, of_chain(index), alpha=0.5)
        rim = place + RADIUS * _TURN
        plot.line(rim.real, rim.imag, INK, width=1.2)
        plot.text(place.real, place.imag, name, size=16)


def _arrow(plot: Plot, start: complex, end: complex, colour: str, width: float) -> complex:
    """Keep to the left, so that the way back has a lane too. Returns the place for a label."""
    along = (end - start) / abs(end - start)
    left, inset = 1j * along, (RADIUS + 2) * along
    shaft = np.array([start + inset, end - inset]) + LANE * left
    plot.line(shaft.real, shaft.imag, colour, width=width, arrow=True)
    return shaft.mean() + _clearance(left) * left


def _loop(plot: Plot, place: complex, outward: complex, colour: str, width: float) -> complex:
    centre = place + (RADIUS + 0.75 * LOOP) * outward
    arc = centre + LOOP * outward * np.exp(1j * np.linspace(2.15, -2.3, 14))
    plot.line(arc.real, arc.imag, colour, width=min(width, 1 + width / 3), arrow=True)
    return centre + (LOOP + _clearance(outward)) * outward


def _clearance(direction: complex) -> float:
    """A label is wider than it is tall."""
    return 13 + 10 * abs(direction.real)
