"""What the diagnostics amount to, in plain words."""

import math
import statistics
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ._run_checks import LEAST_BFMI, RunEvidence
from .draws import Trouble

RHAT_LIMIT = 1.01
BORDERLINE = 1.025  # chains that agree, and have ESS enough, seldom exceed this by chance
ESS_PER_CHAIN = 100  # with less, R-hat and the ESS are themselves too noisy to rely on
LEAST_ESS = 400
LEAST_MOVES = 10  # one blip in a flat chain looks, to R-hat and the ESS, like independent draws


@dataclass(frozen=True)
class Evidence:
    """What is known about one quantity. A NaN passes no check."""

    chains: int
    moves: int  # of the chain that moved least
    rhat: float
    ess: float  # the smaller of bulk and tail
    is_fixed: bool = False  # one value throughout, in a run that moves
    returning_lag: int = 0
    is_rare: bool = False  # a yes or no that is nearly always the same, in a run that moves
    starts_apart: bool = False  # a chain's first draws lie where no later ones do

    @property
    def ess_needed(self) -> int:
        return max(LEAST_ESS, ESS_PER_CHAIN * self.chains)

    @property
    def problem(self) -> str:
        """The gravest one, or an empty string."""
        if self.is_fixed:
            return ""
        if self.moves == 0 and not self.is_rare:
            return "stuck"
        if self.returning_lag:
            return "interleaved"
        still = self.moves < LEAST_MOVES and not self.is_rare
        if not self.rhat < RHAT_LIMIT:
            by_chance = self.rhat < BORDERLINE and not (still or self.starts_apart)
            return "borderline" if by_chance and self.ess >= self.ess_needed else "high R-hat"
        if not self.ess >= self.ess_needed:
            return "low ESS"
        return "few moves" if still else ""


def shown_rhat(rhat: float) -> float:
    """For three decimals. Rounding must not carry a figure across its threshold."""
    return min(rhat, RHAT_LIMIT - 0.001) if rhat < RHAT_LIMIT else rhat


def shown_ess(ess: float) -> float:
    """The nearest whole number, but never rounded up to one that could be a threshold."""
    nearest = round(ess, 0)
    return nearest - 1 if nearest > ess and nearest % ESS_PER_CHAIN == 0 else nearest


def judge(evidence: Mapping[str, Evidence], run: RunEvidence) -> tuple[str, str]:
    """The verdict, and what to do next."""
    if run.is_sorted:
        return (
            "These weighted rows are sorted, as nested sampling leaves them, so they are no Markov "
            f"chain and get no verdict. The estimates use the weights, which are worth "
            f"{run.weights_worth:,.0f} equal draws.",
            "Discard no burn-in. Use the sampler's own checks, and compare with a second run.",
        )
    troubles = [*run.doubts, *_of_the_sampler(run), *_of_the_quantities(evidence, run)]
    opening = "Do not rely on these draws yet." if troubles else "Borderline: run longer."
    if close := [name for name, found in evidence.items() if found.problem == "borderline"]:
        troubles.append(
            (
                f"R-hat is just over {RHAT_LIMIT} for {listed(close)}, with ESS enough. "
                "Chains that agree sometimes do that by chance.",
                "Run twice as long. If it is chance, R-hat will fall.",
            )
        )
    if troubles:
        verdict = " ".join([opening, *(found for found, _ in troubles)])
        step = troubles[0][1]
    else:
        verdict = (
            f"No sign of trouble: R-hat is below {RHAT_LIMIT} and the effective sample size is "
            "large enough. This does not prove convergence: a region never visited leaves no trace."
        )
        step = "Quote each mean with its MCSE, and run for longer if that is too coarse."

    if fixed := [name for name, found in evidence.items() if found.is_fixed]:
        verdict += (
            f" Constant, and not judged: {listed(fixed)}. If the model does not fix "
            f"{'them' if len(fixed) > 1 else 'it'}, the sampler is stuck."
        )
    if rare := [name for name, found in evidence.items() if found.is_rare]:
        verdict += f" Few draws differ from the rest for {listed(rare)}, so the mean is rough."
    if run.populations:
        verdict += " Each chain here is a population of particles."
        more = "more particles, or more moves at each stage."
        step = f"Use {more}" if troubles else f"Quote each MCSE. To lower it, use {more}"
    first = f"{step} " if troubles else ""
    if run.walkers:
        verdict += " Walkers are not independent chains, so their agreement is weak evidence."
        step = f"{first}If this is one ensemble, compare it with a second from a far-off start."
    elif any(found.chains == 1 for found in evidence.values()) and not _lags(evidence):
        verdict += " One chain is weak evidence: it can only be compared with itself."
        step = f"{first}{'Then run' if troubles else 'Run'} four chains from far-apart starts."
    return verdict, step


