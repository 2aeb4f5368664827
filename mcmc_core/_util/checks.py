"""Argument checks. Each refusal names the argument, its value and what to do."""

import math
import numbers
import reprlib
from collections.abc import Callable, Collection
from typing import Any, TypeVar

import numpy as np

from .types import Array, Point

Function = TypeVar("Function", bound=Callable[..., object])
MAX_VALUES = 20_000_000  # steps × dimensions × chains in one call


def brief(value: object) -> str:
    """A value as it should appear in a message: plain and short."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return reprlib.repr(value)


def number(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name}={brief(value)}: give a finite number.")
    return float(value)


def positive(name: str, value: Any) -> float:
    if number(name, value) <= 0:
        raise ValueError(f"{name}={brief(value)}: give a number above 0.")
    return float(value)


def between(name: str, value: Any, low: float, high: float) -> float:
    if not low < number(name, value) < high:
        raise ValueError(f"{name}={brief(value)}: give a number strictly between {low} and {high}.")
    return float(value)


def whole(name: str, value: Any, least: int = 1) -> int:
    if not number(name, value).is_integer() or value < least:
        raise ValueError(f"{name}={brief(value)}: give a whole number, {least} or more.")
    return int(value)


def run_length(name: str, value: Any, width: int = 1) -> int:
    """A number of steps or draws, each of which stores `width` values."""
    length = whole(name, value)
    if length * width > MAX_VALUES:
        raise ValueError(
            f"{name}={brief(value)} would store {length * width:,} values, and the limit is "
            f"{MAX_VALUES:,}. Ask for {MAX_VALUES // width:,} or fewer."
        )
    return length


def burn_in(value: Any, steps: int) -> int:
    if whole("burn_in", value, least=0) >= steps:
        raise ValueError(
            f"burn_in={brief(value)} leaves none of the {steps:,} draws. "
            "Discard fewer, or run for longer."
        )
    return int(value)


def one_of(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name}={brief(value)}: choose one of {', '.join(map(repr, options))}.")
    return value


def require_function(name: str, value: Function) -> Function:
    if not callable(value):
        raise ValueError(f"{name}={brief(value)}: give a function of one point.")
    return value


def finite_array(name: str, value: object) -> Array:
    """A float copy of `value`, which the caller cannot change afterwards."""
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name}={brief(value)}: give numbers, in rows of equal length.") from None
    if array.size == 0 or not np.isfinite(array).all():
        raise ValueError(f"{name}={brief(value)}: give one or more numbers, none NaN or infinite.")
    return array


def point(name: str, value: object) -> Point:
    """A float or a 1-D float array, so that integer input never truncates the draws."""
    array = finite_array(name, value)
    if array.ndim > 1:
        raise ValueError(f"{name} has shape {array.shape}: give a number or a flat list of them.")
    return array if array.ndim else float(array)


def one_or_each(name: str, value: Point, dim: int) -> None:
    if np.size(value) not in (1, dim):
        raise ValueError(
            f"{name}={brief(value)}: give one number, or one for each of the {dim} coordinates."
        )


def scale(name: str, value: object) -> Point:
    """A positive number, or one for each coordinate."""
    result = point(name, value)
    if np.any(result <= 0):
        raise ValueError(f"{name}={brief(value)}: a scale must be above 0.")
    return result


def log_density_value(value: object, at: Point) -> float:
    """What a log density returned, as a float that is finite or −inf."""
    array = np.asarray(value)
    if array.dtype.kind not in "fiu" or array.size != 1:
        hint = "Is its `return` missing?" if value is None else "Sum the terms into one."
        raise ValueError(
            f"log_density returned {brief(value)} at {brief(at)}, not one real number. {hint}"
        )
    result = float(array.item())
    if not result < math.inf:
        raise ValueError(
            f"log_density returned {result} at {brief(at)}. "
            "Return a finite number inside the support, and -inf outside it."
        )
    return result
