import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mcmc_core import Independent, NormalWalk, Proposal, UniformWalk, metropolis_hastings
from mcmc_core.models import gamma, linkage, normal
from tests.exact import EXACT, agrees, follows

WALK = NormalWalk(2.4)


def bell(x):
    return -0.5 * float(np.sum(x * x))


def run(log_density=None, proposal=WALK, **options):
    options = {"start": 0.0, "steps": 500, "seed": 1} | options
    return metropolis_hastings(log_density or normal().log_density, proposal, **options)


@pytest.mark.parametrize(
    ("proposal", "exact"),
    [
        *[(NormalWalk(float(k)), v) for k, v in EXACT["normal_walk_acceptance_by_sigma"].items()],
        (UniformWalk(3), EXACT["uniform_walk_acceptance_by_epsilon"]["3"]),
        (Independent(stats.norm(0, 2)), EXACT["independence_acceptance_by_sigma"]["2"]),
    ],
    ids=repr,
)
def test_acceptance_rate_is_the_exact_one(proposal, exact):
    accepted = run(proposal=proposal, steps=50_000).accepted
    assert agrees(accepted, exact)
    assert not agrees(accepted, exact - 0.03)


@pytest.mark.parametrize("rule", ["metropolis", "barker"])
def test_draws_follow_the_target_only_if_rejections_repeat_the_state(rule):
    chain = run(gamma(2).log_density, start=1, steps=100_000, rule=rule)
    assert follows(chain.draws, gamma(2))
    assert not follows(chain.draws[chain.accepted], gamma(2))


def test_linkage_moments():
    draws = run(linkage().log_density, UniformWalk(0.1), start=0.5, steps=50_000).draws
    assert agrees(draws, EXACT["linkage"]["mean"])
    assert agrees((draws - linkage().mean()) ** 2, linkage().var())


@pytest.mark.parametrize(
    ("rule", "probability"),
    [("metropolis", lambda r: np.minimum(1, r)), ("barker", lambda r: r / (1 + r))],
)
@pytest.mark.parametrize("start", [1.0, [1.0, -1.0]])
def test_the_record_replays_the_run(rule, probability, start):
    chain = run(bell, start=start, steps=1000, rule=rule)
    before, moved = chain.path[:-1], chain.accepted
    ratios = np.exp([bell(y) - bell(x) for x, y in zip(before, chain.candidates, strict=True)])
    assert chain.draws.shape == (1000, *np.shape(start))
    np.testing.assert_array_equal(before[0], start)
    np.testing.assert_allclose(chain.acceptance_probabilities, probability(ratios))
    np.testing.assert_array_equal(moved, chain.uniforms < chain.acceptance_probabilities)
    np.testing.assert_array_equal(chain.draws[moved], chain.candidates[moved])
    np.testing.assert_array_equal(chain.draws[~moved], before[~moved])


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(st.integers(1, 3000), st.integers(1, 3000), st.integers(0, 2**70))
def test_a_longer_run_extends_a_shorter_one(steps, more, seed):
    short, long = run(steps=steps, seed=seed), run(steps=steps + more, seed=seed)
    np.testing.assert_array_equal(short.draws, long.draws[:steps])


def test_nearby_scales_share_their_randomness():
    first, second = run(proposal=NormalWalk(1)), run(proposal=NormalWalk(2))
    np.testing.assert_array_equal(first.uniforms, second.uniforms)
    np.testing.assert_allclose(
        2 * (first.candidates - first.path[:-1]), second.candidates - second.path[:-1]
    )


def test_seeds():
    rng = np.random.default_rng(5)
    first, second = run(seed=rng).draws, run(seed=rng).draws
    np.testing.assert_array_equal(first, run(seed=np.random.default_rng(5)).draws)
    assert not np.array_equal(first, second)
    assert not np.array_equal(run(seed=1).draws, run(seed=2).draws)
    assert not np.array_equal(run(seed=None).draws, run(seed=None).draws)


@pytest.mark.parametrize(
    ("start", "as_floats"), [(0, 0.0), (np.int64(2), 2.0), ([0, 1], np.array([0.0, 1.0]))]
)
def test_an_integer_start_does_not_truncate_the_draws(start, as_floats):
    draws = run(bell, start=start).draws
    np.testing.assert_array_equal(draws, run(bell, start=as_floats).draws)
    assert (draws % 1).any()


