"""Faults in a model that can be named before any sampling."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .._util.types import Array
from ..samplers.climb import FARTHEST, Mode, no_top
from ..samplers.density import Density
from ._model import Model


def vet_start(model: Model, noise_allowed: bool) -> None:
    start = model.parameters.start
    try:
        height = model.checked_height(start)
    except (TypeError, IndexError):
        _refuse_indices(model)
        raise
    if height == -math.inf:
        raise ValueError(
            f"Cannot begin at {model.parameters.describe(start)}: log_density is -inf there. "
            "Start inside the support. If it is inside, a density has rounded to zero: add up "
            "logpdf, and do not take the log of a pdf or of a product."
        )
    again = max((model.checked_height(start) for _ in range(3)), key=lambda x: abs(x - height))
    if not (noise_allowed or math.isclose(again, height, rel_tol=1e-6, abs_tol=1e-4)):
        raise ValueError(
            f"The log density is {height:.6g} and then {again:.6g} at one point. It must draw no "
            "random numbers, and change no data in place: simulate the data once, outside it."
        )
    _refuse_fixed_sum(model)
    for i, name in enumerate(model.parameters.elements):
        if _is_discrete(model, i):
            raise _integer_error(name)


def _refuse_fixed_sum(model: Model) -> None:
    """Two elements that cannot move alone, but can if they move against each other."""
    start, names, probe = model.parameters.start, model.parameters.elements, Density(model.height)
    steps = 1e-3 * np.minimum(
        abs(start), np.minimum(start - model.parameters.low, model.parameters.high - start)
    )
    stuck = [
        i
        for i, step in enumerate(steps)
        if all(probe(replaced(start, i, start[i] + x)) == -math.inf for x in (step, -step))
    ]
    for i, j in pairwise(stuck):
        step = min(steps[i], steps[j])
        if probe(replaced(replaced(start, i, start[i] + step), j, start[j] - step)) > -math.inf:
            raise ValueError(
                f"{names[i]} can move only against {names[j]}. "
                "If they are shares that sum to 1, make them one array and give mc.simplex as its "
                "bounds, or compute the last from the rest."
            )


def vet_tails(model: Model, mode: Mode) -> None:
    """Beyond a log or a logit the numbers soon run out, and the climb takes that for a wall."""
    parameters = model.parameters
    for i in np.flatnonzero(parameters.bounded).tolist():
        low, high = parameters.low[i], parameters.high[i]
        unit = high - low if parameters.logit[i] else 1.0
        for side, end in zip((-1, 1), (low, high) if low > -math.inf else (high, low), strict=True):
            # How far out the free coordinate can go before rounding puts the value on its bound.
            rounding = 1e-13 * (max(abs(end), unit) if side == 1 else abs(end))
            reach = math.log(FARTHEST if math.isinf(end) else unit / (rounding + 1 / FARTHEST))
            reach = max(reach, 20)
            height, nearer = (model(replaced(mode.point, i, side * x)) for x in (reach, reach - 10))
            matters = height > mode.height - 5 or side * mode.point[i] > reach
            if matters and not height < nearer - 0.02:
                where = f"as {parameters.elements[i]} goes to {end:g}"
                if parameters.elements[i] in parameters.constraints:
                    where = f"at an extreme of {parameters.elements[i]}"
                raise no_top(where, rising=height > nearer + 15)


def vet_gradient(model: Model, modes: Sequence[Mode]) -> None:
    """Compare with central differences. One point may sit on a kink, so half must disagree."""
    faults = [fault for mode in modes if (fault := _gradient_fault(model, mode))]
    if 2 * len(faults) >= len(modes):
        raise ValueError(
            f"gradient does not match log_density: {faults[0]}. Give the derivatives of the log "
            "density by the parameters on their own scale, or leave gradient out."
        )


def _gradient_fault(model: Model, mode: Mode) -> str:
    free, parameters = mode.point, model.parameters
    values, _ = parameters.natural(free)
    try:
        given = model.natural_gradient(values.copy())
    except TypeError as error:
        raise ValueError(f"The gradient cannot be used: {error}") from error
    stretch, drift = parameters.slopes(free)
    widths = 1 / np.linalg.norm(np.linalg.inv(mode.root), axis=0)  # with the others held still
    for i, width in enumerate(widths):
        rises = [model(replaced(free, i, free[i] + k * width / 50)) for k in (-2, -1, 1, 2)]
        fine, coarse = (rises[2] - rises[1]) * 25, (rises[3] - rises[0]) * 12.5
        # Single precision, as in JAX, rounds a log density to about a ten-millionth of itself.
        doubt = 1e-3 * (1 + abs(fine)) + 3 * abs(fine - coarse) + 1e-5 * abs(mode.height)
        claimed = (given[i] * stretch[i] + drift[i]) * width
        if math.isfinite(doubt) and not abs(claimed - fine) < doubt:
            expected = (fine / width - drift[i]) / stretch[i]
            return (
                f"for {parameters.elements[i]} it gives {given[i]:.4g}, but finite differences "
                f"give {expected:.4g}, at {parameters.describe(values)}"
            )
    return ""


def _is_discrete(model: Model, i: int) -> bool:
    """Whether the function has values only at whole numbers, or rounds its argument to one."""
    parameters, probe = model.parameters, Density(model.height)
    whole = math.floor(parameters.start[i])

    def heights(*offsets: float) -> list[float]:
        inside = (whole + x for x in offsets if parameters.low[i] < whole + x < parameters.high[i])
        return [probe(replaced(parameters.start, i, x)) for x in inside]

    if abs(whole) > 1e9:
        return False
    if whole == parameters.start[i] and set(heights(-0.5, -1e-3, 1e-3, 0.5)) == {-math.inf}:
        return max(heights(-1, 1), default=-math.inf) > -math.inf
    levels, hair = set[float](), 1e-12 * max(1, abs(whole))
    for half in (0, 0.5, -0.5, 1, -1, 1.5):
        if len(found := set(heights(half + hair, half + 0.25, half + 0.5 - hair))) > 1:
            return False
        levels |= found - {-math.inf}
    return bool(levels) and max(levels) - min(levels) > 1e-3 + 1e-6 * abs(max(levels))


def _refuse_indices(model: Model) -> None:
    """If the function fails on floats, see whether it wanted an int, as for y[:k]."""
    arguments = model.parameters.arguments(model.parameters.start)
    as_ints = [np.asarray(value).astype(int)[()] for value in arguments]

    def works(values: Sequence[object]) -> bool:
        try:
            model.function(*values)
        except (TypeError, IndexError):
            return False
        except (ArithmeticError, ValueError):
            pass
        return True

    if works(as_ints):
        for i, name in enumerate(model.parameters.shapes):
            if not works([*as_ints[:i], arguments[i], *as_ints[i + 1 :]]):
                raise _integer_error(name)


def _integer_error(name: str) -> ValueError:
    return ValueError(
        f"log_density treats {name} as an integer, and sample moves only continuous parameters. "
        "Sum over its values inside the function (scipy.special.logsumexp), or use gibbs_sample."
    )


def replaced(point: Array, i: int, value: float) -> Array:
    changed = point.copy()
    changed[i] = value
    return changed
