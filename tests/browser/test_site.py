"""The core of lesson 4, recorded on a small budget and driven as a web page."""

import json
import random
from unittest import mock

import nbformat
import pytest

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.lessons import read_lessons
from mcmc_workbook.course.recording import plan
from mcmc_workbook.course.recording.lesson import record_lesson
from mcmc_workbook.course.recording.recorded import Recording
from mcmc_workbook.course.web.folder import Folder
from tests.browser.site import SiteLab, served
from tests.lessons.course import load, read
from tests.workbook.course.recordings import recorded_frames

NAME = "04_mh_proposal_scale"


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    source, folder = tmp_path_factory.mktemp("lessons"), tmp_path_factory.mktemp("www") / "my-site"
    notebook = read(NAME)
    end = next(n for n, cell in enumerate(notebook.cells) if cell.source.startswith("# Going"))
    del notebook.cells[end:]
    nbformat.write(notebook, source / f"{NAME}.ipynb")
    (lesson,) = read_lessons(source)
    with mock.patch.multiple(plan, WORK=plan.WORK / 20, TRY_SHARES=20 * plan.TRY_SHARES):
        recorded = list(record_lesson(lesson.path, opens_the_site=False, report=lambda _: None))
    Recording(lesson, opens_the_site=True).save(Folder(folder), recorded)
    export_course(source, folder, live=True)
    return folder


