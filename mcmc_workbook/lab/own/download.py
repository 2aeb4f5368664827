"""A link that saves draws on the reader's own computer, wherever the notebook is running."""

import base64
import html
import os
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from mcmc_core._util import checks
from mcmc_core.diagnostics.summary import Summary

from ...io import write_chains
from ...io.files import MB
from .. import host
from ..core import STILLS_VARIABLE
from ..readout import plain
from ..reruns import close_on_rerun

LARGEST_DOWNLOAD = 50 * MB


def download_link(
    draws: Any, file_name: str = "draws.csv", *, names: Sequence[str] | None = None
) -> None:
    """Show a link that saves `draws` as a CSV file called `file_name`. None is left on the server.

    `draws` and `names` are as for `write_chains`. A `Summary` is saved as its table.
    """
    if not isinstance(file_name, str) or not file_name.strip():
        raise ValueError(f"file_name={checks.brief(file_name)}: give one such as 'draws.csv'.")
    content = (
        draws.to_csv().encode("utf-8-sig") if isinstance(draws, Summary) else _csv(draws, names)
    )
    if not host.hand_over("download", file_name, content) and host.has_widgets():
        _show_link(file_name, content)


def _csv(draws: Any, names: Sequence[str] | None) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = write_chains(draws, Path(folder) / "draws.csv", names=names)
        if (size := path.stat().st_size) > LARGEST_DOWNLOAD:
            raise ValueError(
                f"draws fill {size / MB:,.0f} MB, and a link holds {LARGEST_DOWNLOAD // MB} MB. "
                "Save them with write_chains, then right-click the file in Jupyter's file "
                "browser and choose Download."
            )
        return path.read_bytes()


def _show_link(file_name: str, content: bytes) -> None:
    import ipywidgets as widgets

    from ..screen import close_all, display_widget

    link = None
    if not os.environ.get(STILLS_VARIABLE):
        # In a widget, because plain HTML output would be saved in the notebook, data and all.
        address = f"data:text/csv;base64,{base64.b64encode(content).decode()}"
        link = widgets.HTML(
            f'<a download="{html.escape(file_name)}" href="{address}" '
            'style="color:var(--jp-content-link-color,#0072b2);text-decoration:underline">'
            f"Download {plain(file_name)}</a> ({max(0.1, len(content) / MB):.1f} MB)"
        )
        close_on_rerun(partial(close_all, link))
    display_widget(link, "Run this cell in Jupyter to get a download link.")
