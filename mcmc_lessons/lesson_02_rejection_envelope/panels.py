"""Panels for rejection sampling, under flat envelopes and under tangents to the log density."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array
from mcmc_core.direct.adaptive_rejection import AdaptiveRun
from mcmc_core.direct.envelopes import TangentEnvelope
from mcmc_core.direct.rejection import RejectionRun
from mcmc_core.models.target import Target
from mcmc_core.models.univariate import beta
from mcmc_core.models.wedges import wedge
from mcmc_workbook.lab.colours import ACCEPTED, DRAWS, PROPOSAL, REJECTED, SECOND, TARGET
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.handles import Binding, bound_to
from mcmc_workbook.lab.panels.histogram import Histogram, exact_curve
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.plot import Limits, Plot

from ..shared.flat_beta import beta_peak, beta_under_flat
from ..shared.marks import draw_shares
from .spike import PLACE, normal_with_spike

MOST_SHOWN = 2000  # any more, and the dots merge


def draw_candidates(plot: Plot, x: Array, y: Array, accepted: Array, size: float = 3) -> None:
    """The first candidates, so that more of them add to the picture without changing it."""
    if len(x) > MOST_SHOWN:
        plot.note(f"The first {MOST_SHOWN:,} candidates are shown; the numbers use them all.")
    x, y, accepted = x[:MOST_SHOWN], y[:MOST_SHOWN], accepted[:MOST_SHOWN]
    plot.dots(x[~accepted], y[~accepted], REJECTED, size=size + 1, shape="x", label="rejected")
    plot.dots(x[accepted], y[accepted], ACCEPTED, size=size, label="accepted")


@dataclass(frozen=True, kw_only=True)
class BetaCandidates:
    """Candidates under a flat envelope over Beta(a, b). With `to_peak`, heights are shares of f's.

    `drag` names the slider that holds the envelope's height, so that it can be lifted by hand.
    In a lab with the control `c`, the run may be a student's own "draws" and the "points" tried.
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
            candidates, heights = np.transpose(run["points" if "points" in run else "board"])
            c, accepted = view.settings["c"], np.isin(candidates, run["draws"])
        else:
            candidates, heights = run.candidates, np.exp(run.log_heights)
            c, accepted = np.exp(run.envelope.log_area), run.accepted
        ylabel = "height ÷ peak of f" if self.to_peak else "height"
        plot.axes("Candidates", x=(0, 1), y=(0, self.top), xlabel="x", ylabel=ylabel)
        x = np.linspace(0, 1, 301)
        f = x ** (a - 1) * (1 - x) ** (b - 1)
        if self.to_peak:
            lower = np.minimum(f, c)
            plot.band(x, lower / unit, f / unit, SECOND, alpha=0.45, label="above the envelope")
        draw_candidates(plot, candidates, heights / unit, accepted)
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
    plot.report("mass cut off", None, round(result.mass_cut_off, 6))  # drop quadrature noise
    plot.report("sd", run.draws.std(), target.std())


def wedge_candidates(plot: Plot, run: RejectionRun, t: float) -> None:
    """Candidates in the unit square, accepted or rejected, under the contours of `wedge(t)`."""
    plot.axes("Candidates", x=(0, 1), y=(0, 1), xlabel="x₁", ylabel="x₂", equal=True)
    draw_candidates(plot, run.candidates[:, 0], run.candidates[:, 1], run.accepted, size=2.5)
    draw_contours(plot, wedge(t))


def distances(plot: Plot, run: RejectionRun, dim: int) -> None:
    """How far the candidates land from the centre, against how far draws of N(0, I) do."""
    limits = (0, 18)
    plot.axes("Where candidates fall", x=limits, y=(0, 0.8), xlabel="distance from the centre")
    radii = np.linalg.norm(run.candidates, axis=1)
    draw_shares(plot, radii, PROPOSAL, "candidates", bins=72)
    x = np.linspace(*limits, 401)
    log_chi = special.xlogy(dim - 1, x / np.sqrt(2)) - x * x / 2 - special.gammaln(dim / 2)
    plot.line(x, np.sqrt(2) * np.exp(log_chi), TARGET, label="exact")
    plot.count_outside(x=radii, what="candidates")


def acceptance_by_dimension(plot: Plot, run: RejectionRun, dim: int, sigma: float) -> None:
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
    plot.report("candidates per draw", 1 / run.acceptance_rate if kept else np.inf, sigma**dim)


