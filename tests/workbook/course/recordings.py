"""Reads a recorded lab back, as a page does."""

import base64
import json
import re
import zlib


def parts_of(script):
    content = zlib.decompress(base64.b64decode(re.search(rb'"(.*)"', script)[1]), wbits=-15)
    parts, at = [], 0
    while at < len(content):
        end = at + 4 + int.from_bytes(content[at : at + 4], "little")
        parts.append(content[at + 4 : end])
        at = end
    return parts


def recorded_frames(site, lesson, lab):
    """Each setting, by the names and values that `Lab.frame` takes, with its frame."""
    (first,) = site.glob(f"labs/{lesson}/*/{lab}-0.js")
    head, *frames = parts_of(first.read_bytes())
    head = json.loads(head)
    for number in range(1, len(head["counts"])):
        frames += parts_of(first.with_name(f"{lab}-{number}.js").read_bytes())
    settings = [
        {axis["name"]: axis["values"][at] for axis, at in zip(head["axes"], places, strict=True)}
        for places in head["settings"]
    ]
    return list(zip(settings, frames, strict=True))
