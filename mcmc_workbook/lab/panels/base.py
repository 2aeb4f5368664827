"""How a panel finds the draws that it is to show."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from inspect import cleandoc
from typing import Any

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array, Law
from mcmc_core.diagnostics.draws import Draws

from ..experiment import View
from ..plot import Limits


@dataclass(frozen=True)
class Selection:
    """One scalar quantity from a run."""

    whole: Array  # (chain, draw)
    upto: int  # how many steps a replay has reached
    burn_in: int

    @property
    def steps(self) -> int:
        return self.whole.shape[1]

    @property
    def shown(self) -> Array:
        return self.whole[:, : self.upto]

    @property
    def kept(self) -> Array:
        return self.whole[:, self.burn_in : self.upto]


SHARED_OPTIONS = """
    Like every panel of one quantity, it also takes:
        of: A coordinate's index, a name in the run, or a function that gives the draws.
        name, title: The texts for the quantity's axis, and above the panel.
        burn_in, upto: How many draws to drop, and the last to show. By default, the controls
            named `burn_in` and `step`, if the lab has them.
        report: Whether to add to the readout.

    Most options may be a function that asks by name for settings, or for `run`.
    """


@dataclass(frozen=True, kw_only=True)
class DrawsPanel:
    """A panel of one quantity. Each subclass's docstring gains the options that all share."""

    of: Any = None
    name: Any = None
    title: Any = None
    burn_in: Any = None
    upto: Any = None
    report: bool = True

    def __init_subclass__(cls) -> None:
        if cls.__doc__:
            cls.__doc__ = f"{cleandoc(cls.__doc__)}\n\n{cleandoc(SHARED_OPTIONS)}"

    def select(self, view: View) -> Selection:
        whole = scalar_draws(view.numbers, view.resolve(self.of))
        steps = whole.shape[1]
        burn_in, upto = view.resolve(self.burn_in), view.resolve(self.upto)
        burn_in = view.settings.get("burn_in", 0) if burn_in is None else burn_in
        upto = view.settings.get("step", steps) if upto is None else upto
        upto = min(steps, checks.whole("upto", upto, least=0))
        return Selection(whole, upto, checks.burn_in(burn_in, steps))

    def quantity(self, view: View) -> str:
        if self.name is None and isinstance(of := view.resolve(self.of), str):
            return of
        return view.resolve(self.name) or "x"

    def heading(self, view: View, default: str) -> str:
        return default if self.title is None else view.resolve(self.title)

    def label(self, view: View, statistic: str) -> str:
        quantity = self.quantity(view)
        return statistic if quantity == "x" else f"{statistic} of {quantity}"


def scalar_draws(run: Any, of: Any = None) -> Array:
    """Draws shaped (chain, draw), from one of our records or from a student's plain list."""
    if isinstance(of, str):
        if not isinstance(run, Mapping):
            raise ValueError(f"of={of!r} needs the function to return draws by name, in a dict.")
        if isinstance(run, Draws):
            return (columns := run.scalars())[checks.one_of("of", of, columns)]
        run, of = run[checks.one_of("of", of, run)], None
    elif of is not None and not isinstance(of, int | np.integer):
        run, of = of, None
    if hasattr(run, "by_chain") and not isinstance(run, Mapping):  # it states its axes
        (whole,) = run.by_chain().values()
        return whole[..., of or 0] if whole.ndim > 2 else whole
    draws = checks.finite_array("draws", draws_in(run))
    draws = draws[..., of] if of is not None and draws.ndim > 1 else draws
    if draws.ndim not in (1, 2) or (draws.ndim == 2 and len(draws) > max(64, draws.shape[1])):
        raise ValueError(
            f"draws have shape {draws.shape}: give (draw,) or (chain, draw), "
            "or pick a coordinate with the panel's option of=0."
        )
    return np.atleast_2d(draws)


def recorded(run: Any, name: str) -> Array | None:
    """A field of one of our records, or the entry of that name in a student's dict."""
    found = run.get(name) if isinstance(run, Mapping) else None
    found = getattr(run, name, None) if found is None else found
    return None if found is None else np.asarray(found)


def draws_in(run: Any) -> Any:
    """A record's draws; a dict's entry "draws", or its only one; or else the run itself."""
    if not isinstance(run, Mapping):
        return getattr(run, "draws", run)
    names = ["draws"] if "draws" in run else _quantities(run)
    if len(names) != 1:
        raise ValueError(
            f"The function returned {', '.join(map(repr, run))}: name one of them with the "
            'panel\'s option of=, or call it "draws".'
        )
    return run[names[0]]


def _quantities(run: Mapping[str, Any]) -> list[str]:
    return [name for name in run if name not in ("accepted", "candidates", "start")]


def acceptances(run: Any, of: Any = None) -> Array:
    """Decisions shaped (chain, step). In a student's plain draws, a move means an acceptance."""
    if (accepted := recorded(run, "accepted")) is not None:
        return np.atleast_2d(accepted)
    if of is not None:
        return np.diff(scalar_draws(run, of)) != 0
    if isinstance(run, Mapping) and "draws" not in run:
        return np.any([acceptances(run[name]) for name in _quantities(run)], axis=0)
    draws = checks.finite_array("draws", draws_in(run))
    if draws.ndim == 3 or (draws.ndim == 2 and len(draws) > draws.shape[1]):  # coordinates last
        return np.atleast_2d(np.diff(draws, axis=-2).any(axis=-1))
    return np.diff(scalar_draws(draws)) != 0


def limits_for(limits: Limits | None, draws: Array, law: Law | None = None) -> Limits:
    """The limits given; or those of the exact law; or round numbers that change rarely."""
    if limits is not None:
        return limits
    if law is not None:
        low, high = law.ppf([0.0001, 0.9999])
        lower_quartile, upper_quartile = law.ppf([0.25, 0.75])
        reach = 5 * max(upper_quartile - lower_quartile, 1 if hasattr(law, "pmf") else 0)
        low, high = max(low, lower_quartile - reach), min(high, upper_quartile + reach)
    else:
        low, high = np.min(draws), np.max(draws)
    extent = (high - low) or abs(high) or 1.0
    unit = 2.0 ** np.floor(np.log2(extent / 4)) if law is None else extent / 40
    return unit * (np.ceil(low / unit) - 1), unit * (np.floor(high / unit) + 1)


@lru_cache(maxsize=32)
def sparse_steps(steps: int, most: int = 400) -> Array:
    """Step numbers from 1, dense at first, for a running estimate that settles as it goes."""
    counts = np.unique(np.ceil(np.linspace(0, 1, most + 1)[1:] ** 2 * steps).astype(int))
    counts.flags.writeable = False  # every caller shares it
    return counts
