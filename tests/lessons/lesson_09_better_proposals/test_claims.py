"""The numbers and promises in the prose of lesson 9, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_09_better_proposals import biased, crossings
from mcmc_lessons.lesson_09_better_proposals.panels import THEORY, best_scale
from tests.exact import agrees, follows
from tests.lessons.course import edited, exact, load, nearly_always, on_a_students_seeds, typically
from tests.lessons.presses import presses
from tests.lessons.prose import check_quotations, rounded, said

NAME = "09_better_proposals"


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def test_the_quotations():
    check_quotations(__file__)


def test_the_walk_that_accepts_least_finds_both_modes(lesson):
    short, usual, long = (presses(lesson["walk_and_jump"], f"σ = {s}", 8) for s in (1, 2.4, 12))
    for found, rate in (
        (short, said("three walks accept {70%}")),
        (usual, said("{44%} and 17% of their")),
        (long, said("and {17%} of their")),
    ):
        assert found["acceptance rate"] == approx(rate, abs=0.02)
    said("hardly ever cross")
    assert max(short["crossings"].max(), usual["crossings"].max()) <= 4
    assert typically(long["crossings"], approx(said("crosses about {300} times"), abs=55))
    assert (abs(long["proportion above 0"] - 0.5) < abs(usual["proportion above 0"] - 0.5)).all()


def test_walk_and_jump_cover_for_each_other(lesson):
    lab = lesson["walk_and_jump"]
    for gap in (said("modes are {12} apart"), 20):
        both = presses(lab, "walk and jump", 8, gap=gap)
        assert both["crossings"] == approx(said("cross about {250} times"), abs=45)
        assert follows(np.concatenate(both.runs), models.two_modes(gap))
        assert both["proportion above 0"] == approx(said("Answer: About {50%}"), abs=0.15)
    tails = [np.mean(abs(np.abs(run) - 6) > 2) for run in presses(lab, "jumps only", 8).runs]
    said("seldom reach the tails")
    assert np.median(tails) < 0.01 < 2 * models.normal().cdf(-2) / 4


def test_without_the_hastings_ratio_the_draws_follow_the_proposal():
    broken = edited(NAME, "walk_and_jump", " + log_hastings", "")
    runs = np.array([broken(sigma=2.4, gap=12, jumps=0.3, seed=seed) for seed in range(1, 6)])
    assert np.mean(runs > 0, axis=1) == approx(said("{20%} on the right"), abs=0.05)
    assert np.mean(runs < 0) == approx(said("{80%} of the mass"), abs=0.05)
    assert not follows(runs.ravel(), models.two_modes(12))


def test_a_step_should_match_the_ridge(lesson):
    lab = lesson["shaped"]
    plain, rough, matched, thin = (presses(lab, name, 8) for name in lab.presets)
    for found, size, error in (
        (plain, said("from {10} or 20"), 6),
        (rough, said("20 to about {60}", "Answer: About {60}"), 20),
        (matched, said("then to about {400}", "ESS of about {400}"), 60),
    ):
        assert found["acceptance rate"] == approx(1 / 3, abs=0.05)
        assert np.median(found["ESS of b"]) == approx(size, abs=error)
    slopes = np.concatenate([run.draws[:, 1] for run in matched.runs])
    assert follows(slopes, models.oring_posterior(0).marginals[1])
    said("mixes better than ever")
    assert np.median(thin["ESS of b"]) > np.median(matched["ESS of b"])
    said("a + 70b collapses")
    assert (thin["ESS of a + 70b"] < matched["ESS of a + 70b"] / 5).all()


def test_the_spreads_and_width_of_the_ridge():
    draws = models.oring_posterior(0).rvs(50_000, random_state=1)
    assert draws.std(axis=0) == approx([8.5, 0.125], rel=0.02)
    widths = np.sqrt(
        1
        - np.array(
            [
                said("with correlation {−0.9} give", "{−0.9} sounds like nine-tenths"),
                np.corrcoef(draws.T)[0, 1],
            ]
        )
        ** 2
    )
    assert widths == approx([said("is {0.44} for this"), said("step and about {0.07}")], abs=0.005)
    stated = rounded("b have correlation {−0.998}", "ridge's own correlation, {−0.998}")
    assert np.corrcoef(draws.T)[0, 1] == stated


def test_langevin_needs_its_accept_step(lesson):
    lab = lesson["langevin"]
    for sigma, variance in (
        (0.5, said("It settles at {1.07}")),
        (1, said("{1.33} and over 5")),
        (1.8, 5.26),
    ):
        assert biased.unadjusted_langevin_law(sigma).var() == approx(variance, abs=0.005)
        right, wrong = (presses(lab, count=6, sigma=sigma, adjusted=on) for on in (True, False))
        assert follows(np.concatenate(right.runs), models.normal())
        assert agrees(np.concatenate(wrong.runs) ** 2, variance)
        assert sigma < 1 or not follows(np.concatenate(wrong.runs), models.normal())
    stated = said("{92%} of the candidates")
    assert presses(lab, count=3)["acceptance rate"] == approx(stated, abs=0.015)
    assert biased.unadjusted_langevin_law(1.8).var() > said("1.33 and over {5}")
    assert biased.unadjusted_langevin_law(1).var() == rounded("Answer: About {1.3}")
    assert 1 - said("\\sqrt 2, about {1.4}") ** 2 / 2 == approx(0, abs=0.03)
    with np.errstate(all="ignore"):
        said("past σ = 2 the chain explodes")
        assert abs(lab(sigma=2.02, adjusted=False, seed=1)[-1]) > 1e50


@pytest.mark.parametrize(("sigma", "shown"), [(0.1, "1.0025."), (0.5, "1.067."), (1, "1.33.")])
def test_the_note_shows_the_bias_that_it_announces(lesson, sigma, shown):
    notes = lesson["langevin"].evaluate(sigma=sigma, adjusted=False).notes
    assert f"its variance is {shown}" in " ".join(notes)


def best(sampler, dim):
    theory, sigma = THEORY[sampler], best_scale(sampler, dim)
    return sigma, theory.acceptance(sigma, dim), theory.jump(sigma, dim) / theory.evaluations


def test_how_the_three_samplers_scale(lesson):
    stated = said("Answer: Under {1%}")
    rates = presses(lesson["dimensions"], count=5)["acceptance rate"]
    assert exact(lesson["dimensions"], "acceptance rate") < stated
    assert on_a_students_seeds((rates < stated).all())
    for dim in (10, 100):
        assert best("random walk", dim)[0] * dim**0.5 == approx(2.38, abs=0.02)
    stated = said("2.4, and accepts {44%}", "so the {44%} rule", "that cancel when {44%}")
    assert best("random walk", 1)[1] == approx(stated, abs=0.005)
    assert best("random walk", 100)[0] * 10 == rounded("get about {2.4} both")
    assert best("random walk", 10_000)[1] == approx(said("acceptance rate is {0.234}"), abs=0.0005)
    walk = best("random walk", 100)[2]
    said("ten times the steps")
    assert best("random walk", 10)[2] / walk == approx(10, rel=0.1)
    said("no better than the plain walk")
    assert best("one coordinate", 100) == approx((2.4, 0.44, 0.56 * walk), rel=0.02)
    assert best("Langevin", 10**12)[1] == approx(said("a rate of {0.574}"), abs=0.001)
    assert best("Langevin", 10**6)[0] / best("Langevin", 10**12)[0] == approx(10, rel=0.01)
    assert best("Langevin", 100)[2] / walk == approx(said("it scores {15} times"), abs=0.5)


def test_runs_in_many_dimensions_match_their_exact_rates(lesson):
    lab = lesson["dimensions"]
    for name, settings in lab.presets.items():
        found = presses(lab, name, 5)
        for label in ("acceptance rate", "J per evaluation"):
            assert found[label].mean() == approx(exact(lab, label, **settings), rel=0.1)


def test_endless_adaptation_is_biased_and_freezing_is_not(lesson):
    lab, target = lesson["self_tuning"], lesson["spiked"]
    assert target.mean() == approx(1)
    # Rounding changes the path of an adapting chain, so no claim rests on a single run.
    brisk, gentle, frozen = (presses(lab, name, 8) for name in lab.presets)
    assert brisk["mean"].mean() == approx(said("mean is near {1.55}"), abs=0.12)
    assert gentle["mean"].mean() == approx(said("and still about {1.4}"), abs=0.16)
    said("the means scatter around 1")
    assert frozen["mean"].mean() == approx(1, abs=0.12)
    for found in (brisk, gentle, frozen):
        draws = np.concatenate([run["x"] for run in found.runs])
        assert follows(draws, target) == (found is frozen)
    sigmas, in_spike = (
        np.array(lab.run["σ"][said("the first {1,000} steps") :]),
        abs(np.array(lab.run["x"]) - 2) < 0.3,
    )
    assert np.median(sigmas[in_spike]) < np.median(sigmas[~in_spike]) / 3


def test_warm_up_recovers_from_a_wild_guess(lesson):
    assert lesson["tuned"].scale == approx(said("best σ is {2.4}"), abs=0.35)
    assert follows(lesson["kept"].draws, models.normal())
    assert np.pi**2 / 3 == rounded("true \\pi^2/3 = {3.29}")


def test_heavy_tails_forgive_a_wrong_scale(lesson):
    lab = lesson["valley"]
    short, heavy, long, both = (presses(lab, name, 10)["crossings"] for name in lab.presets)
    assert not short.any() and heavy.mean() == approx(said("About {55} Cauchy steps"), abs=8)
    said("cross nearly 400 times")
    assert long == approx(390, abs=60) and (both < long).all()
    stated = said("the gap reaches {9}")
    assert exact(lab, "crossings", gap=stated) < 1 < exact(lab, "crossings", gap=8)
    assert lab.defaults["gap"] == said("modes are {10} apart")
    said("longer than 10σ")
    stated = said("in {16} is longer")
    assert 2 * models.cauchy().cdf([-1, -10]) == approx([1 / 2, 1 / stated], rel=0.02)
    normal, cauchy = (
        [exact(lab, "crossings", walk=walk, sigma=s) for s in (10, 5, 7, 14, 20)]
        for walk in ("normal", "Cauchy")
    )
    assert normal[0] == max(normal) and cauchy[0] == approx(max(cauchy), rel=0.02)
    said("about two-thirds as often")
    assert cauchy[0] / normal[0] == approx(2 / 3, abs=0.02)


def test_cauchy_steps_steady_a_cauchy_target():
    target = models.cauchy()

    def typical_error(walk):
        runs = mc.run_chains(target.log_density, walk, starts=[0] * 40, steps=10_000, seed=1)
        return np.median(abs(np.mean(abs(runs.draws) > 10, axis=1) - 2 * target.cdf(-10)))

    assert typical_error(mc.StudentWalk(2)) < 0.7 * typical_error(mc.NormalWalk(2))


def test_the_nearest_mode_traps_and_the_other_mode_frees(lesson):
    found = [lesson["aim_at_modes"](seed) for seed in range(1, 11)]
    nearest, other = ([runs[name] for runs in found] for name in ("nearest mode", "other mode"))
    said("Nearly every candidate is accepted")
    assert nearly_always([run.acceptance_rate > 0.99 and not crossings(run) for run in nearest])
    stated = said("in about {1,000} crossings")
    assert nearly_always([abs(crossings(run) - stated) < 80 for run in other])
    assert follows(np.concatenate([run.draws for run in other]), lesson["uneven"])
    stated = said("the probabilities: {3} going")
    assert np.median(abs(other[0].log_ratios)) == approx(np.log(stated))


def test_only_the_mixture_of_proposals_crosses(lesson):
    def mixtures(seed, **settings):
        runs = lesson["aim_at_modes"](seed, **settings)
        return runs["mixture of kernels"], runs["mixture of proposals"]

    kernels, proposals = zip(*map(mixtures, range(1, 6)), strict=True)
    said("the very same candidates")
    assert np.array_equal(kernels[0].candidates, proposals[0].candidates)
    assert not any(map(crossings, kernels))
    assert follows(np.concatenate([run.draws for run in proposals]), lesson["uneven"])
    said("about e^-50")
    assert np.median(kernels[0].log_ratios[kernels[0].candidates > 0]) == approx(-50, abs=6)
    assert mixtures(1, lam=said("= {0.25} the proposal"))[1].acceptance_rate == 1
    said("each part can reach both modes")
    by_kernels, by_proposals = mixtures(1, sigma=4)
    assert crossings(by_kernels) > 20
    assert by_proposals.acceptance_rate > by_kernels.acceptance_rate


def test_symmetric_parts_make_the_two_mixtures_one(lesson):
    parts, log_f = [mc.NormalWalk(1), mc.NormalWalk(10)], lesson["uneven"].log_density
    first, second = (
        mc.metropolis_hastings(log_f, mixture(parts), start=0, steps=500, seed=1).draws
        for mixture in (mc.KernelMixture, mc.ProposalMixture)
    )
    assert np.array_equal(first, second)


def test_shaping_beats_both_walks(lesson):
    lab, sizes = lesson["on_the_ridge"], []
    for name, rate in {
        "uniform walk": said("accept {0.515} and 0.429"),
        "normal walk": said("accept 0.515 and {0.429}"),
        "shaped walk": 0.356,
    }.items():
        assert exact(lab, "acceptance rate", **lab.presets[name]) == approx(rate, abs=5e-4)
        sizes.append(np.median(presses(lab, name, 40)["ESS for the mean"]))
    assert sizes[:2] == approx([said("ESS of only {100} or so"), 100], abs=40)
    stated = rounded("walk accepts only {0.36}")
    assert exact(lab, "acceptance rate", **lab.presets["shaped walk"]) == stated
    said("about five times better")
    assert sizes[2] / np.mean(sizes[:2]) == approx(5, abs=1)


def test_reflection_helps_the_mean_and_not_the_variance(lesson):
    lab = lesson["on_the_ridge"]
    stated = said("accepts {0.472}, and its")
    assert exact(lab, "acceptance rate", **lab.presets["reflect"]) == approx(stated, abs=5e-4)
    long, short = presses(lab, "reflect", 10), presses(lab, "reflect, ±0.5", 5)
    stated = said("mean is over {2,000}")
    assert nearly_always((long["ESS for the mean"] > stated) & (long["ESS for the variance"] < 330))
    said("steps of ±0.5 most", "autocorrelation turns negative")
    assert all(mc.autocorrelation(run.draws[:, 0], 1)[1] < -0.2 for run in short.runs)
    assert (short["ESS for the mean"] > said("{4,000} steps of either")).all()
    assert (short["acceptance rate"] > 0.6).all()


def test_uniform_steps_truncate_the_target_and_normal_steps_do_not(lesson):
    lab = lesson["on_the_ridge"]
    stated = said("comes out near {0.25}")
    assert presses(lab, "B = 0", 3)["variance of x₁"] == approx(stated, abs=0.025)
    for b in (-0.5, 0, 0.5):
        draws = lab.evaluate(b=b, z="uniform, ±1").run.draws
        assert 0.8 < abs(draws - [1, 2]).max() * (1 - abs(b)) <= 1
    said("Normal steps have no such limit")
    assert follows(lab.evaluate(b=0, z="normal, shaped").run.draws[:, 0], models.normal(1))


def test_a_step_size_that_depends_on_the_state_needs_its_ratio(lesson):
    run, normal = lesson["varying_steps"], models.normal()
    assert follows(run(True, seed=1), normal) and agrees(run(False, seed=1) ** 2, 0.43)
    for least, variance in (
        (said("Change both {0.1}s"), said("variance settles at {0.43}")),
        (said("to {3} and it"), said("it settles at {1.15}")),
    ):
        law = biased.endless_adaptation_law(normal, lambda x, least=least: least + abs(x))
        assert law.var() == approx(variance, abs=0.005)


def advantage(found, challenger):
    """The challenger's ESS over the tuned walk's, in a typical race."""
    return np.median(found[f"{challenger}: ESS/1,000"]) / np.median(found["tuned walk: ESS/1,000"])


def test_langevin_wins_honestly_only_on_the_round_normal(lesson):
    modes, bell = (presses(lesson["race"], name, 6) for name in ("two modes", "round normal"))
    said("a splendid ESS for half of the target")
    assert (modes["Langevin: ESS/1,000"] > 5 * modes["tuned walk: ESS/1,000"]).all()
    assert (modes["Langevin: error"] > 0.49).all() and (modes["tuned walk: error"] < 0.15).all()
    assert all("believe Langevin" in note and "believe tuned" not in note for note in modes.notes)
    stated = said("may spend {4,000} evaluations")
    assert [each.evaluations(100) for each in modes.runs[0]] == approx([stated, 4000], abs=3)
    said("by about two to one")
    assert advantage(bell, "Langevin") == approx(2.2, abs=0.3)
    assert "believe" not in "".join(bell.notes)


@pytest.mark.parametrize(("target", "direction"), [("banana", 1), ("funnel", -1)])
def test_langevin_stays_out_of_the_narrow_parts(lesson, target, direction):
    races = presses(lesson["race"], target, 10).runs
    reach = np.array([[max(direction * each.chain.draws[:, 1]) for each in run] for run in races])
    said("The walk usually does, on both")
    assert np.mean(reach[:, 0] > reach[:, 1]) >= 0.7
    assert on_a_students_seeds(reach[0, 0] > reach[0, 1])
    said("accepting over half")
    assert np.median([langevin.chain.acceptance_rate for _, langevin in races]) > 0.5
    stated = rounded("standard deviation is {7.4}")
    assert np.exp(np.array([said("at x_2 = {4}"), said("at x_2 = {-4}")]) / 2).tolist() == [
        stated,
        rounded("{0.14} in the neck"),
    ]


def test_the_ring_wants_steps_like_its_radius(lesson):
    for sigma in (7, 0.5):
        races = presses(lesson["race"], "ring", 5, sigma=sigma)
        said("It is about 3")
        assert advantage(races, "random walk") < 0.8
    said("one candidate in seven")
    assert races.runs[0][0].chain.acceptance_rate == approx(1 / 7, abs=0.015)
    heavy = presses(lesson["race"], "ring", 5, challenger="Cauchy steps", sigma=1.5)
    said("find some of those moves")
    assert advantage(heavy, "Cauchy steps") > 2 * advantage(races, "random walk")


@pytest.mark.parametrize(
    ("target", "gain"), [("correlated normal", 3), ("two modes", 3), ("banana", 1.15), ("ring", 1)]
)
def test_shaping_helps_only_along_a_straight_line(lesson, target, gain):
    count = 60 if target == "banana" else 20  # its ESS is erratic
    races = presses(lesson["race"], "correlated normal", count, target=target)
    said("about three times better", "little or nothing for the banana or the ring")
    assert advantage(races, "shaped walk") == approx(gain, rel=0.45)


def test_the_sizes_and_examples_as_described(lesson):
    modes = said("`uneven`, at {−5} and {5}", "chain from {−5} to {5}")
    for side, mode in zip((np.arange(-9, 0), np.arange(1, 10)), modes, strict=True):
        assert max(side, key=lesson["uneven"].log_density) == mode
    draws = lesson["ridge"].rvs(50_000, random_state=1)
    assert np.corrcoef(draws.T)[0, 1] == rounded("correlation {0.9}. They")
    above = said("lies {1.5} above", "about {1.5} below", "draws are {1.5} from")
    mean = np.array([1, 2])
    reflection = lesson["on_the_ridge"].evaluate(**lesson["on_the_ridge"].presets["reflect"]).run
    near = abs(reflection.path[:-1, 0] - mean[0] - above) < 0.3
    assert np.mean(reflection.candidates[near, 0] - mean[0]) == approx(-above, abs=0.25)
