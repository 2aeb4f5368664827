"""One call of the user's function, watched: what it adds up, and what makes it slow.

A function that returns one number hides its terms. They come into view as they are summed.
"""

import dis
import sys
from collections.abc import Iterator
from inspect import ismodule
from types import FrameType
from typing import Any

import numpy as np

from ..diagnostics.draws import Trouble
from ._model import SHAPES, Model

LIBRARIES, SUMS = ("numpy", "scipy", "pandas"), ("sum", "_sum", "nansum")
SLOW = {
    "freeze": "It builds a SciPy distribution at every call, which can make it ten times slower: "
    "write stats.norm.logpdf(y, mu, sigma) for stats.norm(mu, sigma).logpdf(y), or the formula.",
    "logpdf": "SciPy's logpdf spends most of its time on checks: the formula in NumPy is quicker.",
    "pandas": "It computes with pandas columns, which can make it ten times slower: take "
    "y = table['y'].to_numpy() once, outside the function.",
}


class Observed:
    """`slow` holds keys of SLOW. Under a profiler, which needs the same hook, nothing is seen."""

    def __init__(self, model: Model) -> None:
        self.model, self._summing = model, None
        self._codes = [getattr(function, "__code__", None) for function in model.given.values()]
        self._sums, self._densities, self._data, self._seen = (list[Any]() for _ in range(4))
        self._globals, self._names, self._called = dict[str, Any](), set[str](), set[str]()
        if sys.getprofile() is None:
            sys.setprofile(self._note)
            try:
                model.height(model.parameters.start.copy())
            finally:
                sys.setprofile(None)
        self.slow = self._called & set(SLOW)

    def _note(self, frame: Any, event: str, value: Any) -> None:
        path, code = str(frame.f_globals.get("__name__")).split("."), frame.f_code
        if event == "call":
            self._called |= {*path, code.co_name.replace("pmf", "pdf") * (path[0] in LIBRARIES)}
            self._data += frame.f_locals.values() if code in self._codes else []
            if code.co_name in SUMS and path[0] in LIBRARIES and not self._summing:
                self._summing = frame
                if frame.f_locals.get("axis") is None or path[0] == "pandas":
                    self._sums.append(frame.f_locals.get(code.co_varnames[0]))
        elif event == "return":
            self._summing = None if frame is self._summing else self._summing
            self._seen += [value] * bool(_shape(value))
            self._densities += [value] * (code.co_name in ("pdf", "pmf"))
            if _is_users(frame, path[0]):
                read = [i.argval for i in dis.get_instructions(code) if i.opname == "LOAD_GLOBAL"]
                self._globals |= {name: frame.f_globals.get(name) for name in read}
                self._seen += [*frame.f_locals.values(), *code.co_consts]
                self._names.update(code.co_names)

    def doubts(self) -> Iterator[Trouble]:
        data = [*self._data, *self._globals.values()]
        groups = [x if callable(x) or ismodule(x) else getattr(x, "__dict__", x) for x in data]
        data += [x for group in groups if isinstance(group, dict) for x in group.values()]
        seen = [*data, *self._seen]
        numbers = {abs(x) for x in seen if isinstance(x, int | float)}
        for name in self.model.parameters.shapes:
            if isinstance(self._globals.get(name), int | float | list | np.ndarray):
                yield (
                    f"The model reads a global variable called {name}, which is not the parameter.",
                    f"Make {name} an argument of every function that uses it, or rename that.",
                )
        for terms in filter(lambda x: _shape(x) >= (5,), self._sums):
            n, gaps = len(terms), _gaps(terms)
            meant = (n, n) in map(_shape, data) or "linalg" in self._called
            if _shape(terms) == (n, n) and (n, 1) in map(_shape, seen) and not meant:
                yield f"The model sums an array of shape ({n}, {n}), for {n} observations.", SHAPES
            counted = numbers & {n, n / 2} or self._names & {"len", "size", "shape"}
            if gaps and (counted or any(_shape(x) == (n,) and _gaps(x) < gaps for x in self._sums)):
                yield (
                    f"The model skips {gaps:,} NaN or masked terms of {n:,} in one sum, and seems "
                    "to count them elsewhere, as len(y) does.",
                    "Leave out the rows with missing values first, as table.dropna() does.",
                )
            if any(terms is x for x in self._densities):
                yield "The model adds up densities, and not their logs.", "Use logpdf or logpmf."
        if (
            "prod" in self._names
            and "log" not in self._names
            and self._names & {"exp", "pdf", "pmf"}
        ):
            yield "The model multiplies densities, and takes no log.", "Add up their logs instead."


def _is_users(frame: FrameType, package: str) -> bool:
    installed = "-packages" in frame.f_code.co_filename or package in sys.stdlib_module_names
    return not installed and package != "mcmc_core"


def _shape(value: Any) -> tuple[int, ...]:
    is_array = isinstance(value, np.ndarray) or type(value).__name__ in ("Series", "DataFrame")
    return value.shape if is_array else ()


def _gaps(terms: Any) -> int:
    values = np.asarray(terms)
    return int(np.sum((values != values) | np.ma.getmask(terms))) if values.dtype.kind == "f" else 0
