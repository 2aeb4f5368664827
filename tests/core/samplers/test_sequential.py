"""Tempered populations: the evidence against closed forms, and errors against repeated runs."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core.samplers import sequential_monte_carlo
from mcmc_workbook import io


def log_prior(x):
    return -(x**2).sum(axis=1) / 50


def log_likelihood(x):
    """Two narrow modes, between which the last stages cannot move a particle."""
    left, right = (-((x - centre) ** 2).sum(axis=1) / 0.02 for centre in (-3, 3))
    return np.logaddexp(math.log(0.3) + left, math.log(0.7) + right)


MEAN = 0.4 * 3 * 25 / 25.01
LOG_EVIDENCE = 2 * (stats.norm(0, math.sqrt(25.01)).logpdf(3) + math.log(0.02 * math.pi) / 2)


def run(seed=1, shape=(4, 50, 2), prior=log_prior, likelihood=log_likelihood, **options):
    rng = np.random.default_rng(seed)
    options = {"starts": rng.normal(0, 5, shape), "moves": 3} | options
    return sequential_monte_carlo(prior, likelihood, seed=rng, **options)


def root_mean_square(values):
    return math.sqrt(np.mean(np.square(values)))


@pytest.mark.slow
def test_the_errors_match_the_scatter_of_repeated_runs():
    runs = [run(seed, (8, 200, 2)) for seed in range(40)]
    rows = [mc.summary(each)["x[1]"] for each in runs]
    scatter = root_mean_square([row.mean - MEAN for row in rows])
    # Forty runs measure a scatter to 11%.
    assert root_mean_square([row.mcse for row in rows]) / scatter == approx(1, abs=0.35)
    assert root_mean_square([each.log_evidence_error for each in runs]) == approx(
        root_mean_square([each.log_evidence - LOG_EVIDENCE for each in runs]), rel=0.35
    )
    as_if_independent = [each.draws[..., 0].std() / math.sqrt(1600) for each in runs]
    assert root_mean_square(as_if_independent) < scatter / 2


def test_copies_count_once_however_far_apart_they_lie():
    rng = np.random.default_rng(1)
    copies = rng.permuted(np.tile(rng.normal(size=(40, 200)), 5), axis=1)
    honest = mc.summary(mc.diagnostics.draws.Draws({"x": copies}, populations=True))
    assert honest["x"].mcse == approx(8000**-0.5, rel=0.35)
    assert honest["x"].ess_bulk == approx(8000, rel=0.7) and "particles" in honest.next_step
    assert mc.summary(copies)["x"].mcse < 0.65 * 8000**-0.5


def test_a_likelihood_that_rules_out_most_of_a_bounded_prior():
    def uniform(x):
        return np.where((abs(x) < 1).all(axis=1), 0.0, -np.inf)

    def above_a_half(x):
        assert (abs(x) < 1).all()
        return np.where(x[:, 0] > 0.5, 0.0, -np.inf)

    starts = np.random.default_rng(1).uniform(-1, 1, (20, 200, 1))
    found = run(prior=uniform, likelihood=above_a_half, starts=starts)
    assert abs(found.log_evidence - math.log(0.25)) < 4 * found.log_evidence_error < 0.2
    assert found.draws.min() > 0.5


def test_a_constant_in_the_likelihood_moves_only_the_evidence():
    plain, shifted = (run(likelihood=lambda x, c=c: 9 * log_prior(x) - c) for c in (0, 1e4))
    assert shifted.log_evidence == approx(plain.log_evidence - 1e4, abs=1e-6)
    assert shifted.draws == approx(plain.draws)


def test_it_warns_when_the_populations_disagree_and_when_they_are_exported(tmp_path):
    with pytest.warns(mc.SamplingWarning, match="unreliable"):
        found = run(shape=(6, 60, 6), moves=1)
    assert not mc.summary(found).healthy
    with pytest.warns(mc.SamplingWarning, match="pass for chains"):
        io.write_chains(found, tmp_path / "draws.csv")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shape": (100, 2)}, r"\(population, particle, coordinate\)"),
        ({"shape": (1, 100, 2)}, "at least 4"),
        ({"shape": (4, 10, 2)}, "at least 20 particles"),
        ({"starts": np.zeros((4, 50, 1))}, "afresh"),
        ({"starts": np.tile(np.arange(50.0)[:, None], (4, 1, 1))}, "afresh"),
        ({"moves": 0}, "moves=0"),
        ({"prior": None}, "log_prior=None"),
        ({"prior": lambda x: np.log(x[:, 0] > 0)}, "draws from the prior"),
        ({"likelihood": lambda x: -(x**2).sum()}, "log_likelihood returned .* one number for each"),
        ({"likelihood": lambda x: np.log(x[:, 0])}, "log_likelihood returned nan at"),
        ({"likelihood": lambda x: np.log(x[:, 0] > 99)}, "-inf at every start"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        run(**options)