@dataclass(frozen=True, kw_only=True)
class Tangents:
    """A density under its tangents, on the log scale or not, with heights relative to its peak.

    In a lab with the control `dart`, it shows an adaptive run after so many candidates.
    `drag` lists the tangents that can be slid by hand, each as the `x` of `Plot.handle`.
    """

    exact: Any
    limits: Any
    log: bool = False
    top: float = 1.5  # in peaks
    name: str = "x"
    drag: Sequence[Binding] = ()

    def __call__(self, plot: Plot, view: View, run: Any) -> None:
        limits, dart = view.resolve(self.limits), view.settings.get("dart")
        x, log_f = _log_curve(view.resolve(self.exact), limits)
        envelope = run.envelope if dart is None else run.envelope_after(dart)
        title, y = ("Log density", (-7, 1)) if self.log else ("Density", (0, self.top))
        ylabel = "log (f ÷ peak)" if self.log else "f ÷ peak"
        plot.axes(title, x=limits, y=y, xlabel=self.name, ylabel=ylabel)

        def shown(log_heights: Array) -> Array:
            relative = np.clip(log_heights - log_f.max(), -100, 100)
            return relative if self.log else np.exp(relative)

        grid = np.union1d(x, np.clip([*envelope.edges, *envelope.points], x[0], x[-1]))
        upper = shown(envelope.log_height(grid))
        if dart is None:
            plot.band(x, shown(log_f), shown(envelope.log_height(x)), PROPOSAL, alpha=0.2)
        else:
            chords = shown(envelope.log_squeeze(grid))
            plot.band(grid, chords, upper, PROPOSAL, alpha=0.2)
            plot.line(grid, chords, SECOND, label="chords")
        plot.line(grid, upper, PROPOSAL, width=2.5, label="envelope")
        plot.line(x, shown(log_f), TARGET, width=1.5, label="exact")
        plot.dots(envelope.points, shown(envelope.log_densities), TARGET, size=6)
        for binding in self.drag:
            tangent = bound_to("drag", binding)
            place = tangent.place(view.settings.get(tangent.name, x[0]))
            plot.handle(x=binding, y=float(np.interp(place, x, shown(log_f))), colour=PROPOSAL)
        if dart is not None and not self.log:
            _draw_so_far(plot, run, shown(run.log_heights), dart)


def _draw_so_far(plot: Plot, run: AdaptiveRun, heights: Array, dart: int) -> None:
    x = run.candidates[:dart]
    if dart:
        plot.fly(x[-1], [0, heights[dart - 1]], accepted=run.accepted[dart - 1], width=1.5)
    draw_candidates(plot, x, heights[:dart], run.accepted[:dart], size=5)
    plot.count_outside(x, heights[:dart], what="candidates")


@lru_cache(maxsize=16)
def _log_curve(target: Target, limits: Limits) -> tuple[Array, Array]:
    x = np.linspace(*limits, 402)[1:-1]  # a support is often open at its ends
    return x, np.array([target.log_density(point) for point in x.tolist()])


def exact_acceptance(target: Target, envelope: TangentEnvelope) -> float:
    """The area under f, which is f ÷ π at any point, over the area under the envelope."""
    x = envelope.points[envelope.log_densities.argmax()]
    return float(np.exp(envelope.log_densities.max() - target.logpdf(x) - envelope.log_area))


@dataclass(frozen=True, kw_only=True)
class Candidates:
    """Every candidate, accepted or not, under the envelope scaled to unit area."""

    limits: Limits
    top: float
    name: str = "x"

    def __call__(self, plot: Plot, run: RejectionRun) -> None:
        y = (0, self.top)
        plot.axes("Candidates", x=self.limits, y=y, xlabel=self.name, ylabel="density")
        draw_shares(plot, run.candidates, PROPOSAL, "candidates")
        x = np.linspace(*self.limits, 401)
        h = np.exp(run.envelope.log_height(x) - run.envelope.log_area)
        plot.line(x, h, PROPOSAL, width=2.5, label="envelope")
        plot.count_outside(x=run.candidates, what="candidates")


def tightening(plot: Plot, run: AdaptiveRun, target: Target, dart: int) -> None:
    """The exact chance that the next candidate is accepted, after each one so far."""
    x = (0, len(run.candidates))
    plot.axes("P(accept)", x=x, y=(0, 1.02), xlabel="candidates so far")
    envelope = run.envelope_after(dart)
    log_areas = np.array([hull.log_area for hull in run.hulls])
    hulls = np.append(0, run.evaluated[:dart].cumsum())
    chances = exact_acceptance(target, envelope) * np.exp(envelope.log_area - log_areas[hulls])
    plot.line(np.arange(dart + 1), chances, TARGET)
    plot.dots(dart, chances[-1], TARGET, size=7)
    plot.report("last candidate", _fate(run, dart - 1) if dart else "none yet")
    plot.report("tangents", len(envelope.points))
    plot.report("acceptance probability", chances[-1])


def _fate(run: AdaptiveRun, index: int) -> str:
    if not run.evaluated[index]:
        return "accepted by squeeze"
    return "accepted, new tangent" if run.accepted[index] else "rejected, new tangent"


def overlooked(plot: Plot, run: AdaptiveRun | ValueError, width: float) -> None:
    """Draws from the normal with a spike, or the sampler's refusal to make any."""
    target, top = normal_with_spike(width), 0.6
    plot.axes("Histogram", x=(-4, 8), y=(0, top), xlabel="x", ylabel="density")
    draws = np.empty(0) if isinstance(run, ValueError) else run.draws
    if draws.size:
        draw_shares(plot, draws, DRAWS, "draws", bins=60)
        plot.count_outside(x=draws)
    else:
        plot.dots([], [], DRAWS, shape="s", label="draws")  # so that the legend holds still
        plot.text(0, 0.85 * top, "Refused: no draws", REJECTED, size=16)
        plot.note(str(run))
    x = np.union1d(np.linspace(-4, 8, 401), PLACE + width * np.linspace(-6, 6, 61))
    plot.line(x, target.pdf(x), TARGET, label="exact")
    plot.report("the sampler", "saw nothing wrong" if draws.size else "refused")
    plot.report("mean", draws.mean() if draws.size else None, target.mean())
