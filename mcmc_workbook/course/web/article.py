"""Finishes a lesson's HTML: headings, pictures as files, and links that work."""

import base64
import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from bs4 import BeautifulSoup
from bs4.element import NavigableString

from ..lessons import Lesson


@dataclass(frozen=True)
class Heading:
    """An entry in a lesson's contents."""

    id: str
    text: str
    opens_a_part: bool


class Article:
    """A lesson's finished HTML, as `str(article)`, and the files that go with it."""

    def __init__(self, html: str, lessons: list[Lesson]) -> None:
        self.files: dict[str, bytes] = {}  # that it shows or links to
        self.lost: list[str] = []  # links that led outside the course
        self._page = BeautifulSoup(html, "html.parser")
        self.headings = self._name_headings()
        self._mend_links(lessons)
        self._save_pictures()
        self._frame_tables()
        self._keep_stops_with_maths()
        self.unset = [formula.text for formula in self._page.select(".unset")]

    def __str__(self) -> str:
        return str(self._page)

    def _name_headings(self) -> list[Heading]:
        """Their ids are Jupyter's, which the lessons' links use."""
        found, used = [], {"notebook"}
        for number, tag in enumerate(self._page.select("h1, h2, h3, h4")):
            name = tag.text.replace(" ", "-")
            while name in used:
                name += "-again"
            used.add(name)
            tag["id"] = name
            opens_a_part = tag.name == "h1" and number > 0
            if opens_a_part:
                tag.name, tag["class"] = "h2", "part"
            if tag.name == "h2":
                found.append(Heading(name, tag.text, opens_a_part))
        return found

    def _mend_links(self, lessons: list[Lesson]) -> None:
        """Point links at pages, and take along the files that they name."""
        pages = {lesson.path.resolve(): page_of(lesson) for lesson in lessons}
        source = lessons[0].path.parent.resolve()
        for tag in self._page.select("a[href], img[src]"):
            attribute = "href" if tag.name == "a" else "src"
            address = str(tag[attribute])
            parts = urlsplit(address)
            if parts.scheme or parts.netloc or not parts.path:
                continue
            target = (source / unquote(parts.path)).resolve()
            if target in pages:
                tag[attribute] = pages[target] + (f"#{parts.fragment}" if parts.fragment else "")
            elif target.is_file() and target.is_relative_to(source):
                name = target.relative_to(source).as_posix()
                self.files[name] = target.read_bytes()
                tag[attribute] = quote(name)
            else:
                self.lost.append(address)
                if tag.name == "a":
                    tag.unwrap()
                else:
                    tag.replace_with(str(tag.get("alt", "")))

    def _save_pictures(self) -> None:
        """As files, they are fetched only when the reader gets near them."""
        for tag in self._page.select("img[src]"):
            if held := re.match(r"data:image/(png|jpeg);base64,", str(tag["src"])):
                content = base64.b64decode(str(tag["src"])[held.end() :])
                name = Path(hashlib.sha256(content).hexdigest()[:16]).with_suffix(f".{held[1]}")
                self.files[f"pictures/{name}"] = content
                tag["src"], tag["loading"] = f"pictures/{name}", "lazy"

    def _frame_tables(self) -> None:
        for table in self._page.select("table"):
            table.wrap(self._page.new_tag("div", attrs={"class": "table"}))
        for corner in self._page.select("th"):
            if not corner.text.strip():
                corner.name, corner.attrs = "td", {}

    def _keep_stops_with_maths(self) -> None:
        """A browser would break the line between a formula and the comma, or "th", after it."""
        for formula in self._page.find_all("math", display=False):
            after = formula.next_sibling
            if isinstance(after, NavigableString) and (stop := re.match(r"[.,;:?!)]+|th\b", after)):
                formula.wrap(self._page.new_tag("span", attrs={"class": "unbroken"})).append(
                    stop[0]
                )
                after.replace_with(after[stop.end() :])


def page_of(lesson: Lesson) -> str:
    """The address of a lesson's page, within the site."""
    return f"{quote(lesson.path.stem)}.html"
