"""The web site: its build, its size, and each lesson's first lab over a line of 10 Mbit/s.

`python -m tests.benchmarks.site DIR` measures a site that is already built.
"""

import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.lessons import lessons_folder
from mcmc_workbook.course.web.runtime import fetch_runtime
from tests.benchmarks.measure import print_table
from tests.browser.driver import chromium
from tests.browser.site import SiteLab, served

LINE = {
    "offline": False,
    "latency": 40,
    "downloadThroughput": 10e6 / 8,
    "uploadThroughput": 1e6 / 8,
}
DRAG_SECONDS = 2
# Presses the first slider's End or Home as soon as there is one, and waits for that picture.
ANSWER = """async () => {
    const frame = () => new Promise(requestAnimationFrame), lab = document.querySelector('#lab-1');
    while (!lab.querySelector('canvas[aria-label]')) await frame();
    lab.scrollIntoView();
    lab.querySelector('.mcmc-question .mcmc-reveal')?.click();
    const slider = lab.querySelector('[type=range]');
    if (!slider) return performance.now() / 1000; // until its first picture
    slider.value = slider.value === slider.max ? 0 : slider.max;
    slider.dispatchEvent(new Event('input'));
    await new Promise(done => lab.addEventListener('mcmc-frame', e => e.detail.current && done()));
    return performance.now() / 1000;
}"""
# Moves a slider by one stop at each refresh of the screen, and counts pictures that are up to date.
DRAG = """async seconds => {
    const lab = document.querySelector('#lab-1'), began = performance.now();
    const [slider] = [...lab.querySelectorAll('[type=range]')].sort((a, b) => b.max - a.max);
    if (!slider) return [NaN, NaN];
    lab.querySelector('[aria-label=Pause]')?.click();
    let pictures = 0, refreshes = 0, at = Number(slider.value), way = 1;
    lab.addEventListener('mcmc-frame', ({detail}) => pictures += detail.current && !detail.moving);
    slider.dispatchEvent(new Event('pointerdown'));
    for (; performance.now() - began < 1000 * seconds; refreshes++) {
        if (at + way < 0 || at + way > slider.max) way = -way;
        slider.value = at += way;
        slider.dispatchEvent(new Event('input'));
        await new Promise(requestAnimationFrame);
    }
    return [pictures / seconds, refreshes / seconds];
}"""


def build(site):
    rows = []
    for name, live in (("plain", False), ("live", True), ("live, unchanged", True)):
        began, before = time.perf_counter(), sum(os.times()[:4])
        export_course(
            lessons_folder(),
            site,
            live=live,
            fetch=fetch_runtime if live else None,
            report=partial(print, file=sys.stderr),
        )
        seconds = [time.perf_counter() - began, sum(os.times()[:4]) - before]
        rows.append([name, *(f"{each:.0f}" for each in seconds), megabytes(site)])
    print_table("Building the site", ["export", "seconds", "CPU seconds", "MB"], rows)


def megabytes(folder):
    return f"{sum(path.stat().st_size for path in folder.rglob('*') if path.is_file()) / 1e6:.1f}"


def first_answer(page, address):
    """The megabytes and the seconds that it took."""
    devtools, fetched = page.context.new_cdp_session(page), []
    devtools.send("Network.enable")
    devtools.send("Network.emulateNetworkConditions", LINE)
    devtools.on("Network.loadingFinished", lambda end: fetched.append(end["encodedDataLength"]))
    page.goto(address, wait_until="domcontentloaded")
    seconds = page.evaluate(ANSWER)
    return sum(fetched) / 1e6, seconds


def open_lesson(browser, address):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        size, seconds = first_answer(page := context.new_page(), address)
        SiteLab(page, 1)
        rates = page.evaluate(DRAG, DRAG_SECONDS)
    return [f"{size:.2f}", f"{seconds:.1f}", *(f"{rate:.0f}" for rate in rates)]


def measure(site):
    live = (page for page in site.glob("[0-9]*.html") if b"data-frames" in page.read_bytes())
    names = sorted(page.stem for page in live)
    with served(site) as base, chromium() as browser:
        rows = [
            [name, megabytes(site / "labs" / name), *open_lesson(browser, f"{base}/{name}.html")]
            for name in names
        ]
    print_table(
        f"Each lesson's first lab, at 10 Mbit/s and 40 ms. The site is {megabytes(site)} MB",
        ["lesson", "MB recorded", "MB to answer", "seconds", "pictures a second", "refreshes"],
        rows,
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        build(site := Path(folder) / "site")
        measure(site)


if __name__ == "__main__":
    measure(Path(sys.argv[1]).resolve()) if sys.argv[1:] else main()
