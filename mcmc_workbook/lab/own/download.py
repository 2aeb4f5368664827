"""A link that saves draws on the reader's own computer, wherever the notebook is running."""

import base64
import html
import os
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from mcmc_core._util import checks

from ...io import write_chains
from ...io.files import MB
from ..core import STILLS_VARIABLE
from ..readout import plain
from ..reruns import close_on_rerun
from ..screen import WIDGET_MIME_TYPE, close_all

LARGEST_DOWNLOAD = 50 * MB


def download_link(
    draws: Any, file_name: str = "draws.csv", *, names: Sequence[str] | None = None
) -> None:
    """Show a link to the CSV file that `write_chains` makes. No file is left on the server."""
    if not isinstance(file_name, str) or not file_name.strip():
        raise ValueError(f"file_name={checks.brief(file_name)}: give one such as 'draws.csv'.")
    with tempfile.TemporaryDirectory() as folder:
        path = write_chains(draws, Path(folder) / "draws.csv", names=names)
        if (size := path.stat().st_size) > LARGEST_DOWNLOAD:
            raise ValueError(
                f"draws fill {size / MB:,.0f} MB, and a link holds {LARGEST_DOWNLOAD // MB} MB. "
                "Save them with write_chains, then right-click the file in Jupyter's file "
                "browser and choose Download."
            )
        content = base64.b64encode(path.read_bytes()).decode()
    shown: dict[str, Any] = {"text/plain": "Run this cell in Jupyter to get a download link."}
    if not os.environ.get(STILLS_VARIABLE):
        # In a widget, because plain HTML output would be saved in the notebook, data and all.
        link = widgets.HTML(
            f'<a download="{html.escape(file_name)}" href="data:text/csv;base64,{content}" '
            'style="color:var(--jp-content-link-color,#0072b2);text-decoration:underline">'
            f"Download {plain(file_name)}</a> ({max(0.1, size / MB):.1f} MB)"
        )
        close_on_rerun(partial(close_all, link))
        view = {"version_major": 2, "version_minor": 0, "model_id": link.model_id}
        shown[WIDGET_MIME_TYPE] = view
    display(shown, raw=True)
