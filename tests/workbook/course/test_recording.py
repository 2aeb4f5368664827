import itertools
import multiprocessing
import os
import shutil
import signal
import sys
import time
from unittest import mock

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.reading import tries_in
from mcmc_workbook.course.recording import plan, workers
from mcmc_workbook.course.recording.axes import Space
from mcmc_workbook.course.recording.lesson import plan_for, record_lesson, run_lesson
from mcmc_workbook.lab import Lab, Trace, choice, lab, slider
from mcmc_workbook.lab.own._file_lab import FileLab, Reader
from tests.workbook.course.recordings import recorded_frames
from tests.workbook.course.test_export import assert_self_contained

SMALL = """
import numpy as np
from mcmc_workbook.lab import Trace, lab, stops, switch

@lab(size=stops("size", [1, 2, 3], value=1), flip=switch("flip"), panels=[Trace()])
def small(size, flip, seed):
    if size == 3 and flip:
        raise ValueError("not here")
    return (-1) ** flip * size * np.random.default_rng(seed).normal(size=20)
"""
TRIES = "**Try.**\n\n1. Set the size to 2.\n2. **In the code:** change it.\n3. Upload a file."
ASKS = {"1": {"set": {"size": 2}}, "2": {"needs_notebook": True}, "3": {"needs_notebook": True}}


def write_lesson(folder, code=SMALL, opening="# Small", tries=TRIES, asks=ASKS):
    folder.mkdir(exist_ok=True)
    wiring = new_code_cell(code, metadata={"tags": ["wiring"]})
    about = {} if asks is None else {"mcmc": {"tries": asks}}
    cells = [new_markdown_cell(opening), wiring, new_markdown_cell(tries, metadata=about)]
    nbformat.write(new_notebook(cells=cells), folder / "00_small.ipynb")
    return folder


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("recorded")
    export_course(write_lesson(root / "lessons"), root / "site", live=True)
    return root


@pytest.mark.slow
def test_a_small_lab_is_recorded_whole_and_each_frame_is_the_live_labs(built):
    path = built / "lessons/00_small.ipynb"
    ((_, live),) = run_lesson(path, nbformat.read(path, as_version=4).cells)
    recorded = recorded_frames(built / "site", "00_small", 1)
    every = set(itertools.product([1, 2, 3], [False, True], range(1, 6)))
    assert {tuple(each.values()) for each, _ in recorded} == {e for e in every if e[:2] != (3, 1)}
    assert all(frame == live.frame(**settings) for settings, frame in recorded)
    assert len({frame for _, frame in recorded}) == len(recorded)


@pytest.mark.slow
def test_the_page_has_the_lab_and_marks_the_tries_that_need_the_notebook(built):
    assert_self_contained(built / "site")
    page = BeautifulSoup((built / "site/00_small.html").read_bytes(), "html.parser")
    assert page.select("#lab-1[data-frames]") and "not here" not in page.text
    assert [bool(item.select("a.needs")) for item in page.select(".try li")] == [False, True, True]


