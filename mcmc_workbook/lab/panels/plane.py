"""A chain in two dimensions, over the contours of its target."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array
from mcmc_core.models.multivariate import OUTLINED_MASSES
from mcmc_core.models.target import JointTarget

from ..colours import DRAWS, INK, REJECTED, TARGET, of_chain
from ..contours import contour_lines
from ..experiment import View
from ..plot import Limits, Plot
from .base import draws_in, limits_for, recorded, scalar_draws


@dataclass(frozen=True, kw_only=True)
class Plane:
    """Draws in two dimensions, as dots. Most options may be functions of the settings.

    Args:
        exact: A `JointTarget`, whose contours are drawn.
        x, y: Each axis, as (low, high).
        of: Points shaped (draw, 2) or (chain, draw, 2), or two names in a dict. By default, the
            run's draws.
        upto: The last step to show, with its candidate. By default, the control named `step`.
        names, title, colour: The axes' two labels, the text above, and a lone chain's colour.
        moves: How many of the latest moves are joined by a line.
        rejected: Also mark the candidates turned down during those moves.
        equal: Make a unit as long on both axes.
        start: The names of two sliders, to be dragged as one point.
    """

    exact: Any = None
    x: Any = None
    y: Any = None
    of: Any = None
    upto: Any = None
    names: Any = ("x₁", "x₂")
    title: Any = "Draws"
    colour: str = DRAWS
    moves: int = 40
    rejected: bool = False
    equal: bool = False
    start: tuple[str, str] | None = None

    def __call__(self, plot: Plot, view: View) -> None:
        run = view.run if self.of is None else view.resolve(self.of)
        if isinstance(run, tuple | list) and run and all(isinstance(name, str) for name in run):
            run = np.stack([scalar_draws(view.run, name) for name in run], axis=-1)
        points = checks.finite_array("draws", draws_in(run))
        if points.ndim not in (2, 3) or points.shape[-1] < 2:
            raise ValueError(f"draws have shape {points.shape}: a Plane needs (draw, 2).")
        target = view.resolve(self.exact)
        laws = (None, None) if target is None else target.marginals
        x, y = (
            limits_for(view.resolve(given), points[..., axis], laws[axis])
            for axis, given in enumerate((self.x, self.y))
        )
        xlabel, ylabel = view.resolve(self.names)
        title = view.resolve(self.title)
        plot.axes(title, x=x, y=y, xlabel=xlabel, ylabel=ylabel, equal=self.equal)
        upto = view.settings.get("step") if self.upto is None else view.resolve(self.upto)
        chains = points.reshape(-1, *points.shape[-2:])[:, :upto, :2]
        colours = [self.colour] if len(chains) == 1 else list(map(of_chain, range(len(chains))))
        for chain, colour in zip(chains, colours, strict=True):
            plot.dots(chain[:, 0], chain[:, 1], colour, size=3, alpha=0.35)
        if target is not None:
            draw_contours(plot, target)
        if self.start is not None:
            plot.handle(x=self.start[0], y=self.start[1], colour=INK)
            across, up = (view.settings.get(name, np.nan) for name in self.start)
            plot.dots(across, up, INK, size=7, shape="s", label="start")
        candidates = recorded(run, "candidates") if points.ndim == 2 else None
        if candidates is not None and upto and self.moves:
            _fly_latest(plot, run, chains[0], candidates)
        for chain, colour in zip(chains, colours, strict=True):
            if self.moves:
                recent = chain[-self.moves - 1 :]
                plot.line(recent[:, 0], recent[:, 1], colour, width=1.4)
                plot.dots(chain[-1:, 0], chain[-1:, 1], colour, size=8)
        if self.rejected and candidates is not None:
            latest = slice(max(1, chains.shape[1] - self.moves), chains.shape[1])
            refused = (points[latest] != candidates[latest]).any(axis=1)
            origins, ends = points[latest][refused, :2], candidates[latest][refused, :2]
            plot.segments(origins, ends, REJECTED, width=0.8, alpha=0.5)
            plot.dots(ends[:, 0], ends[:, 1], REJECTED, size=6, shape="x", label="rejected")
        plot.count_outside(chains[..., 0], chains[..., 1])


def _fly_latest(plot: Plot, run: Any, draws: Array, candidates: Array) -> None:
    origin = draws[-2] if len(draws) > 1 else recorded(run, "start")
    if origin is not None:
        candidate = candidates[len(draws) - 1, :2]
        x, y = np.transpose([origin[:2], candidate])
        plot.fly(x, y, accepted=np.array_equal(candidate, draws[-1]))


def draw_contours(plot: Plot, target: JointTarget) -> None:
    """The target's own outlines, or the contours that hold 50%, 90% and 99% of its mass."""
    for curve in target.outlines or _contours(target, plot.frame.x, plot.frame.y):
        plot.line(curve[:, 0], curve[:, 1], TARGET, width=1, alpha=0.7, label="exact")


@lru_cache(maxsize=16)
def _contours(target: JointTarget, x: Limits, y: Limits) -> list[Array]:
    grid = np.array(np.meshgrid(np.linspace(*x, 200), np.linspace(*y, 200)))
    log_density: Any = target.log_density
    # A contour holds a given mass if that share of exact draws lies at a higher density.
    heights = log_density(target.rvs(20_000, random_state=0).T)
    levels = np.quantile(heights, [1 - mass for mass in OUTLINED_MASSES])
    surface = np.maximum(log_density(grid), levels.min() - 50)
    return contour_lines(grid[0], grid[1], surface, levels)
