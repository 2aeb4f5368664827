"""What every committed lesson has in common."""

import re

import nbformat
import pytest

from tests.lessons.course import PAGES, load, read

NAMES = [path.stem for path in PAGES]
pytestmark = pytest.mark.parametrize("name", NAMES)


def prose(name):
    return "\n".join(cell.source for cell in read(name).cells if cell.cell_type == "markdown")


def outputs(name):
    return [output for cell in read(name).cells for output in cell.get("outputs", ())]


def test_it_is_valid_small_and_free_of_widget_state(name):
    path = PAGES[NAMES.index(name)]
    nbformat.validate(read(name))
    assert path.stat().st_size < 1_000_000
    assert "widgets" not in read(name).metadata
    assert "widget-view" not in path.read_text(encoding="utf-8")


def test_each_lab_is_saved_as_a_picture_and_its_readout(name):
    saved = [str(output.get("data", {}).get("text/html")) for output in outputs(name)]
    pictures = [output for output in outputs(name) if "image/png" in output.get("data", {})]
    pictures += [html for html in saved if "<img " in html]  # behind a question's fold
    stills = [html for html in saved if "A still picture" in html]
    assert len(pictures) >= len(stills) == len(load(name).labs), (
        "run python -m mcmc_workbook.course.stills"
    )


def test_saved_output_has_no_error_warning_or_local_path(name):
    for output in outputs(name):
        assert output.output_type != "error" and output.get("name") != "stderr"
        output.get("data", {}).pop("image/png", None)
        assert not re.search(r"(?<![\w.+/])/(tmp|home|root|work|Users)/|site-packages", str(output))


def test_it_links_to_its_neighbours_and_every_local_link_works(name):
    links = set(re.findall(r"\]\((?!https?://|#)([^)#\s]+)[^)\s]*\)", prose(name)))
    assert links <= {path.name for path in PAGES}  # a copied course has nothing else
    index = NAMES.index(name)
    neighbours = NAMES[max(0, index - 1) : index] + NAMES[index + 1 : index + 2]
    assert {f"{neighbour}.ipynb" for neighbour in neighbours} <= links


def test_each_link_to_a_section_finds_its_heading(name):
    for page, anchor in re.findall(r"\]\((?:(\w+)\.ipynb)?#([^)\s]+)\)", prose(name)):
        headings = re.findall(r"^#+ (.*)", prose(page or name), flags=re.M)
        assert anchor in [heading.replace(" ", "-") for heading in headings], page


def test_each_heading_opens_its_cell(name):
    """Jupyter folds and runs a section by whole cells."""
    for cell in read(name).cells:
        assert cell.cell_type != "markdown" or not re.search(r"\n#+ ", cell.source), cell.source
