"""Plots that stand still, with no controls: a fit's, or a verdict's."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from .experiment import Outcome
from .frames import Encoder
from .layout import ONE_ROW, WIDTH
from .plot import Plot


class Chart:
    """Finished plots, to be painted by the canvas or by Matplotlib.

        plot = Plot()
        plot.axes("Draws", x=(0, 1), y=(0, 2))
        plot.line(x, y, label="exact")
        chart = Chart([plot], alt="The exact density")
        chart.frame(), chart.png()

    Args:
        plots: In reading order. Their labelled marks share one legend.
        columns: How many plots fill a row, which is 900 pixels wide. By default, all of them.
        row_height: In pixels.
        alt: What the picture shows, for a reader who cannot see it.
    """

    def __init__(
        self,
        plots: Sequence[Plot],
        *,
        columns: int | None = None,
        row_height: int = ONE_ROW,
        alt: str = "",
    ) -> None:
        if not plots:
            raise ValueError("plots is empty: give a list of one Plot or more.")
        self.plots, self.row_height, self.alt = list(plots), row_height, alt
        columns = columns or len(plots)
        while len(self.plots) % columns:
            self.plots.append(blank := Plot())
            blank.axes("", x=(0, 1), y=(0, 1), bare=True)
        self._widths = [[1] * columns] * (len(self.plots) // columns)

    def frame(self) -> bytes:
        """The frame for the canvas, as `Lab.frame` gives. It needs NumPy alone."""
        outcome = Outcome({}, None, self.plots, {}, [])
        return Encoder(self._widths, self.row_height, {}, "").encode(outcome)

    def png(self) -> bytes:
        """The picture, with two pixels to each of the page's. It needs Matplotlib."""
        return self.data

    @cached_property
    def data(self) -> bytes:
        """The PNG, under the name that IPython's `Image` gives it."""
        from .drawing import Picture

        return Picture(self._widths, self.row_height).png(self.plots)

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]] | None:
        with suppress(ImportError):
            return self.data, {"width": WIDTH, "alt": self.alt}
        return None

    def __repr__(self) -> str:
        return f"Chart({self.alt!r})"
