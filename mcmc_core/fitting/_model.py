"""A user's function of named parameters, as a density on the free coordinates."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Array
from .._util.warning import warn
from ..diagnostics._verdict import listed
from ..samplers.density import BREAKDOWNS, Density
from ._parameters import Bounds, Parameters, checked_start

Function = Callable[..., Any]
Slot = inspect.Parameter

LIMITS = (
    "If a parameter has limits, give them in bounds, such as bounds={'sigma': (0, None)}; "
    "return -inf at any other impossible point. Check too that the data hold no NaN."
)
ROUNDING = (
    "Something in it is 0 or infinite there, or has rounded to that, as in 0 * log(0). Stay in "
    "logs: for p = 1 / (1 + exp(-z)), log(p) is -np.logaddexp(0, -z) and log(1 - p) is "
    "-np.logaddexp(0, z). If the point is impossible, keep it out with bounds."
)
SHAPES = (
    "Check the shapes of the data: a column (n, 1) with a flat array (n,) gives all n × n pairs. "
    "np.ravel(y) makes either flat."
)


class Model(Density):
    def __init__(
        self,
        log_density: Function,
        start: Mapping[str, ArrayLike],
        bounds: Bounds | None,
        gradient: Function | None,
        log_likelihood: Function | None = None,
    ) -> None:
        super().__init__(self._log_density, None if gradient is None else self._gradient)
        values, self.given = checked_start(start), {"log_density": log_density}
        split = log_likelihood is not None
        if log_likelihood is not None:
            self.given = {"log_prior": log_density, "log_likelihood": log_likelihood}
        # In the function's own order, the parameters can go by position, which is quicker.
        slots = [name for role, given in self.given.items() for name in _slots(role, given)]
        names = list(dict.fromkeys(name for name in [*slots, *values] if name in values))
        self.terms = {
            role: positional(role, given, names, every=not split)
            for role, given in self.given.items()
        }
        self.function = _posterior(*self.terms.values()) if split else self.terms["log_density"]
        if split and not any(_takes_any(*pair) for pair in self.given.items()):
            for name in set(names) - set(slots):
                raise ValueError(f"start has {name}, but neither function has such an argument.")
        self.forces = 0  # how often a gradient has been taken
        self.slope = None if gradient is None else positional("gradient", gradient, names)
        self.parameters = Parameters({name: values[name] for name in names}, bounds)

    def many(self, points: Array) -> Array:
        self.forces += 1
        values, log_jacobian = self.parameters.natural(points)
        calls = map(self.function, *self.parameters.columns(values))
        try:
            heights = log_jacobian + np.fromiter(calls, float, len(points))
        except (*BREAKDOWNS, TypeError):
            return super().many(points)
        return np.where(heights < math.inf, heights, -math.inf)

    def check(self, point: Array) -> None:
        values, _ = self.parameters.natural(point)
        # A value that has rounded onto its bound is our doing, not the function's.
        if ((self.parameters.low < values) & (values < self.parameters.high)).all():
            self.checked_height(values)

    def checked_height(self, values: Array) -> float:
        """The function's own value, which must be one number that is finite or -inf."""
        height = 0.0
        for role in self.terms:
            height += self._checked_term(role, values) if height > -math.inf else 0
        return height

    def _checked_term(self, role: str, values: Array) -> float:
        faults = set[str]()
        try:
            with np.errstate(all="call", under="ignore", call=lambda fault, _: faults.add(fault)):
                value = self.terms[role](*self.parameters.arguments(values.copy()))
        except BREAKDOWNS as error:
            advice = ROUNDING if isinstance(error, ArithmeticError) else LIMITS
            advice = SHAPES if "shape" in str(error) or "size" in str(error) else advice
            at = self.parameters.describe(values)
            raise ValueError(f"{role} raised {error!r} at {at}. {advice}") from error
        if isinstance(value, float) and value < math.inf:
            return value
        array = np.asarray(value)
        shown, advice = checks.brief(value), ROUNDING if faults - {"invalid value"} else LIMITS
        if array.dtype.kind not in "fiuc":
            advice = (
                "Is its `return` missing?" if value is None else "Return numbers, and only those."
            )
        elif array.size != 1 and role != "log_likelihood":
            advice = "Sum the terms into one." + " The prior comes first." * (role == "log_prior")
        elif not array.size or array.squeeze().ndim > 1:
            shown = f"shape {array.shape}"
            advice = f"Return a flat array, with a number for each observation. {SHAPES}"
        elif array.dtype.kind != "c":
            bad = np.flatnonzero(~(array < math.inf) | np.ma.getmask(value))
            if not bad.size:
                return float(array.sum())
            if array.size > 1:
                shown = f"NaN or +inf for {bad.size:,} of {array.size:,} observations, at index "
                shown += f"{listed(list(map(str, bad)))},"
                advice = advice if faults else "Leave out the rows with missing values."
        raise ValueError(f"{role} returned {shown} at {self.parameters.describe(values)}. {advice}")

    def log_likelihoods(self, draws: Array) -> Array | None:
        """For values shaped (chain, draw, coordinate). Past the size limit, draws are thinned."""
        if (function := self.terms.get("log_likelihood")) is None:
            return None

        def row(values: Array) -> Array:
            return np.array(function(*self.parameters.arguments(values.copy())), float).ravel()

        size = len(row(draws[0, 0]))
        kept = draws[:, :: math.ceil(size * draws[..., 0].size / checks.MAX_VALUES)]
        rows = [row(values) for chain in kept for values in chain]
        if any(len(found) != size for found in rows):
            warn("log_likelihood returns more numbers at some draws than others: none are kept.", 4)
            return None
        return np.reshape(rows, (*kept.shape[:2], size))

    def height(self, values: Array) -> float:
        """The function's own value, or NaN."""
        value = self.function(*self.parameters.arguments(values))
        value = value if isinstance(value, float) else np.asarray(value).item()
        return math.nan if isinstance(value, complex) else value  # as from (-1) ** 0.5

    def natural_gradient(self, values: Array) -> Array:
        """The user's gradient, laid end to end."""
        assert self.slope is not None
        given, shapes = self.slope(*self.parameters.arguments(values)), self.parameters.shapes
        parts = [given.get(name) for name in shapes] if isinstance(given, Mapping) else given
        if isinstance(parts, tuple | list):
            parts = np.concatenate(parts, axis=None) if parts else parts
        flat, sizes = np.ravel(parts), [math.prod(shape) for shape in shapes.values()]
        if flat.size != sum(sizes) or flat.dtype.kind not in "fiu":
            raise TypeError(
                f"gradient returned {checks.brief(given)}. Return a derivative for each of "
                f"{', '.join(shapes)}, shaped like the parameter: in a dict, or in that order."
            )
        if not (constraints := self.parameters.constraints):
            return flat
        slopes = dict(zip(shapes, np.split(flat, np.cumsum(sizes[:-1], dtype=int)), strict=True))
        for name, constraint in constraints.items():
            slope = slopes[name].reshape(shapes[name])
            slopes[name] = constraint.pull(self.parameters.part(name, values), slope)
        return np.concatenate(list(slopes.values()), axis=None)

    def _log_density(self, free: Array) -> float:
        values, log_jacobian = self.parameters.natural(free)
        return self.height(values) + float(log_jacobian)

    def _gradient(self, free: Array) -> Array:
        self.forces += 1
        stretch, drift = self.parameters.slopes(free)
        try:
            return self.natural_gradient(self.parameters.natural(free)[0]) * stretch + drift
        except BREAKDOWNS:
            return np.full(len(free), math.nan)


