"""The cause of a failure. Logic compares ids, and never the sentences of _wording.py."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from ._wording import WORDING


class Cause:
    """A fact that was measured, and then any parts that narrow it down.

    `details` fill the blanks of its wording. `which` goes into the id, to say what is wrong.
    """

    def __init__(self, id: str, *details: Any, which: Sequence[str] = (), text: str = "") -> None:
        full_id = f"{id}({','.join(which)})" if which else id
        self.parts = [(full_id, text or WORDING[id].format(*details))]

    @property
    def id(self) -> str:
        return "/".join(id for id, _ in self.parts)

    def __str__(self) -> str:
        return " ".join(text for _, text in self.parts)

    def then(self, other: "Cause | None", link: str = "") -> "Cause":
        """This cause narrowed down by `other`, if any, whose wording follows `link`."""
        joined = copy.copy(self)
        if other:
            (id, text), *rest = other.parts
            joined.parts = [*self.parts, (id, link + text), *rest]
        return joined


class Diagnosis(NamedTuple):
    """A cause, if one is certain, and what was seen that narrows it down."""

    cause: Cause | None = None
    seen: str = ""
    broadly: Cause | None = None  # which still holds if the next search finds another detail

    @property
    def id(self) -> str | None:
        return self.cause.id if self.cause else None

    def __str__(self) -> str:
        return f"{likely(self.cause)} {self.seen}".strip()


def likely(cause: Cause | str | None) -> str:
    return f"Likely cause: {cause}" if cause else ""


def listed(mistakes: Mapping[str, Any] | None) -> Iterator[tuple[Cause, Any]]:
    """An exercise's own mistakes, which take their ids from their order."""
    for number, (sentence, wrong) in enumerate((mistakes or {}).items(), start=1):
        yield Cause(f"mistake-{number}", text=sentence or " "), wrong


def at_once(*causes: Cause | None) -> Cause | None:
    found = [cause for cause in causes if cause]
    if len(found) < 2:
        return found[0] if found else None
    slips = " ".join(f"({n}) {c[0].upper()}{c[1:]}" for n, c in enumerate(map(str, found), start=1))
    return Cause("+".join(c.id for c in found), text=f"{len(found)} slips at once. {slips}")


def agreed(*causes: Cause | None) -> Cause | None:
    """The opening parts that they all share, in the words of the first."""
    columns = zip(*(cause.parts if cause else [] for cause in causes), strict=False)
    shared = None
    for (id, text), *_ in takewhile(lambda parts: len({id for id, _ in parts}) == 1, columns):
        shared = shared.then(Cause(id, text=text)) if shared else Cause(id, text=text)
    return shared


def confirmed(search: Callable[[int], Diagnosis], otherwise: str) -> Diagnosis:
    """A cause stands as far as another search, on fresh states and random numbers, repeats it."""
    found = search(0)
    if not found.cause:
        return found
    again = search(1)
    if cause := agreed(found.cause, again.cause):
        return Diagnosis(cause, found.seen)
    third = search(2)
    for one in (found, again):
        if cause := agreed(one.cause, third.cause):
            return Diagnosis(cause, one.seen)
    if agreed(found.broadly, again.broadly) or agreed(found.broadly, third.broadly):
        return Diagnosis(found.broadly, found.seen)
    return Diagnosis(seen=again.seen if again.seen and not again.cause else otherwise)
