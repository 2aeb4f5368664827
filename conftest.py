"""The suite's options, marks and order. It lies here to reach the notebooks too."""

from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.seeds import shifted

ROOT = Path(__file__).parent
BROWSER = ROOT / "tests" / "browser"
# Playwright keeps an event loop running to the end, so tests that start their own go before it.
# The longest file comes next, and keeps one worker busy while another does the rest.
ORDER = [
    ROOT / "tests/workbook/course",
    ROOT / "tests/workbook/lab/test_feed.py",
    BROWSER / "test_lessons.py",
    ROOT,
]
SLOW_FOLDERS = [ROOT / "notebooks", BROWSER, ROOT / "tests" / "lessons"]
# These hold recorded draws, or draw in another process, which a shift does not reach.
FIXED_SEEDS = [
    ROOT / "notebooks",
    BROWSER,
    ROOT / "tests/release",
    ROOT / "tests/workbook/course/test_stills.py",
]


def pytest_addoption(parser):
    parser.addoption(
        "--shift-seeds",
        type=int,
        default=0,
        metavar="N",
        help="give every seed another stream, the Nth, and skip the tests marked fixed_seeds",
    )


def pytest_configure(config):
    if config.getoption("shift_seeds") < 0:
        raise pytest.UsageError("--shift-seeds must be 0 or more.")
    # Before collection, since some test files draw as they are imported.
    stack = ExitStack()
    stack.enter_context(shifted(config.getoption("shift_seeds")))
    config.add_cleanup(stack.close)


def pytest_runtest_setup(item):
    if item.config.getoption("shift_seeds") and item.get_closest_marker("fixed_seeds"):
        pytest.skip("about the draws of one seed")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(item.path.is_relative_to(folder) for folder in SLOW_FOLDERS):
            item.add_marker("slow")
        if any(item.path.is_relative_to(place) for place in FIXED_SEEDS):
            item.add_marker("fixed_seeds")
    items.sort(
        key=lambda item: next(n for n, at in enumerate(ORDER) if item.path.is_relative_to(at))
    )
