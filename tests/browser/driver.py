"""A real Jupyter server on loopback, and Chromium to visit it."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat

from mcmc_workbook.course.launch import EXTENSIONS
from tests.browser.pages import PATIENCE, Notebook

LESSONS = Path(__file__).parents[2] / "notebooks"
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SETTINGS = {"docmanager-extension/plugin": {"autosave": False}}
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def write_settings(folder, settings=SETTINGS):
    for name, values in settings.items():
        path = folder / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))


def wait_until_up(process, url, log=None):
    for _ in range(600):
        try:
            return DIRECT.open(url).close()
        except OSError:
            if process.poll() is not None:
                break
            time.sleep(0.1)
    process.kill()
    raise RuntimeError(f"{process.args} did not start:\n{log.read_text() if log else ''}")


def find_chromium():
    names = (os.environ.get("MCMC_WORKBOOK_CHROMIUM", ""), "chromium", "chromium-browser", "chrome")
    return next(filter(None, map(shutil.which, (*names, "google-chrome"))), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        yield browser
        browser.close()


class Server:
    """Serves copies of the lessons from a scratch folder. `app` is "lab" or "notebook"."""

    def __init__(self, app="lab", python=sys.executable, flags=()):
        self.settings, self.flags = dict(SETTINGS), flags
        self._spare_pages = {}
        self.app, self.python, self.token = app, python, secrets.token_hex(16)

    def __enter__(self):
        self.home = Path(tempfile.mkdtemp(prefix="mcmc-browser-"))
        self.root = shutil.copytree(LESSONS, self.home / "lessons")
        write_settings(self.home / "settings", self.settings)
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        folders = {
            "JUPYTERLAB_SETTINGS_DIR": "settings",
            "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
            "JUPYTER_CONFIG_DIR": "config",
            "JUPYTER_DATA_DIR": "data",
            "IPYTHONDIR": "ipython",
        }
        environment = os.environ | {name: str(self.home / to) for name, to in folders.items()}
        module = {"lab": "jupyterlab", "notebook": "notebook"}[self.app]
        flags = [
            "--no-browser",
            "--allow-root",
            "--expose-app-in-browser",
            "--ip=127.0.0.1",
            f"--port={port}",
            f"--IdentityProvider.token={self.token}",
            "--LabApp.extension_manager=readonly",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            f"--LabServerApp.extra_labextensions_path={EXTENSIONS}",
            *self.flags,
        ]
        with (self.home / "server.log").open("w") as log:
            self.process = subprocess.Popen(
                [self.python, "-m", module, *flags],
                cwd=self.root,
                env=environment,
                stdout=log,
                stderr=log,
            )
        wait_until_up(self.process, f"{self.url}/api", self.home / "server.log")
        return self

    def __exit__(self, *_):
        for page in self._spare_pages.values():
            with suppress(Exception):  # the browser may have closed first
                page.context.close()
        self.process.terminate()
        self.process.wait(60)
        shutil.rmtree(self.home, ignore_errors=True)

    def api(self, path, method="GET"):
        request = urllib.request.Request(
            f"{self.url}/api/{path}",
            headers={"Authorization": f"token {self.token}"},
            method=method,
        )
        with DIRECT.open(request) as reply:
            return json.loads(reply.read() or "null")

    def write(self, *cells, markdown=None):
        """Save a notebook of these code cells, and return its name."""
        name = f"scratch-{secrets.token_hex(4)}.ipynb"
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        notebook = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_code_cell(cell) for cell in cells], metadata=kernel
        )
        if markdown:
            notebook.cells.append(nbformat.v4.new_markdown_cell(markdown))
        nbformat.write(notebook, self.root / name)
        return name

    def address(self, name):
        tree = f"lab/workspaces/w{secrets.token_hex(4)}/tree" if self.app == "lab" else "notebooks"
        return f"{self.url}/{tree}/{name}?token={self.token}"

    @contextmanager
    def open(self, browser, name, density=1, prepare=None, **options):
        """Loading JupyterLab costs more than most tests do, so a page is used again if it can be.

        A test gets its own if it passes an option, such as `has_touch`, or `prepare(page)`.
        """
        private = bool(prepare or options)
        page = None if private else self._spare_pages.pop(density, None)
        if page:
            Notebook.open_in(page, name)
        else:
            screen = {"viewport": {"width": 1366, "height": 768}, "device_scale_factor": density}
            context = browser.new_context(**screen | options)
            context.set_default_timeout(PATIENCE)
            page = context.new_page()
            if prepare:
                prepare(page)
            page.goto(self.address(name))
        try:
            yield (notebook := Notebook(page))
            if self.app == "lab" and not private and density not in self._spare_pages:
                notebook.discard()
                self._spare_pages[density] = page
        finally:
            if page not in self._spare_pages.values():
                page.context.close()
            for session in self.api("sessions"):
                if session["path"] == name:
                    self.api(f"sessions/{session['id']}", "DELETE")
