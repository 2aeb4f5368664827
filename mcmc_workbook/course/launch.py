"""Open JupyterLab at the first lesson. `run.py` runs this module for a checkout."""

import os
import sys
from pathlib import Path
from urllib.parse import quote

from .lessons import lesson_paths, lessons_folder

EXTENSIONS = Path(__file__).with_name("extensions")


def jupyter_flags(root: Path, first: Path, flags: list[str]) -> list[str]:
    """The user's flags, after a default for each setting that they leave alone."""
    # Jupyter refuses a setting that is given twice, under any of its names.
    given = {flag.partition("=")[0].lstrip("-").split(".")[-1].replace("-", "_") for flag in flags}
    defaults = []
    if "ip" not in given:
        defaults.append("--ServerApp.ip=127.0.0.1")
    if not given & {"root_dir", "notebook_dir"}:
        defaults.append(f"--ServerApp.root_dir={root}")
        if "default_url" not in given:
            lesson = quote(first.relative_to(root).as_posix())
            defaults.append(f"--LabApp.default_url=/lab/tree/{lesson}")
    if "extra_labextensions_path" not in given:
        defaults.append(f"--LabApp.extra_labextensions_path={EXTENSIONS}")
    # In a container there is often no user but root.
    if "allow_root" not in given and hasattr(os, "geteuid") and os.geteuid() == 0:
        defaults.append("--allow-root")
    return defaults + flags


def open_jupyterlab(root: Path, first: Path, flags: list[str]) -> None:
    """Serve `root` in this process, until the user stops it."""
    from jupyterlab.labapp import main

    # Parts of Jupyter read the command line for themselves.
    sys.argv[1:] = jupyter_flags(root, first, flags)
    main()


if __name__ == "__main__":
    open_jupyterlab(lessons_folder().parent, lesson_paths(lessons_folder())[0], sys.argv[1:])
