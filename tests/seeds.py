"""Give every seed another stream, to show that a test does not hold by luck.

The shift reaches whatever seeds NumPy in this process: tests, labs and checkers. It does not reach
a kernel or a subprocess, or a result that was cached before it.
"""

from contextlib import ExitStack, contextmanager
from unittest import mock

import numpy as np

NUMPY = {
    name: getattr(np.random, name)
    for name in ("default_rng", "SeedSequence", "PCG64", "RandomState", "seed")
}


def _shifting(original, shift):
    """Stand in for a function or a class whose first argument is a seed."""

    def call(seed=None, **options):
        seed = options.pop("entropy", seed)
        if isinstance(seed, int | np.integer | list | tuple | np.ndarray):
            seed = [shift, *np.ravel(np.array(seed, dtype=object))]
        return original(seed, **options)

    class StandIn(type):
        __call__ = staticmethod(call)

        def __instancecheck__(cls, instance):
            return isinstance(instance, original)

    return StandIn(original.__name__, (), {}) if isinstance(original, type) else call


@contextmanager
def shifted(shift):
    """Equal seeds still give equal draws. `shifted(0)` gives the draws that a student gets."""
    with ExitStack() as stack:
        for name, original in NUMPY.items():
            stand_in = _shifting(original, shift) if shift else original
            stack.enter_context(mock.patch.object(np.random, name, stand_in))
        yield
