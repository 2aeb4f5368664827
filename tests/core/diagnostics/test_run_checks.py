"""The verdict on a whole run: the sampler's statistics, constants, masks, walkers and weights."""

import numpy as np
import pytest
from scipy import stats

import mcmc_core as mc
from mcmc_core.diagnostics._run_checks import bfmi
from mcmc_core.diagnostics.draws import Draws
from mcmc_workbook.io import read_chains, write_chains
from tests.known_chains import ar1

GOOD = ar1(0.2, (4, 1000))
EARLY = np.broadcast_to(np.arange(1000) < 3, GOOD.shape)


@pytest.mark.parametrize(
    ("statistics", "finding", "cure"),
    [
        ({"diverging": EARLY}, "12 of 4,000 transitions diverged", "acceptance rate"),
        ({"reached_max_treedepth": EARLY}, "12 of 4,000 transitions hit", "raise the limit"),
        ({"energy": np.vstack([GOOD[:3], ar1(0.95, 1000)])}, "0.3 in 1 chain ", "reparametrise"),
    ],
)
def test_each_complaint_spoils_good_draws_even_through_a_file(statistics, finding, cure, tmp_path):
    run = Draws({"x": GOOD}, sampler_stats=statistics)
    for table in map(mc.summary, (run, read_chains(write_chains(run, tmp_path / "a.csv")))):
        assert not table.healthy and finding in table.verdict and cure in table.next_step
        assert "No sign" not in repr(table) and " ok" not in repr(table)
        assert "non-centre" not in table.next_step  # one quantity is no hierarchy


def test_only_a_funnel_is_to_be_non_centred():
    tau, z = np.exp(GOOD), np.random.default_rng(1).normal(size=(4, 1000, 8))
    theta, neck = 5 + tau[..., None] * z, {"diverging": tau < 0.1}

    def advice(statistics, **arrays):
        return mc.summary(Draws(arrays | {"tau": tau}, sampler_stats=statistics)).next_step

    assert "theta narrows to a funnel as tau falls, so non-centre" in advice(neck, theta=theta)
    assert "non-centre" in advice(neck, theta=theta[..., 0])
    assert "non-centre" not in advice(neck, z=z) + advice(neck, z=z, theta=theta)
    assert "non-centre" not in advice({"diverging": tau > 9}, theta=theta)


def test_a_rare_yes_does_not_fail_a_healthy_run():
    rare = (GOOD > 2.7) * np.array([[1], [1], [0], [1]])
    for event in (rare, 1 - rare):
        table = mc.summary({"x": GOOD, "event": event})
        assert table.healthy and "Few draws differ from the rest for event" in table.verdict
    with pytest.warns(mc.SamplingWarning, match="never moved"):
        assert not mc.summary({"event": rare}).healthy
        assert not mc.summary({"x": GOOD, "k": (GOOD > 0) * [[1], [1], [0], [1]]}).healthy
    assert not mc.summary({"x": GOOD, "early": np.tile(np.arange(1000) < 19, (4, 1))}).healthy


def test_an_rhat_that_is_just_over_by_chance_is_borderline():
    """These draws are antithetic, as those of NUTS are, and their spread mixes slowly."""
    signs = np.random.default_rng(1).choice([-1, 1], (150, 4, 500))
    tables = [mc.summary(signs[seed] * abs(ar1(0.75, (4, 500), seed=seed))) for seed in range(150)]
    over = [t for t in tables if not t.healthy and t["x"].ess_tail >= 400]
    borderline = [t for t in over if t.verdict.startswith("Borderline: run longer.")]
    assert len(borderline) > 0.9 * len(over) > 0
    assert not any("burn-in" in table.next_step for table in borderline)
    assert "burn-in" in mc.summary(GOOD + 9 * (np.arange(1000) < 40)).next_step
    assert mc.summary(GOOD * [[1], [1], [1], [2]]).verdict.startswith("Do not rely")


def test_statistics_that_are_fine_or_discarded():
    statistics = {"diverging": EARLY, "energy": GOOD, "tree_depth": np.full(GOOD.shape, 9)}
    assert mc.summary(Draws({"x": GOOD}, sampler_stats=statistics), burn_in=3).healthy
    with pytest.raises(ValueError, match=r"diverging has shape \(1000,\)"):
        mc.summary(Draws({"x": GOOD}, sampler_stats={"diverging": EARLY[0]}))


@pytest.mark.parametrize("phi", [0, 0.5, 0.9])
def test_bfmi_of_an_autoregression(phi):
    assert bfmi(ar1(phi, 100_000)) == pytest.approx(2 * (1 - phi), rel=0.05)