def _of_the_sampler(run: RunEvidence) -> Iterator[Trouble]:
    cure = (
        "reparametrise, or tighten the priors, where a pair plot shows a sharp bend or a long tail."
    )
    if run.funnel:
        cure = (
            "reparametrise: {1} narrows to a funnel as {0} falls, so non-centre it, by sampling "
            "z ~ N(0, 1) and setting θ = μ + τz."
        ).format(*run.funnel)
    if run.divergent:
        yield (
            f"{run.divergent:,} of {run.transitions:,} transitions diverged, so the sampler may "
            "have missed part of the target.",
            "A longer run will not cure divergences. Aim for a higher acceptance rate, which "
            f"takes smaller steps. If any remain, {cure}",
        )
    if run.low_bfmi:
        count, lowest = len(run.low_bfmi), math.floor(100 * min(run.low_bfmi)) / 100
        yield (
            f"E-BFMI is below {LEAST_BFMI} in {count:,} chain{'s' if count > 1 else ''} (as low "
            f"as {lowest:.2f}): the energy changes too slowly to explore the tails.",
            f"A longer run is a slow cure: {cure}",
        )
    if run.too_deep:
        yield (
            f"{run.too_deep:,} of {run.transitions:,} transitions hit the maximum tree depth, "
            "which cut their trajectories short.",
            "Reparametrise: put the parameters on like scales and remove strong correlations, "
            "for instance by centring the predictors. Stan and PyMC also let you raise the limit.",
        )


def _of_the_quantities(evidence: Mapping[str, Evidence], run: RunEvidence) -> Iterator[Trouble]:
    stuck, apart, short, still = (
        [name for name, found in evidence.items() if found.problem == problem]
        for problem in ("stuck", "high R-hat", "low ESS", "few moves")
    )
    needed = max(found.ess_needed for found in evidence.values())
    if lags := _lags(evidence):
        lag = statistics.mode(lags)
        yield (
            f"The autocorrelation returns at lag {lag:,}, so the rows look like {lag:,} "
            "interleaved chains, as from emcee's flat=True. The ESS shown is then far too high.",
            f"Give each chain its own row: read_chains(path, walkers={lag}) does so for a file.",
        )
    if run.weights_worth < min(needed, run.transitions / 4):
        yield (
            f"The weights are so uneven that {run.transitions:,} draws are worth "
            f"{math.floor(run.weights_worth):,}.",
            "Sample from something nearer the target, or take many more draws.",
        )
    if stuck:
        yield (
            f"A chain never moved for {listed(stuck)}.",
            "Look at the trace, then try smaller steps or another start. If the quantity is meant "
            "to be constant, leave it out.",
        )
    if apart:
        alone = any(found.chains == 1 for found in evidence.values())
        who = "the halves of the chain" if alone else "the chains, or their halves,"
        early = any(evidence[x].starts_apart or not evidence[x].rhat < 1.05 for x in apart)
        yield (
            f"R-hat is not below {RHAT_LIMIT} for {listed(apart)}: {who} disagree.",
            "Look at the traces. If the early draws stand apart, discard more burn-in; otherwise "
            "run for longer, or tune the sampler."
            if early
            else "Run for longer, or tune the sampler.",
        )
    if short:
        factor = max(evidence[name].ess_needed / evidence[name].ess for name in short)
        longer = f"about {math.ceil(factor):,} times as long" if factor > 1 else "for longer"
        early = any(evidence[name].starts_apart for name in short)
        yield (
            f"The effective sample size is below {needed:,} for {listed(short)}.",
            f"Run {longer}, or tune the sampler."
            + " The first draws stand apart: discard more burn-in." * early,
        )
    if still:
        yield (
            f"A chain moved fewer than {LEAST_MOVES} times for {listed(still)}.",
            "Look at the trace. Try smaller steps, or run for longer if it counts a rare event.",
        )


def _lags(evidence: Mapping[str, Evidence]) -> list[int]:
    return [found.returning_lag for found in evidence.values() if found.returning_lag]


def listed(names: list[str]) -> str:
    if len(names) > 4:
        names = [*names[:3], f"{len(names) - 3:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
