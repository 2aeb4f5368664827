"""The suite's options, marks and order. It lies here to reach the notebooks too."""

from contextlib import ExitStack
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

from tests.seeds import shifted

ROOT = Path(__file__).parent
BROWSER = ROOT / "tests" / "browser"
# Playwright keeps an event loop running to the end, so tests that start their own go before it.
# The longest file comes next, and keeps one worker busy while another does the rest.
ORDER = [
    ROOT / "tests/workbook/course",
    ROOT / "tests/release",
    ROOT / "tests/workbook/lab/test_feed.py",
    BROWSER / "test_lessons.py",
    ROOT,
]
SLOW_FOLDERS = [ROOT / "notebooks", ROOT / "tests" / "lessons"]
# Patterns of test ids. Most of these run the whole course again, which nbval does in every tier.
LONG = [
    "tests/browser/*::*",
    "tests/lessons/*/test_claims.py::*",
    "tests/lessons/test_sweep.py::test_every_lab_survives_every_control*",
    "tests/lessons/test_numpy_alone.py::test_cells_frames_and_checks*",
    "tests/workbook/checkers/test_measured.py::test_a_*_solution_*",
    "tests/workbook/checkers/test_public_bugs.py::*",
    "tests/release/test_release.py::test_a_students_old_copy_runs*",
    "tests/project/test_packaging.py::test_installed_outside_the_checkout*",
]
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
    parser.addoption(
        "--skip-long",
        action="store_true",
        help="leave out the tests marked long, unless a path, -k, -m or --lf chooses the tests",
    )


def skips_long(config):
    named = config.args_source is pytest.Config.ArgsSource.ARGS
    chosen = named or any(config.getoption(name, None) for name in ("keyword", "markexpr", "lf"))
    return config.getoption("skip_long") and not chosen


def pytest_terminal_summary(terminalreporter, config):
    if skips_long(config):
        terminalreporter.line("The long tests were left out. To run them: python run.py test --all")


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


def is_long(item):
    return item.get_closest_marker("long") is not None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if any(fnmatchcase(item.nodeid, pattern) for pattern in LONG):
            item.add_marker("long")
        if is_long(item) or any(item.path.is_relative_to(folder) for folder in SLOW_FOLDERS):
            item.add_marker("slow")
        if any(item.path.is_relative_to(place) for place in FIXED_SEEDS):
            item.add_marker("fixed_seeds")
    if skips_long(config):
        config.hook.pytest_deselected(items=[item for item in items if is_long(item)])
        items[:] = [item for item in items if not is_long(item)]
    items.sort(
        key=lambda item: next(n for n, at in enumerate(ORDER) if item.path.is_relative_to(at))
    )
