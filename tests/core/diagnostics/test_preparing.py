"""What every diagnostic must do alike: with bad input, stuck chains and changes of units."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mcmc_core import NormalWalk, metropolis_hastings
from mcmc_core._util.warning import SamplingWarning, collect
from mcmc_core.diagnostics.ess import autocorrelation, ess, mcse
from mcmc_core.diagnostics.raftery_lewis import raftery_lewis
from mcmc_core.diagnostics.rhat import ranks, rhat, running_rhat, variance_parts
from mcmc_core.diagnostics.summary import summary
from tests.known_chains import ar1

RHATS = [partial(rhat, method=method) for method in ("rank", "split", "classic")]
SIZES = [partial(ess, method=method) for method in ("bulk", "tail", "mean")]
UNITLESS = [*RHATS, *SIZES, autocorrelation]
DIAGNOSTICS = [*UNITLESS, mcse]
EVERYTHING = [*DIAGNOSTICS, ranks, running_rhat, variance_parts, raftery_lewis, summary]
quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("function", EVERYTHING)
def test_what_is_not_draws_is_refused(function):
    holed = [np.where(np.eye(2, 50), bad, ar1(0, (2, 50))) for bad in (np.nan, np.inf, -np.inf)]
    for bad in [*holed, [], None, 3.0, "text", [[1, 2, 3, 4], [1, 2]], np.ones((2, 9, 2, 2))]:
        with pytest.raises(ValueError, match="draws"):
            function(bad)


@pytest.mark.parametrize("function", [*DIAGNOSTICS, raftery_lewis, summary])
@pytest.mark.parametrize("shape", [(3,), (4, 3), (1000, 2)])
def test_too_few_draws_are_refused(function, shape):
    with pytest.raises(ValueError, match="too short"):
        function(ar1(0, shape))


@pytest.mark.parametrize("function", [rhat, ess])
def test_an_unknown_method_is_refused(function):
    with pytest.raises(ValueError, match="method='best': choose one of"):
        function(ar1(0, 50), method="best")


def test_a_whole_run_is_told_what_to_pass():
    chain = metropolis_hastings(lambda x: -x * x, NormalWalk(1), start=0, steps=20, seed=0)
    with pytest.raises(ValueError, match=r"give its \.draws"):
        ess(chain)


@pytest.mark.parametrize("function", [*DIAGNOSTICS, ranks, running_rhat, variance_parts, summary])
def test_swapped_axes_warn_once_at_the_caller(function):
    with pytest.warns(SamplingWarning, match=r"\(1000, 4\).*axes look swapped") as caught:
        function(ar1(0, (1000, 4)))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("function", DIAGNOSTICS)
@pytest.mark.parametrize("value", [0, 0.1, -1e300])
def test_constant_draws_give_nan_and_one_warning(function, value):
    with pytest.warns(SamplingWarning, match="never moved") as caught:
        assert np.isnan(function(np.full((2, 2000), value))).all()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("function", [rhat, ess])
def test_one_constant_chain(function):
    with pytest.warns(SamplingWarning, match="The chain never moved"):
        assert np.isnan(function(np.zeros(2000)))


@pytest.mark.parametrize("function", DIAGNOSTICS)
def test_some_constant_chains_are_named(function):
    with pytest.warns(SamplingWarning, match="Chains 2, 4 of 4 never moved"):
        assert np.isfinite(function(ar1(0, (4, 500)) * [[1], [0], [1], [0]])).all()


@pytest.mark.parametrize(
    ("scale", "offset"), [(3, -7), (1, 1e12), (1e-300, 0), (1e300, 0), (4e307, 0)]
)
def test_units_do_not_matter(scale, offset):
    draws = np.round(ar1(0.6, (4, 500)) * 1024) / 1024  # so that the offset rounds nothing
    for function in UNITLESS:
        # Rounding may part two draws that were equally far from the median.
        assert function(scale * draws + offset) == pytest.approx(function(draws), rel=1e-4)
    assert mcse(scale * draws + offset) / scale == pytest.approx(mcse(draws))


@quick
@given(st.integers(0, 2**32), st.floats(-0.9, 0.99), st.integers(2, 5), st.integers(8, 200))
def test_chain_order_and_monotone_maps_do_not_matter(seed, phi, count, length):
    draws = ar1(phi, (count, length), seed)
    kept = draws.copy()
    for function in DIAGNOSTICS:
        assert function(draws[::-1]) == pytest.approx(function(draws))
    for function in (ranks, ess, partial(ess, method="tail")):
        np.testing.assert_array_equal(function(np.exp(5 * draws)), function(draws))
    np.testing.assert_array_equal(draws, kept)


@quick
@given(
    arrays(
        float,
        st.tuples(st.integers(2, 4), st.integers(4, 15)),
        elements=st.floats(allow_nan=False, allow_infinity=False),
    )
)
def test_any_finite_draws_give_values_in_range_or_nan(draws):
    with collect():
        for function in SIZES:
            size = function(draws)
            assert np.isnan(size) or 0 < size <= draws.size * np.log10(draws.size) + 1e-9
        for function in [*RHATS, running_rhat]:
            assert not np.any(function(draws) < 0.7)  # V/W ≥ (n − 1)/n ≥ ½
        assert not np.any(abs(autocorrelation(draws)) > 1 + 1e-9)
        assert not mcse(draws) < 0
        assert "Do not rely" in repr(summary(draws))


@pytest.mark.parametrize("function", [rhat, ess, autocorrelation, running_rhat, summary])
def test_memory_grows_in_step_with_the_draws(function):
    def peak(length):
        draws = ar1(0.9, (4, length))
        tracemalloc.start()
        try:
            function(draws)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(50_000) < 11 * peak(5000)
