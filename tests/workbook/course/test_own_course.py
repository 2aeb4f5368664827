"""A lecturer's course, as students get it: in a folder, and as a site."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mcmc_workbook import cli
from mcmc_workbook.course import export
from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.handout import handout
from mcmc_workbook.course.lessons import lessons_folder, read_course
from mcmc_workbook.course.remotes import Repository

EXAMPLE = Path(__file__).parents[3] / "examples" / "course"
START, WALK, GELMAN = "00_start_here", "04_mh_proposal_scale", "08_gelman_rubin"


def write_course(folder, lessons, *cells, more=""):
    """`cells` are those of the lesson "my lesson"."""
    folder.mkdir(exist_ok=True)
    (folder / "course.toml").write_text(f"lessons = {json.dumps(lessons)}\n{more}")
    nbformat.write(new_notebook(cells=list(cells)), folder / "my lesson.ipynb")
    return folder


def cells_of(given, name):
    notebook = nbformat.reads(given.files[f"{name}.ipynb"].decode(), 4)
    nbformat.validate(notebook)
    return notebook.cells


def links_in(text):
    return re.findall(r"\]\(([^()]+)\.ipynb", text)


def test_our_own_course_is_handed_out_as_it_is():
    given = handout(read_course(lessons_folder()))
    assert given.unlinked == []
    changed = [
        n for n, bytes in given.files.items() if bytes != (lessons_folder() / n).read_bytes()
    ]
    assert changed == [], "its last line of links, or the map, is out of step with course.toml"


def test_navigation_and_the_map_follow_the_course(tmp_path):
    text = f"# Mine [1]\n\nSee [that](./{WALK}.ipynb#Recap), and [*this*](05_cut.ipynb#Recap)."
    write_course(tmp_path, [START, GELMAN, "my lesson", WALK], new_markdown_cell(text))
    given = handout(read_course(tmp_path))
    mine = "my%20lesson"
    for name, links in {
        START: [GELMAN],
        GELMAN: [START, START, mine],
        "my lesson": [GELMAN, START, WALK],
        WALK: [mine, START],
    }.items():
        *_, before, pager = cells_of(given, name)
        assert links_in(pager.source) == links and "→" not in before.source
    (course_map,) = (
        c.source for c in cells_of(given, START) if "map" in c.metadata.get("tags", ())
    )
    assert links_in(course_map) == [GELMAN, mine, WALK] and r"[Mine \[1\]]" in course_map
    assert "whole-course" not in course_map and course_map.count("|:--|") == 1
    assert cells_of(given, "my lesson")[0].source.endswith(f"{WALK}.ipynb#Recap), and *this*.")
    assert "my lesson.ipynb: 05_cut.ipynb" in given.unlinked
    for name in (START, GELMAN, WALK):
        prose = "\n".join(c.source for c in cells_of(given, name) if c.cell_type == "markdown")
        assert set(links_in(prose)) <= {START, GELMAN, mine, WALK}


def test_a_copy_is_a_course_that_hands_out_the_same(tmp_path):
    cli.main(["copy", str(tmp_path), "--course", str(EXAMPLE / "course.toml")])
    first, second = (handout(read_course(folder)).files for folder in (EXAMPLE, tmp_path))
    assert first.keys() == second.keys()
    assert [name for name in first if first[name] != second[name]] in ([], ["week2.py"])


def test_only_the_files_that_a_course_asks_for_leave_its_folder(tmp_path):
    wanted = ["data/a.csv", "my figure.png", "helper.py", "counts.txt"]
    private = ["grades.csv", "feedback/al.html", "week3.py", "draft.ipynb", "data/.hidden", "s.txt"]
    for name in wanted + private:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("@define(...)" if name == "week3.py" else "")
    prose = new_markdown_cell("![](my%20figure.png) [a](draft.ipynb) grades.csv comes later.")
    write_course(tmp_path, ["my lesson"], prose, new_code_cell("import helper\nf('counts.txt')"))
    assert {*handout(read_course(tmp_path)).files} == {*wanted, "course.toml", "my lesson.ipynb"}

    write_course(tmp_path, ["my lesson"], new_code_cell('load_exercises("week3.py")'))
    with pytest.raises(ValueError, match=r"exercises: the course uses week3\.py"):
        handout(read_course(tmp_path))


@pytest.mark.parametrize("branch", ["term/2", '"\nraise SystemExit # \\1'])
def test_the_repository_is_filled_in_as_text(branch, tmp_path):
    course = read_course(write_course(tmp_path, [WALK]))
    given = handout(course, Repository("https://github.com", "o/r", branch))
    (setup,) = (c for c in cells_of(given, WALK) if "setup" in c.metadata.get("tags", ()))
    exec(setup.source, variables := {})
    assert variables["REPOSITORY"] == f"https://github.com/o/r/tree/{branch}"


def test_the_site_has_the_title_and_order_and_may_lie_in_the_course(tmp_path):
    text = "# Mine\n\n[cut](01_monte_carlo.ipynb)"
    more = 'title = "<b>STAT</b> & co"'
    course = write_course(
        tmp_path / "stat", ["my lesson", WALK], new_markdown_cell(text), more=more
    )
    nbformat.write(new_notebook(cells=[new_markdown_cell("# Edited")]), course / f"{WALK}.ipynb")
    for _ in range(2):
        done = export_course(
            course, course / "site", repository=Repository("https://github.com", "o/r", "main")
        )
    index, mine = (
        BeautifulSoup((course / "site" / name).read_bytes(), "html.parser")
        for name in ("index.html", "my lesson.html")
    )
    assert index.h1.text == index.title.text == mine.select_one(".home").text == "<b>STAT</b> & co"
    assert [each.text for each in index.select("li .name")] == ["Mine", "Edited"]
    assert mine.select_one("[rel=next]")["href"] == f"{WALK}.html"
    assert mine.select_one(".ways a")["href"].endswith("lab/tree/stat/my%20lesson.ipynb")
    assert (done.unlinked, done.beside) == (["my lesson.ipynb: 01_monte_carlo.ipynb"], [])


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_links_lead_to_where_each_notebook_is_in_the_repository(tmp_path, capsys):
    subprocess.run(["git", "init", tmp_path], check=True, capture_output=True)
    (tmp_path / "2027").mkdir()
    course = write_course(tmp_path / "2027" / "stat", ["my lesson", WALK])
    cli.main(["links", "github.com/o/r", "--course", str(course)])
    paths = re.findall(r"blob/main/(.*?)\.ipynb", capsys.readouterr().out)
    assert paths == ["2027/stat/my%20lesson", f"notebooks/{WALK}"]


def test_two_lessons_with_one_number_are_both_recorded(tmp_path, monkeypatch):
    course, recorded = write_course(tmp_path / "stat", ["04_a", "04_b", "my lesson"]), []
    for name in ("04_a", "04_b"):
        shutil.copy(course / "my lesson.ipynb", course / f"{name}.ipynb")
    monkeypatch.setattr(export, "record", lambda due, *_: recorded.append(len(due)))
    for only in ([], ["4"], ["my lesson"]):
        export_course(course, tmp_path / "site", live=True, only=only)
    assert recorded == [3, 2, 1]


def test_open_starts_at_the_first_lesson_of_the_course(tmp_path, monkeypatch):
    course, opened = write_course(tmp_path / "stat", [GELMAN, WALK]), []
    monkeypatch.setattr(cli, "open_jupyterlab", lambda *given: opened.append(given))
    cli.main(["open", str(mine := tmp_path.resolve() / "mine"), "--course", str(course), "--co"])
    assert opened == [(mine, mine / f"{GELMAN}.ipynb", ["--co"])]


@pytest.mark.parametrize("command", ["copy", "export"])
@pytest.mark.parametrize(
    ("folder", "course", "message"),
    [("new", "data", "no course.toml in"), (".", ".", "own folder"), ("data/new", ".", "inside")],
)
def test_the_course_itself_is_never_written_over(command, folder, course, message, tmp_path):
    mine = shutil.copytree(EXAMPLE, tmp_path / "mine")
    with pytest.raises(SystemExit, match=message):
        cli.main([command, str(mine / folder), "--course", str(mine / course)])
    assert (mine / "week2.py").read_bytes() == (EXAMPLE / "week2.py").read_bytes()
