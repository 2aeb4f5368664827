"""An upload button that works with ipywidgets 7 and 8, and notices a file that is too large."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from traitlets import List

from ...io import NamedFile
from ..screen import close_all

# Tornado closes the websocket on a message above 10 MiB, and the kernel is never told.
UPLOAD_MB = 10
SOCKET_BYTES = 10 * 2**20 - 2**14  # less room for the message's own headers


class Manifest(widgets.Label):
    """The chosen files' names and sizes, which a link in the browser sends ahead of the files.

    This trait has no serialiser, so it travels as plain JSON, and the contents drop out.
    """

    files: Any = List().tag(sync=True)


def uploaded(button: Any) -> list[NamedFile]:
    if isinstance(button.value, dict):  # ipywidgets 7, whose dict would merge two equal names
        pairs = zip(button.metadata, button.data, strict=True)
        return [NamedFile(about["name"], content) for about, content in pairs]
    return [NamedFile(file["name"], file["content"]) for file in button.value]


class Upload:
    """`box` gets a new button after each use, since one whose message was lost never sends again.

    `on_files` is given the files, and `on_too_large` their names and total size.
    """

    def __init__(
        self,
        label: str,
        multiple: bool,
        on_files: Callable[[list[NamedFile]], None],
        on_too_large: Callable[[list[str], int], None],
    ) -> None:
        self.label, self.multiple = label, multiple
        self.on_files, self.on_too_large = on_files, on_too_large
        self.box = widgets.Box()
        self._made: list[list[widgets.Widget]] = []
        self._renew()

    def close(self) -> None:
        self._retire(keep=0)
        close_all(self.box)

    def _renew(self) -> None:
        self._retire(keep=1)  # a server with a higher limit may yet deliver to the last button
        self.button = button = widgets.FileUpload(description=self.label, multiple=self.multiple)
        button.layout.width = "auto"
        self.manifest = manifest = Manifest()
        source = "metadata" if button.has_trait("metadata") else "value"
        link = widgets.jsdlink((button, source), (manifest, "files"))
        button.observe(self._arrived, "value")
        manifest.observe(self._announced, "files")
        self._made.append([link, button, manifest])
        self.box.children = [button]

    def _retire(self, keep: int) -> None:
        while len(self._made) > keep:
            for widget in self._made.pop(0):
                close_all(widget)

    def _arrived(self, change: Any) -> None:
        if files := uploaded(change.owner):
            self._renew()
            self.on_files(files)

    def _announced(self, change: Any) -> None:
        if (size := sum(file["size"] for file in change.new)) > SOCKET_BYTES:
            self._renew()
            self.on_too_large([file["name"] for file in change.new], size)
