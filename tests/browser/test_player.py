"""The player as a student meets it: on a small recorded site, and in JupyterLab."""

import itertools
import re
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.lessons import read_lessons
from mcmc_workbook.course.recording import lesson
from mcmc_workbook.course.recording.recorded import Recording
from mcmc_workbook.course.web.folder import Folder
from mcmc_workbook.course.web.shell import assets
from mcmc_workbook.lab import colours, scripts
from tests.browser.site import TWO_FRAMES, SiteLab, served

QUESTION = "Will it get there?"
PLAYED = f"""
from mcmc_workbook.lab import *

def hop(plot, step):
    plot.axes("Hop", x=(0, 7), y=(0, 1))
    plot.fly([step - 1, step], [0.5, 0.5], accepted=True)

@lab(
    step=replay("step", 6, value=6, playing=True, per_second=1),
    size=stops("size", [1, 2], value=1),
    presets={{"large": {{"size": 2}}}},
    panels=[hop, hop, hop],
    readout=lambda run, step: [Reading("at", step), Reading("sum", run)],
    predict=Predict({QUESTION!r}, {{"Yes": "It looks it.", "No": "Here is why."}}, right="B"),
)
def shown(size, seed):
    return size + seed
"""
TO_A_STEP = PLAYED.replace('"large": {"size": 2}', '"third": {"step": 3}')
SPARSE = """
@lab(size=stops("size", [1, 2, 3], value=1), top=stops("top", [5, 6], value=5), panels=[Trace()])
def sparse(size, top, seed):
    return [0.0, size, top, seed]
"""
PHONE = {"viewport": {"width": 390, "height": 720}, "has_touch": True, "is_mobile": True}
# Presses Pause while a candidate is in flight, when the readout is a step behind the slider.
PAUSE_IN_FLIGHT = """lab => new Promise((done, fail) => {
    setTimeout(() => fail(Error('It did not play.')), 20000);
    const at = () => lab.querySelector('.mcmc-view .mcmc-readout tr + tr td').textContent;
    const slider = () => lab.querySelector('.mcmc-value, .widget-readout').textContent;
    lab.addEventListener('mcmc-frame', function press({detail}) {
        if (!detail.moving || at() === slider()) return;
        lab.removeEventListener('mcmc-frame', press);
        lab.querySelector('[aria-label=Pause]').click();
        done(at());
    });
})"""
AS_PAINTED = f"""(lab, hexes) => {{
    {scripts.joined("theme.js")}
    const pen = document.createElement('canvas').getContext('2d');
    return hexes.map((hex) => {{
        pen.fillStyle = themeAt(lab).colour(hex);
        pen.fillRect(0, 0, 1, 1);
        return [...pen.getImageData(0, 0, 1, 1).data];
    }});
}}"""


def sparse_plan(space, *_, **__):
    """Two runs. In the second lab, size 3 has one run, and only a size of 1 has the other top."""
    plan = SimpleNamespace(anchors=[space.opening], lines=[], granted=[])
    places = [range(len(axis.values)) for axis in space.axes[:-1]]
    plan.settings = set(itertools.product(*places, range(2)))
    if not space.presets:
        plan.settings -= {(2, 0, 1), *itertools.product([1, 2], [1], [0, 1])}
    return plan


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    source, folder = tmp_path_factory.mktemp("lessons"), tmp_path_factory.mktemp("www") / "site"
    cells = [
        new_code_cell(code, metadata={"tags": ["wiring"]}) for code in (PLAYED, SPARSE, TO_A_STEP)
    ]
    path = source / "00_small.ipynb"
    nbformat.write(new_notebook(cells=[new_markdown_cell("# Small"), *cells]), path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lesson, "Plan", sparse_plan)
        recorded = list(lesson.record_lesson(path, opens_the_site=False, report=lambda _: None))
    Recording(*read_lessons(source), opens_the_site=True).save(Folder(folder), recorded)
    export_course(source, folder, live=True)
    with served(folder) as base:
        yield f"{base}/00_small.html"


