"""Panels for rejection sampling: where the darts land, and which are kept."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from mcmc_core._util.types import Array
from mcmc_core.direct.rejection import RejectionRun
from mcmc_core.models.univariate import beta
from mcmc_core.models.wedges import wedge
from mcmc_workbook.lab.colours import ACCEPTED, DRAWS, PROPOSAL, REJECTED, SECOND, TARGET
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.handles import Binding
from mcmc_workbook.lab.panels.histogram import Histogram, exact_curve
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.plot import Plot

from ..shared.flat_beta import beta_peak, beta_under_flat
from ..shared.marks import draw_shares

MOST_DARTS = 2000  # any more, and the dots merge


def draw_darts(plot: Plot, x: Array, y: Array, accepted: Array, size: float = 3) -> None:
    """The first darts thrown, so that more darts add to the picture without changing it."""
    if len(x) > MOST_DARTS:
        plot.note(f"The first {MOST_DARTS:,} darts are shown; the numbers use them all.")
    x, y, accepted = x[:MOST_DARTS], y[:MOST_DARTS], accepted[:MOST_DARTS]
    plot.dots(x[~accepted], y[~accepted], REJECTED, size=size + 1, shape="x", label="rejected")
    plot.dots(x[accepted], y[accepted], ACCEPTED, size=size, label="accepted")


@dataclass(frozen=True, kw_only=True)
class BetaDarts:
    """Darts under a flat envelope over Beta(a, b). With `to_peak`, heights are shares of f's.

    `drag` names the slider that holds the envelope's height, so that it can be lifted by hand.
    In a lab with the control `c`, the run may be a student's own "draws" and "board" of darts.
    """

    a: Any
    b: Any
    top: float
    to_peak: bool = False
    drag: Binding | None = None

    def __call__(self, plot: Plot, view: View, run: RejectionRun | Mapping[str, Array]) -> None:
        a, b = view.resolve(self.a), view.resolve(self.b)
        unit = beta_peak(a, b) if self.to_peak else 1
        if isinstance(run, Mapping):
            candidates, heights = np.transpose(run["board"])
            c, accepted = view.settings["c"], np.isin(candidates, run["draws"])
        else:
            candidates, heights = run.candidates, np.exp(run.log_heights)
            c, accepted = np.exp(run.envelope.log_area), run.accepted
        ylabel = "height ÷ peak of f" if self.to_peak else "height"
        plot.axes("Darts", x=(0, 1), y=(0, self.top), xlabel="x", ylabel=ylabel)
        x = np.linspace(0, 1, 301)
        f = x ** (a - 1) * (1 - x) ** (b - 1)
        if self.to_peak:
            lower = np.minimum(f, c)
            plot.band(x, lower / unit, f / unit, SECOND, alpha=0.45, label="out of reach")
        draw_darts(plot, candidates, heights / unit, accepted)
        plot.line(x, f / unit, TARGET, label="exact")
        plot.hline(c / unit, PROPOSAL, width=2.5, label="envelope")
        if self.drag is not None:
            plot.handle(y=self.drag, colour=PROPOSAL)


def clipped_histogram(plot: Plot, view: View, run: RejectionRun, a: float, b: float) -> None:
    """The draws beside both the beta that was wanted and the law that they really follow."""
    c = float(np.exp(run.envelope.log_area))
    target, result = beta(a, b), beta_under_flat(a, b, c)
    Histogram(exact=target, limits=(0, 1), top=4.5, bins=30, report=False)(plot, view)
    x, density = exact_curve(result.law, (0, 1))
    plot.line(x, density, SECOND, dashed=True, label="min(f, c), normalised")
    plot.report("acceptance rate", run.acceptance_rate, result.acceptance_rate)
    plot.report("mass out of reach", None, round(result.mass_cut_off, 6))  # drop quadrature noise
    plot.report("sd", run.draws.std(), target.std())


def wedge_darts(plot: Plot, run: RejectionRun, t: float) -> None:
    plot.axes("Darts", x=(0, 1), y=(0, 1), xlabel="x₁", ylabel="x₂", equal=True)
    draw_darts(plot, run.candidates[:, 0], run.candidates[:, 1], run.accepted, size=2.5)
    draw_contours(plot, wedge(t))


def distances(plot: Plot, run: RejectionRun, dim: int) -> None:
    """How far the darts land from the centre, against how far draws of N(0, I) do."""
    limits = (0, 18)
    plot.axes("Where the darts land", x=limits, y=(0, 0.8), xlabel="distance from the centre")
    radii = np.linalg.norm(run.candidates, axis=1)
    draw_shares(plot, radii, PROPOSAL, "darts", bins=72)
    x = np.linspace(*limits, 401)
    plot.line(x, stats.chi.pdf(x, dim), TARGET, label="exact")
    plot.count_outside(x=radii, what="darts")


def collapse(plot: Plot, run: RejectionRun, dim: int, sigma: float) -> None:
    """The acceptance rate of N(0, σ²I) over N(0, I), which is σ to the power −d."""
    ticks = {1: "1", 1e-2: "10⁻²", 1e-4: "10⁻⁴", 1e-6: "10⁻⁶", 1e-8: "10⁻⁸"}
    x, y = (0, 102), (1e-9, 2)
    plot.axes("Acceptance rate", x=x, y=y, xlabel="dimension d", yticks=ticks, log_y=True)
    dims = np.arange(1.0, 101)
    plot.line(dims, sigma**-dims, TARGET, label="exact")
    plot.vline(dim, DRAWS, width=1, dashed=True)
    kept = run.accepted.any()
    plot.dots(dim, run.acceptance_rate if kept else np.nan, DRAWS, size=10, label="this run")
    plot.report("acceptance rate", run.acceptance_rate, sigma**-dim)
    plot.report("darts per draw", 1 / run.acceptance_rate if kept else np.inf, sigma**dim)
