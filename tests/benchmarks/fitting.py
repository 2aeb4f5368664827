"""`mc.sample` at its defaults, against emcee and NumPyro. Install those two for the occasion."""

import math
import sys
import time
import warnings

import emcee
import numpy as np

import mcmc_core as mc
from mcmc_core.fitting._model import Model
from tests.benchmarks.measure import print_table
from tests.core.fitting import posteriordb
from tests.core.fitting.own_models import OWN
from tests.core.fitting.posteriordb import EFFECTS, ERRORS, POSTERIORS, centred_schools, misses

WALKERS, STEPS, DROPPED = 32, 5000, 1500
SEED = 2026


def timed(action, *arguments, **options):
    """CPU seconds, which a busy machine disturbs less than it does the clock."""
    began = time.process_time()
    result = action(*arguments, **options)
    return result, time.process_time() - began


def worst_ess(draws):
    return min(row.ess_bulk for row in mc.summary(draws).values())


def ours(problem):
    return timed(mc.sample, problem.log_density, **problem.options(), seed=SEED)


def by_emcee(problem):
    """From a small ball at the same start. Bounds are walls, as its users write them."""
    parameters = Model(*problem, None).parameters
    limits = [
        (i, parameters.low[i], parameters.high[i]) for i in np.flatnonzero(parameters.bounded)
    ]

    def log_density(x):
        inside = all(low < x[i] < high for i, low, high in limits)
        return problem.log_density(*parameters.arguments(x)) if inside else -math.inf

    dim = len(parameters.start)
    ball = parameters.start + np.random.default_rng(SEED).normal(0, 0.01, (WALKERS, dim))
    sampler = emcee.EnsembleSampler(WALKERS, dim, log_density)
    sampler.random_state = np.random.MT19937(SEED).state
    sampler.run_mcmc(ball, STEPS)
    return sampler.get_chain(discard=DROPPED).swapaxes(0, 1)


def against_emcee(title, problems, errors):
    rows, ratios, fits = [], [], {}
    for name, problem in problems.items():
        fit, seconds = fits[name] = ours(problem)
        walkers, their_seconds = timed(by_emcee, problem)
        rate, theirs = worst_ess(fit) / seconds, worst_ess(walkers) / their_seconds
        ratios.append(rate / theirs)
        mean, sd = errors(name, fit)
        verdict = "healthy" if mc.summary(fit).healthy else "not healthy"
        speeds = [f"{seconds:.1f} s", f"{rate:,.0f}", f"{theirs:,.0f}", f"{ratios[-1]:.1f}×"]
        rows.append([name, f"{mean:.2f} sd", f"{sd:.0%}", verdict, *speeds])
    rows.append(["geometric mean", *[""] * 6, f"{np.exp(np.log(ratios).mean()):.1f}×"])
    headings = ["posterior", "worst mean", "worst sd", "verdict", "time", "ESS a second", "emcee's"]
    print_table(title, [*headings, "ratio"], rows)
    return fits


def by_numpyro(name, dense):
    """The same posterior, with 1,000 steps of warm-up and 1,000 draws in each of four chains."""
    import jax
    import numpyro
    from numpyro import distributions as dist
    from numpyro.infer import MCMC, NUTS

    def kidiq():
        data = posteriordb.read("kidiq")
        beta = numpyro.sample("beta", dist.ImproperUniform(dist.constraints.real, (), (2,)))
        sigma = numpyro.sample("sigma", dist.HalfCauchy(2.5))
        line = dist.Normal(beta[0] + beta[1] * data["mom_iq"], sigma)
        numpyro.sample("y", line, obs=data["kid_score"])

    def eight_schools():
        eta = numpyro.sample("eta", dist.Normal().expand([8]))
        mu, tau = numpyro.sample("mu", dist.Normal(0, 5)), numpyro.sample("tau", dist.HalfCauchy(5))
        numpyro.sample("y", dist.Normal(mu + tau * eta, ERRORS), obs=EFFECTS)

    def run():
        kernel = NUTS({"kidiq": kidiq, "eight_schools": eight_schools}[name], dense_mass=dense)
        mcmc = MCMC(kernel, num_warmup=1000, num_samples=1000, num_chains=4, progress_bar=False)
        fields = ("num_steps", "accept_prob", "adapt_state.step_size", "diverging")
        mcmc.run(jax.random.PRNGKey(SEED), extra_fields=fields)
        draws = jax.device_get(mcmc.get_samples(group_by_chain=True))
        return draws, [np.asarray(mcmc.get_extra_fields()[field]) for field in fields]

    began = time.perf_counter()
    (draws, stats), seconds = timed(run)
    return draws, stats, min(seconds, time.perf_counter() - began)  # it compiles on several cores


def against_numpyro(fits):
    def row(name, sampler, draws, stats, seconds):
        leaps, acceptance, step_size, diverging = stats
        depth = np.ceil(np.log2(leaps + 1)).mean()
        figures = [f"{x:.2f}" for x in (step_size.mean(), acceptance.mean(), depth)]
        each = f"{worst_ess(draws) / leaps.sum():.3f}"
        return [name, sampler, *figures, each, diverging.sum(), f"{seconds:.1f} s"]

    rows = []
    for name, masses in {"kidiq": ("diagonal", "dense"), "eight_schools": ("diagonal",)}.items():
        fit, seconds = fits[name]
        fields = ("n_steps", "acceptance_rate", "step_size", "diverging")
        rows.append(row(name, "`sample`", fit, [fit.sampler_stats[key] for key in fields], seconds))
        rows += [row(name, f"NumPyro, {m}", *by_numpyro(name, m == "dense")) for m in masses]
    headings = ["posterior", "sampler", "step", "acceptance", "doublings", "ESS a gradient"]
    print_table("Against NumPyro", [*headings, "divergences", "call to answer"], rows)


def main():
    if not posteriordb.FOLDER.exists():
        sys.exit(posteriordb.ABSENT)
    warnings.simplefilter("ignore")
    fits = against_emcee("Reference", {name: make() for name, make in POSTERIORS.items()}, misses)

    own = {name: OWN[name]() for name in list(OWN)[:5]}

    def errors(name, fit):
        exact = own[name][1].items()
        gaps = [[(fit[k].mean() - mean) / sd, fit[k].std() / sd - 1] for k, (mean, sd) in exact]
        return np.abs(gaps).max(axis=0)

    against_emcee("Other shapes", {name: problem for name, (problem, _) in own.items()}, errors)
    funnel, seconds = ours(centred_schools())
    print(f"\nEight schools, centred, in {seconds:.0f} s: {mc.summary(funnel).verdict}")
    against_numpyro(fits)
