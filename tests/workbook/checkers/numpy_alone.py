"""A program that runs each checker as Pyodide would: with NumPy alone, and no threads."""

import math
import sys
import threading

sys.modules.update(
    dict.fromkeys(["scipy", "matplotlib", "PIL", "pandas", "IPython", "ipywidgets", "anywidget"])
)


def refuse(thread):
    raise RuntimeError("can't start new thread")


def walk(power):
    def step(x, rng):
        y = x + 2 * rng.normal()
        return y if math.log(rng.random()) < power * (x * x - y * y) / 2 else x

    return step


def verdicts():
    """Each with whether it should pass, and the cause that it should name."""
    import numpy as np

    import mcmc_core as mc
    from mcmc_core import models
    from mcmc_workbook import checkers

    def sampler(draw, target):
        return checkers.check_sampler(lambda size, rng: draw(rng, size), target)

    normal, gamma, beta = models.normal(), models.gamma(3, 2), models.beta(3, 2)
    yield checkers.check_step(walk(1), normal), True, None
    yield checkers.check_step(walk(2), normal), False, "density-power"
    yield checkers.check_step(lambda x, rng: x, models.standard_normal(2)), False, "never-moves"
    yield checkers.check_step(lambda x, rng: 1 / 0, normal), False, None
    yield sampler(lambda rng, n: rng.gamma(3, 0.5, n), gamma), True, None
    yield sampler(lambda rng, n: rng.gamma(3, 2, n), gamma), False, "wrong-law(rate)/rate-for-scale"
    yield sampler(lambda rng, n: rng.beta(2, 3, n), beta), False, "wrong-law(a,b)/swapped"
    yield checkers.check_draws(np.random.default_rng(0).normal(size=999) * 2, normal), False, None
    yield checkers.check_envelope(lambda x: 0.0, beta), True, None
    yield checkers.check_diagnostic(mc.mcse, "mcse"), True, None
    yield checkers.check_diagnostic(len, "ess"), False, "ignores-autocorrelation"
    yield checkers.check_number(25, 0.25, tolerance=0.01), False, "percentage"


if __name__ == "__main__":
    threading.Thread.start = refuse
    frames = 0
    for verdict, passed, cause in verdicts():
        assert (verdict.passed, verdict.cause) == (passed, cause), (verdict.cause, verdict)
        assert "<strong>" in verdict._repr_html_() and "<img" not in verdict._repr_html_()
        frames += bool(verdict.chart and verdict.chart.frame())
    print(frames, "frames")
