"""The core imports and runs where NumPy is the only library, as in a browser."""

import subprocess
import sys

import pytest

PROGRAM = """
import importlib, pkgutil, sys
others = "scipy matplotlib PIL pandas IPython ipywidgets anywidget".split()
sys.modules.update(dict.fromkeys(others))
import numpy as np
import mcmc_core as mc
from mcmc_core import models, samplers

for module in pkgutil.walk_packages(mc.__path__, "mcmc_core."):
    importlib.import_module(module.name)

fit = mc.sample(lambda p: 2 * np.log(p), start={"p": 0.5}, bounds={"p": (0, 1)}, seed=1)
assert abs(fit["p"].mean() - 0.75) < 0.05
print(mc.summary(fit), mc.raftery_lewis(np.random.default_rng(1).random(5000)))

targets = [models.normal(), models.student_t(3), models.cauchy(), models.gamma(3)]
targets += [models.beta(2, 6), models.linkage(), models.two_modes(4)]
targets += models.oring_posterior().marginals
for target in targets:
    assert abs(target.cdf(middle := target.ppf(0.5)) - 0.5) < 1e-6 < target.pdf(middle)
    print(target.mean(), target.std(), target.support(), target.rvs(2, np.random.default_rng(1)))
for target in models.ring(), models.banana(), models.funnel():
    kernel = samplers.AdaptiveMetropolis(target.log_density)
    print(samplers.run_kernel(kernel, starts=[[1, 1]], steps=9), target.gradient(np.ones(2)))

normal, wide = models.normal(), models.student_t(3)
print(mc.metropolis_hastings(normal.log_density, mc.Independent(wide), start=0, steps=9, seed=1))
print(mc.Independent(wide), mc.ScaledEnvelope(wide, 4), models.independence_acceptance(1.5))
print(mc.changepoint_exact([5, 4, 0, 1]), mc.changepoint_gibbs([5, 4, 0, 1], steps=9, seed=1))
assert mc.MarkovChain([[0, 1], [1, 0]]).period == 2
try:
    normal.law
except ImportError:
    print("SciPy was out of reach")
"""


@pytest.mark.slow
def test_the_core_runs_with_the_other_libraries_unimportable():
    command = [sys.executable, "-X", "utf8", "-c", PROGRAM]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.stdout.endswith("SciPy was out of reach\n"), done.stderr
