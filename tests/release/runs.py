"""A seeded call of every sampler. Each gives draws that later releases must give too."""

import numpy as np
from scipy import stats

import mcmc_core as mc
from mcmc_core import models, samplers

SEEDS = (0, 1, 2026)
STEPS = 900  # into the third block of random numbers
LINE, PLANE = models.normal(), models.bivariate_normal(0.6)
MATRIX = [[0.2, 0.5, 0.3], [0.6, 0.1, 0.3], [0.3, 0.3, 0.4]]
WALKS = [mc.NormalWalk(0.3), mc.NormalWalk(4)]
LOW = mc.ScaledEnvelope(stats.norm(0, 2), 1.0)
CONDITIONALS = {
    "x": lambda state, rng: rng.normal(0.6 * state["y"], 0.8),
    "y": lambda state, rng: rng.normal(0.6 * state["x"], 0.8),
}


def walk(proposal, log_density=LINE.log_density, start=0, **options):
    return lambda seed: (
        mc.metropolis_hastings(
            log_density, proposal, start=start, steps=STEPS, seed=seed, **options
        ).draws
    )


def gibbs(scan):
    start = {"x": 3, "y": -3}
    return lambda seed: mc.gibbs_sample(
        CONDITIONALS, start=start, steps=STEPS, seed=seed, scan=scan
    ).path()


def columns(run):
    return np.column_stack(list(run.scalars().values()))


def kernel(made, shape=(2, 2), steps=40):
    """Short, because some of these amplify the rounding, which differs by processor."""
    starts = np.random.default_rng(5).standard_normal(shape)
    return lambda seed: samplers.run_kernel(made, starts=starts, steps=steps, seed=seed).draws


def fit(name, **options):
    def run(seed):
        return columns_of(
            mc.sample(
                lambda a, b: -(a**2) / 2 + 2 * np.log(b) - b,
                start={"a": 0, "b": 1},
                bounds={"b": (0, None)},
                kernel=name,
                chains=2,
                draws=20,
                warm_up=20,
                seed=seed,
                progress=False,
                **options,
            )
        )

    return run


def columns_of(draws):
    return np.stack(list(draws.values()))


def particles(seed):
    found = samplers.sequential_monte_carlo(
        lambda x: -(x**2).sum(axis=-1) / 2,
        lambda x: -8 * ((x - 1) ** 2).sum(axis=-1),
        starts=np.random.default_rng(5).standard_normal((4, 100, 2)),
        moves=3,
        seed=seed,
    )
    return columns_of(found.by_chain())


BOWL = samplers.Surface(samplers.Density(lambda x: -x.dot(x) / 2, lambda x: -x), np.eye(2))
RUNS = {
    "normal walk": walk(mc.NormalWalk(2.4)),
    "Barker's rule": walk(mc.NormalWalk(2.4), rule="barker"),
    "a Generator as the seed": lambda seed: walk(mc.NormalWalk(1))(np.random.default_rng(seed)),
    "uniform walk": walk(mc.UniformWalk([1, 2]), PLANE.log_density, [0, 0]),
    "Student walk": walk(mc.StudentWalk(1, df=3)),
    "correlated walk": walk(mc.CorrelatedWalk([[1, 0.5], [0.5, 1]]), PLANE.log_density, [0, 0]),
    "one coordinate": walk(mc.OneCoordinate(mc.NormalWalk(1)), PLANE.log_density, [0, 0]),
    "independent": walk(mc.Independent(stats.t(3))),
    "accept-reject": walk(mc.AcceptReject(LINE.log_density, LOW)),
    "autoregressive": walk(mc.Autoregressive(0, -0.5, mc.NormalWalk(1))),
    "centred": walk(mc.Centred(lambda x: x / 2, mc.NormalWalk(1))),
    "Langevin": walk(mc.Langevin(lambda x: -x, 1.2)),
    "proposal mixture": walk(mc.ProposalMixture(WALKS, [0.7, 0.3])),
    "kernel mixture": walk(mc.KernelMixture(WALKS, [0.7, 0.3])),
    "integer walk": walk(mc.IntegerWalk(2), models.geometric(0.3).log_density, 1),
    "matrix proposal": walk(mc.MatrixProposal(MATRIX), models.by_weights([1, 2, 3]).log_density),
    "without Hastings": walk(mc.broken.WithoutHastings(mc.Independent(stats.t(3)))),
    "several chains": lambda seed: (
        mc.run_chains(LINE.log_density, WALKS[1], starts=[-5, 5], steps=STEPS, seed=seed).draws
    ),
    "tuning": lambda seed: mc.tune(LINE.log_density, start=0, seed=seed).end,
    "Gibbs, fixed scan": gibbs("fixed"),
    "Gibbs, random scan": gibbs("random"),
    "Gibbs, old values": gibbs("wrong_old_values"),
    "change point": lambda seed: columns(
        mc.changepoint_gibbs(models.coal().counts, steps=300, seed=seed)
    ),
    "pumps": lambda seed: columns(models.pump_gibbs(steps=60, seed=seed)),
    "rejection": lambda seed: (
        mc.rejection_sample(
            models.beta(2, 5).log_density, mc.FlatEnvelope(0, 1, 2.5), size=STEPS, seed=seed
        ).draws
    ),
    "adaptive rejection": lambda seed: (
        mc.adaptive_rejection(LINE.log_density, lambda x: -x, [-1, 1], size=300, seed=seed).draws
    ),
    "importance": lambda seed: (
        mc.importance_sample(LINE.log_density, stats.t(3), size=STEPS, seed=seed).weights
    ),
    "finite chain": lambda seed: mc.MarkovChain(MATRIX).simulate(start=0, steps=STEPS, seed=seed),
    "HMC": kernel(samplers.HMC(BOWL, 0.7, leaps=4, jitter=0.3)),
    "NUTS": kernel(samplers.NUTS(BOWL, 0.5)),
    "slice": kernel(samplers.Slice(PLANE.log_density)),
    "adaptive Metropolis": kernel(samplers.AdaptiveMetropolis(PLANE.log_density), steps=100),
    "stretch": kernel(samplers.Stretch(PLANE.log_density), (1, 8, 2)),
    "differential evolution": kernel(samplers.DifferentialEvolution(PLANE.log_density), (1, 8, 2)),
    "parallel tempering": kernel(
        samplers.ParallelTempering(PLANE.log_density, step_size=1, temperatures=[1, 3, 9])
    ),
    "annealing": kernel(
        samplers.Annealing(PLANE.log_density, WALKS[0], temperatures=np.geomspace(5, 0.1, 40))
    ),
    "sequential Monte Carlo": particles,
    "a fit by NUTS": fit("nuts", gradient=lambda a, b: {"a": -a, "b": 2 / b - 1}),
    "a fit by Metropolis": fit("metropolis"),
}


def digest(draws):
    """A few draws, and a sum that any changed draw would change. Rounding may differ by machine."""
    flat = np.ravel(draws).astype(float)
    picked = flat[np.linspace(0, flat.size - 1, 4).astype(int)]
    return [flat.size, float(flat @ np.sqrt(np.arange(1, flat.size + 1))), *picked.tolist()]


def awkward_chains():
    """Draws to store, under names and with values that a file format could mangle."""
    rng = np.random.default_rng(7)
    names = ["mu", "theta[1]", "a, b", 'say "σ"', "=1+1", "chain", "lp__", "weight", "iteration"]
    draws = {
        name: rng.standard_normal((2, 6)) * 10.0 ** (5 * i - 20) for i, name in enumerate(names)
    }
    return draws | {"k": np.tile(np.arange(1.0, 7), (2, 1))}