@pytest.fixture
def visit(site, browser):
    """Opens a page, by default from disk. No script may fail, and no request leave the site."""
    contexts, faults = [], []

    def open_page(page_name=f"{NAME}.html", base=None, **options):
        base = base or site.as_uri()
        options = {"viewport": {"width": 1366, "height": 768}} | options
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda asked: asked.url.startswith(base) or faults.append(asked.url))
        page.goto(f"{base}/{page_name}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def assert_is_the_live_labs(shown, number):
    """The readout is that of the live lab, at the settings that the controls show."""
    live, texts = load(NAME).labs[number - 1], shown.shown()
    settings = {"seed": int(texts.pop("run").split()[1])}
    for name, text in texts.items():
        slides = hasattr(live.controls[name], "stops")
        settings[name] = float(text.replace(",", "").replace("−", "-")) if slides else text
    assert shown.readout() == json.loads(live.frame(**settings).partition(b"\n")[0])["table"]
    return settings


def test_a_site_is_built_and_driven(site, visit):
    """One test, so that the lesson is recorded once however many workers there are."""
    for part in (frames, tries, hops, replay_and_handle, links, keyboard, access, lost_file):
        part(site, visit)


def frames(site, _):
    for number, live in enumerate(load(NAME).labs[:5], start=1):
        for settings, frame in random.Random(1).sample(recorded_frames(site, NAME, number), 5):
            assert frame == live.frame(**settings)


def tries(_, visit):
    lab = SiteLab(visit(), 1)
    lab.root.locator(".mcmc-answer").first.click()
    for _ in range(5):
        lab.click("New run")
    assert assert_is_the_live_labs(lab, 1) == {"sigma": 0.1, "steps": 5000, "seed": 6}
    lab.drag(lab.control("sigma"), [0.2, 1], steps=10)
    lab.drag(lab.control("steps"), [0.6, 1 / 7], steps=5)
    assert assert_is_the_live_labs(lab, 1).items() >= {"sigma": 50, "steps": 500}.items()
    lab.click("Reset")
    assert assert_is_the_live_labs(lab, 1) == load(NAME).labs[0].defaults
    lab.page.close()


def hops(_, visit):
    """Most of this lab's settings are not recorded, and the controls must never claim one."""
    lab, rng, said = SiteLab(visit(), 4), random.Random(1), set()
    for name in ["sigma", "start", "burn_in"] * 2:
        lab.drag(lab.control(name), [rng.random(), rng.random()], steps=3)
        assert_is_the_live_labs(lab, 4)
        said.add(lab.root.get_by_role("status").inner_text()[:21])
    assert "The nearest recording" in said
    lab.control("target").select_option(index=1)
    lab.settle()
    assert assert_is_the_live_labs(lab, 4)["target"] != "N(0, 1)"
    lab.page.close()


def replay_and_handle(_, visit):
    page = visit()
    played = SiteLab(page, 2)
    played.click("Just show me")
    played.root.get_by_label("Speed").select_option("16×")
    played.root.get_by_role("button", name="Play").wait_for(timeout=60_000)
    played.settle()
    assert assert_is_the_live_labs(played, 2)["step"] == 40

    dragged = SiteLab(page, 5)
    dragged.click("Just show me")
    before = dragged.shown()["temperature"]
    dragged.drag(dragged.root.locator(".mcmc-zone"), [0.5, 0.9], steps=4)
    assert dragged.shown()["temperature"] != before
    assert_is_the_live_labs(dragged, 5)
    page.close()


def links(site, visit):
    with served(site) as base:
        lab = SiteLab(visit(f"{NAME}.html#lab-3&scale=2.39&walk=<b>&seed=x&y=1", base), 3)
        assert lab.root.locator(".mcmc-question").is_visible()
        assert lab.shown()["scale"] != str(load(NAME).labs[2].defaults["scale"])
        lab.root.locator(".mcmc-preset").last.click()
        lab.click("New run")
        lab.root.get_by_role("link", name="Link").click()
        again = SiteLab(visit(lab.page.url.removeprefix(f"{base}/"), base), 3)
        assert again.shown() == lab.shown() and again.shown()["run"] == "run 2"
        again.page.wait_for_function(
            "Math.abs(document.querySelector('#lab-3').getBoundingClientRect().top - 60) < 20"
        )
        front = SiteLab(visit("index.html", base), 1)
        assert_is_the_live_labs(front, 1)


def keyboard(_, visit):
    page = visit(f"{NAME}.html#lab-1")
    lab, press = SiteLab(page, 1), page.keyboard.press
    lab.control("sigma").focus()
    seen = [lab.shown()["sigma"]]
    for key in ("ArrowRight", "ArrowRight", "Tab", "End", "Shift+Tab", "ArrowRight", "Home"):
        press(key)
        seen += [lab.shown()["sigma"]] if key == "ArrowRight" else []
    assert sorted(set(seen), key=float) == seen  # each press moves it, however coarse the line
    for key in ("Tab", "Tab", "Space"):
        press(key)
    lab.settle()
    assert assert_is_the_live_labs(lab, 1) == {"sigma": 0.1, "steps": 50_000, "seed": 1}
    solution = page.locator(".help details").filter(has_text="Solution").first
    solution.locator("summary").press("Enter")
    assert solution.locator("pre").is_visible()
    page.close()


def access(_, visit):
    from axe_playwright_python.sync_playwright import Axe

    phone = {"viewport": {"width": 390, "height": 780}, "color_scheme": "dark"}
    for name, options in (("index.html", {}), (f"{NAME}.html", {}), (f"{NAME}.html", phone)):
        page = visit(name, reduced_motion="reduce", **options)
        SiteLab(page, 1)
        if name != "index.html":
            SiteLab(page, 5).click("Just show me")
            page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
            SiteLab(page, 2).click("Just show me")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        page.evaluate("scrollTo(0, 0)")
        found = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
        dark = page.locator(".mcmc-dark").count() > 0
        assert dark == bool(options)
        page.get_by_role("button", name="Dark theme").click()
        page.locator("#lab-1 .mcmc-dark").wait_for(state="detached" if dark else "attached")
        page.close()


def lost_file(site, visit):
    with served(site) as base:
        page = visit("index.html", base)
        page.route(
            "**/labs/**",
            lambda route: (route.continue_ if "-0.js" in route.request.url else route.abort)(),
        )
        page.reload()
        lab = SiteLab(page, 1)
        lab.click("σ = 5")
        assert "could not be loaded" in lab.root.get_by_role("status").inner_text()
        assert assert_is_the_live_labs(lab, 1)["sigma"] == 0.1
        page.unroute("**/labs/**")
        lab.click("σ = 5")
        assert assert_is_the_live_labs(lab, 1)["sigma"] == 5
