"""The templates, and the styles, scripts and font that every page shares."""

import hashlib
from functools import cache
from importlib import resources
from pathlib import Path

import jinja2

from .folder import MARK

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, **values: object) -> str:
    """Fill in a template, escaping the values."""
    return _TEMPLATES.get_template(template).render(mark=MARK, asset=_asset, **values)


@cache
def assets(*, live: bool) -> dict[str, bytes]:
    """The shared files by name, with the labs' player if `live`."""
    static = resources.files(__package__).joinpath("static")
    files = {path.name: path.read_bytes() for path in static.iterdir()}
    lab_styles, worker = files.pop("labs.css") + files.pop("cells.css"), files.pop("worker.js")
    if live:
        from ...lab import scripts

        script = scripts.joined(Path(__file__).parent / "js" / "lesson.js")
        files["labs.css"] = scripts.read("view.css").encode() + lab_styles
        files["labs.js"] = f'"use strict";\n{{\n{script}}}\n'.encode()
        files["worker.js"] = worker
    return {f"assets/{name}": content for name, content in files.items()}


def _asset(name: str) -> str:
    """Its address changes when it does, so that a browser never pairs it with an older page."""
    content = assets(live=name.startswith(("labs.", "worker.")))[f"assets/{name}"]
    return f"assets/{name}?v={hashlib.sha256(content).hexdigest()[:8]}"
