"""Marks whole folders as slow, and orders them. It lies here to reach the notebooks too."""

from pathlib import Path

import pytest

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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(item.path.is_relative_to(folder) for folder in SLOW_FOLDERS):
            item.add_marker("slow")
    items.sort(
        key=lambda item: next(n for n, at in enumerate(ORDER) if item.path.is_relative_to(at))
    )
