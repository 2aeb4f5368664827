"""A repository's public address, from whatever git or a browser calls it.

An address may hold a password or a token, so no message here repeats one.
"""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import SplitResult, unquote, urlsplit

_SCP_FORM = re.compile(r"(?:[^/]*@)?(?P<host>[\w.-]+):(?P<path>[^@]+)")
_HOST = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)*")
_PATH = re.compile(r"[\w~.-]+(/[\w~.-]+)*", re.ASCII)
_BRANCH = re.compile(r"\w[\w./+-]*", re.ASCII)
_ALIASES = {
    "www.github.com": "github.com",
    "ssh.github.com": "github.com",
    "www.gitlab.com": "gitlab.com",
    "altssh.gitlab.com": "gitlab.com",
}


@dataclass(frozen=True)
class Repository:
    """A branch of a hosted repository."""

    site: str  # "https://github.com"
    path: str  # "owner/name"
    branch: str

    @property
    def url(self) -> str:
        return f"{self.site}/{self.path}"


def parse_repository(address: str, *, branch: str | None = None) -> Repository:
    """The branch is `branch`, or else the one in the address, or else main."""
    address = address.strip().removeprefix("git+")
    if "://" not in address:
        scp = _SCP_FORM.fullmatch(address)
        address = f"ssh://{scp['host']}/{scp['path']}" if scp else f"https://{address}"
    parts = _split(address, ("https", "http", "ssh", "git"))
    if parts is None or "." not in (parts.hostname or ""):
        raise _not_a_repository()
    site = _site(parts)
    on_github = site == "https://github.com"
    path = parts.path.strip("/")
    # The address of a page inside the repository.
    repo = r"([^/]+/[^/]+)" if on_github else r"(.+?)/-"
    page = re.fullmatch(repo + r"/(?:tree|blob)/(.+?)(?:/notebooks(?:/[^/]*)?)?", path)
    if page:
        path, branch = page[1], branch or unquote(page[2])
    path = path.removesuffix(".git")
    if not _PATH.fullmatch(path) or ".." in path or (on_github and path.count("/") != 1):
        raise _not_a_repository()
    branch = branch or "main"
    if not _BRANCH.fullmatch(branch) or ".." in branch:
        raise ValueError(f"branch={branch!r}: use a name of letters, digits and . / + - _ only.")
    return Repository(site, path, branch)


def parse_hub(address: str) -> str:
    """A JupyterHub's base address, from that of any of its pages."""
    return _base(address, r"/(hub|user)(/.*)?$", "--hub", "https://hub.example.edu")


def parse_site(address: str) -> str:
    """The base address of the web pages, from that of any of them."""
    return _base(address, r"/[^/]*\.html$", "--site", "https://example.edu/mcmc")


def _base(address: str, page: str, flag: str, example: str) -> str:
    """`address` without the end of its path that matches the pattern `page`."""
    address = address.strip()
    parts = _split(address if "://" in address else f"https://{address}", ("https", "http"))
    if parts is not None:
        prefix = re.sub(page, "", parts.path).strip("/")
        if not prefix or _PATH.fullmatch(prefix):
            return f"{_site(parts)}/{prefix}".rstrip("/")
    raise ValueError(f"{flag} is not a web address. Give one like {example}.")


def git_remote() -> tuple[str, str | None]:
    """The address and branch that the current folder's branch follows."""
    local = _git("branch", "--show-current")
    remotes = _git("remote").split()
    followed = _git("config", f"branch.{local}.remote") if local else ""
    name = next((name for name in (followed, "origin", *remotes) if name in remotes), None)
    if name is None:
        raise ValueError(
            "This folder has no git remote. Give the repository's address: "
            "mcmc-workbook links https://github.com/OWNER/REPO"
        )
    upstream = _git("config", f"branch.{local}.merge") if name == followed else ""
    branch = upstream.removeprefix("refs/heads/") or local or None
    return _git("remote", "get-url", "--", name), branch


def git_prefix(folder: Path) -> str:
    """Its path within its checkout, such as "a/b/". Outside any, it is taken to lie at the top."""
    said = _git("-C", str(folder), "rev-parse", "--is-inside-work-tree", "--show-prefix")
    return said.partition("\n")[2] if said else f"{folder.resolve().name}/"


def _git(*arguments: str) -> str:
    """What git prints: nothing if it fails or is not installed."""
    try:
        result = subprocess.run(["git", *arguments], capture_output=True)
    except OSError:
        return ""
    return result.stdout.decode(errors="replace").strip()


def _split(address: str, schemes: tuple[str, ...]) -> SplitResult | None:
    try:
        parts = urlsplit(address)
        valid = (
            parts.scheme in schemes and _HOST.fullmatch(parts.hostname or "") and parts.port != 0
        )
    except ValueError:
        return None
    # An "@" after the host means that a password's "/", "?" or "#" was taken for the host's end.
    return parts if valid and "@" not in parts.path + parts.query + parts.fragment else None


def _site(parts: SplitResult) -> str:
    host = _ALIASES.get(str(parts.hostname), parts.hostname)
    if parts.scheme in ("ssh", "git") or host in _ALIASES.values():
        return f"https://{host}"
    return f"{parts.scheme}://{host}" + (f":{parts.port}" if parts.port else "")


def _not_a_repository() -> ValueError:
    return ValueError(
        "The address is not that of a hosted repository. Give one like "
        "https://github.com/OWNER/REPO or git@github.com:OWNER/REPO.git."
    )
