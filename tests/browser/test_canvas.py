"""The canvas in JupyterLab: frames ahead, looks, motion and dragging."""

from contextlib import contextmanager

import pytest

from tests.browser.bench import LAB_CELL, wait_for_true_picture
from tests.browser.comparing import MOST_DIFFERENCE, difference_from_matplotlib
from tests.browser.pages import PANEL

MARKS = """
def marks(plot, without):
    plot.axes("Marks", x=(0.1, 10), y=(0, 1), log_x=True, xlabel="across", ylabel="up")
    drawings = {
        "line": lambda: plot.line([0.1, 1, np.nan, 2, 1e9], [0.1, 0.2, 0, 0.2, 0.9], dashed=True),
        "arrow": lambda: plot.line([0.2, 0.5], [0.4, 0.6], "red", arrow=True, label="<b>$a$"),
        "dot": lambda: plot.dots(1, 0.5, size=6),
        "star": lambda: plot.dots([2, 3], 0.8, "C2", size=14, shape="*"),
        "triangle": lambda: plot.dots(5, 0.6, size=16, shape="v"),
        "flight": lambda: plot.fly([0.2, 0.4], [0.8, 0.9], accepted=False),
        "area": lambda: plot.span(7, 8, colours.SECOND, alpha=0.5),
    }
    for name, draw in drawings.items():
        if name != without:
            draw()

@lab(without=choice("without", "nothing line arrow dot star triangle flight area".split()),
     panels=[marks, Trace()])
def shown():
    return walk(3, steps=20_000)
"""
WALKER = """
@lab(
    step=replay("step", 400, value=400, playing=True, per_second=2),
    x0=slider("x0", -4, 4, value=3, step=0.5),
    y0=slider("y0", -4, 4, value=0, step=0.5),
    panels=[Plane(x=(-5, 5), y=(-5, 5), start=("x0", "y0")), Histogram(of=0, limits=(-5, 5))],
)
def shown(x0, y0):
    return mc.metropolis_hastings(
        lambda x: -x @ x / 2, mc.NormalWalk(1), start=[x0, y0], steps=400, seed=1
    )
"""
# A lab; where its handle is dropped, as shares of the axes; the result; a key and its result.
DRAGGED = {
    "envelope": (
        """@lab(c=slider("c", 0.2, 0.5, value=0.2, step=0.05),
     panels=[BetaCandidates(a=3, b=2, top=0.6, drag="c")])
def shown(c):
    roof = mc.FlatEnvelope(0, 1, height=c)
    return mc.rejection_sample(models.beta(3, 2).log_density, roof, candidates=200, seed=1)""",
        (0.5, 0.4 / 0.6),
        {"c": 0.4},
        ("ArrowDown", {"c": 0.35}),
    ),
    "tangent": (
        """@lab(s=slider("s", 0.5, 3, value=1, step=0.5),
     panels=[Tangents(exact=normal, limits=(-4, 4), drag=[("s", lambda s: -s), "s"])])
def shown(s):
    hull = mc.TangentEnvelope(normal.log_density, normal.gradient, [-s, s])
    return mc.rejection_sample(normal.log_density, hull, candidates=20, seed=1)""",
        (0.25, 0.5),
        {"s": 2},
        ("ArrowRight", {"s": 1.5}),
    ),
    "change point": (
        """@lab(year=slider("year", 1851, 1961, value=1920, step=1), panels=[split_by_hand])
def shown(year):
    return {"k": year - 1850, "theta": 3, "lambda": 1}""",
        ((1891.5 - 1849) / 115, 0.5),
        {"year": 1891},
        ("Shift+ArrowLeft", {"year": 1886}),
    ),
    "start": (
        WALKER.replace("playing=True, ", ""),
        (0.3, 0.7),
        {"x0": -2, "y0": 2},
        ("ArrowUp", {"x0": -2, "y0": 2.5}),
    ),
}
RECORD = """root => {
    root.drawn = [];
    root.addEventListener('mcmc-frame', ({detail}) => root.drawn.push(detail.moving));
}"""


@contextmanager
def kernel_held_up(notebook, gate):
    """By a silent request, which is not a cell."""
    gate.touch()
    notebook.page.evaluate(
        f"() => {{ {PANEL}.sessionContext.session.kernel"
        ".requestExecute({code: 'wait_for_gate()', silent: true}) }"
    )
    yield
    gate.unlink()


def with_frames_ahead(notebook):
    lab = notebook.live_lab(1, LAB_CELL.format("assert sigma < 50"))
    lab.handle().focus()
    notebook.wait_until("len(ahead) >= 8")
    notebook.page.wait_for_timeout(300)  # for the last of them to be sent
    return lab


def test_held_frames_are_drawn_without_the_kernel_which_then_catches_up(bench, gate):
    lab = with_frames_ahead(bench)
    assert bench.ask("[calls, len(ahead)]") == [[0.1], 8]  # and with the hand at rest, no more
    with kernel_held_up(bench, gate):
        pictures = {lab.picture()}
        for _ in range(3):
            lab.press("ArrowRight")
            pictures.add(lab.picture())
    assert len(pictures) == 4
    bench.wait_until("calls[-1] == 0.13")  # unasked
    wait_for_true_picture(bench, lab)


def test_the_kernel_knows_while_a_slider_is_pressed(bench):
    lab = bench.live_lab(1, LAB_CELL.format(""))
    gripping = "shown._presenter.painters._feed._ahead._gripping"
    lab.grab()
    lab.drag_to(0.4, moves=3)
    bench.wait_until("shown.settings['sigma'] > 0.3")
    assert bench.ask(gripping)  # though the press has also moved the focus
    bench.page.mouse.up()
    bench.wait_until(f"not {gripping}")


