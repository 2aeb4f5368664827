import mcmc_core as mc
from mcmc_core import models
from mcmc_workbook.lab import Acceptance, Histogram, Lab, Trace, length_slider, log_slider

normal = models.normal()
CONTROLS = {
    "sigma": log_slider("σ", 0.02, 50, value=1),
    "steps": length_slider("steps", 100, 100_000, value=500),
}
PANELS = [Trace(limits=(-4, 4)), Histogram(exact=normal), Acceptance()]


def walk(sigma, steps, seed):
    proposal = mc.NormalWalk(sigma)
    return mc.metropolis_hastings(normal.log_density, proposal, start=0, steps=steps, seed=seed)


def make(function=walk, controls=CONTROLS, panels=PANELS, **options):
    made = Lab(function, controls, panels=panels, **options)
    made._present()
    return made
