"""Signs that a function is not the log density that was meant: in its values, and in its draws.

None is a proof, so they go into the verdict, or explain a refusal that is made on other grounds.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .._util.types import Array
from .._util.warning import warn
from ..diagnostics.draws import Trouble
from ._model import Model
from ._vetting import replaced

PROBES, MOST_SCANNED = 12, 100  # at each distance; coordinates
FAR = 30.0  # in widths, or in the log or logit of a bounded parameter


def doubts(model: Model, draws: Array, troubled: bool) -> Iterator[Trouble]:
    """`draws` has a row of free coordinates for each, and may be the start alone.

    If the fit is `troubled` already, weaker signs count too.
    """
    parameters, rng = model.parameters, np.random.default_rng(0)
    start = parameters.free(parameters.start)
    sizes = np.where(parameters.bounded | (start == 0), 1.0, np.abs(start))
    some, noise = draws[:: math.ceil(len(draws) / PROBES)], rng.normal(size=(3, PROBES, len(start)))
    near = [some, draws.mean(axis=0) + 3 * draws.std(axis=0) * noise[0], start + sizes * noise[1]]
    far = np.where(parameters.bounded, 0, start) + FAR * sizes * np.sign(noise[2]) + noise[2]
    points = parameters.natural(np.array(list(dict.fromkeys(map(tuple, np.vstack([*near, far]))))))[
        0
    ]
    for role in model.terms:
        found = [_value(model, role, point) for point in points]
        if _is_never_negative(found, 0.3 if troubled else 0.8):
            yield (
                f"{role} is never negative, and falls to 0, as a probability does.",
                "Return its log: add up logpdf or logpmf, and multiply no probabilities. If it is "
                "a sum of squares, it lacks a minus sign.",
            )
        yield from _stand_ins(role, [float(x.min()) for x in found], len(some), troubled)
    if troubled:
        yield from _symmetric_matrices(model)
    if len(draws) >= 200:
        yield from _piles(model, parameters.natural(draws)[0])


def jumps(model: Model, point: Array, root: Array) -> Iterator[Trouble]:
    """Scan across the bulk, and narrow down on the least smooth step. Only a jump survives that."""
    for i, width in enumerate(np.linalg.norm(root, axis=1)[:MOST_SCANNED]):
        places = point[i] + width * np.linspace(-2, 2, 33)
        heights = np.array([model(replaced(point, i, x)) for x in places])
        k = 1 + int(np.nan_to_num(abs(np.diff(heights, 3)), posinf=0).argmax())
        (a, b), (left, right) = places[k : k + 2], heights[k : k + 2]
        for _ in range(25):
            middle = model(replaced(point, i, half := (a + b) / 2))
            if abs(middle - left) > abs(right - middle):
                b, right = half, middle
            else:
                a, left = half, middle
        if 0.02 < abs(right - left) < math.inf:
            yield (
                f"The log density jumps as {model.parameters.elements[i]} changes, so its slope is "
                "no guide.",
                'Give kernel="metropolis" and draws=10_000, or make the step a smooth one.',
            )
            return


def _value(model: Model, role: str, values: Array) -> Any:
    """Flat, and NaN if anything goes wrong: the sampler may never come here."""
    with suppress(Exception):
        given = np.asarray(model.terms[role](*model.parameters.arguments(values.copy())))
        if given.size and given.dtype.kind in "fiu":
            return given.astype(float).ravel()
    return np.array([math.nan])


def _is_never_negative(found: list[Array], share: float) -> bool:
    """And is next to 0 at this share of the farthest points, or for any one observation."""
    ends = np.array([(x.min(), x.max()) for x in found])
    kept = np.isfinite(ends).all(axis=1)
    if not kept.any() or ends[kept].min() < 0 or not np.ptp(ends[kept, 1]):
        return False
    if ends[kept].max() > max(1, 1e3 * np.nanmax(ends[:-PROBES], initial=0)):
        return False  # it grows without end, as a sum of squares does
    small = ends[kept, 0] < 1e-3 * ends[kept].max()
    small = small[-kept[-PROBES:].sum() :]  # or all of them, if the farthest are beyond a wall
    return bool(small.any() if len(found[0]) > 1 else small.mean() >= share)


def _stand_ins(role: str, heights: list[float], drawn: int, troubled: bool) -> Iterator[Trouble]:
    """A round number that comes again and again. The first heights are those at some draws."""
    counts = Counter(filter(math.isfinite, heights))
    for level, count in counts.items():
        huge = abs(level) > 1e30 or (abs(level) >= 999 and float(f"{level:.6g}") == level)
        aloof = level == 0 and max(counts.keys() - {0}, default=0) < -0.5
        matters = troubled or (len(counts) > 1 and heights[:drawn].count(level) > drawn / 2)
        if count > 1 and (huge or aloof) and matters:
            yield (
                f"{role} is exactly {level:g} over a whole region, which the sampler takes for "
                "a real value.",
                "Return -np.inf at an impossible point, or better, give bounds.",
            )


def _symmetric_matrices(model: Model) -> Iterator[Trouble]:
    """A matrix that starts symmetric, and whose mirrored elements act as one, or one not at all."""
    parameters = model.parameters
    for name, (place, shape) in parameters.places.items():
        start = parameters.part(name, parameters.start)
        if len(shape) != 2 or name in parameters.constraints or len(start) < 2:
            continue
        if np.array_equal(start, start.T) and (start.diagonal() > 0).all():
            i, nudge = place.start, 0.01 * start.diagonal().min()
            moves = [(i, start[0, 0]), *((i + j, start[0, 1] + nudge) for j in (1, len(start)))]
            heights = [_height(model, replaced(parameters.start, *move)) for move in moves]
            if len({f"{height:.11g}" for height in heights}) < 3:
                yield (
                    f"The model seems to take {name} for a symmetric matrix, but each element "
                    "moves freely.",
                    f"For a covariance matrix, give bounds={{{name!r}: mc.covariance}}.",
                )


def _piles(model: Model, draws: Array) -> Iterator[Trouble]:
    """Draws that are densest at an edge are often right. Ask what the function does towards it."""
    parameters, topped = model.parameters, np.zeros(draws.shape[1], bool)
    offsets, spreads = draws - draws.mean(axis=0), draws.std(axis=0)
    for side in (1, -1):
        edges, tails, fifths = np.quantile(side * draws, [0, 0.05, 0.2], axis=0)
        gaps = 3 * (fifths - edges) + 1e-15 * abs(edges)  # a pile's depth, if only one chain's
        for i in np.flatnonzero(tails - edges < 0.14 * gaps)[:MOST_SCANNED].tolist():
            if (name := parameters.elements[i]) in parameters.constraints:
                continue
            topped[i] = side < 0 and parameters.high[i] == 1 and edges[i] < gaps[i] - 1
            # Inwards from the edge: alone, and with the others following as they do in the draws.
            along = offsets.T @ offsets[:, i] / (offsets[:, i] @ offsets[:, i] + 1e-300)
            along *= abs(along) * spreads[i] > 0.15 * spreads
            ways = side * gaps[i] * np.array([np.arange(len(along)) == i, along])
            trends = (
                _trend(model, replaced(draws[-1], i, side * edges[i]), way, i) for way in ways
            )
            trend = next(filter(None, trends), "")
            edge = round(side * edges[i], -math.floor(math.log10(gaps[i]))) + 0.0
            found = f"The draws of {name} are piled against a bound or a wall at {edge:.6g}"
            if trend == "valley":
                yield (
                    f"{found}, and the log density has a valley where a peak should be.",
                    "Check its sign: return the log density, not its negative as for a minimiser.",
                )
            elif trend:
                found += ", and the data point well beyond it."
                cure = "Widen the bounds, unless such values are truly impossible."
                if edge:
                    yield found, cure
                else:  # most often a limit that nature sets
                    warn(f"{found} {cure}", 6)
    for name, (place, _) in parameters.places.items():
        if (
            topped[place].all()
            and topped[place].size > 1
            and abs(parameters.start[place].sum() - 1) < 0.02
        ):
            yield (
                f"{name} starts as shares of 1, but each is piled against a bound of 1.",
                f"If they must sum to 1, give bounds={{{name!r}: mc.simplex}}.",
            )


def _trend(model: Model, point: Array, way: Array, i: int) -> str:
    """What lies inwards of a wall in element i: a "valley", a "peak beyond" it, or neither."""

    def height(inwards: float) -> float:
        return _height(model, point + inwards * way)

    beyond = _height(model, replaced(point, i, point[i] - 0.08 * way[i]))
    if beyond > -math.inf or not height(0.01) > height(0.1):
        return ""
    reach = 1.0
    for factor in [2.0] * 40 + [1.3] * 2 + [1.05] * 5:
        reach *= factor if height(reach * factor) > -math.inf else 1
    step = min(10, reach / 2)
    near, far = (
        np.array([height(0.01 + x * k) for k in (0, 0.5, 1, 1.5, 2)]) for x in (step, 0.49 * reach)
    )
    bend, whole = ((h[0] - 2 * h[2] + h[4]) / x**2 for h, x in ((near, step), (far, 0.49 * reach)))
    if not abs(bend) * step**2 > 1e-11 * abs(near).max():  # lost in rounding
        bend = whole if abs(np.diff(far, 3)).max() < 1e-6 * abs(np.diff(far, 2)).min() else 0
    parabola = bend != 0 and abs(whole - bend) < 0.05 * abs(bend)
    if bend > 0 and far[0] - far.min() > 20 and (parabola or far[-1] - far.min() > 5):
        return "valley"
    slope = (near[2] - near[0]) / step - bend * step / 2
    natural = min(abs(point[i] - x) for x in (-1, 0, 1)) < 0.1 * abs(way[i])
    rise = slope**2 / -bend / 2 if bend < 0 and slope < 0 else 0  # to the top of the parabola
    # With no second bound, a very far top is that of a wide prior under a sloping likelihood.
    most = math.inf if reach < 2**40 else 25
    return "peak beyond" * bool(3 < rise < most and (parabola or not natural))


def _height(model: Model, values: Array) -> float:
    if not ((model.parameters.low < values) & (values < model.parameters.high)).all():
        return -math.inf
    height = float(sum(_value(model, role, values).sum() for role in model.terms))
    return height if height < math.inf else -math.inf
