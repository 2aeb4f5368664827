"""The mcmc-workbook command."""

import argparse
import io
import os
import sys
from functools import partial
from importlib.metadata import version
from pathlib import Path

from .course.copying import copy_lessons
from .course.course_file import NAME
from .course.launch import open_jupyterlab
from .course.lessons import lesson_paths, lessons_folder, read_course, read_lessons
from .course.links import links_table, on_github, pages_address
from .course.remotes import Repository, git_remote, parse_hub, parse_repository, parse_site

DEFAULT_FOLDER = "~/mcmc-lessons"
UNLINKED = "These links lead outside the course, and are now plain text:"
RESET = "These exercises had been worked on, and are handed out as their starters:"
EDITED = "You had edited these in the site. They are moved aside: remove them before you publish."
NO_SANDBOX = (
    "This runs the notebooks' code as you, with no sandbox: it can read and change your files. "
    "Mark other people's work in a container or a throwaway account."
)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends it with a message, and no traceback."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Windows writes redirected output in a code page that has no Greek.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    first = arguments[0] if arguments else "--"
    try:
        if first.startswith("-") and first not in ("-h", "--help", "--version"):
            arguments = ["open", DEFAULT_FOLDER, *arguments]
        options, flags = _parser().parse_known_args(arguments)
        if options.course and not (options.course / NAME).is_file():
            raise ValueError(f"--course: there is no {NAME} in {options.course}.")
        source = options.course or lessons_folder()
        if options.command == "open":
            _open(source, options.folder, flags)
        elif flags:
            # They are not repeated, because a stray address may hold a password.
            raise ValueError(f"Too many arguments. See mcmc-workbook {options.command} --help.")
        elif options.command == "copy":
            _copy(source, options.folder, _repository(options))
        elif options.command == "check":
            if options.course or (options.against and not options.against.exists()):
                options.against = _against(source, options.against)
            _check(options)
        elif options.command == "assign":
            _assign(options.file, options.notebook)
        elif options.command == "links":
            _links(source, options.address, options.branch, options.hub, options.site)
        else:
            _export(source, options)
    except KeyboardInterrupt:
        sys.exit("mcmc-workbook: stopped. Run it again to carry on.")
    except (ValueError, OSError) as error:
        sys.exit(f"mcmc-workbook: {error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mcmc-workbook",
        description=f"With no command, copy the lessons to {DEFAULT_FOLDER} and open them in "
        "JupyterLab, passing on any flags. Your work there is never replaced.",
    )
    parser.add_argument("--version", action="version", version=version("mcmc-workbook"))
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in {
        "copy": "copy the lessons to DIR, or update them there, keeping any work",
        "open": "copy likewise, then open DIR in JupyterLab",
        "export": "write the course to DIR as web pages",
    }.items():
        # Jupyter's flags are passed on by `open`, and are not short for ours.
        command = commands.add_parser(
            name, help=purpose, description=purpose, allow_abbrev=name != "open"
        )
        command.add_argument("folder", metavar="DIR", type=_folder)
    export = commands.choices["export"]
    export.add_argument(
        "--live", action="store_true", help="record the labs, and put Python in the pages"
    )
    export.add_argument(
        "--pyodide", metavar="DIR", type=_folder, help="a full release, for SciPy and Matplotlib"
    )
    export.add_argument(
        "--only", metavar="NN", nargs="+", default=[], help="record just these lessons, such as 04"
    )
    for command in (export, commands.choices["copy"]):
        command.add_argument("--repository", metavar="REPO_URL", help="where it is hosted")
        command.add_argument("--branch", help="default: the one in REPO_URL, else main")
    purpose = "print web page, Binder, Colab and JupyterHub links as Markdown"
    links = commands.add_parser("links", help=purpose, description=purpose)
    links.add_argument("address", metavar="REPO_URL", nargs="?", help="default: the git remote")
    links.add_argument("--branch", help="default: the one in REPO_URL or the checkout, else main")
    links.add_argument("--hub", metavar="URL", help="a JupyterHub that has nbgitpuller")
    links.add_argument("--site", metavar="URL", help="of the web pages; default: GitHub Pages")
    purpose = "test a file of exercises, and write the students' notebook, with no solutions"
    assign = commands.add_parser("assign", help=purpose, description=purpose)
    assign.add_argument("file", metavar="FILE.py", type=_folder)
    assign.add_argument("notebook", metavar="NOTEBOOK.ipynb", type=_folder)
    purpose = "run notebooks, and list which of their exercises pass"
    check = commands.add_parser("check", help=purpose, description=f"{purpose}. {NO_SANDBOX}")
    check.add_argument("paths", metavar="PATH", nargs="+", help="a notebook, a folder or a zip")
    for flag, kind, meaning in [
        ("--against", "FILE", "take the questions and judges from this .py file or notebook"),
        ("--gradebook", "FILE", "write each student's points here, as CSV"),
        ("--feedback", "DIR", "write a page for each student here"),
        ("--roster", "FILE", "the class list, as CSV"),
    ]:
        check.add_argument(flag, metavar=kind, type=_folder, help=meaning)
    check.add_argument("--csv", metavar="FILE", type=_folder, help="also write the results here")
    check.add_argument(
        "--seed", metavar="N", type=int, default=0, help="of every check; default: 0"
    )
    check.add_argument(
        "--timeout", metavar="SECONDS", type=float, default=60, help="for a cell; default: 60"
    )
    for name in ("copy", "open", "export", "links", "check"):
        commands.choices[name].add_argument(
            "--course", metavar="DIR", type=_course, help=f"a folder with a {NAME}; default: ours"
        )
    parser.set_defaults(course=None)
    return parser


