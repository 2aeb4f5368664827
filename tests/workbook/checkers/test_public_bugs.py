"""Every kept bug from public code is rejected, and named if its cause is one that we know."""

import math

import pytest

from mcmc_workbook.checkers import _kernel_causes, _runners, diagnostics, draws
from tests.workbook.checkers.bugs import BUGS


def short_check(case):
    """With fewer draws and one search for the cause, it settles most bugs in half the time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_runners, "COPIES", ((math.inf, 400),))
        patch.setattr(draws, "SIZES", ((math.inf, 3000),))
        for module in _kernel_causes, draws, diagnostics:
            patch.setattr(module, "confirmed", lambda search, _: search(0))
        return case.check(0)


@pytest.mark.slow
@pytest.mark.parametrize("address", BUGS)
def test_a_public_bug_is_rejected_for_its_cause(address):
    case = BUGS[address]
    verdict = short_check(case)
    if verdict.passed or case.cause not in (None, verdict.cause):
        verdict = case.check(0)
    assert verdict.passed is False, verdict.message
    assert case.cause in (None, verdict.cause), (verdict.cause, verdict.message)
