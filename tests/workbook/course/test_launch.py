import os
from pathlib import Path

import pytest

from mcmc_workbook.course.launch import EXTENSIONS, jupyter_flags

ROOT = Path("course")
FIRST = ROOT / "notebooks" / "00_first.ipynb"


def test_opens_the_first_lesson_on_loopback_and_passes_flags_on(monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    assert jupyter_flags(ROOT, FIRST, ["--port", "9000"]) == [
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.root_dir=course",
        "--LabApp.default_url=/lab/tree/notebooks/00_first.ipynb",
        f"--LabApp.extra_labextensions_path={EXTENSIONS}",
        "--port",
        "9000",
    ]


@pytest.mark.parametrize("flags", [[], ["--allow-root"]])
def test_root_is_allowed_once(flags, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0, raising=False)
    assert jupyter_flags(ROOT, FIRST, flags).count("--allow-root") == 1


@pytest.mark.parametrize(
    ("flags", "default"),
    [
        (["--ip", "::1"], "127.0.0.1"),
        (["--ServerApp.ip=::1"], "127.0.0.1"),
        (["--notebook-dir=elsewhere"], "root_dir"),
        (["--LabApp.default_url=/lab"], "00_first"),
    ],
)
def test_a_users_flag_replaces_the_default(flags, default):
    assert default not in " ".join(jupyter_flags(ROOT, FIRST, flags))
