"""The usual slips in R-hat, as formulas to hold a student's numbers against."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations, product
from operator import itemgetter
from typing import Any

import numpy as np

from mcmc_core._util.types import Array

from ._causes import Cause, Diagnosis, at_once

MOST_AT_ONCE = 4
_DDOF = "NumPy's `var` divides by the count. Give `ddof=1` to the variance{} in {}."
# Each slip is (the part of the formula, what stands there instead). Two slips need two parts.
RHAT = {
    ("root", "none"): "this is V/W. R̂ is its square root.",
    ("root", "V"): "the root covers V alone. R̂ is √(V/W).",
    ("ratio", "W/V"): "the ratio is upside down. R̂ is √(V/W).",
    ("ratio", "V/B"): "V is divided by B. R̂ is √(V/W).",
    ("ratio", "V"): "V is not divided by W.",
    ("ratio", "B/W"): "V is (n − 1)W/n + B/n, and yours lacks the term in W.",
    ("W ddof", "0"): _DDOF.format("s", "W"),
    ("B ddof", "0"): _DDOF.format("", "B"),
    ("B ddof", "sum"): "the squares in B are added up, and not divided by m − 1, for m chains.",
    ("W", "sum"): "the chains' variances are added up. W is their mean.",
    ("W", "sd"): "W is made of standard deviations. It is the mean of the variances.",
    ("W", "all"): "W is the variance of all the draws. It is the mean of each chain's own.",
    ("W", "one"): "W is the variance of one chain. It is the mean over all the chains.",
    ("W", "squares"): "the squares in W are added up, and not divided by n − 1.",
    ("B", "sd"): "B is made from the standard deviation of the chain means. Use their variance.",
    ("B", "0"): "B comes out as 0. Its deviations cancel if they are not squared before the sum.",
    ("share", "all"): "V is the variance of all the draws. It should be (n − 1)W/n + B/n.",
    ("share", "over"): "V has (n − 1)W/n, and yours has that fraction upside down.",
    ("share", "1"): "V is (n − 1)W/n + B/n, and yours has W in full.",
    ("share", "m"): "V has (n − 1)W/n, for n draws in a chain. Yours uses the number of chains.",
    ("factor", "1/n"): "B is n times the variance of the chain means, and yours lacks the n.",
    ("factor", "n"): "V has B/n. Yours has B in full, or a B with the factor n twice.",
    ("factor", "m/n"): "B has the factor n, the draws in a chain. Yours has the number of chains.",
    ("factor", "n/m"): "V has B/n, for n draws in a chain. Yours divides by the number of chains.",
    ("factor", "1+1/m"): "B has the extra factor (m + 1)/m of a longer formula. Leave it out here.",
    ("n", "all"): "n is the number of draws in all. It should be the number in one chain.",
    ("n", "m"): "n and m are swapped: n is the number of draws in a chain.",
    ("draws", "T"): "the axes are swapped. Each row is a chain, so its mean is along `axis=1`.",
    ("draws", "late"): "half of each chain is thrown away. These draws have no burn-in: use all.",
    ("draws", "running"): "running means used in place of the draws themselves.",
}
SPLIT = {
    ("halves", "none"): "the chains were not split. Treat each half as a chain of its own.",
    ("halves", "second"): "only the second halves are used. Keep both, each as a chain of its own.",
    ("halves", "mixed"): "the halves are not the first and second half of each chain.",
    ("halves", "pooled"): "the halves of different chains are joined. Keep each half by itself.",
    ("factor", "chains/n"): RHAT["factor", "m/n"],
    ("n", "whole"): "n is still the length of a whole chain. After splitting it is that of a half.",
}


def _cause(slip: tuple[str, str]) -> Cause:
    return Cause("rhat", which=slip, text=(RHAT | SPLIT)[slip])


def _moments(draws: Array, split: bool, which: str, halves: str) -> dict[str, float]:
    chains, whole = draws.shape
    running = draws.cumsum(axis=1) / np.arange(1, whole + 1)
    draws = {"T": draws.T, "running": running, "late": draws[:, whole // 2 :]}.get(which, draws)
    if split:
        half = draws.shape[1] // 2
        first, second = draws[:, :half], draws[:, half : 2 * half]
        mixed = np.vstack([draws[:, : 2 * half : 2], draws[:, 1 : 2 * half : 2]])
        pooled = np.array([first.ravel(), second.ravel()])
        wrong = {"none": draws, "second": second, "mixed": mixed, "pooled": pooled}
        draws = wrong.get(halves, np.vstack([first, second]))
    (m, n), within = draws.shape, draws.var(axis=1, ddof=1)
    return {
        **{"m": m, "n": n, "chains": chains, "whole": whole, "B": draws.mean(axis=1).var(ddof=1)},
        **{"": within.mean(), "sum": within.sum(), "sd": np.sqrt(within).mean(), "one": within[0]},
        **{"squares": within.mean() * (n - 1), "all": draws.var(ddof=1)},
    }


def _rhat(moments: Callable[[str, str], dict[str, float]], slips: dict[str, str]) -> float:
    slip = defaultdict(str, slips)
    of = moments(slip["draws"], slip["halves"])
    m, n, w, pooled = of["m"], of["n"], of[slip["W"]], of["all"]
    if slip["W ddof"]:
        w *= (1 - 1 / (m * n if slip["W"] == "all" else n)) ** (0.5 if slip["W"] == "sd" else 1)
        pooled *= 1 - 1 / (m * n)
    b = of["B"] * {"0": (m - 1) / m, "sum": m - 1}.get(slip["B ddof"], 1)
    b = {"sd": b**0.5, "0": 0}.get(slip["B"], b)
    n = {"all": m * n, "m": m, "whole": of["whole"]}.get(slip["n"], n)
    factors = {"1/n": 1 / n, "n": n, "m/n": m / n, "n/m": n / m, "1+1/m": 1 + 1 / m}
    b *= (factors | {"chains/n": of["chains"] / n}).get(slip["factor"], 1)
    share = {"1": 1, "m": (m - 1) / m, "over": n / (n - 1)}.get(slip["share"], (n - 1) / n)
    v = pooled if slip["share"] == "all" else share * w + b
    ratio = {"W/V": w / v, "V": v, "V/B": v / (n * b or 1), "B/W": b / w}.get(slip["ratio"], v / w)
    return {"none": ratio, "V": v**0.5 / w}.get(slip["root"], ratio**0.5)


def in_rhat(
    function: Callable[[Array], Array], cases: Sequence[Array], theirs: Array, *, split: bool
) -> Diagnosis:
    """A formula must give the student's numbers for `cases`, and then for a fresh one."""
    causes, fresh = RHAT | SPLIT if split else RHAT, np.random.default_rng(0).gamma(2, size=(5, 34))
    pairs = zip([*cases, fresh], [*theirs, function(fresh.copy())], strict=True)
    known = [(cache(partial(_moments, draws, split)), value) for draws, value in pairs]
    for slips in _combinations(list(causes)):
        if all(abs(_rhat(moments, slips) - value) < 1e-6 * value for moments, value in known):
            return Diagnosis(at_once(*map(_cause, slips.items())))

    def changes(draws: Array) -> bool:
        return not np.isclose(function(draws), known[-1][1], 1e-9, equal_nan=True)

    if changes(fresh + 10):
        return Diagnosis(Cause("wrong-mean"))
    parts: dict[str, Any] = {"the first chain": np.s_[0], "the last chain": np.s_[-1]}
    parts |= {"each chain's first draw": np.s_[:, 0], "each chain's last draw": np.s_[:, -1]}
    for name, part in parts.items():
        (draws := fresh.copy())[part] *= 3
        if not changes(draws) and changes(fresh**2):
            return Diagnosis(Cause("unused-draws", name))
    if split and changes(fresh[[1, 3, 0, 4, 2]]):
        return Diagnosis(Cause("chain-order"))
    if cause := _wrong_factors(function, cases[0], split):
        return Diagnosis(cause)
    if changes(fresh * 10):
        return Diagnosis(Cause("wrong-units"))
    return Diagnosis(
        seen="Your result ignores the draws' centre and scale, as it should. Look at the factors "
        "of n and m in B and V, and at which draws are used."
    )


