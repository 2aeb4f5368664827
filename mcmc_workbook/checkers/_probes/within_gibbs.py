"""Examine one Metropolis update inside a sweep."""

from dataclasses import replace

import numpy as np

from .._causes import Cause, Diagnosis
from . import acceptance
from .moves import RiggedStep, find_moves, usual_decision
from .record import record


def explain(parts: list[RiggedStep], lasts: list[int]) -> Diagnosis:
    """Nothing is found if it is right. `lasts` has the place of each update's last draw."""
    truth, (i,) = parts[0].kernel.truth, parts[0].own
    moves = find_moves(parts)
    if not (decision := usual_decision(moves)) or _is_collapsed(parts):
        return Diagnosis()
    seen = record(moves, decision)
    if seen.follows():
        return Diagnosis()
    starts = np.array([move.trial.start for move in moves])
    alone = starts.copy()
    alone[:, i] = [move.y[i] for move in moves]
    accept = dict.fromkeys(lasts, decision.end)
    joint = np.array([replace(move.trial, own=()).run(accept).value[-1] for move in moves])
    so_far = starts.copy()
    so_far[:, [*parts[0].earlier, i]] = joint[:, [*parts[0].earlier, i]]
    xs, ys = (np.array([getattr(move, end) for move in moves]) for end in "xy")
    where = f"That is in the update of `{truth.name(i)}`."
    for cause, *ends in [
        (Cause("old-values-in-ratio"), starts, alone),
        (Cause("stale-in-sweep"), starts, ys),
        (Cause("joint-ratio"), starts, joint),
        (Cause("joint-ratio"), xs, so_far),
    ]:
        old, new = (truth.log_f(rows) for rows in ends)
        if seen._replace(old=old, new=new).follows():
            return Diagnosis(cause, where)
    found = acceptance.wrong_formula(seen, decision)
    return found._replace(seen=f"{found.seen} {where}".strip())


def _is_collapsed(parts: list[RiggedStep]) -> bool:
    """An update that ignores the later coordinates may rightly aim at a marginal, which we lack."""
    (own,) = parts[0].own
    if parts[0].earlier:
        return False
    for part, other in zip(parts, parts[::-1], strict=True):
        start = other.start.copy()
        start[own] = part.start[own]
        if replace(part, start=start).natural.value[-1, own] != part.natural.value[-1, own]:
            return False
    # The marginal is the conditional if the coordinates are independent.
    log_f, (a, b) = parts[0].kernel.truth.log_f, (part.start for part in parts[:2])
    swapped = np.where(np.arange(len(a)) == own, [b, a], [a, b])
    return not np.isclose(np.sum(log_f(np.array([a, b]))), np.sum(log_f(swapped)))
