"""Show the very code that a lab runs."""

import inspect
import textwrap
from typing import Any

from . import host


def show_source(*objects: Any) -> None:
    """Display the source of `objects`, which are functions, methods or classes, highlighted."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(each)) for each in objects)
    if host.hand_over("source", code):
        return
    try:
        from IPython.display import Markdown, display
    except ImportError:
        print(code)
        return
    fence = "```"
    while fence in code:
        fence += "`"
    display(Markdown(f"{fence}python\n{code}{fence}"))