@pytest.fixture
def visit(site, browser):
    contexts, faults = [], []

    def open_lab(number, fragment="", **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(site + fragment)
        return SiteLab(page, number)

    yield open_lab
    for context in contexts:
        context.close()
    assert faults == []


def said(lab):
    return lab.root.locator(".mcmc-said").inner_text()


def plays(lab):
    lab.page.evaluate(TWO_FRAMES)
    return lab.root.get_by_role("button", name="Pause").count() == 1


def assert_pause_keeps_the_numbers(lab):
    step = lab.root.evaluate(PAUSE_IN_FLIGHT)
    lab.page.wait_for_timeout(1100)  # by when the step would have ended
    assert lab.root.locator(".mcmc-view .mcmc-readout tr + tr td").first.inner_text() == step
    assert lab.root.locator(".mcmc-value, .widget-readout").first.inner_text() == step
    return step


def test_pause_stops_on_what_is_shown_and_its_link_opens_there(visit):
    lab = visit(1)
    lab.click("Just show me")
    step = assert_pause_keeps_the_numbers(lab)
    for playing in (False, True):
        lab.root.get_by_role("link", name="Link").click()
        again = visit(1, "#" + lab.page.url.partition("#")[2])
        assert playing or again.shown()["step"] == step
        again.click("Just show me")
        assert plays(again) == playing
        lab.root.locator(".mcmc-player > :nth-child(2)").click()


def test_a_preset_or_new_run_plays_from_the_start_unless_it_names_a_step(visit):
    lab = visit(1, "#lab-1&step=6")
    lab.click("Just show me")
    for label in ("large", "New run"):
        lab.control("step").press("End")
        assert not plays(lab)
        lab.click(label)
        assert plays(lab) and int(lab.shown()["step"]) < 6
    assert lab.shown().items() >= {"size": "2", "run": "run 2"}.items()
    lab = SiteLab(lab.page, 3)
    lab.click("Just show me")
    lab.click("third")
    assert not plays(lab) and lab.shown()["step"] == "3"


def test_new_run_moves_no_control_and_a_notice_goes_when_it_is_no_longer_true(visit):
    lab = visit(2, "#100%")
    for key, last in (("Home", "run 2"), ("End", "run 1")):
        lab.control("size").press(key)
        before = lab.shown()
        for _ in range(2):
            lab.click("New run")
        assert lab.shown() == before | {"run": last} and "used up" in said(lab)
    lab.control("top").press("End")
    assert said(lab) == "The nearest recording has size = 1."
    lab.click("Reset")
    assert said(lab) == ""


def test_a_slow_download_says_so_and_a_failure_is_forgotten_once_it_is_mended(visit):
    lab, held = visit(2), []
    lab.page.route("**/2-1.js", lambda route: held.append(route))
    lab.page.reload(wait_until="domcontentloaded")
    lab.settle()
    lab.control("size").press("End")
    lab.root.get_by_text("Still loading").wait_for()
    held.pop().abort()
    lab.root.get_by_text("could not be loaded").wait_for()
    lab.page.unroute("**/2-1.js")
    lab.control("size").press("End")
    lab.settle()
    assert said(lab) == "" and lab.shown()["size"] == "3"


def in_view(part):
    """All of it is on the screen, with nothing over its top or bottom."""
    return part.evaluate("""part => {
        const {left, width, top, bottom} = part.getBoundingClientRect();
        const at = (y) => document.elementFromPoint(left + width / 2, y);
        return [top + 2, bottom - 2].every((y) => part.contains(at(y)));
    }""")


def assert_buttons_and_effects_fit_a_phone(lab):
    def part(name):
        return lab.root.locator(f".mcmc-view .mcmc-{name}")

    lab.root.evaluate("lab => lab.scrollIntoView()")
    for label in ("Yes", "Try it, or see the answer"):
        lab.root.get_by_role("button", name=label).click()
        assert plays(lab) and in_view(part("verdict")) and in_view(part("player"))
        assert QUESTION in part("verdict").inner_text()
    lab.click("New run")
    assert in_view(lab.root.get_by_role("button", name="New run")) and in_view(part("readout"))
    assert not in_view(part("board")) and not in_view(part("verdict"))  # it has made way


def test_on_a_phone_a_button_and_its_effect_are_in_view_together(visit):
    assert_buttons_and_effects_fit_a_phone(visit(1, **PHONE))


def test_a_letter_answers_and_the_focus_can_be_seen_afterwards(visit):
    lab = visit(1, viewport={"width": 1000, "height": 450})
    lab.page.keyboard.press("b")
    assert lab.root.locator(".mcmc-question").is_visible()  # the lab did not have the keyboard
    lab.root.locator(".mcmc-answer").first.press("b")
    verdict = lab.root.locator(".mcmc-verdict:focus")
    assert "You chose B" in verdict.inner_text() and in_view(verdict)
    assert verdict.evaluate("node => getComputedStyle(node).outlineStyle") != "none"


@pytest.mark.parametrize("system", ["light", "dark"])
def test_every_named_colour_can_be_told_from_the_paper_in_either_theme(visit, system):
    lab = visit(1, color_scheme=system)
    named = [value for name, value in vars(colours).items() if name.isupper() and name != "PAPER"]
    marks = {each.lower() for each in (*colours.CHAINS, *named) if isinstance(each, str)}
    for dark in (system == "dark", system != "dark"):
        lab.page.locator("#lab-1 .mcmc-dark").wait_for(state="attached" if dark else "detached")
        paper, *inks = lab.root.evaluate(AS_PAINTED, ["#ffffff", *marks])
        assert (luminance(paper) < 0.1) == dark
        for ink in inks:
            low, high = sorted(luminance(each) + 0.05 for each in (ink, paper))
            assert high / low > (3 if dark else 2.2), ink  # Okabe and Ito's orange is 2.25 on white
        lab.page.get_by_role("button", name="Dark theme").click()


def luminance(rgb):
    """Relative luminance, as WCAG defines it."""
    linear = [c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in rgb]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def test_the_styles_use_nothing_that_safari_16_lacks_or_webkit_gets_wrong():
    styles = [text.decode() for name, text in assets(live=True).items() if name.endswith(".css")]
    text = "".join([*styles, scripts.read("widgets.css")])
    assert "light-dark(" not in text and not re.search(r"[\s{;]zoom:", text)
    assert text.count("user-select:") == 2 * text.count("-webkit-user-select:")


def test_in_jupyter_no_key_in_a_lab_edits_the_notebook(bench):
    lab, press = bench.live_lab(1, PLAYED), bench.page.keyboard.press
    before = [(cell["cell_type"], cell["source"]) for cell in bench.cells()]
    lab.click("Full screen")
    bench.page.wait_for_function("document.fullscreenElement")
    bench.page.evaluate("document.activeElement.blur()")  # as Safari leaves it
    for key in ("x", "c", "Shift+Enter", "b", "a", "x", "d", "d", "m"):
        press(key)
    assert "You chose B" in lab.root.locator(".mcmc-view .mcmc-verdict").inner_text()
    lab.click("Leave full screen")
    bench.page.wait_for_function("!document.fullscreenElement")
    for part in (lab.image, lab.handle(1), lab.root.get_by_role("button", name="Reset")):
        part.click()
        assert lab.root.evaluate("lab => lab.contains(document.activeElement)"), part
        for key in "abxddm1":
            press(key)
    assert [(cell["cell_type"], cell["source"]) for cell in bench.cells()] == before
    press("Escape")
    assert bench.page.evaluate("document.activeElement.matches('.jp-Cell')")
    lab.root.get_by_role("button", name="Full screen").focus()
    for _ in range(2):  # past the verdict's button
        press("Tab")
    assert not lab.root.evaluate("lab => lab.contains(document.activeElement)")
    bench.run(1, "")


def test_in_jupyter_a_preset_or_new_run_plays_again_and_pause_keeps_the_numbers(bench):
    lab = bench.live_lab(1, PLAYED)
    lab.reveal()
    for label in ("large", "New run"):
        lab.handle().press("End")
        bench.wait_until("shown.settings['step'] == 6")
        lab.click(label)
        step = assert_pause_keeps_the_numbers(lab)
        bench.wait_until(f"shown.settings['step'] == {step} < 6")
    assert bench.ask("[shown.settings['size'], shown.settings['seed']]") == [2, 2]
    lab = bench.live_lab(1, TO_A_STEP)
    lab.reveal()
    lab.click("third")
    lab.root.get_by_role("button", name="Play").wait_for()
    bench.wait_until("shown.settings['step'] == 3")
    bench.run(1, "")


def test_in_a_narrow_jupyter_too_a_button_and_its_effect_are_in_view_together(bench):
    size = bench.page.viewport_size
    bench.page.set_viewport_size({"width": 600, "height": 620})
    try:
        assert_buttons_and_effects_fit_a_phone(bench.live_lab(1, PLAYED))
    finally:
        bench.page.set_viewport_size(size)
        bench.run(1, "")
