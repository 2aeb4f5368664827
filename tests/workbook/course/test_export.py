import re
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.lessons import lesson_paths, lessons_folder
from mcmc_workbook.course.web.folder import Folder
from mcmc_workbook.course.web.prose import markdown, without_jupyter_advice


def read(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


def assert_self_contained(site):
    """Every script and picture is local, and every local link reaches its file and heading."""
    pages = {path: read(path) for path in site.glob("*.html")}
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = urlsplit(tag.get("href") or tag["src"])
            if address.scheme:
                assert tag.name == "a" or address.scheme == "data", tag
                continue
            target = site / unquote(address.path) if address.path else path
            assert target.is_file(), (path.name, tag)
            if address.fragment:
                ids = {unquote(found["id"]) for found in pages[target].select("[id]")}
                assert unquote(address.fragment) in ids, (path.name, tag)


def test_pages_hold_saved_outputs_and_working_links(course, tmp_path):
    site = tmp_path / "mon site é"
    exported = export_course(course, site)
    assert_self_contained(site)
    first = read(site / "00_first.html")
    (picture,) = first.select("article img")
    assert (site / picture["src"]).read_bytes().startswith(b"\x89PNG")
    assert first.select_one("math mfrac").text == "a1b2"
    (font,) = re.findall(r'url\("(.*?)"\)', (site / "assets/site.css").read_text(encoding="utf-8"))
    assert (site / "assets" / font).is_file()
    assert "only_for_colab" not in first.text
    (fold,) = first.select("details")
    assert fold.summary.text == "# <b>Imports" and "import math" in fold.text
    assert {link.text: link["href"] for link in first.select("article p a")} == {
        "next": "01_second.html#A-part",
        "data": "data/my%20counts.csv",
        "web": "https://example.org/a.ipynb",
    }
    assert "read me" in first.text
    assert exported.unlinked == [
        "00_first.ipynb: ../README.md",
        "00_first.ipynb: 99_gone.ipynb",
        "01_second.ipynb: x",
    ]
    titles = ["First: σ", "a|b <img src=x> [c]"]
    assert [name.text for name in read(exported.index).select("li .name")] == titles
    assert read(site / "01_second.html").title.text == titles[1]


def test_replaces_an_export_and_nothing_else(course, tmp_path):
    site = tmp_path / "site"
    (site / ".git").mkdir(parents=True)
    export_course(course, site)
    before = (site / "00_first.html").read_bytes()
    (site / "00_first.html").write_text("stale")
    export_course(course, site)
    assert (site / "00_first.html").read_bytes() == before
    (site / "index.html").write_text("my home page")
    for folder in (site, site / "index.html", course / "site"):
        with pytest.raises(ValueError, match="Name a"):
            export_course(course, folder)
    assert (site / "index.html").read_text() == "my home page"


def test_it_removes_only_its_own_files_and_stops_at_another_in_its_way(course, tmp_path):
    site = tmp_path / "site"
    export_course(course, site)
    mine = {name: site / name for name in ("CNAME", "assets/mine.css", "02_third.html")}
    for path in mine.values():
        path.write_text("mine")
    (course / "01_second.ipynb").rename(course / "01_renamed.ipynb")
    export_course(course, site)
    assert (site / "01_renamed.html").exists() and not (site / "01_second.html").exists()

    (course / "01_renamed.ipynb").rename(course / "02_third.ipynb")
    with pytest.raises(ValueError, match=r"02_third\.html is in the way"):
        export_course(course, site)
    assert (site / "01_renamed.html").exists()
    assert {path.read_text() for path in mine.values()} == {"mine"}


def test_a_file_that_was_edited_in_the_site_is_moved_aside_and_named(course, tmp_path):
    export_course(course, site := tmp_path / "site")
    (course / "01_second.ipynb").unlink()
    for name in ("assets/site.css", "01_second.html"):
        (site / name).write_text("mine")
    edited = export_course(course, site).edited
    assert edited == [".edited/1/01_second.html", ".edited/1/assets/site.css"]
    (site / "assets/site.css").write_text("again")
    edited = export_course(course, site).edited
    assert [(site / name).read_text() for name in edited] == ["mine", "mine", "again"]
    assert export_course(course, site).edited == edited


def test_a_second_export_at_once_is_refused_and_the_list_stays_whole(course, tmp_path):
    late = Folder(site := tmp_path / "site")
    export_course(course, site)
    listed = (site / ".mcmc-workbook.json").read_bytes()
    with late.locked():
        with pytest.raises(ValueError, match="Another export is writing"):
            export_course(course, site)
        late.write({})
    assert (site / ".mcmc-workbook.json").read_bytes() == listed
    export_course(course, site)


def test_it_leaves_the_site_of_a_later_release_alone(course, tmp_path):
    export_course(course, site := tmp_path / "site")
    (site / ".mcmc-workbook.json").write_text('{"format": 3}')
    with pytest.raises(ValueError, match="A newer workbook"):
        export_course(course, site)


def test_it_takes_over_an_export_of_the_first_release(course, tmp_path):
    site = tmp_path / "site"
    (site / "mathjax").mkdir(parents=True)
    for name in ("index.html", "00_first.html"):
        (site / name).write_text('<meta content="mcmc-workbook" name="generator"/>')
    export_course(course, site)
    assert read(site / "00_first.html").h1.text == "First: σ" and (site / "mathjax").exists()


def test_a_formula_that_cannot_be_read_is_shown_as_typed_and_reported(course, tmp_path):
    cells = [new_markdown_cell(r"# Third" + "\n\n" + r"So $\nosuch <b>$ and $x$.")]
    nbformat.write(new_notebook(cells=cells), course / "02_third.ipynb")
    assert export_course(course, tmp_path / "site").unset == [r"02_third.ipynb: \nosuch <b>"]
    assert read(tmp_path / "site/02_third.html").select_one("article p").text == (
        r"So \nosuch <b> and x."
    )


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ('One.\n\n<span class="jupyter-only">Choose **Run**.</span>', "<p>One.</p>"),
        ('It drives<span class="jupyter-only">: edit it</span>. Go.', "<p>It drives. Go.</p>"),
        ('<div class="jupyter-only">\n\nOne.\n\nTwo.\n\n</div>\n\nGo.', "<p>Go.</p>"),
        ("Choose Run All. It checks your answer.", "<p>Choose Run All. It checks your answer.</p>"),
    ],
)
def test_a_page_leaves_out_what_is_marked_as_for_jupyter_and_nothing_else(typed, shown):
    assert without_jupyter_advice(markdown(typed)).strip() == shown


