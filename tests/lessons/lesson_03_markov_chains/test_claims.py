"""The numbers and promises in the prose of lesson 3, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_lessons.lesson_03_markov_chains import geometric
from mcmc_lessons.lesson_03_markov_chains.exercises import _spectral_gap
from mcmc_lessons.lesson_03_markov_chains.integers import geometric_kernel
from mcmc_lessons.lesson_09_better_proposals import biased
from tests.exact import agrees, follows
from tests.lessons.course import edited, exact, load, nearly_always, over_seeds
from tests.lessons.prose import check_quotations, rounded, said

NAME = "03_markov_chains"
SHARES = np.array([0.1, 0.2, 0.4, 0.3])


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


@pytest.fixture(scope="module")
def first_chain(lesson):
    return mc.MarkovChain(lesson["transitions"])


def at(lab, preset):
    return lab.evaluate(**lab.presets[preset])


def time_shares(draws):
    return np.bincount(draws, minlength=4) / len(draws)


def has_shares(draws, shares):
    return all(agrees(np.equal(draws, state), share) for state, share in enumerate(shares))


def test_the_quotations():
    check_quotations(__file__)


def test_the_chain_follows_the_matrix_and_not_its_columns(lesson, first_chain):
    assert first_chain.stationary() == approx(SHARES)
    stated = said("near {0.1}, {0.2}, {0.4} and {0.3}", "is {0.1}, {0.2}, {0.4}, {0.3}")
    assert SHARES.tolist() == stated
    stated = [*said("matrix: {0.2}, {0.4}"), 0, said("0.2, 0.4, 0, {0.4}")]
    assert first_chain.matrix[0] == approx(stated)
    assert has_shares(lesson["one_run"](seed=1), SHARES)
    column = "transitions[:, path[-1]] / transitions[:, path[-1]].sum()"
    by_columns = edited(NAME, "one_run", "transitions[path[-1]]", column)
    assert not has_shares(by_columns(seed=1), SHARES)


def test_the_shares_settle_and_the_chain_does_not(lesson, first_chain):
    paths = over_seeds(lesson["one_run"], np.array, range(1, 21))
    shares = np.array([time_shares(path[1:1901]) for path in paths])
    assert abs(shares - SHARES).max() < 0.06 and (shares[:, 2] > shares[:, 3]).all()
    assert paths.shape[1] == said("chain for {2,000} steps") + 1
    assert all(len(set(path[1900:])) == 4 for path in paths)
    assert first_chain.matrix[2, 2] == first_chain.matrix[3, 3]
    entering = first_chain.flows().sum(axis=0) - first_chain.flows().diagonal()
    said("because it is entered more often")
    assert entering[2] > entering[3]


def test_the_distribution_forgets_its_start(lesson, first_chain):
    lab = lesson["convergence"]
    shown = [lab.evaluate(t=t, start=0).readings["% in each state"].value for t in (1, 2)]
    assert shown[0] == "20, 40, 0, 40" and shown[1].startswith("16,")
    assert (first_chain.matrix @ first_chain.matrix)[0, 0] == rounded("\\times 0.2 = {0.16}")
    stated = said("distribution after {15} steps")
    assert lab.evaluate(t=stated).readings["% in each state"].value == "10, 20, 40, 30"
    assert lab.defaults["start"] == said("starts in state {3}", "State {3} is hard")
    assert lab.readings["|λ₂|"].value == approx(said("the same factor, {0.555}"), abs=5e-4)
    for start in range(4):
        stated = said("below {0.003} from every")
        assert (
            lab.evaluate(t=said("step {10} the distance"), start=start)
            .readings["distance from π"]
            .value
            < stated
        )
    distances = first_chain.distances(start=lab.defaults["start"], steps=15)
    assert distances[1:] / distances[:-1] == approx(0.555, abs=0.05)


def test_a_chain_that_never_crosses_stays_in_its_pair(lesson):
    outcome = at(lesson["two_pairs"], "never cross")
    said("This chain is not irreducible")
    assert outcome.readings["irreducible"].value == "no"
    assert outcome.run.second_eigenvalue == approx(1)
    assert np.full(4, 0.25) @ outcome.run.matrix == approx(0.25)
    for start, law in ((0, [0.5, 0.5, 0, 0]), (2, [0, 0, 0.5, 0.5])):
        assert outcome.run.distributions(start=start, steps=20)[-1] == approx(law, abs=1e-6)


def test_a_chain_that_never_stays_flips_for_ever(lesson):
    outcome = at(lesson["two_pairs"], "never stay")
    said("so the period is 2")
    assert (outcome.readings["period"].value, outcome.run.second_eigenvalue) == approx((2, -1))
    assert outcome.readings["steps to within 0.01"].value == "never"
    rows = outcome.run.distributions(start=0, steps=20)
    assert not rows[::2, [1, 3]].any() and not rows[1::2, [0, 2]].any()
    said("a quarter of the time in each state")
    assert has_shares(outcome.run.simulate(start=0, steps=10_000, seed=1), [0.25] * 4)
    assert lesson["two_pairs"].evaluate(stay=0.05).run.period == 1


def test_seldom_crossing_is_ergodic_and_slow(lesson):
    said("within 0.01 of π")
    lab, label = lesson["two_pairs"], "steps to within 0.01"
    quick, slow = at(lab, "fast"), at(lab, "seldom cross")
    assert slow.run.is_irreducible and slow.run.period == 1
    assert slow.run.second_eigenvalue == approx(said("crosses, \\lambda_2 = {0.986}"))
    stated = (
        said("π after {8} steps", "crossings it needed {8}"),
        approx(said("needs some {280} steps"), abs=5),
    )
    assert (quick.readings[label].value, slow.readings[label].value) == stated
    assert slow.readings[label].value == approx(said("Answer: About {300}"), rel=0.1)
    stated = said("moves in {100} cross")
    assert lab.presets["fast"]["cross"] == said("{30} moves in 100") / stated
    assert lab.presets["seldom cross"]["cross"] == 1 / said("1 in {100} does")
    assert lab.evaluate(stay=0.9, cross=0.01).readings[label].value != "never"  # the slowest of all


def test_the_open_loop_needs_its_hastings_ratio(lesson):
    settings = {"f2": said("at f(2) = {4}"), "clockwise": 0.9, "use_rule": True, "seed": 1}
    assert has_shares(lesson["on_a_ring"](**settings), SHARES)
    without = edited(NAME, "on_a_ring", " * q[-turn] / q[turn]", "")
    assert not has_shares(without(**settings), SHARES)


@pytest.mark.parametrize("f2", [0.5, 4, 6])
@pytest.mark.parametrize("clockwise", [0.5, 0.9])
def test_its_runs_find_the_target(lesson, f2, clockwise):
    settings = {"f2": f2, "clockwise": clockwise, "use_rule": True}
    shares = over_seeds(lesson["on_a_ring"], time_shares, range(1, 6), **settings)
    assert abs(shares - np.array([1, 2, f2, 3]) / (6 + f2)).max() < 0.05


def test_the_kernel_on_the_ring(lesson):
    lab = lesson["on_a_ring"]
    assert has_shares(lab.run, [0.25] * 4)
    chain = lesson["exact_chain"](4, 0.5, use_rule=True)["chain"]
    assert chain.is_reversible and chain.matrix[2, 1] == approx(said("P(2, 1) = {0.25}"))
    assert chain.matrix[0, 0] == 0 and (chain.matrix[[1, 3], 0] < 0.5).all()
    said("rejected most often")
    assert np.diag(chain.matrix).argmax() == np.diag(chain.flows()).argmax() == 2
    for preset, rejected in (
        ("with the rule", said("rejected, against {30%} before")),
        ("asymmetric", said("{80%} of the moves")),
    ):
        outcome = at(lab, preset)
        assert outcome.readings["rejection rate"].value == approx(rejected)
        assert agrees(np.diff(outcome.run) == 0, rejected)


def test_what_sets_the_pace(first_chain):
    two_states = mc.MarkovChain([[0.9, said("probability {0.1} at every")], [0.1, 0.9]])
    assert two_states.distributions(start=0, steps=2)[:, 0] == approx([1, 0.9, 0.82])
    stated = said("goes {0.5}, {0.4}, {0.32}")
    assert two_states.distributions(start=0, steps=2)[:, 0] - 0.5 == approx(stated)
    stated = said("multiplies it by {0.8}", "with \\lambda = {0.8}")
    assert two_states.second_eigenvalue == approx(stated)
    values, vectors = np.linalg.eig(first_chain.matrix.T)
    stated = [
        said("0.555, 0.349 and {−0.103}"),
        said("0.555, {0.349} and −0.103"),
        said("has eigenvalues 1, {0.555}"),
        1,
    ]
    assert sorted(values) == approx(stated, abs=5e-4)
    slowest = abs(np.linalg.inv(vectors)[np.argsort(values)[-2]])  # how much each start has of it
    assert slowest[0] < slowest[1:].min() / 3
    distances = first_chain.distances(start=0, steps=7)
    assert (distances[1:] / distances[:-1] < 0.5).all()


def test_global_balance_without_detailed_balance(lesson, first_chain):
    pi = np.array(said("Take \\pi = ({0.1}, {0.2}, {0.4}, {0.3})"))
    moves = said("probability {0.08}/", "a flow of {0.08}") * lesson["ring"](1) / pi[:, None]
    cycle = mc.MarkovChain(moves + np.diag(1 - moves.sum(axis=1)))
    assert cycle.stationary() == approx(pi) and not cycle.is_reversible
    stated = said("to state 1 is {0.04}, and the flow back is only {0.02}")
    assert first_chain.flows()[[0, 1], [1, 0]] == approx(stated)


def test_a_fixed_scan_run_backwards_takes_its_moves_in_the_other_order(lesson):
    first, second, both = matrices = lesson["scans"].values()
    assert all(SHARES @ matrix == approx(SHARES) for matrix in matrices)
    assert [mc.MarkovChain(matrix).is_reversible for matrix in matrices] == [True, True, False]
    assert approx(SHARES[:, None] * (second @ first)) == (SHARES[:, None] * both).T


@pytest.mark.parametrize(
    ("redraw", "up", "share"),
    [(False, 1 / 6, said("from {0.5} to 0.4")), (True, 1 / 4, said("from 0.5 to {0.4}"))],
)
def test_the_edge(lesson, redraw, up, share):
    kernel = geometric_kernel(0.5, 60, redraw=redraw)
    assert kernel.matrix[[0, 1], [1, 0]] == approx([up, 1 / 3])
    law = biased.redraw_outside_law(0.5) if redraw else geometric(0.5)
    assert kernel.stationary() == approx(law.pmf(np.arange(1, 61)))
    assert kernel.stationary()[0] == approx(share)
    paths = over_seeds(lesson["at_the_edge"], np.array, range(1, 11), redraw=redraw)
    assert np.mean(paths == 1, axis=1) == approx(share, abs=0.045)
    draws = paths.ravel()
    said("It is an asymptotic bias")
    assert follows(draws, law) and follows(draws, geometric(0.5)) != redraw
    assert agrees(draws[1:][draws[:-1] == 1] == 2, up)


@pytest.mark.parametrize(("p", "states", "name"), [(1, 5, "p"), (0.5, 1, "states")])
def test_the_geometric_kernel_refuses_bad_input(p, states, name):
    with pytest.raises(ValueError, match=f"{name}="):
        geometric_kernel(p, states)


@pytest.mark.parametrize("name", ["Metropolis", "Barker", "halved", "smooth", "squared"])
def test_a_rule_keeps_the_target_just_when_it_meets_the_condition(lesson, name):
    rule, chain, r = lesson["rules"][name], lesson["any_rule"](name), np.geomspace(0.1, 10, 21)
    valid = name != "squared"
    said("equal for all but the squared rule")
    assert np.allclose(rule(r), r * rule(1 / r)) == valid
    assert np.allclose(chain.flows(SHARES), chain.flows(SHARES).T) == valid
    stated = said(": {4} : {16} : {9}")
    assert chain.stationary() == approx(SHARES if valid else np.array([1, *stated]) / 30)
    assert (rule(r) <= np.minimum(1, r)).all()


def test_the_rules_worked_by_hand(lesson):
    r = np.array([0.5, 2])
    said("\\alpha(1/2) = 1/3 and \\alpha(2) = 2/3")
    assert lesson["rules"]["Barker"](r) == approx([1 / 3, 2 / 3])
    said("has 1/4 and 1")
    assert lesson["rules"]["squared"](r) == approx([1 / 4, 1])
    for name in ("Metropolis", "Barker"):
        assert lesson["any_rule"](name).matrix == approx(
            lesson["exact_kernel"](4, name.lower()).matrix
        )
    suggested = edited(NAME, "any_rule", "np.minimum(1, r) ** 2", "np.minimum(0.5, r)")
    said("It is not valid")
    assert suggested("squared").stationary() != approx(SHARES, abs=0.02)


def test_metropolis_beats_barker_everywhere(lesson):
    for f2 in lesson["two_rules"].controls["f2"].stops:
        chains = [lesson["exact_kernel"](f2, rule) for rule in ("metropolis", "barker")]
        metropolis, barker = (chain.asymptotic_variance([0, 0, 1, 0]) for chain in chains)
        share = f2 / (f2 + 6)
        assert [chain.stationary()[2] for chain in chains] == approx([share, share])
        said("the curves never cross")
        assert metropolis < barker
        if f2 <= 2:
            said("always leaves state 2 at once")
            assert chains[0].matrix[2, 2] == approx(0) and metropolis < share * (1 - share)


@pytest.mark.parametrize(
    ("rule", "variance"),
    [
        ("Metropolis", said("is 0.56 against {0.25}")),
        ("Barker", said("variance is {0.56} against")),
    ],
)
def test_the_runs_estimate_the_exact_variances(lesson, rule, variance):
    lab, label = lesson["two_rules"], f"{rule}: variance"
    assert exact(lab, label) == approx(variance, abs=0.005)
    estimates = over_seeds(lab, label, range(1, 11))
    assert estimates.mean() == approx(variance, rel=0.1)
    assert nearly_always(abs(estimates / variance - 1) < 0.25)
    assert agrees(lab.run[rule.lower()] == 2, 0.4)
    assert len(lab.run[rule.lower()]) == approx(said("run of {10,000} steps"), abs=1)


@pytest.mark.parametrize(
    ("rule", "accepted"),
    [
        ("metropolis", said("Metropolis's rule accepts {70%}")),
        ("barker", said("and Barker's accepts {45%}")),
    ],
)
def test_the_share_of_moves_that_each_rule_accepts(lesson, rule, accepted):
    stays = lesson["exact_kernel"](said("has f = {4}", "f = {4} Barker's"), rule).matrix.diagonal()
    assert 1 - SHARES @ stays == approx(accepted, abs=0.005)


def test_the_best_laziness():
    assert max(np.linspace(0, 1, 101), key=_spectral_gap) == approx(0.2)
    assert _spectral_gap(0.2) == approx(1 - 0.6) and _spectral_gap(0) == approx(0)


def test_the_rules_on_one_pair_of_flows(lesson):
    more, fewer = said(
        "they are {0.2} and {0.1}", "a third of our {0.2} and two-thirds of our {0.1}"
    )
    assert [fewer, more] == said("all of the {0.1}, and half of the {0.2}")
    r = np.array([fewer / more, more / fewer])
    assert lesson["rules"]["Metropolis"](r) == approx([1 / 2, 1])
    assert lesson["rules"]["Barker"](r) == approx([1 / 3, 2 / 3])