def _posterior(log_prior: Function, log_likelihood: Function) -> Function:
    def log_density(*values: Any) -> Any:
        if (prior := log_prior(*values)) == -math.inf:
            return prior
        return prior + np.add.reduce(np.asarray(log_likelihood(*values)), None)

    return log_density


def _takes_any(role: str, function: Function) -> bool:
    return any("VAR" in slot.kind.name for slot in _slots(role, function).values())


def _slots(role: str, function: Function) -> Mapping[str, Slot]:
    if not callable(function):
        raise ValueError(f"{role}={checks.brief(function)}: give a function of the parameters.")
    try:
        return inspect.signature(function).parameters
    except ValueError:  # some compiled functions do not say
        return {"values": Slot("values", Slot.VAR_POSITIONAL)}


def positional(role: str, function: Function, names: Sequence[str], every: bool = True) -> Function:
    """The function, taking these parameters in this order. It need not use `every` one."""
    slots = _slots(role, function)
    kinds = [slot.kind for slot in slots.values()]
    if kinds in ([Slot.VAR_POSITIONAL], [Slot.VAR_POSITIONAL, Slot.VAR_KEYWORD]):
        return function
    named = [name for name, slot in slots.items() if "VAR" not in slot.kind.name]
    missing = [name for name in named if slots[name].default is Slot.empty and name not in names]
    unknown = [name for name in names if name not in named and Slot.VAR_KEYWORD not in kinds]
    if missing or (unknown and every):
        source = "the fit" if role == "simulate" else "start"
        faults = [f"{source} has no value for {', '.join(missing)}"] * bool(missing)
        faults += [f"{role} has no argument called {', '.join(unknown)}"] * (
            bool(unknown) and every
        )
        raise ValueError(
            f"The names do not match: {', and '.join(faults)}. Name the arguments of {role} "
            f"as in {source}. Data can be global variables, or arguments with defaults."
        )
    leading = [name for name, slot in slots.items() if slot.kind <= Slot.POSITIONAL_OR_KEYWORD]
    if leading[: len(names)] == list(names):
        return function
    taken = [(name, i) for i, name in enumerate(names) if name not in unknown]
    return lambda *values: function(**{name: values[i] for name, i in taken})
