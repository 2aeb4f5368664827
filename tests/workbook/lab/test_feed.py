"""What the kernel does for a canvas, with a stand-in for the page."""

import asyncio
import json
import sys
import time
import zlib
from types import SimpleNamespace

import numpy as np
import pytest

from mcmc_workbook.lab import Trace, replay, slider
from mcmc_workbook.lab.live import feed, link, lookahead, painters, presenter
from tests.workbook.lab.examples import make

CONTROLS = {"a": slider("a", 0, 200, value=100, step=1)}


@pytest.fixture(autouse=True)
def on_canvas(monkeypatch):
    monkeypatch.setattr(painters, "canvas_may_load", lambda: True)
    monkeypatch.setattr(feed, "REST_SECONDS", 60)
    for module in (presenter, feed):  # a busy machine must not make a function slow
        monkeypatch.setattr(module, "QUICK_SECONDS", 60)
    for name in ("LIMIT_SECONDS", "CHEAP_SECONDS"):
        monkeypatch.setattr(feed, name, 60)
    monkeypatch.setattr(feed, "PAINT_SECONDS", feed.PAUSE_SECONDS)


class Page:
    """Holds frames as js/jupyter.js does."""

    def __init__(self, function=lambda a, seed: [a, seed, 0], controls=CONTROLS):
        def counted(**settings):
            self.calls.append(settings["a"])
            return function(settings["a"], settings["seed"])

        self.calls, self.held, self.most = [], {}, 0
        self.lab = make(lambda a, seed: counted(a=a, seed=seed), controls, [Trace(limits=(0, 300))])
        self.link, self.version = self.lab._presenter.painters._link, 0
        self.link.send = lambda about, frames: self.receive(about["version"], about["keys"], frames)

    def receive(self, version, keys, frames):
        if version != self.version:
            self.version, self.held = version, {}
        self.held |= {int(key[-1]): self.unpack(f) for key, f in zip(keys, frames, strict=True)}
        self.most = max(self.most, len(self.held))

    def unpack(self, packed):
        base = zlib.decompress(self.link.base, wbits=-15)
        return zlib.decompressobj(wbits=-15, zdict=base).decompress(packed)

    def take(self, name="a", stride=0, **more):
        self.link._handle_custom_msg({"sliders": [name], "stride": stride, **more}, [])

    def move(self, value, name="a"):
        self.lab._screen.inputs[name].widget.value = value

    async def idle(self):
        """Timers fire in order, so work that was pending has had its turn after each sleep."""
        worker, pending = self.lab._presenter.painters._feed._worker, False
        while pending is not worker._pending:
            pending = worker._pending
            await asyncio.sleep(2 * feed.PAUSE_SECONDS)


def in_a_kernel(test):
    """Run an async test on an event loop, as a kernel's messages are."""

    def run(monkeypatch, capsys):
        asyncio.run(test(SimpleNamespace(set=monkeypatch.setattr, printed=capsys.readouterr)))

    return run


@in_a_kernel
async def test_frames_ahead_are_true_come_nearest_first_and_stop(_):
    page = Page()
    await page.idle()
    assert page.calls == [100]  # until a hand comes
    page.take()
    await page.idle()
    assert [abs(a - 100) for a in page.calls[1:]] == sorted([*range(1, lookahead.NEAR + 1)] * 2)
    assert len(page.held) == 2 * lookahead.NEAR and page.lab.run == [100, 1, 0]
    assert all(frame == page.lab.frame(a=a) for a, frame in page.held.items())


@in_a_kernel
async def test_a_held_move_costs_nothing_until_the_run_is_read(_):
    page = Page()
    page.take()
    await page.idle()
    page.calls.clear()
    for a in (101, 102, 103):
        page.move(a)
    assert page.calls == []
    assert page.lab.run == [103, 1, 0] and page.calls == [103]
    await page.idle()
    assert max(page.held) > 103 + lookahead.NEAR  # it leads
    assert min(page.held) == 100 - lookahead.NEAR


@in_a_kernel
async def test_over_a_slow_line_it_starts_where_the_hand_will_be(patch):
    patch.set(lookahead, "MEMORY_SECONDS", 60)
    page = Page()
    page.take()
    for a in (110, 120):
        page.move(a)
    await page.idle()
    ahead = [a for a in page.calls if a > 120]
    assert ahead[0] >= 130 and set(range(121, 130)) < set(ahead)


async def swept(patch, stops_a_second, values):
    """A page whose hand has passed these values, by a clock that moves only with the hand."""
    clock = SimpleNamespace(now=100.0, monotonic=lambda: clock.now)
    patch.set(lookahead, "time", clock)
    page = Page()
    page.take()
    await page.idle()
    for a in values:
        clock.now += abs(a - page.lab._wanted["a"]) / stops_a_second
        page.move(a)
        await page.idle()
    return page


@in_a_kernel
async def test_only_a_fast_hand_on_a_quick_line_and_a_costly_lab_does_without_frames(patch):
    async def never_made(stops_a_second, values):
        return set(range(114, 126)) - set((await swept(patch, stops_a_second, values)).calls)

    there_and_back = [*range(102, 127, 2), *range(124, 109, -2)]
    assert not await never_made(60, there_and_back)
    patch.set(feed, "CHEAP_SECONDS", 0)
    assert not await never_made(40, there_and_back)
    assert not await never_made(60, [110, 120, 130])  # its moves come 170 ms apart
    assert await never_made(60, there_and_back) == set(range(115, 126, 2))