def _wrong_factors(function: Callable[[Array], Array], draws: Array, split: bool) -> Cause | None:
    """Whatever its constants, R̂² is linear in B / W. Here every chain has the same variance."""
    rows = draws.reshape(len(draws) * (1 + split), -1)
    rows = (rows - rows.mean(axis=1, keepdims=True)) / rows.std(axis=1, keepdims=True)
    apart = np.arange(len(rows))[:, None] ** 1.5
    sizes = [(1, 0.2), (2, 1), (0.5, 3), (3, -2), (0.7, 0.6)]
    cases = [(scale * rows + gap * apart).reshape(draws.shape) for scale, gap in sizes]
    b, w, n = np.array([itemgetter("B", "", "n")(_moments(c, split, "", "")) for c in cases]).T
    values = np.array([function(case) for case in cases], float).ravel()
    for power, of_b, of_w in product((2, 1), (1, 0.5, 2), (1, 0.5, 2)):
        if not np.isfinite(values).all():
            break
        slope, share = np.polyfit(ratios := b**of_b / w**of_w, values**power, 1)
        if np.allclose(values**power, share + slope * ratios, 1e-7) and abs(slope) > 1e-9:
            size = f"for {len(draws)} chains of {draws.shape[1]} draws"
            slips = {
                _cause(("root", "none")): power == 1,
                Cause(
                    "variance-power", "the variance of the chain means, in B,", of_b, which=["B"]
                ): of_b != 1,
                Cause(
                    "variance-power", "the variance within a chain, in W,", of_w, which=["W"]
                ): of_w != 1,
                Cause("w-factor", share, size): not np.isclose(share, 1 - 1 / n[0]),
                Cause("b-factor", slope, size): of_b == of_w == 1 and not np.isclose(slope, 1),
            }
            return at_once(*(cause for cause, made in slips.items() if made)) or Cause("wrong-w")
    return None


def _combinations(slips: list[tuple[str, str]]) -> Iterator[dict[str, str]]:
    for count in range(1, MOST_AT_ONCE + 1):
        yield from (c for c in map(dict, combinations(slips, count)) if len(c) == count)