@pytest.mark.slow
def test_a_lesson_runs_again_only_when_its_labs_may_have_changed(built, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    lessons, site = tmp_path / "lessons", tmp_path / "site"

    def due():
        with mock.patch("mcmc_workbook.course.export.record") as record:
            export_course(lessons, site, live=True)
        return len(record.call_args.args[0])

    write_lesson(lessons, opening="# Small\n\nNew prose.")
    export_course(lessons, site)  # a plain export keeps the recording too
    assert due() == 0 and "New prose." in (site / "00_small.html").read_text(encoding="utf-8")
    with mock.patch("mcmc_workbook.course.recording.recorded._package", lambda: ["another"]):
        assert due() == 1
    assert not list(site.glob("labs/*/*/*.js"))
    for spoil in (
        lambda: next(site.glob("labs/*/*/1-1.js")).write_text("cut short"),
        lambda: write_lesson(lessons, SMALL.replace("20", "21")),
        lambda: write_lesson(lessons, asks={"1": {"runs": 9}}),
    ):
        shutil.copytree(built, tmp_path, dirs_exist_ok=True)
        spoil()
        assert due() == 1


@pytest.mark.slow
def test_rewording_a_try_records_nothing_and_marks_the_same_items(built, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    words = "**À vous.**\n\n1. **In the code:** upload, press New run.\n\n2. Deux.\n\n3. Trois."
    with mock.patch("mcmc_workbook.course.export.record") as record:
        export_course(write_lesson(tmp_path / "lessons", tries=words), tmp_path / "site", live=True)
    assert record.call_args.args[0] == []
    page = BeautifulSoup((tmp_path / "site/00_small.html").read_bytes(), "html.parser")
    assert [bool(item.select("a.needs")) for item in page.select(".try li")] == [False, True, True]
    assert page.select_one(".try .eyebrow").text == "À vous"


def record_here(folder):
    return list(record_lesson(folder / "00_small.ipynb", opens_the_site=False, report=print))


def test_a_lesson_with_no_metadata_is_recorded_and_its_words_are_not_read(tmp_path):
    lessons = write_lesson(tmp_path / "lessons", asks=None)
    ((_, files),) = record_here(lessons)
    export_course(lessons, tmp_path / "site")
    page = BeautifulSoup((tmp_path / "site/00_small.html").read_bytes(), "html.parser")
    assert files and len(page.select("article li")) == 3 and not page.select(".try, .needs")


@pytest.mark.parametrize(
    ("asks", "message"),
    [
        ({"4": {}}, r"\.4: the cell's list runs from 1 to 3"),
        ([{}], r": \[{}\] should be an object"),
        ({"1": "size"}, r"\.1: 'size' should be an object"),
        ({"1": {"sets": {}}}, r"\.1\.sets: there is no such key"),
        ({"1": {"set": {"sise": 2}}}, r"\.1\.set: 'sise' is not one of \['size', 'flip'\]"),
        ({"1": {"set": {"size": 2.9}}}, r"\.1\.set\.size: .* at 2\.9\. .* 3(\.0)? or 2"),
        ({"1": {"set": {"size": "2"}}}, r"\.1\.set\.size: .* at '2'"),
        ({"1": {"drag": "flip"}}, r"\.1\.drag: 'flip' is not one of \['size'\]"),
        ({"1": {"drag": True}}, r"\.1\.drag: True should be a name"),
        ({"1": {"presets": "far"}}, r"\.1\.presets: 'far' is not one of"),
        ({"2": {"runs": 99}}, r"\.2\.runs: 99 should be from 1 to 20"),
        ({"2": {"needs_notebook": "no"}}, r"\.2\.needs_notebook: 'no' should be true or false"),
    ],
)
def test_wrong_metadata_is_named_by_notebook_cell_and_key(asks, message, tmp_path):
    with pytest.raises(ValueError, match=r"^00_small\.ipynb, cell 3, mcmc\.tries" + message):
        record_here(write_lesson(tmp_path, asks=asks))


@pytest.mark.skipif(sys.platform == "win32", reason="signals are not inherited there")
def test_a_worker_that_is_still_starting_leaves_ctrl_c_to_its_parent():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        worker = multiprocessing.get_context("spawn").Process(target=time.sleep, args=(0.2,))
        workers._start_ignoring_ctrl_c(worker)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    os.kill(worker.pid, signal.SIGINT)
    worker.join()
    assert worker.exitcode == 0


@pytest.mark.slow
def test_a_lesson_that_fails_is_named_and_the_site_stays(built, tmp_path):
    site = shutil.copytree(built / "site", tmp_path / "site")
    with pytest.raises(ValueError, match=r"00_small\.ipynb fails in cell 2, with ZeroDivision"):
        export_course(write_lesson(tmp_path / "lessons", "1 / 0"), site, live=True)
    assert recorded_frames(site, "00_small", 1) == recorded_frames(built / "site", "00_small", 1)


@pytest.fixture(scope="module")
def large():
    with mock.patch.object(Lab, "show"):
        made = lab(
            rho=slider("correlation ρ", -1, 1, value=0, step=0.01),
            steps=slider("steps", 10, 5000, value=10, step=10),
            shift=slider("shift", 0, 99, value=0, step=1),
            scan=choice("scan", ["fixed", "random"]),
            presets={"far": {"shift": 77}},
            panels=[Trace()],
        )(lambda rho, steps, shift, scan, seed: shift + np.linspace(0, rho, steps))
    return Space(made)


def planned(space, asks, **more):
    cell = new_markdown_cell("1. One.\n2. Two.", metadata={"mcmc": {"tries": asks, **more}})
    made, beyond = plan_for(space, tries_in([cell]), [])
    return {tuple(space.values(each).values()) for each in made.settings}, beyond


def test_frames_go_where_the_tries_do(large):
    asks = {
        "1": {"presets": "far", "set": {"rho": -0.37, "steps": 1230}, "drag": ["rho", "steps"]},
        "2": {"set": {"scan": "random"}, "runs": 11},
    }
    wanted = {(-0.37, 1230, 77, "random", seed) for seed in range(1, 12)}
    settings, beyond = planned(large, asks)
    assert wanted <= settings and not beyond and len(settings) < 3 * plan.FRAMES
    assert settings == planned(large, asks)[0]
    assert not wanted & planned(large, {})[0]


@pytest.mark.slow
def test_a_whole_cell_can_ask_for_runs_at_each_preset(large):
    last = {(0, 10, 0, "fixed", 13), (0, 10, 77, "fixed", 13)}
    with mock.patch.object(plan, "FRAMES", 300):
        assert last <= planned(large, {}, runs=13)[0] and not last & planned(large, {}, runs=12)[0]


def test_a_try_that_would_take_too_many_frames_is_given_up(large):
    greedy = {"set": {"steps": [*range(10, 500, 10)], "rho": [0.1, 0.2]}, "runs": 8}
    with mock.patch.object(plan, "FRAMES", 300):
        beyond = planned(large, {"1": greedy, "2": {"set": {"rho": 0.5}}})[1]
    assert [each.asks for each in beyond] == [greedy]


def test_each_example_of_an_upload_lab_keeps_its_own_options():
    examples = {"first": {"a": [1, 2], "b": [3, 4]}, "second": {"b": [5, 6], "c": [7, 8]}}
    reader = Reader(dict, False, lambda content: {"column": choice("column", list(content))})
    space = Space(
        FileLab(lambda data, column: data.content[column], reader, examples, {}, panels=[Trace()])
    )
    offered = [
        [name for at, name in enumerate(space.axes[1].values) if space.frame((number, at, 0))]
        for number in (0, 1)
    ]
    assert offered == [["a", "b"], ["b", "c"]]