@in_a_kernel
async def test_a_hand_that_stops_on_a_frame_that_was_left_out_gets_it(patch):
    patch.set(feed, "CHEAP_SECONDS", 0)
    page = await swept(patch, 60, range(102, 121, 2))
    page.move(121)
    assert 121 not in page.calls
    await asyncio.sleep(2 * feed.SKIP_SECONDS)
    assert page.link.shown["key"] == ["121"]
    assert page.unpack(page.link.shown["frame"]) == page.lab.frame(a=121)


@in_a_kernel
async def test_a_drag_reaches_far_from_its_first_move_but_only_ahead_and_in_strides(patch):
    patch.set(feed, "CHEAP_SECONDS", 0)
    made = {}
    for grip in ({}, {"grip": True}):
        page = Page()
        page.take(**grip)
        page.move(102)
        await page.idle()
        made[bool(grip)] = set(page.calls)
    assert max(made[False]) < 120
    assert {a for a in made[True] if a > 104} == set(range(106, 103 + lookahead.FURTHEST, 2))
    assert min(made[True]) >= 102 - lookahead.NEAR


@in_a_kernel
async def test_a_real_request_gets_in_between_two_frames(_):
    def sampler(a, seed):
        if a == 101:
            asyncio.get_running_loop().call_soon(page.move, 5)
        return [a, 0]

    page = Page(sampler)
    page.take()
    await page.idle()
    assert page.calls[:3] == [100, 101, 5]


@in_a_kernel
async def test_a_seed_a_cell_or_an_error_empties_the_page(_):
    page = Page(lambda a, seed: [1 / a, seed])
    for cause in (lambda: page.lab.set(seed=2), page.lab._before_cell, lambda: page.move(0)):
        page.take()
        await page.idle()
        assert page.held
        cause()
        assert page.held == {}
    await page.idle()
    assert page.held == {} and isinstance(page.lab.error, ZeroDivisionError)
    assert page.unpack(page.link.shown["frame"]) == page.lab.frame() and not page.link.shown["hold"]


@in_a_kernel
async def test_work_ahead_is_silent_and_stops_at_a_failure_or_an_endless_loop(patch):
    def sampler(a, seed):
        print("sampling")
        while a == 97:
            time.sleep(0.01)
        return [1 / (a - 102), 0]

    page = Page(sampler)
    patch.printed()
    patch.set(feed, "within", lambda _, work, real=feed.within: real(0.3, work))
    page.take()
    await page.idle()
    assert {97, 102} <= set(page.calls) <= set(range(97, 103))
    assert set(page.held) == {98, 99, 101}
    assert page.lab.error is None and patch.printed().out == ""


@in_a_kernel
async def test_a_slow_function_is_not_run_ahead_but_its_replay_is(patch):
    patch.set(presenter, "QUICK_SECONDS", 0)
    page = Page(lambda a, seed: np.arange(500), CONTROLS | {"step": replay("step", 500)})
    page.take()
    await page.idle()
    assert page.held == {}
    page.take("step", stride=10)
    await page.idle()
    assert sorted(page.held) == list(range(11, 402, 10)) and page.calls == [100]


@in_a_kernel
async def test_a_function_with_no_seed_ends_up_matching_the_screen(_):
    rng = np.random.default_rng(1)
    page = Page(lambda a, seed: 100 * rng.random(9))
    page.take()
    await page.idle()
    page.move(101)
    run = page.lab.run
    await page.idle()
    assert page.held == {} and page.lab.run is run
    assert page.unpack(page.link.shown["frame"]) == page.lab._encoder.encode(page.lab._outcome)


@in_a_kernel
async def test_the_page_is_never_asked_to_hold_too_much(patch):
    patch.set(feed, "MOST_FRAMES", 60)
    page = Page()
    page.take()
    for a in range(0, 200, 25):
        page.move(a)
        await page.idle()
    assert 30 < page.most <= 60 and page.version > 0


@in_a_kernel
async def test_matplotlib_takes_over_from_a_silent_page_and_hands_back(patch):
    patch.set(painters, "GRACE_SECONDS", 0)
    page = Page()
    page.lab._presenter.painters.prepare()
    screen = page.lab._screen
    assert not screen.image.value
    screen.box._view_count = 1
    await asyncio.sleep(0.01)
    assert screen.image.value and "mcmc-on-canvas" not in screen.box._dom_classes
    page.move(7)
    page.link._handle_custom_msg({"loaded": True}, [])
    assert not screen.image.value and page.unpack(page.link.shown["frame"]) == page.lab.frame(a=7)
    page.lab.close()


@pytest.mark.parametrize(
    ("module", "stand_in"), [("anywidget", None), ("google.colab", json)], ids=["missing", "Colab"]
)
def test_where_the_canvas_is_not_tried(monkeypatch, module, stand_in):
    monkeypatch.setattr(link, "get_ipython", lambda: SimpleNamespace(kernel=None))
    assert link.canvas_may_load()
    monkeypatch.setitem(sys.modules, module, stand_in)
    assert not link.canvas_may_load()
