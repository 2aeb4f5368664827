"""Links that open a lesson as a web page, or on Binder, Colab or a JupyterHub."""

from pathlib import Path
from urllib.parse import quote, urlencode

from .course_file import NAME
from .lessons import Lesson, lessons_folder
from .remotes import Repository, git_prefix


def on_github(repository: Repository) -> bool:
    """Whether Colab and GitHub Pages can serve it."""
    return repository.site == "https://github.com"


def pages_address(repository: Repository) -> str | None:
    """Where GitHub Pages serves this repository's site. Other hosts have no such rule."""
    if not on_github(repository):
        return None
    owner, name = repository.path.split("/")
    host = f"{owner.lower()}.github.io"
    return f"https://{host}" if name.lower() == host else f"https://{host}/{name}"


def in_repository(notebook: Path) -> str:
    """Its path in a copy of the workbook's repository, to which a course's folder is added."""
    if notebook.parent == lessons_folder() or not notebook.with_name(NAME).is_file():
        return f"notebooks/{notebook.name}"
    return git_prefix(notebook.parent) + notebook.name


def binder_link(repository: Repository, path: str) -> str:
    """The address that opens the notebook at `path` on mybinder.org."""
    # Only GitHub's form takes its slashes as they are.
    branch = quote(repository.branch, safe="")
    if on_github(repository):
        spec = f"gh/{repository.path}/{quote(repository.branch)}"
    elif repository.site == "https://gitlab.com":
        spec = f"gl/{quote(repository.path, safe='')}/{branch}"
    else:
        spec = f"git/{quote(repository.url, safe='')}/{branch}"
    return f"https://mybinder.org/v2/{spec}?urlpath=lab/tree/{quote(path)}"


def colab_link(repository: Repository, path: str) -> str:
    """The address that opens the notebook at `path` on Colab."""
    page = f"{repository.path}/blob/{quote(repository.branch)}/{quote(path)}"
    return f"https://colab.research.google.com/github/{page}"


def hub_link(repository: Repository, path: str, hub: str) -> str:
    """The address that fetches the repository into a hub, and opens `path`."""
    # nbgitpuller clones into a folder named after the last part of the address.
    folder = repository.path.rpartition("/")[2]
    query = {
        "repo": repository.url,
        "urlpath": f"lab/tree/{folder}/{path}",
        "branch": repository.branch,
    }
    return f"{hub}/hub/user-redirect/git-pull?{urlencode(query)}"


def links_table(
    lessons: list[Lesson],
    repository: Repository,
    *,
    hub: str | None = None,
    site: str | None = None,
) -> str:
    """A Markdown table with a row for each lesson and a column for each service."""
    rows = []
    for lesson in lessons:
        path = in_repository(lesson.path)
        links = {"Web page": f"{site}/{quote(lesson.path.stem)}.html"} if site else {}
        links["Binder"] = binder_link(repository, path)
        if on_github(repository):
            links["Colab"] = colab_link(repository, path)
        if hub:
            links["JupyterHub"] = hub_link(repository, path, hub)
        rows.append([lesson.label, *(f"[{service}]({url})" for service, url in links.items())])
    header = ["Lesson", *links]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
