"""Tell a kernel that cannot explore from one that is merely slow.

Slowness never fails a kernel. It fails when its copies move freely and yet something about them
never changes: a coordinate, a direction, a distance, a remainder, or their side of a wall.
"""

from typing import NamedTuple

import numpy as np

from mcmc_core._util.types import Array

from ._features import whitening
from ._truth import Truth

MANY_MOVES = 100
ROUNDING = 1e-7  # relative to the size of a move


class Trap(NamedTuple):
    kind: str  # the id that a verdict gives as its cause
    message: str
    coordinate: int = 0


def moves(paths: Array) -> Array:
    """Whether each step changed the state, shaped (copy, step)."""
    return (paths[:, 1:] != paths[:, :-1]).any(axis=2)


def find_trap(paths: Array, truth: Truth) -> Trap | None:
    moved = moves(paths)
    if not truth.varying:
        return None
    if not moved.any():
        return Trap(
            "never-moves",
            f"Stuck: in {moved.size:,} steps it never moved once. Check that an accepted candidate "
            "is what you return, that the test can succeed, and that the candidates are not so "
            "wild that all are rejected.",
        )
    if moved.sum() < MANY_MOVES:
        return None
    jumps = np.diff(paths, axis=1)[moved]
    return (
        _frozen(jumps, truth)
        or _orbit(paths, moved, truth)
        or _lattice(jumps, truth)
        or _flat(jumps, truth)
        or _circling(paths, jumps, truth)
        or next(filter(None, (_wall(paths[..., i], i, truth) for i in truth.varying)), None)
        or next(filter(None, (_dead_side(paths[..., i], i, truth) for i in truth.varying)), None)
    )


def _frozen(jumps: Array, truth: Truth) -> Trap | None:
    for i in truth.varying:
        # A count that nearly always has one value may well sit still.
        unsettled = np.mean(truth.pilot[:, i] != truth.centre[i]) ** 2
        if len(jumps) * unsettled > 20 * truth.dim and not jumps[:, i].any():
            message = f"`{truth.name(i)}` is stuck: it never changed, while the rest of x moved."
            return Trap("stuck-coordinate", f"{message} Every coordinate needs an update.", i)
    return None


def _orbit(paths: Array, moved: Array, truth: Truth) -> Trap | None:
    busy = paths[moved.sum(axis=1) >= 8][:200]
    if len(busy) < 20:
        return None
    keys = np.sort(busy / truth.scale @ np.sqrt(np.arange(2, truth.dim + 2) + np.pi), axis=1)
    visited = 1 + (np.diff(keys) > ROUNDING * np.ptp(keys, axis=1, keepdims=True)).sum(axis=1)
    most = visited.max()
    _, counts = np.unique(paths[:, 0], axis=0, return_counts=True)
    common = np.sort(counts)[:-most].sum() > 0.3 * len(paths)  # much is left for it to visit
    if truth.whole and np.ptp(busy, axis=1).max() < most:
        return None  # neighbouring counts may just be a mode, with a deep valley beside it
    if most <= 4 and np.median(visited) == most and common:
        return Trap(
            "stuck-in-cycle",
            f"Stuck in a loop: each copy goes back and forth among just {most} points, as x → −x "
            "does. Add a random move that can lead anywhere.",
            truth.varying[0],
        )
    return None


