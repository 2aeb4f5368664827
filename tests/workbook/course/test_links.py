from urllib.parse import parse_qs, urlsplit

import mistune
import pytest
from bs4 import BeautifulSoup

from mcmc_workbook.course.lessons import read_lessons
from mcmc_workbook.course.links import binder_link, colab_link, hub_link, links_table, pages_address
from mcmc_workbook.course.remotes import parse_repository, parse_site

PATH = "notebooks/00_first.ipynb"
GITHUB = parse_repository("github.com/o/r", branch="term/2")


@pytest.mark.parametrize(
    ("address", "spec"),
    [
        ("github.com/o/r", "gh/o/r/term/2"),
        ("gitlab.com/g/sub/r", "gl/g%2Fsub%2Fr/term%2F2"),
        ("git.example.edu/g/r", "git/https%3A%2F%2Fgit.example.edu%2Fg%2Fr/term%2F2"),
    ],
)
def test_binder(address, spec):
    link = binder_link(parse_repository(address, branch="term/2"), PATH)
    assert link == f"https://mybinder.org/v2/{spec}?urlpath=lab/tree/{PATH}"


def test_colab():
    expected = f"https://colab.research.google.com/github/o/r/blob/term/2/{PATH}"
    assert colab_link(GITHUB, PATH) == expected


def test_nbgitpuller():
    link = urlsplit(hub_link(GITHUB, PATH, "https://example.edu/jupyter"))
    assert link.path == "/jupyter/hub/user-redirect/git-pull"
    assert parse_qs(link.query) == {
        "repo": ["https://github.com/o/r"],
        "urlpath": [f"lab/tree/r/{PATH}"],
        "branch": ["term/2"],
    }


@pytest.mark.parametrize(
    ("address", "hub", "services"),
    [
        ("github.com/o/r", None, ["Binder", "Colab"]),
        ("gitlab.com/o/r", "https://example.edu", ["Binder", "JupyterHub"]),
    ],
)
def test_the_table_renders_with_titles_as_text(course, address, hub, services):
    lessons = read_lessons(course)
    table = links_table(lessons, parse_repository(address), hub=hub)
    rows = BeautifulSoup(mistune.html(table), "html.parser").select("tbody tr")
    assert [row.td.text for row in rows] == [lesson.title for lesson in lessons]
    for row, lesson in zip(rows, lessons, strict=True):
        assert [link.text for link in row.select("a")] == services
        assert all(lesson.path.name in link["href"] for link in row.select("a"))


@pytest.mark.parametrize(
    ("address", "site"),
    [
        ("github.com/Owner/Repo", "https://owner.github.io/Repo"),
        ("github.com/Owner/owner.github.io", "https://owner.github.io"),
        ("gitlab.com/o/r", None),
    ],
)
def test_only_github_has_a_known_address_for_the_pages(address, site):
    assert pages_address(parse_repository(address)) == site


def test_the_table_leads_with_the_web_pages(course):
    site = parse_site("https://name:SECRET@example.edu/mcmc/index.html#lab-1")
    row = links_table(read_lessons(course), GITHUB, site=site).splitlines()[2]
    assert row.split(" | ")[1] == "[Web page](https://example.edu/mcmc/00_first.html)"