def export_cell(cell, course):
    nbformat.write(new_notebook(cells=[cell]), course / "02_third.ipynb")
    export_course(course, course.parent / "site")
    return read(course.parent / "site/02_third.html")


@pytest.mark.parametrize("about", [{}, {"text/html": {"mcmc": {"still": True}}}])
def test_a_still_is_known_by_its_metadata_and_an_unmarked_one_is_shown_as_saved(about, course):
    saved = new_output("display_data", {"text/html": "<p>A still picture</p>"}, metadata=about)
    page = export_cell(new_code_cell("lab", outputs=[saved]), course)
    assert "A still picture" in page.text and bool(page.select(".still")) == bool(about)


def test_an_exercise_is_known_by_its_metadata_and_not_by_its_code(course):
    about = {"exercise": "04-gamma", "module": "mcmc_lessons"}
    assert export_cell(new_code_cell("x = ...", metadata={"mcmc": about}), course).select(".help")
    code = 'from mcmc_lessons import exercise\nexercise("04-gamma")'
    page = export_cell(new_code_cell(code, metadata={"tags": ["exercise"]}), course)
    assert "04-gamma" in page.text and not page.select(".help")


@pytest.mark.parametrize(
    ("about", "message"),
    [
        ("yes", ": 'yes' should be an object"),
        ({"try": {}}, ".try: there is no such key"),
        ({"tries": {}}, ".tries: this belongs to a Markdown cell with a numbered list"),
        ({"question": {"run": 2}}, ".question.run: there is no such key"),
        ({"exercise": "04-gamma"}, ".module: name a module"),
        ({"exercise": "04-gamma", "module": "math"}, ".module: name a module"),
        ({"exercise": "04-gama", "module": "mcmc_lessons"}, ".exercise: id='04-gama'"),
    ],
)
def test_wrong_metadata_stops_a_plain_export_before_it_writes(about, message, course):
    with pytest.raises(ValueError, match=re.escape(f"02_third.ipynb, cell 1, mcmc{message}")):
        export_cell(new_code_cell("x", metadata={"mcmc": about}), course)
    assert not (course.parent / "site").exists()


@pytest.mark.parametrize(
    ("latex", "parts"),
    [
        (r"a = 1, \qquad b = 2", 2),
        (r"\frac{a \qquad b}{c}", 1),
        (r"\left( a \qquad b \right)", 1),
        (r"\begin{aligned} a &= 1 \qquad b \end{aligned}", 1),
    ],
)
def test_a_formula_can_wrap_at_its_wide_gaps(latex, parts):
    shown = markdown(f"$${latex}$$")
    assert shown.count("<math") == parts and "unset" not in shown


@pytest.mark.slow
def test_the_real_course(tmp_path):
    assert export_course(lessons_folder(), tmp_path).unset == []
    for path in tmp_path.glob("*.html"):
        assert not re.search(r"Run All|# Wiring|\$\\", path.read_text(encoding="utf-8")), path.name
    assert_self_contained(tmp_path)
    listed = [link["href"] for link in read(tmp_path / "index.html").select("li a")]
    assert listed == [f"{path.stem}.html" for path in lesson_paths(lessons_folder())]