def test_a_constant_is_structure_only_where_the_model_could_fix_it(tmp_path):
    table = mc.summary({"x": GOOD, "one": np.ones_like(GOOD)})
    assert table.healthy and repr(table).splitlines()[2].endswith("constant")
    conditionals = {"x": lambda _, rng: rng.normal(), "y": lambda state, _: state["y"]}
    gibbs = mc.gibbs_sample(conditionals, start={"x": 0, "y": 0}, steps=1000, seed=1)
    for run in (
        gibbs,
        np.stack([GOOD, 0 * GOOD], -1),
        {"x": GOOD, "k": 0 * GOOD + [[1], [1], [1], [2]]},
    ):
        with pytest.warns(mc.SamplingWarning, match="never moved"):
            assert not mc.summary(run).healthy
    with pytest.warns(mc.SamplingWarning, match="pass for a constant"):
        write_chains(gibbs, tmp_path / "a.csv")


def test_masked_draws_are_not_used():
    masked = np.ma.array(np.where(EARLY, 1e6, GOOD), mask=EARLY)
    for given in (masked, list(masked), {"x": masked}):
        assert mc.summary(given) == mc.summary(GOOD[:, 3:])
    assert mc.summary(masked[..., None])["x[1]"] == mc.summary(GOOD[:, 3:])["x"]
    assert mc.ess(masked[0]) == mc.ess(GOOD[0, 3:])
    with pytest.raises(ValueError, match="mask leaves chains of unequal length"):
        mc.rhat(np.ma.masked_greater(GOOD, 2))


@pytest.mark.parametrize("walkers", [3, 10, 64, 250])
@pytest.mark.parametrize("phi", [0.5, 0.95])
def test_interleaved_chains_are_found(walkers, phi):
    table = mc.summary(ar1(phi, (walkers, 6000 // walkers), seed=walkers).T.ravel())
    assert not table.healthy and f"returns at lag {walkers}," in table.verdict


@pytest.mark.parametrize("seed", range(5))
def test_honest_chains_are_not_taken_for_interleaved(seed):
    rng = np.random.default_rng(seed)
    honest = {
        "antithetic": ar1(-0.9, 2000, seed),
        "both signs": ar1(-0.9, 2000, seed) + ar1(0.9, 2000, seed + 9),
        "sticky": ar1(0.99, 2000, seed),
        "heavy tails": rng.standard_cauchy(2000),
        "rare": 1.0 * (rng.random(2000) < 0.06),
        "short": rng.normal(size=30),
    }
    assert "interleaved" not in mc.summary(honest).verdict


def test_walkers_that_move_together_are_worth_one_chain():
    apart = ar1(0, (32, 2000))
    together = apart + 0.5 * ar1(0, 2000, seed=1)
    exact = np.sqrt((1 / 32 + 0.25) / 2000)
    assert mc.summary(together)["x"].mcse < exact / 2  # the control: taken for independent chains
    table = mc.summary(Draws({"x": together}, walkers=True))
    assert table["x"].mcse == pytest.approx(exact, rel=0.15)
    assert table["x"].ess_bulk == pytest.approx(1.25 / exact**2, rel=0.3)
    table = mc.summary(Draws({"x": apart}, walkers=True))
    assert table.healthy and "not independent chains" in table.verdict


def tilted(shift, phi=0.0, seed=0, shape=(2, 2000)):
    """N(0, 1), weighted to N(shift, 1)."""
    x = ar1(phi, shape, seed)
    return Draws({"x": x}, weights=np.exp(shift * x))


def test_weighted_estimates(tmp_path):
    run = tilted(0.7, shape=(2, 10_000))
    row = mc.summary(run)["x"]
    assert row.healthy and abs(row.mean - 0.7) < 4 * row.mcse < abs(run["x"].mean() - 0.7)
    exact = [1, *stats.norm(0.7).ppf([0.05, 0.5, 0.95])]
    assert [row.sd, row.q5, row.q50, row.q95] == pytest.approx(exact, abs=10 * row.mcse)
    assert mc.summary(read_chains(write_chains(run, tmp_path / "a.csv")))["x"] == row


@pytest.mark.slow
@pytest.mark.parametrize("phi", [0, 0.8])
def test_the_weighted_mcse_is_the_spread_over_runs(phi):
    rows = [mc.summary(tilted(0.7, phi, seed))["x"] for seed in range(100)]
    errors = [(row.mean - 0.7) / row.mcse for row in rows]
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(1, abs=0.25)


def test_uneven_weights_are_not_healthy():
    table = mc.summary(tilted(3))
    assert not table.healthy and "weights are so uneven" in table.verdict
    with pytest.raises(ValueError, match="0 or more"):
        mc.summary(Draws({"x": GOOD}, weights=GOOD))


def test_nested_samples_get_estimates_but_no_advice_to_discard_them():
    x = np.random.default_rng(1).uniform(-5, 5, (1, 4000))
    x = x[:, np.argsort(-abs(x[0]))]
    table = mc.summary(Draws({"x": x}, weights=np.exp(-x * x / 2), sampler_stats={"lp": -x * x}))
    assert abs(table["x"].sd - 1) < 4 * table["x"].mcse
    assert not table.healthy and "nested sampling" in table.verdict
    assert "Discard no burn-in" in table.next_step