def _folder(text: str) -> Path:
    # Windows shells leave "~" as it is.
    return Path(os.path.expanduser(text)).resolve()


def _course(text: str) -> Path:
    path = _folder(text)
    return path.parent if path.name == NAME else path


def _repository(options: argparse.Namespace) -> Repository | None:
    if options.branch and not options.repository:
        raise ValueError("--branch is that of --repository. Give both, or neither.")
    return (
        parse_repository(options.repository, branch=options.branch) if options.repository else None
    )


def _list(groups: dict[str, list[str]]) -> None:
    for heading, names in groups.items():
        if names:
            print("\n  ".join([heading, *names]))


def _solutions_given(source: Path) -> dict[str, list[str]]:
    course = read_course(source)
    heading = f"Students get these whole, solutions and all, unless {NAME} has solutions = false:"
    return {heading: [path.name for path in course.exercises if course.solutions]}


def _copy(source: Path, folder: Path, repository: Repository | None = None) -> None:
    copied = copy_lessons(source, folder, repository=repository)
    print(
        f"The lessons are in {folder}: {len(copied.added)} added, {len(copied.updated)} updated, "
        f"{len(copied.unchanged)} up to date, {len(copied.kept)} kept."
    )
    _list(
        {
            UNLINKED: copied.unlinked,
            RESET: copied.reset,
            **_solutions_given(source),
            "Updated, since you had not changed them:": copied.updated,
            "Kept as you left them. For a fresh copy of one, rename yours and run this again:": [
                name for name in copied.kept if name not in copied.beside
            ],
            "These have a new version. Your work is kept, and the new one is beside it:": [
                f"{new}, beside your {name}" for name, new in copied.beside.items()
            ],
        }
    )


def _open(source: Path, folder: Path, flags: list[str]) -> None:
    _copy(source, folder)
    sys.stdout.flush()
    open_jupyterlab(folder, folder / lesson_paths(source)[0].name, flags)


def _links(
    source: Path, address: str | None, branch: str | None, hub: str | None, site: str | None
) -> None:
    if address is None:
        address, followed = git_remote()
        branch = branch or followed
    repository = parse_repository(address, branch=branch)
    hub = None if hub is None else parse_hub(hub)
    pages = pages_address(repository) if site is None else parse_site(site)
    print(links_table(read_lessons(source), repository, hub=hub, site=pages))
    print(f"These open the branch {repository.branch} of {repository.url}.", file=sys.stderr)
    if pages and site is None:
        print(f"The web pages are at {pages} once GitHub Pages is turned on.", file=sys.stderr)
    if not on_github(repository):
        print("There are no Colab links: Colab opens repositories on GitHub only.", file=sys.stderr)


def _against(source: Path, given: Path | None) -> Path:
    """The course's file or lesson of that name; by default, its only file of exercises."""
    course = read_course(source)
    if given is None and len(course.exercises) == 1:
        return course.exercises[0]
    files = [*course.exercises, *course.notebooks]
    if given is None:
        names = ", ".join(path.name for path in course.exercises or files)
        raise ValueError(f"Add --against, to say which sets the questions: {names}.")
    named = (path for path in files if given in (_folder(path.name), _folder(path.stem)))
    return next(named, given)


def _check(options: argparse.Namespace) -> None:
    from .course.checking import Options, check

    print(NO_SANDBOX, file=sys.stderr)
    paths = [Path(os.path.expanduser(path)) for path in options.paths]
    try:
        check(paths, Options(*(getattr(options, name) for name in Options._fields)))
    except KeyboardInterrupt:
        sys.exit("mcmc-workbook: stopped. No file is left half written.")


def _assign(file: Path, notebook: Path) -> None:
    from .course.assigning import assign

    print(assign(file, notebook))


def _export(source: Path, options: argparse.Namespace) -> None:
    from .course.export import export_course
    from .course.web.runtime import fetch_runtime

    live, pyodide = options.live, options.pyodide
    if pyodide and not live:
        raise ValueError("--pyodide adds to the Python of --live. Add --live, or leave it out.")
    report = partial(print, file=sys.stderr, flush=True)
    fetch = partial(fetch_runtime, pyodide, report) if live else None
    exported = export_course(
        source,
        options.folder,
        live=live,
        only=options.only,
        repository=_repository(options),
        fetch=fetch,
        report=report,
    )
    without = "" if read_course(source).solutions else ", with any solutions taken out"
    print(f"Exported {exported.lessons} lessons. Open {exported.index}")
    if exported.runs_python:
        print("Its code runs only when it is served: run `python -m http.server` in that folder.")
    elif live:
        print("It has recorded labs, but no Python, which could not be fetched.")
    _list(
        {
            UNLINKED: exported.unlinked,
            "These formulas could not be read, and are shown as typed:": exported.unset,
            RESET: exported.reset,
            f"These files of the course are in the site{without}:": exported.beside,
            **_solutions_given(source),
            EDITED: exported.edited,
        }
    )