def test_steps_may_be_written_as_a_float():
    assert len(run(steps=1e4).draws) == 10_000


def test_a_huge_constant_changes_nothing():
    np.testing.assert_array_equal(run(lambda x: bell(x) - 1e5).draws, run(bell).draws)


@pytest.mark.parametrize("wrap", [np.float32, np.asarray, np.atleast_1d, round])
def test_any_one_real_number_will_do_as_a_log_density(wrap):
    expected = run(lambda x: float(round(-abs(x)))).draws
    np.testing.assert_array_equal(run(lambda x: wrap(round(-abs(x)))).draws, expected)


def test_overflow_far_out_is_a_quiet_rejection():
    chain = run(lambda x: x - np.exp(x), NormalWalk(1000))
    assert (chain.log_ratios == -math.inf).any()
    assert chain.draws.max() < 5


@pytest.mark.parametrize("value", [-math.inf, math.inf, math.nan])
def test_a_bad_start_is_refused_before_sampling(value):
    seen = []
    with pytest.raises(ValueError, match=r"start=7\.0"):
        run(lambda x: seen.append(x) or value, start=7)
    assert seen == [7]


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        (math.nan, "-inf outside"),
        (math.inf, "-inf outside"),
        (np.zeros(2), "Sum the terms"),
        (None, "`return` missing"),
        (1j, "one real number"),
    ],
)
def test_a_bad_value_mid_run_is_refused_with_its_point(value, advice):
    seen = []
    with pytest.raises(ValueError, match=advice) as refusal:
        run(lambda x: seen.append(x) or (value if x > 1 else bell(x)))
    assert repr(seen[-1]) in str(refusal.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": 10**12}, "steps=1000000000000 .* limit is 20,000,000"),
        ({"steps": 10**7, "start": [0, 0, 0]}, "6,666,666 or fewer"),
        ({"steps": 0}, "steps=0"),
        ({"steps": 2.5}, "steps=2.5"),
        ({"start": math.nan}, "start=nan"),
        ({"start": [[0, 1]]}, "start has shape"),
        ({"start": "left"}, "start='left'"),
        ({"seed": -1}, "seed=-1"),
        ({"rule": "gibbs"}, "rule='gibbs'"),
        ({"proposal": 2.4}, "proposal=2.4"),
        ({"log_density": normal()}, "target.log_density"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        run(**options)


def own(propose, **methods):
    methods["propose"] = lambda self, x, noise: propose(x, noise)
    return type("Own", (Proposal,), methods)()


def test_a_students_own_proposal():
    def multiply(x, noise):
        return x * math.exp(noise), noise

    assert follows(run(gamma(2).log_density, own(multiply), start=1, steps=20_000).draws, gamma(2))


@pytest.mark.parametrize(
    ("proposal", "message"),
    [
        (own(lambda x, noise: (np.add(x, noise, out=x), 0.0)), "changed in place"),
        (own(lambda x, noise: (x + noise, math.nan)), "ratio is NaN"),
        (own(lambda x, noise: (noise[0], 0.0)), "candidates of shape"),
        (own(lambda x, noise: (x, 0.0), noise=lambda *_: np.zeros(3)), "noise has 3 rows"),
    ],
)
def test_mistakes_in_a_students_proposal_are_explained(proposal, message):
    with pytest.raises(ValueError, match=message):
        run(bell, proposal, start=[0, 0])


def test_progress_is_printed_only_on_request(capsys):
    quiet = run(steps=3000)
    assert capsys.readouterr().out == ""
    np.testing.assert_array_equal(run(steps=3000, progress=True).draws, quiet.draws)
    printed = capsys.readouterr().out
    assert printed.endswith("\r100%  3,000 of 3,000 steps\n")
    assert printed.count("\n") == 1


def test_an_interrupt_passes_through():
    def interrupted(x):
        if x > 1:
            raise KeyboardInterrupt
        return bell(x)

    before = np.geterr()
    with pytest.raises(KeyboardInterrupt):
        run(interrupted)
    assert np.geterr() == before


def test_repr_is_short():
    assert (
        repr(run(lambda x: 0.0, start=[0, 0])) == "Chain(steps=500, dim=2, acceptance_rate=1.000)"
    )


def test_importing_the_algorithms_loads_no_plotting():
    code = "import sys, mcmc_core, mcmc_core.models; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert {"numpy", "matplotlib", "ipywidgets"} & set(loaded.stdout.split()) == {"numpy"}