def _lattice(jumps: Array, truth: Truth) -> Trap | None:
    sums = [(truth.name(i), jumps[:, i], truth.pilot[:, i], i) for i in truth.varying]
    if truth.whole and truth.dim > 1:
        sums.append(("sum(x)", jumps.sum(axis=1), truth.pilot.sum(axis=1), truth.varying[0]))
    for name, changes, exact, i in sums:
        sizes = np.abs(changes[changes != 0])
        if len(sizes) < MANY_MOVES:
            continue
        unit = np.gcd.reduce(sizes.astype(int)) if truth.whole else sizes.min()
        if unit == 0 or not _multiples(sizes, unit).all():
            continue
        if _multiples(exact - np.sort(exact)[len(exact) // 2], unit).mean() < 0.9:
            return Trap(
                "stuck-on-grid",
                f"Stuck on a grid: `{name}` only ever changes by a multiple of {unit:.4g}, so a "
                "chain can never reach the values in between. Allow moves of other sizes.",
                i,
            )
    return None


def _multiples(values: Array, unit: float) -> Array:
    ratios = values / unit
    return (np.abs(ratios - np.round(ratios)) < 1e-6) & (np.abs(ratios) < 1e8)


def _flat(jumps: Array, truth: Truth) -> Trap | None:
    if len(truth.varying) < 2 or len(jumps) < 20 * truth.dim or any(truth.discrete):
        return None
    directions = jumps / truth.scale @ whitening(truth.pilot / truth.scale)
    extents = np.linalg.svd(directions, compute_uv=False)
    if (spanned := int((extents > ROUNDING * extents[0]).sum())) < len(extents):
        return Trap(
            "stuck-in-subspace",
            f"Stuck on a slice: the moves cover only {spanned} of the target's {len(extents)} "
            "directions. Is one random number added to every coordinate? Draw one for each, as "
            "in `rng.normal(size=len(x))`.",
        )
    return None


def _circling(paths: Array, jumps: Array, truth: Truth) -> Trap | None:
    """Look for a quadratic, such as the distance from the centre, that no move changes."""
    if not 2 <= truth.dim <= 6 or any(truth.discrete):
        return None
    axes = whitening(truth.pilot / truth.scale)
    z = (paths[:500] - truth.centre) / truth.scale @ axes
    rows, columns = np.triu_indices(z.shape[-1])
    terms = np.concatenate([z, z[..., rows] * z[..., columns]], axis=-1)
    changes = np.diff(terms, axis=1)[moves(paths[:500])]
    if len(changes) < MANY_MOVES:
        return None
    _, extents, quadratics = np.linalg.svd(changes, full_matrices=False)
    if extents[-1] < 1e-11 * extents[0] and np.std(terms[:, 0] @ quadratics[-1]) > 1e-3:
        return Trap(
            "stuck-on-curve",
            "Stuck on a curve: the copies move, but each keeps a quantity such as its distance "
            "from the centre, as a rotation or a reflection does. Add a move that changes it.",
        )
    return None


def _wall(x: Array, i: int, truth: Truth) -> Trap | None:
    """A value that copies keep coming up to and never cross, with the target on both sides."""
    for sign in (1, -1):
        side, exact = sign * x, sign * truth.pilot[:, i]
        side = side[np.argsort(side.min(axis=1))]
        reached = np.maximum.accumulate(side.max(axis=1))
        gaps = np.flatnonzero(reached[:-1] < side.min(axis=1)[1:]) + 1
        for below in gaps[(gaps >= 20) & (gaps <= len(x) - max(10, 0.02 * len(x)))][:50]:
            wall, near = reached[below - 1], side[:below]
            width = wall - np.sort(near[:, 0])[-20]
            if truth.discrete[i]:
                width = max(width, np.diff(np.unique(exact)).min())
            lengths = np.abs(np.diff(near))[near[:, 1:] > wall - width]
            inside = np.mean((wall - width < exact) & (exact <= wall))
            beyond = np.mean((wall < exact) & (exact <= wall + width))
            if (lengths >= width).sum() >= 50 and beyond > 0.4 * inside:
                return _one_side(sign * wall, i, truth)
    return None


def _dead_side(x: Array, i: int, truth: Truth) -> Trap | None:
    """A value beyond which no copy moves or arrives, though those just short of it move freely."""
    for sign in (1, -1):
        side = sign * x[np.argsort(sign * x[:, 0])]
        moved = np.diff(side) != 0
        dead = int(moved.any(axis=1).argmax())
        if truth.discrete[i] or not max(20, 0.02 * len(x)) <= dead <= len(x) - 20:
            continue
        # A narrow or separate mode may be idle too, so the starts must lie as thickly on each side.
        before, wall, after = side[[dead - 20, dead - 1, dead + 19], 0]
        even = (after - wall) / 3 < wall - before < 3 * (after - wall)
        if even and moved[dead : dead + 20].mean() > 0.15 and side[dead:].min() > wall:
            return _one_side(sign * side[dead:].min(), i, truth)
    return None


def _one_side(wall: float, i: int, truth: Truth) -> Trap:
    place = round(wall, 2 - int(np.log10(truth.scale[i]))) + 0
    return Trap(
        "stuck-on-one-side",
        f"Stuck on one side: copies come right up to {truth.name(i)} = {place:g} but never cross "
        "it, though the target carries on beyond. The candidates must be able to reach the whole "
        "support.",
        i,
    )


def memory(paths: Array, truth: Truth) -> tuple[float, int]:
    """The largest correlation between a coordinate's start and its end, and that coordinate."""
    before, after = truth.scores(paths[:, 0]).T, truth.scores(paths[:, -1]).T
    held = [i for i in truth.varying if np.ptp(before[i]) and np.ptp(after[i])]
    return max(((float(np.corrcoef(before[i], after[i])[0, 1]), i) for i in held), default=(0, 0))
