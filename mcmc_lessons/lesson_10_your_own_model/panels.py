"""Panels for a straight line through any data. Their axes take their units from the data."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Array
from mcmc_core.diagnostics.rhat import rhat
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import ACCEPTED, DATA, DRAWS, REJECTED, SECOND, TARGET

from .straight_line import LinePosterior, line_posterior

Fitted = Mapping[str, Array]  # the data "x" and "y", and "alpha", "beta", "sigma" as (chain, draw)
ENDS = [0.05, 0.95]
GREEK = {"alpha": "α", "beta": "β", "sigma": "σ"}


@dataclass(frozen=True, eq=False)
class Regression:
    """Panels for a straight line through the data `x` and `y`. Each public method is one."""

    x: Array
    y: Array
    xlabel: str
    ylabel: str

    def by_hand(self, plot: Plot, run: Fitted, left: float, right: float, sigma: float) -> None:
        """A line with a handle at each end, and its residuals."""
        self._axes(plot, "Drag the ends of the line")
        ends, heights = [self.x.min(), self.x.max()], np.array([left, right])
        plot.band(ends, heights - sigma, heights + sigma, DRAWS, label="within σ of the line")
        on_line = np.column_stack([self.x, np.interp(self.x, ends, heights)])
        plot.segments(
            on_line, np.column_stack([self.x, self.y]), SECOND, width=1, label="residuals"
        )
        plot.line(ends, heights, DRAWS)
        plot.dots(self.x, self.y, DATA, size=6, label="data")
        plot.handle(x=ends[0], y="left")
        plot.handle(x=ends[1], y="right")
        plot.report("typical residual", np.sqrt(np.mean((self.y - on_line[:, 1]) ** 2)))

    def score(self, plot: Plot, run: Fitted, sigma: float) -> None:
        """The log posterior of that line, at each of the run's "sigmas"."""
        sigmas, scores = run["sigmas"], run["scores"]
        miss = np.std(self.y - np.polyval(np.polyfit(self.x, self.y, 1), self.x))
        # From a level line's score to the best line's, which for tight data is far above it.
        level, best = -len(self.x) * (np.log([self.y.std(), max(miss, sigmas[0])]) + 0.5)
        limits = level - 1.5 * len(self.x), best + 1.6 * len(self.x)
        plot.axes("Log posterior of this line", x=(0, sigmas[-1]), y=limits, xlabel="σ")
        plot.line(sigmas, scores, DRAWS)
        plot.vline(sigma, SECOND, width=1, dashed=True)
        plot.dots(sigma, run["score"], SECOND, size=10)
        plot.handle(x="sigma", colour=SECOND)
        plot.report("best σ for this line", sigmas[np.argmax(scores)])
        plot.report("log posterior", float(run["score"]), digits=1)

    def recovered(self, plot: Plot, run: Fitted) -> None:
        """Each parameter's 90% interval against the run's "truth", on a scale that holds still."""
        usual, exact = self._laws(self._exact({"x": self.x, "y": self.y})), self._exact(run)
        ticks = {2 - row: letter for row, letter in enumerate(GREEK.values())}
        unit = "posterior sds from the truth"
        plot.axes("90% intervals", x=(-8, 8), y=(-0.6, 2.6), xlabel=unit, yticks=ticks)
        plot.vline(0, SECOND, dashed=True, label="truth")
        for colour, label in ((ACCEPTED, "holds the truth"), (REJECTED, "misses it")):
            plot.line(np.nan, np.nan, colour, width=6, label=label)
        for row, (name, law) in enumerate(self._laws(exact).items()):
            truth, width = run["truth"][row], usual[name].std()
            low, high = (np.quantile(run[name], ENDS) - truth) / width
            plot.line([low, high], 2 - row, ACCEPTED if low < 0 < high else REJECTED, width=6)
            plot.line((law.ppf(ENDS) - truth) / width, 1.8 - row, TARGET, label="exact")
            plot.report(f"true {GREEK[name]}", truth)
        plot.report("mean of σ", run["sigma"].mean(), exact.sigma().mean())
        _report_rhat(plot, run)

    def lines(self, plot: Plot, run: Fitted) -> None:
        """Thirty posterior draws, as lines through the data."""
        self._axes(plot, "30 draws, as lines")
        self._draw_lines(plot, run)

    def bands(self, plot: Plot, run: Fitted) -> None:
        """90% intervals for the line and for a new point. The readout is at the mean of x."""
        self._axes(plot, "Two 90% intervals")
        places = np.linspace(*plot.frame.x, 15)
        line = run["alpha"].reshape(-1, 1) + run["beta"].reshape(-1, 1) * (places - self.x.mean())
        new = line + run["noise"].reshape(-1, 1)
        low, high = np.quantile(new, ENDS, axis=0)
        plot.band(places, low, high, SECOND, label="for one new point")
        many = len(run["x"]) > 200
        plot.dots(run["x"], run["y"], DATA, size=3 if many else 6, label="data")
        low, high = np.quantile(line, ENDS, axis=0)
        plot.band(places, low, high, DRAWS, alpha=0.6, label="for the line")
        for label, noise in (("width for the line", False), ("width for a new point", True)):
            draws, law = (
                run["alpha"] + noise * run["noise"],
                self._exact(run).combination(1, 0, noise),
            )
            plot.report(label, np.ptp(np.quantile(draws, ENDS)), np.ptp(law.ppf(ENDS)))

    def with_outlier(self, plot: Plot, run: Fitted) -> None:
        """The slider `error` moves the point of largest x, in standard deviations of y."""
        self._axes(plot, "Drag the red point", below=8.5)
        self._draw_lines(plot, run)
        last = self.x.argmax()
        plot.dots(self.x[last], run["y"][last], REJECTED, size=10, label="mistyped")
        height = ("error", lambda error: self.y[last] + error * self.y.std())
        plot.handle(x=self.x[last], y=height, colour=REJECTED)
        for name, law in list(self._laws(self._exact(run)).items())[1:]:
            plot.report(f"mean of {GREEK[name]}", run[name].mean(), law.mean())
        _report_rhat(plot, run)

    def residuals(self, plot: Plot, run: Fitted) -> None:
        """The residuals from the posterior mean line, in units of σ."""
        line = run["alpha"].mean() + run["beta"].mean() * (self.x - self.x.mean())
        plot.axes("Residuals, in units of σ", x=self._across(), y=(-7, 4), xlabel=self.xlabel)
        plot.band(plot.frame.x, -2, 2, DATA, alpha=0.15, label="where 95% should lie")
        residuals, last = (run["y"] - line) / run["sigma"].mean(), self.x.argmax()
        plot.dots(self.x, residuals, DATA, size=6)
        plot.dots(self.x[last], residuals[last], REJECTED, size=10)
        plot.count_outside(y=residuals, what="points")

    def _across(self) -> tuple[float, float]:
        margin = np.ptp(self.x) / 20
        return self.x.min() - margin, self.x.max() + margin

    def _axes(self, plot: Plot, title: str, below: float = 0) -> None:
        spread = self.y.std()
        low = min(self.y.min() - spread, self.y[self.x.argmax()] - below * spread)
        up = low, self.y.max() + spread
        plot.axes(title, x=self._across(), y=up, xlabel=self.xlabel, ylabel=self.ylabel)

    def _draw_lines(self, plot: Plot, run: Fitted) -> None:
        ends = np.array(plot.frame.x)
        for i in np.linspace(0, run["alpha"].size - 1, 30).astype(int):
            line = run["alpha"].flat[i] + run["beta"].flat[i] * (ends - self.x.mean())
            plot.line(ends, line, DRAWS, width=1, alpha=0.3, label="draws")
        plot.dots(run["x"], run["y"], DATA, size=6, label="data")

    def _exact(self, run: Fitted) -> LinePosterior:
        return line_posterior(run["x"], run["y"], (self.x, self.y))

    @staticmethod
    def _laws(exact: LinePosterior) -> dict[str, GridLaw]:
        laws = exact.combination(1, 0), exact.combination(0, 1), exact.sigma()
        return dict(zip(GREEK, laws, strict=True))


def _report_rhat(plot: Plot, run: Fitted) -> None:
    plot.report("largest R-hat", max(rhat(run[name]) for name in GREEK), digits=3)
