"""Compare one Gibbs update with the full conditional that it should draw from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcmc_core._util.types import Array

from .._causes import Cause, Diagnosis, agreed
from . import law_causes, laws
from .moves import RiggedStep
from .rigged import Forced


@dataclass(frozen=True)
class GibbsUpdate:
    i: int
    places: Sequence[int]  # of its own random numbers
    earlier: Mapping[int, Sequence[int]]  # the same for each coordinate that is updated before it

    def theirs(self, trial: RiggedStep, fixed: Forced) -> laws.QuantileLaw:
        def draw(forced: Forced) -> float:
            return float(trial.run({**fixed, **forced}).value[-1, self.i])

        return laws.measured(draw, self.places, self.i, trial.kernel.truth)

    def given(self, trial: RiggedStep, fixed: Forced) -> Array:
        """The newest values, when this update's turn comes."""
        old, new = trial.run(fixed).value[-2:]
        return np.where(np.isin(np.arange(len(old)), [*self.earlier]), new, old)

    def is_marginal(self, trial: RiggedStep, shift: int = 0) -> bool:
        truth, theirs = trial.kernel.truth, self.theirs(trial, {})
        marginal = laws.of_draws(truth.pilot[:, self.i] + shift, self.i, truth, 0)
        return theirs._replace(slack=max(theirs.slack, 0.02)).fits(marginal.quantiles)

    def explain(self, trials: list[RiggedStep]) -> Diagnosis:
        """Nothing is found unless it is wrong from two states or more."""
        truth = trials[0].kernel.truth
        some = trials[: 12 if truth.binary[self.i] else 6]  # a spin is often right by symmetry
        if len(found := [finding for t in some if (finding := self._compare(t)).cause]) < 2:
            return Diagnosis()
        blind = None if found[0].id == "old-values" else self._blind(trials[:12])
        ids = [finding.id for finding in found]
        commonest = max(found, key=lambda finding: ids.count(finding.id))
        if ids.count(commonest.id) > len(ids) / 2:
            return Diagnosis(blind or commonest.cause, commonest.seen)
        shared = agreed(*(finding.cause for finding in found))
        cause = shared or Cause("wrong-conditional", truth.name(self.i))
        example = next((f for f in found if f.id == cause.id), found[0]).seen
        return Diagnosis(blind or cause, example)

    def _compare(self, trial: RiggedStep) -> Diagnosis:
        truth, theirs = trial.kernel.truth, self.theirs(trial, {})
        exact = laws.conditional(self.given(trial, {}), self.i, truth)
        if np.isnan([theirs.quantiles, exact.quantiles]).any() or theirs.fits(exact.quantiles):
            return Diagnosis()
        example = f"For one state, {law_causes.example(theirs, exact, self.i, truth)}"
        if theirs.fits(laws.conditional(trial.natural.value[-2], self.i, truth).quantiles):
            return Diagnosis(Cause("old-values"), example)
        subject = f"the conditional law of `{truth.name(self.i)}`"
        return Diagnosis(law_causes.fault(subject, theirs, exact, self.i, truth), example)

    def _blind(self, trials: list[RiggedStep]) -> Cause | None:
        """Change each other coordinate in turn, and see whether the update takes any notice."""
        truth = trials[0].kernel.truth
        others = [j for j in truth.varying if j != self.i]
        if trials[0].steps > 1 or len(others) > 8:
            return None
        notices = {j: self._notices(j, trials, old=j not in self.earlier) for j in others}
        ignored = [j for j in others if notices[j] is False]
        if not ignored:
            return None
        if any(j in self.earlier and self._notices(j, trials, old=True) for j in ignored):
            return None if any(map(notices.get, self.earlier)) else Cause("old-values")
        if not any(notices.values()):
            counts = truth.discrete[self.i] and not truth.binary[self.i]
            for shift, way in [(-1, "up"), (1, "down")]:  # a first draw may be from the marginal
                if counts and not self.earlier and self.is_marginal(trials[0], shift):
                    return Cause("off-by-one", truth.name(self.i), way)
            return Cause("ignores-others", truth.name(self.i))
        return Cause("ignores-coordinate", truth.name(self.i), truth.name(ignored[0]))

    def _notices(self, j: int, trials: list[RiggedStep], *, old: bool) -> bool | None:
        """Does the update change with the old or the new x[j]? None if it has no need to."""
        truth, needed = trials[0].kernel.truth, 0
        for trial, other in zip(trials, trials[::-1], strict=True):
            start = np.where(old & (np.arange(truth.dim) == j), other.start, trial.start)
            fixed = {} if old else {k: 0.9 - trial.natural.rng.score(k) for k in self.earlier[j]}
            changed = replace(trial, start=start)
            a, b = self.given(trial, {}), self.given(changed, fixed)
            if np.isnan(b).any():
                continue
            if len(self.places) > 1:  # whose law is slow to measure
                seen = [t.run(at).value[-1, self.i] for t, at in [(trial, {}), (changed, fixed)]]
            else:
                seen = [self.theirs(trial, {}).quantiles, self.theirs(changed, fixed).quantiles]
            if not np.allclose(seen[0], seen[1], 0, 1e-9 * truth.scale[self.i]):
                return True
            if needed < 2:
                b = np.where(np.arange(truth.dim) == j, b, a)
                before, after = (laws.conditional(state, self.i, truth) for state in (a, b))
                needed += not (np.isnan(after.quantiles).any() or before.fits(after.quantiles))
        return False if needed == 2 else None
