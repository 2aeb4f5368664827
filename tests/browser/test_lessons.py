import pytest

from tests.browser.checks import check_labs, check_prose
from tests.lessons.course import NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_lesson_reads_well_unrun_and_comes_alive(server, browser, name):
    with server.open(browser, f"{name}.ipynb") as notebook:
        check_prose(notebook)
        stills = [i for i, cell in enumerate(notebook.cells()) if "A still picture" in str(cell)]
        still = notebook.cell(stills[0]).locator("img").element_handle()
        notebook.page.wait_for_function("img => img.naturalWidth > 0", arg=still)
        top = notebook.cell(0)
        notebook.page.emulate_media(reduced_motion="reduce")  # so that no lab plays by itself
        notebook.run_all()
        assert 0 < top.bounding_box()["y"] < 200, "Run All has left the top of the page"
        assert notebook.page.get_by_text("Jupyter news").count() == 0
        assert notebook.lab_cells() == stills
        check_labs(notebook)
        notebook.page.emulate_media(reduced_motion="null")


def test_the_theory_page_reads_well(server, browser):
    with server.open(browser, "theory.ipynb") as notebook:
        check_prose(notebook)


def test_the_prose_check_finds_broken_markup(server, browser):
    with server.open(browser, server.write(markdown="$x$")) as notebook:
        check_prose(notebook)
        for word, broken in enumerate([r"$\frac{1}$", r"$\nosuch$", "a lone $ sign", "** a**"]):
            notebook.run(0, f"case{word} $x$ {broken}")
            notebook.cell(0).locator(".jp-MarkdownOutput").get_by_text(f"case{word}").wait_for()
            with pytest.raises(AssertionError):
                check_prose(notebook)
