import shutil
import subprocess

import pytest

from mcmc_workbook import cli
from mcmc_workbook.course.lessons import lesson_paths, lessons_folder

NAMES = [path.name for path in lesson_paths(lessons_folder())]
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    monkeypatch.chdir(tmp_path)
    return tmp_path.resolve()


def git(command):
    subprocess.run(["git", *command.split()], check=True, capture_output=True)


@pytest.mark.parametrize(
    ("arguments", "folder", "flags"),
    [
        ([], "mcmc-lessons", []),
        (["--port", "9000"], "mcmc-lessons", ["--port", "9000"]),
        (["open", "~/mine", "--port", "9000"], "mine", ["--port", "9000"]),
    ],
)
def test_copies_then_opens(arguments, folder, flags, home, monkeypatch):
    opened = []
    monkeypatch.setattr(cli, "open_jupyterlab", lambda *given: opened.append(given))
    cli.main(arguments)
    assert opened == [(home / folder, home / folder / NAMES[0], flags)]
    assert [path.name for path in lesson_paths(home / folder)] == NAMES


def test_copy_says_what_it_kept(home, capsys):
    (home / NAMES[0]).write_text("mine")
    cli.main(["copy", "."])
    said = capsys.readouterr().out
    assert "1 kept" in said
    assert said.split()[-1] == NAMES[0]


@needs_git
def test_links_follow_the_checkout_and_hide_its_password(capsys):
    git("init --initial-branch local")
    git("remote add origin https://user:SECRET@github.com/o/r.git")
    cli.main(["links"])
    said = "".join(capsys.readouterr())
    assert said.count("/v2/gh/o/r/local?") == len(NAMES)
    assert "SECRET" not in said

    git("remote add class git@gitlab.com:g/r.git")
    git("config branch.local.remote class")
    git("config branch.local.merge refs/heads/spring")
    cli.main(["links", "--hub", "hub.example.edu"])
    table, notes = capsys.readouterr()
    assert table.count("/v2/gl/g%2Fr/spring?") == table.count("git-pull") == len(NAMES)
    assert "no Colab links" in notes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["links"], "no git remote"),
        (["links", "nowhere"], "hosted repository"),
        (["links", "github.com/o/r", "https://u:SECRET@example.edu"], "Too many arguments"),
        (["copy", "file/below"], "file"),
        (["export", "file"], "Name a new folder"),
        (["export", "site", "--only", "04"], "Add --live"),
        (["export", "site", "--live", "--only", "77"], "no such lesson"),
        (["export", "site", "--branch", "spring"], "Give both"),
        (["links", "github.com/o/r", "--site", "ftp://u:SECRET@example.edu"], "--site is not"),
    ],
)
def test_a_mistake_gets_one_line(arguments, message, home):
    (home / "file").touch()
    with pytest.raises(SystemExit, match=f"^mcmc-workbook: .*{message}.*$") as stop:
        cli.main(arguments)
    assert "SECRET" not in str(stop.value)
