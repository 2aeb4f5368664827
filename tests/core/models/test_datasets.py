import pytest

from mcmc_core.models.datasets import coal, pumps


def test_coal_has_191_explosions_in_112_years():
    assert coal().labels.tolist() == list(range(1851, 1963))
    assert repr(coal()) == "Counts(1851 to 1962, n=112, total=191)"
    assert coal().counts[1941 - 1851 : 1943 - 1851].tolist() == [3, 3]


def test_pumps_have_75_failures():
    assert repr(pumps()) == "Pumps(n=10, failures=75)"
    assert pumps().observed_rates[-1] == pytest.approx(22 / 10.48)


def test_one_lab_cannot_change_the_data_of_another():
    with pytest.raises(ValueError, match="read-only"):
        coal().counts[0] = 0
