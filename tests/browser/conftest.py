import importlib.util
import os

import pytest

from mcmc_workbook.course.web.runtime import Unavailable, fetch_runtime
from tests.browser.bench import SETUP, use_painter
from tests.browser.driver import Server, chromium, find_chromium


@pytest.fixture(scope="session")
def browser():
    if not (find_chromium() and importlib.util.find_spec("playwright")):
        reason = "no browser: install Chromium, or set MCMC_WORKBOOK_CHROMIUM to its path"
        (pytest.fail if os.environ.get("MCMC_WORKBOOK_REQUIRE_BROWSER") else pytest.skip)(reason)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def runtime():
    try:
        return fetch_runtime()
    except Unavailable as error:
        required = os.environ.get("MCMC_WORKBOOK_REQUIRE_BROWSER")
        (pytest.fail if required else pytest.skip)(f"no Python for the page: {error}")


@pytest.fixture(scope="session")
def server(browser):
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def shared_bench(server, browser):
    with server.open(browser, server.write(SETUP, "", "", ""), density=2) as notebook:
        notebook.run_all()
        yield notebook


@pytest.fixture
def bench(shared_bench):
    """One page and kernel for many tests: cells 1 to 3 are theirs to fill."""
    shared_bench.ask("[calls.clear(), ahead.clear()]")
    use_painter(shared_bench, "canvas")
    return shared_bench


@pytest.fixture
def gate(server):
    """While this file exists, `wait_for_gate` holds the kernel up."""
    yield (path := server.root / "gate")
    path.unlink(missing_ok=True)
