"""The page's modules that need no page, run by deno."""

import json
import os
import subprocess

import numpy as np
import pytest

from mcmc_workbook.lab import frames, scripts, slider
from mcmc_workbook.lab.drawing import Picture
from tests.workbook.lab.examples import make

deno = pytest.importorskip("deno")


def javascript(source, *modules):
    """What an expression comes to, through JSON."""
    program = f"{scripts.joined(*modules)}\nconsole.log(JSON.stringify(await ({source})));"
    done = subprocess.run(
        [deno.find_deno_bin(), "run", "--quiet", "--no-config", "--ext=js", "-"],
        input=program.encode(),
        capture_output=True,
        env=os.environ | {"DENO_NO_UPDATE_CHECK": "1"},
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def test_any_points_come_through_the_codec_to_within_its_grid(monkeypatch):
    def panel(plot, run):
        plot.axes("<Ünï> $", x=(-1, 3), y=(0.01, 100), log_y=True)
        for x, y in run:
            plot.line(x, y)
        plot.handle(x=("a", lambda a: 2 * a), y=1)

    def points(seed):
        rng = np.random.default_rng(seed)
        for count in (0, 1, *rng.integers(2, 900, 12)):
            x, y = rng.standard_cauchy((2, count)) * 10 ** rng.uniform(-3, 2)
            x[rng.random(count) < 0.1] = rng.choice([np.nan, np.inf, -1e308])
            yield x, y

    monkeypatch.setattr(Picture, "jpeg", lambda *_: b"")
    made = make(lambda seed: list(points(seed)), {"a": slider("a", 0, 1, value=0, step=1)}, [panel])
    base, frame = made.frame(), made.frame(seed=2)
    assert len(base) > 20_000 and len(frames.pack(base, base)) < len(frames.pack(base)) / 3
    packed = [f"Uint8Array.from({list(b)})" for b in (frames.pack(base), frames.pack(frame, base))]
    read = f"decode(await unpack({packed[1]}, await unpack({packed[0]}))).panels[0]"
    plain = "p => ({...p, marks: p.marks.map(m => [[...m.x], [...m.y]])})"
    decoded = javascript(f"({plain})({read})", "codec.js")
    assert decoded["axes"]["title"] == "<Ünï> $"
    assert (
        decoded["handles"][0]["x"]["places"] == [0.25, 0.75] and decoded["handles"][0]["y"] == 0.5
    )
    for (x, y), places in zip(points(2), decoded["marks"], strict=True):
        wanted = np.array([(x + 1) / 4, np.where(y > 0, np.log10(np.abs(y)) / 4 + 0.5, -np.inf)])
        wanted[:, np.isnan(x)] = np.nan
        found = np.array(places, dtype=float)
        np.testing.assert_allclose(found, wanted.clip(-1000, 1000), atol=0.51 / 4096, rtol=1e-7)


def test_the_store_never_goes_back_to_an_older_position():
    story = """(() => {
        const store = new FrameStore(), seen = [];
        const look = () => seen.push([store.showing, store.current]);
        store.visit("1"); store.add("1", "one", true); store.add("3", "three"); look();
        store.visit("2"); look();
        store.visit("3"); store.visit("4"); store.visit("5"); look();
        store.add("2", "two", true); store.add("9", "nine"); look();
        store.add("4", "four"); look();
        store.clear(); store.visit("1"); look();
        for (let i = 0; i < 5000; i++) store.add(`k${i}`, i);
        return [seen, store.get("k0") ?? null, store.get("k4000")];
    })()"""
    seen, oldest, recent = javascript(story, "store.js")
    assert [frame for frame, _ in seen] == ["one", "one", "three", "three", "four", "four"]
    assert [current for _, current in seen] == [True] + [False] * 5
    assert (oldest, recent) == (None, 4000)


def test_between_two_steps_a_path_grows_bars_fill_and_the_walker_waits_for_the_verdict():
    story = """(() => {
        const mark = (kind, x, y) => ({kind, x: Float32Array.from(x), y: Float32Array.from(y)});
        const frame = (notes, ...marks) => ({notes, panels: [{axes: {}, marks}]});
        const from = frame("old", mark("line", [0, 1, 2, 3], [0, 1, 0, 1]),
            mark("area", [0, 1], [0, 0]), mark("dots", [3], [1]));
        const marks = [mark("line", [1, 2, 3, 5], [1, 0, 1, 3]),
            mark("area", [0, 1], [2, 4]), mark("dots", [5], [3])];
        const flying = tween(from, frame("new", mark("candidate", [3, 5], [1, 3]), ...marks), true);
        return [tween(from, frame("new", ...marks), false)(0.5), flying(0.4), flying(0.95)].map(
            ({notes, panels: [{marks}]}) =>
                [notes, marks.map(m => [[...m.y], m.travelled, m.decided])]);
    })()"""
    halfway, on_the_way, decided = javascript(story, "tween.js")
    assert [y for y, *_ in halfway[1]] == [[1, 0, 1, 2], [1, 2], [2]]
    (_, travelled, verdict), *_, (walker, _, _) = on_the_way[1]
    assert on_the_way[0] == "old" and 0 < travelled < 1 and verdict == 0 and walker == [1]
    assert decided[0] == "new" and decided[1][0][1:] == [1, 1] and decided[1][-1][0] == [3]
