"""A lab's frames as files. They are scripts, since a page opened from disk can fetch nothing else.

File 0 describes the lab, lists its settings and holds the opening frame. Each file is one deflated
run of parts, each after its length. `lab/js/chunks.js` reads them.
"""

import base64
from collections.abc import Iterator, Mapping

from ...lab.frames import pack
from .axes import Setting, Space
from .plan import Plan

PACKED_BYTES, UNPACKED_BYTES = 32_000, 1_000_000  # at which a file is full
REPLAY_LAG = 3  # a drag passes about 2³ stops in the time that a replay takes one step


def lab_files(space: Space, plan: Plan) -> tuple[list[bytes], list[Setting]]:
    """The files, and the settings that they hold. Any at which the lab fails are left out."""
    in_runs = sorted(plan.settings, key=lambda each: (space.run_of(each), each))
    frames = {each: frame for each in in_runs if (frame := space.frame(each))}
    # Frames that one drag passes lie together, and those of the opening come first.
    lines = sorted(plan.lines, key=lambda line: (space.opening not in line, -len(line)))
    order = dict.fromkeys([*plan.anchors, *(each for line in lines for each in line)])
    order |= dict.fromkeys(_in_tiles(space, plan.settings - order.keys()))
    settings = [each for each in order if each in frames]
    groups = list(_grouped(settings[1:], frames))
    first = [space.head(settings, [1, *map(len, groups)]), frames[space.opening]]
    files = [first, *([frames[each] for each in group] for group in groups)]
    return [_script(parts) for parts in files], settings


def _in_tiles(space: Space, settings: set[Setting]) -> list[Setting]:
    """In Z-order, so that a file holds a patch of the grid, and serves a drag in any direction."""
    ranks = [{at: n for n, at in enumerate(sorted(set(on)))} for on in zip(*settings, strict=True)]
    fixed = [n for n, axis in enumerate(space.axes) if not axis.slides]
    lags = {n: REPLAY_LAG * (a.kind == "replay") for n, a in enumerate(space.axes) if a.slides}
    shifts = [(n, bit - lag) for bit in range(15, -1, -1) for n, lag in lags.items() if bit >= lag]

    def place(setting: Setting) -> list[int]:
        return [setting[n] for n in fixed] + [ranks[n][setting[n]] >> by for n, by in shifts]

    return sorted(settings, key=place)


def _grouped(settings: list[Setting], frames: Mapping[Setting, bytes]) -> Iterator[list[Setting]]:
    group: list[Setting] = []
    packed = unpacked = 0
    for number, setting in enumerate(settings):
        if len(group) % 8 < 2:  # packing takes time, and neighbours are much of a size
            size = len(pack(frames[setting], frames[group[-1]] if group else b""))
        group.append(setting)
        packed, unpacked = packed + size, unpacked + len(frames[setting])
        if packed >= PACKED_BYTES or unpacked >= UNPACKED_BYTES or number == len(settings) - 1:
            yield group
            group, packed, unpacked = [], 0, 0


def _script(parts: list[bytes]) -> bytes:
    packed = pack(b"".join(len(part).to_bytes(4, "little") + part for part in parts))
    return b'document.currentScript.dataset.packed = "' + base64.b64encode(packed) + b'";\n'
