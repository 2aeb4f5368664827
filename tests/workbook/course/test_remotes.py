import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcmc_workbook.course.remotes import Repository, parse_hub, parse_repository


@pytest.mark.parametrize(
    "address",
    [
        "https://github.com/owner/my.repo",
        " https://www.GitHub.com/owner/my.repo.git/ ",
        "github.com/owner/my.repo",
        "git+https://github.com/owner/my.repo.git",
        "git@github.com:owner/my.repo.git",
        "ssh://git@ssh.github.com:443/owner/my.repo.git",
        "https://user:SECRET@github.com/owner/my.repo.git",
        "https://github.com/owner/my.repo?token=SECRET#readme",
        "https://github.com/owner/my.repo/blob/main/notebooks/00_start_here.ipynb",
    ],
)
def test_every_spelling_gives_the_same_repository(address):
    assert parse_repository(address) == Repository("https://github.com", "owner/my.repo", "main")


@pytest.mark.parametrize(
    ("address", "url", "branch"),
    [
        ("https://github.com/o/r/tree/term/2", "https://github.com/o/r", "term/2"),
        ("https://gitlab.com/g/sub/r/-/tree/v1?ref_type=tags", "https://gitlab.com/g/sub/r", "v1"),
        ("ssh://git@git.example.edu:2222/g/r.git", "https://git.example.edu/g/r", "main"),
        ("https://git.example.edu:8443/g/r.git", "https://git.example.edu:8443/g/r", "main"),
    ],
)
def test_other_hosts_and_branches(address, url, branch):
    repository = parse_repository(address)
    assert (repository.url, repository.branch) == (url, branch)
    assert parse_repository(address, branch="chosen").branch == "chosen"


@pytest.mark.parametrize(
    "address",
    [
        "",
        "owner/repo",
        "/srv/git/repo.git",
        "../repo",
        r"C:\git\repo",
        "file:///srv/repo.git",
        "git@work-alias:owner/repo.git",
        "https://github.com/owner",
        "https://github.com/owner/repo/issues",
        "https://github.com/owner/repo) [x](y",
        "https://user:SECRET@github.com",
        "https://user:SECRET/x@github.com/owner/repo",
        "https://a.b/SECRET?@github.com/owner/repo",
    ],
)
def test_refuses_without_repeating_the_address(address):
    with pytest.raises(ValueError, match="not that of a hosted repository") as refusal:
        parse_repository(address)
    assert "SECRET" not in str(refusal.value)


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(["https://", "ssh://", ""]), *[st.text("a.1:/@?#%[ ", max_size=5)] * 2)
def test_no_password_survives(scheme, before, after):
    with contextlib.suppress(ValueError):
        found = parse_repository(f"{scheme}first.last:{before}secret{after}@example.org/o/r")
        assert "secret" not in repr(found)


@pytest.mark.parametrize("branch", ["a b", "-x", "a/../b", "x)"])
def test_refuses_a_branch_that_no_link_could_carry(branch):
    with pytest.raises(ValueError, match="branch="):
        parse_repository("github.com/o/r", branch=branch)


@pytest.mark.parametrize(
    ("address", "hub"),
    [
        ("hub.example.edu", "https://hub.example.edu"),
        ("https://u:SECRET@hub.example.edu/hub/home?token=SECRET", "https://hub.example.edu"),
        ("https://example.edu/jupyter/user/a/lab", "https://example.edu/jupyter"),
        ("http://localhost:8000/", "http://localhost:8000"),
    ],
)
def test_a_hub_from_any_of_its_pages(address, hub):
    assert parse_hub(address) == hub


@pytest.mark.parametrize("address", ["", "ftp://example.edu", "https://example.edu/a b)"])
def test_refuses_what_is_not_a_hub(address):
    with pytest.raises(ValueError, match="--hub"):
        parse_hub(address)
