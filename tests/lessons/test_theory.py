"""The figures and formulas of the theory page, each found by another route than the page's."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import mcmc_core as mc
from tests.lessons.prose import HERE, Prose, rounded, said

GRID = np.linspace(-9, 9, 601)
RATIOS = np.geomspace(0.01, 100, 41)


def test_the_quotations():
    page = Prose(HERE.parents[1] / "notebooks" / "theory.ipynb", HERE / "test_theory.py")
    assert page.stale() == []


def normal_kernel(slope, variance):
    """y ~ N(slope·x, variance), on the grid."""
    rows = stats.norm.pdf(GRID, slope * GRID[:, None], np.sqrt(variance))
    return rows / rows.sum(axis=1, keepdims=True)


def moments(kernel):
    """The stationary variance of x, and its asymptotic variance, by the fundamental matrix."""
    law = np.linalg.solve(np.eye(len(kernel)) - kernel.T + 1, np.ones(len(kernel)))
    solved = np.linalg.solve(np.eye(len(kernel)) - kernel + law, GRID)
    return law @ GRID**2, law @ (2 * GRID * solved - GRID**2)


def test_the_rejection_probability_at_the_mode():
    sigma = said(r"evaluate it at \sigma = {2.4}")
    moves, _ = integrate.quad(lambda y: stats.norm.pdf(y, 0, sigma) * np.exp(-(y**2) / 2), -30, 30)
    assert 1 - moves == rounded("stays at the mode with probability {0.615}")


def test_the_autoregression():
    n, phi = said(r"MCSE of {10,000} draws at \phi = {0.9}")
    variance, asymptotic = moments(normal_kernel(phi, 1 - phi**2))
    tau = asymptotic / variance
    assert variance == approx(1)
    assert [tau, n / tau, np.sqrt(asymptotic / n)] == rounded(
        "time is {19}, the ESS is {526}, and the MCSE is {0.044}"
    )


def test_gibbs_on_a_ridge():
    rho = said(r"per sweep at \rho = {0.99}")
    update = normal_kernel(rho, 1 - rho**2)
    variance, asymptotic = moments(update @ update)
    assert variance / asymptotic == rounded("that is {0.010} effective draws")


def test_a_bounded_weight():
    bound = np.max(stats.norm.pdf(GRID) / stats.norm.pdf(GRID, 0, 5))
    largest, steps = said("where it is {5}, and {21} steps are enough")
    assert bound == approx(largest)
    assert (1 - 1 / bound) ** steps < said("distance below {0.01}") < (1 - 1 / bound) ** (steps - 1)


@pytest.mark.parametrize(("variance", "finite"), [(0.6, True), (0.4, False)])
def test_the_independence_samplers_variance_is_finite_only_for_a_wide_enough_proposal(
    variance, finite
):
    said(r"That requires \sigma^2 > 1/2")

    def cut_at(edge):
        x = np.linspace(-edge, edge, 40 * edge + 1)
        offers = np.exp(-(x**2) / (2 * variance))
        proposal = np.tile(offers / offers.sum(), (len(x), 1))
        chain = mc.metropolis_kernel(np.exp(-(x**2) / 2), proposal)
        law = stats.norm.pdf(x) / stats.norm.pdf(x).sum()
        solved = np.linalg.solve(np.eye(len(x)) - chain.matrix + law, x)
        return law @ (2 * x * solved - x**2)

    assert (cut_at(6) / cut_at(5) < 1.1) == finite


def test_which_rules_are_valid():
    said("Rules (a) and (d) pass, and rules (b) and (c) fail")
    rules = [
        lambda r: np.minimum(1, r) / 2,
        lambda r: np.minimum(1, np.sqrt(r)),
        lambda r: 1 - np.exp(-r),
        lambda r: r / np.sqrt(1 + r**2),
    ]
    assert [np.allclose(a(RATIOS), RATIOS * a(1 / RATIOS)) for a in rules] == [1, 0, 0, 1]


def test_the_bias_of_unadjusted_langevin():
    sigma = said(r"its variance at \sigma = {1}")
    variance, _ = moments(normal_kernel(1 - sigma**2 / 2, sigma**2))
    assert variance == rounded("the variance is {1.33}")
