import numpy as np
import pytest
from scipy import stats

from mcmc_core.diagnostics.summary import summary
from mcmc_workbook.io import example_files, read_chains, read_counts
from tests.workbook.io.make_examples import SAMPLE


@pytest.mark.parametrize(("name", "changes"), [("change", True), ("no_change", False)])
def test_counts_change_only_where_they_claim_to(name, changes):
    data = read_counts(*example_files(name))
    assert data.labels.tolist() == list(range(1961, 2021))
    early = data.labels <= 1995
    # At one rate, the early share of a given total is binomial.
    test = stats.binomtest(data.counts[early].sum(), data.counts.sum(), early.mean())
    assert test.pvalue < 1e-4 if changes else test.pvalue > 0.05


@pytest.mark.parametrize(
    ("name", "shape", "healthy"),
    [("stan_layout", (4, 500), True), ("coda", (2, 1000), True), ("unhealthy", (4, 500), False)],
)
def test_chains_are_as_healthy_as_they_claim(name, shape, healthy):
    draws = read_chains(*example_files(name))
    assert {key: values.shape for key, values in draws.items()} == {"mu": shape, "sigma": shape}
    table = summary(draws)
    assert table.healthy == healthy
    if healthy:  # the prior is all but flat, so the posterior mean is the sample's
        assert abs(table["mu"].mean - np.mean(SAMPLE)) < 4 * table["mu"].mcse


def test_an_unknown_example_lists_the_others():
    with pytest.raises(ValueError, match="'no_change'"):
        example_files("coal")
