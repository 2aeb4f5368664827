"""What a lab's cell shows where there is no lab: before it, in place of it, or with no kernel."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from IPython.display import DisplayHandle, display

from .. import errors, scripts
from ..readout import plain
from ..reruns import around_cells
from .timing import if_longer

NO_KERNEL = "This lab is not running. Choose Run ▸ Run All Cells to bring it back."


@contextmanager
def reporting() -> Iterator[None]:
    """Say so while this block runs long. If it fails, the cell shows a short explanation."""
    notice, shown = DisplayHandle(), []

    def still_running() -> None:
        html = f'<p role="status"><b>{plain(errors.STILL_RUNNING)}</b></p>'
        shown.append(True)
        notice.display({"text/plain": errors.STILL_RUNNING, "text/html": html}, raw=True)

    try:
        with if_longer(errors.STILL_RUNNING_SECONDS, still_running):
            yield
    except (Exception, KeyboardInterrupt) as error:
        _shorten(error)
        raise
    finally:
        if shown:
            notice.update({"text/plain": ""}, raw=True)


def show_no_kernel_line() -> None:
    """It is saved with the notebook, and its own style shows it only once the widgets are dead."""
    line = f'<p class="mcmc-no-kernel" hidden>{NO_KERNEL}</p>'
    html = f"<style>{scripts.read('no-kernel.css')}</style>{line}"
    display({"text/plain": "", "text/html": html}, raw=True)


def _shorten(error: BaseException) -> None:
    """IPython asks the error for its traceback, if no code catches it. The fold comes after."""
    explanation = errors.explain(error)

    @cache  # it is asked twice
    def render() -> list[str]:
        def fold() -> None:
            stop()
            display(
                {"text/plain": explanation.traceback, "text/html": explanation.fold()}, raw=True
            )

        stop = around_cells(lambda: None, fold)
        return str(explanation).splitlines()

    vars(error)["_render_traceback_"] = render