def test_a_click_does_not_overtake_the_moves_before_it(bench, gate):
    lab = with_frames_ahead(bench)
    with kernel_held_up(bench, gate):
        for _ in range(3):
            lab.press("ArrowRight")
        lab.click("Reset")
    bench.wait_for_idle()
    bench.ask("0")  # by whose answer a move that was held back would have been sent
    assert bench.ask("shown.settings == shown.defaults")
    wait_for_true_picture(bench, lab)


@pytest.mark.parametrize("cause", ["cell", "seed", "error"])
def test_a_stale_frame_never_shows(bench, gate, cause):
    lab = with_frames_ahead(bench)
    if cause == "cell":
        bench.run(2, "shift += 1")
    elif cause == "seed":
        with lab.new_picture():
            lab.click("New run")
    else:
        lab.handle().press("End")
        lab.root.get_by_role("alert").wait_for()
    bench.ask("0")
    with kernel_held_up(bench, gate):
        before = lab.picture()
        for key in ["Home", *["ArrowRight"] * 16] if cause == "error" else ["ArrowRight"]:
            lab.handle().press(key)
        bench.page.wait_for_timeout(200)
        assert lab.shown_value() == "0.11" and lab.picture() == before
    bench.wait_until("shown.settings['sigma'] == 0.11")
    wait_for_true_picture(bench, lab)


def test_every_kind_of_mark_is_painted_as_matplotlib_does_and_a_missing_one_is_noticed(bench):
    lab = bench.live_lab(1, MARKS)
    assert difference_from_matplotlib(bench, 1) < MOST_DIFFERENCE
    for name in ("line", "arrow", "dot", "star", "triangle", "flight", "area"):
        assert difference_from_matplotlib(bench, 1, without=name) > MOST_DIFFERENCE, name
    words = lab.root.get_by_role("img").get_attribute("aria-label")
    assert words.startswith("Marks: up against across, showing <b>$a$. Trace: x against step")
    assert lab.root.locator(".mcmc-legend").inner_text().split() == ["<b>$a$", "draws"]


def test_it_follows_the_theme_and_fills_the_screen(bench):
    def title_brightness():
        return lab.image.evaluate(
            "canvas => { const {data} = canvas.getContext('2d').getImageData(0, 0, 400, 40);"
            "const off = (red) => Math.abs(red - data[0]), reds = data.filter((_, i) => !(i % 4));"
            "return reds.reduce((ink, red) => off(red) > off(ink) ? red : ink) }"
        )

    lab = bench.live_lab(1, LAB_CELL.format(""))
    for theme, brightness in (("Dark", range(200, 256)), ("Light", range(80))):
        with lab.new_picture():
            bench.command("apputils:change-theme", {"theme": f"JupyterLab {theme}"})
        bench.page.locator("#jupyterlab-splash").wait_for(state="detached")
        assert title_brightness() in brightness
    lab.click("Full screen")
    sharp_and_large = "c => c.width > 2500 && c.width > 2 * c.getBoundingClientRect().width - 2"
    bench.page.wait_for_function(sharp_and_large, arg=lab.image.element_handle())
    assert lab.readout.bounding_box()["y"] + lab.readout.bounding_box()["height"] < 768
    lab.grab()
    lab.drag_to(0.5, moves=2)
    bench.page.mouse.up()
    assert lab.shown_value() == "1"
    lab.click("Leave full screen")
    bench.page.wait_for_function("c => c.width == 1800", arg=lab.image.element_handle())


def test_a_replay_starts_by_itself_glides_and_takes_a_speed(bench):
    lab = bench.live_lab(1, WALKER)
    lab.root.evaluate(RECORD)
    bench.wait_until("3 <= shown.settings['step'] < 400")
    assert sum(lab.root.evaluate("root => root.drawn")) > 3  # pictures between the steps
    lab.root.get_by_label("Speed").select_option("16×")
    bench.wait_until("shown.settings['step'] > 60")
    lab.click("Pause")
    bench.wait_until(f"shown.settings['step'] == {lab.shown_value()}")
    wait_for_true_picture(bench, lab)
    lab.root.locator(".mcmc-zone").click()  # a new start plays again
    lab.root.get_by_role("button", name="Pause").wait_for()
    lab.click("Reset")
    bench.wait_until("shown.settings == shown.defaults")
    lab.root.get_by_role("button", name="Play").wait_for()


def test_with_reduced_motion_it_waits_to_be_asked_and_does_not_glide(bench):
    bench.page.emulate_media(reduced_motion="reduce")
    try:
        lab = bench.live_lab(1, WALKER)
        lab.root.evaluate(RECORD)
        bench.page.wait_for_timeout(300)
        assert lab.shown_value() == "400"
        lab.click("Play")
        bench.wait_until("3 <= shown.settings['step'] < 400")
        lab.click("Pause")
        drawn = lab.root.evaluate("root => root.drawn")
        assert drawn and not any(drawn)
    finally:
        bench.page.emulate_media(reduced_motion="null")


@pytest.mark.parametrize("name", DRAGGED)
def test_a_handle_follows_the_mouse_and_the_keys(bench, name):
    source, (across, up), dropped, (key, nudged) = DRAGGED[name]
    lab = bench.live_lab(1, f"from mcmc_core.lab.panels import *\n{source}")
    grip, zone = lab.root.locator(".mcmc-grip").first, lab.root.locator(".mcmc-zone").first
    grip.hover()
    box, mouse = zone.bounding_box(), bench.page.mouse
    mouse.down()
    mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"], steps=4)
    mouse.up()
    bench.wait_until(f"{dropped}.items() <= shown.settings.items()")
    bench.page.keyboard.press(key)
    bench.wait_until(f"{nudged}.items() <= shown.settings.items()")
    wait_for_true_picture(bench, lab)
