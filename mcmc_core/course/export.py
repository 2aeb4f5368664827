"""The course as web pages, made from the notebooks' saved outputs. They need no network."""

import html
import logging
import shutil
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import nbformat
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter

from .lessons import Lesson, read_lessons

_COURSE = "The MCMC Workbook"
_MARK = '<meta content="mcmc-workbook" name="generator"/>'
_TEMPLATE = (
    """
{%- extends "lab/index.html.j2" -%}
{%- block html_head_js -%}
{#- The copy of MathJax has this font alone. #}
<script type="text/x-mathjax-config">
  MathJax.Hub.Config({"HTML-CSS": {availableFonts: [], imageFont: null, webFont: "STIX-Web"}});
</script>
{%- endblock -%}
{%- block html_head_js_mermaidjs -%}{%- endblock -%}
{%- block html_head_css -%}
<link rel="icon" href="data:,">
<style>
  main, nav { max-width: 62rem; margin: 0 auto; }
  nav { display: flex; gap: 2em; justify-content: space-between; padding: 1em; }
  nav a { color: var(--jp-content-link-color); font-family: var(--jp-content-font-family); }
  .jp-InputPrompt, .jp-OutputPrompt { display: none !important; }
  .jp-InputArea-editor { overflow-x: auto; }
  .jp-RenderedHTMLCommon .highlight pre, .jp-CodeCell > details > summary {
    font-family: var(--jp-code-font-family); font-size: var(--jp-code-font-size);
  }
</style>
"""
    + _MARK
    + "{%- endblock -%}"
)


@dataclass(frozen=True)
class Exported:
    index: Path
    lessons: int
    unlinked: list[str]  # Links to files that are not part of the course, now plain text.


def export_course(source: Path, folder: Path) -> Exported:
    """Write a page for each lesson, and an index, in a new folder or over an earlier export."""
    lessons = read_lessons(source)
    _check_free(folder, source)
    quiet = logging.Logger("export", logging.ERROR)
    exporter = HTMLExporter(
        raw_template=_TEMPLATE,
        mathjax_url="mathjax/MathJax.js?config=TeX-AMS-MML_HTMLorMML-full,Safe",
        log=quiet,
    )
    folder.mkdir(parents=True, exist_ok=True)
    # The index goes first: it marks the folder as an export, even an interrupted one.
    index = folder / "index.html"
    index.write_text(str(_page(exporter, _contents(lessons), _COURSE)), encoding="utf-8")
    unlinked = []
    for number, lesson in enumerate(lessons):
        page = _page(exporter, nbformat.read(lesson.path, as_version=4), lesson.title)
        lost = _mend_links(page, lessons, source, folder)
        unlinked += [f"{lesson.path.name}: {address}" for address in lost]
        main = page.select("main")[0]
        main.insert_before(_navigation(lessons, number))
        main.insert_after(_navigation(lessons, number))
        (folder / f"{lesson.path.stem}.html").write_text(str(page), encoding="utf-8")
    mathjax = str(files("jupyter_server_mathjax") / "static")
    shutil.copytree(mathjax, folder / "mathjax", dirs_exist_ok=True, copy_function=shutil.copyfile)
    return Exported(index, len(lessons), unlinked)


def _check_free(folder: Path, source: Path) -> None:
    if folder.resolve().is_relative_to(source.resolve()):
        raise ValueError(f"{folder} is inside the workbook's own lessons. Name a folder elsewhere.")
    index = folder / "index.html"
    if not folder.exists() or (index.is_file() and _MARK.encode() in index.read_bytes()):
        return
    if not folder.is_dir() or any(not path.name.startswith(".") for path in folder.iterdir()):
        raise ValueError(f"{folder} holds something other than an export. Name a new folder.")


def _page(exporter: HTMLExporter, notebook: nbformat.NotebookNode, title: str) -> BeautifulSoup:
    notebook.cells = [
        cell for cell in notebook.cells if "setup" not in cell.metadata.get("tags", ())
    ]
    notebook.metadata.title = title
    notebook.metadata.pop("widgets", None)  # With no kernel, a lab shows as its still picture.
    page = BeautifulSoup(exporter.from_notebook_node(notebook)[0], "html.parser")
    _fold_hidden_code(page, notebook)
    return page


def _fold_hidden_code(page: BeautifulSoup, notebook: nbformat.NotebookNode) -> None:
    """As Jupyter does, show only the first line until it is clicked."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell, code in zip(cells, page.select(".jp-CodeCell > .jp-Cell-inputWrapper"), strict=False):
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            summary = page.new_tag("summary")
            summary.string = cell.source.partition("\n")[0]
            code.wrap(page.new_tag("details")).insert(0, summary)


def _link(lesson: Lesson, form: str = "{}") -> str:
    return f'<a href="{quote(lesson.path.stem)}.html">{form.format(html.escape(lesson.title))}</a>'


def _contents(lessons: list[Lesson]) -> nbformat.NotebookNode:
    items = "".join(f"<li>{_link(lesson)}</li>" for lesson in lessons)
    text = (
        f"# {_COURSE}\n\nEach lab appears here as a still picture. "
        f"To move its sliders, open the lesson in Jupyter.\n\n<ul>{items}</ul>"
    )
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text, id="contents")])


def _navigation(lessons: list[Lesson], number: int) -> BeautifulSoup:
    links = [_link(lessons[number - 1], "← {}")] if number else []
    links.append('<a href="index.html">Contents</a>')
    links += [_link(lesson, "{} →") for lesson in lessons[number + 1 : number + 2]]
    return BeautifulSoup(f"<nav>{''.join(links)}</nav>", "html.parser")


def _mend_links(
    page: BeautifulSoup, lessons: list[Lesson], source: Path, folder: Path
) -> list[str]:
    """Point links at pages, copy the files they name, and return those that lead nowhere."""
    pages = {lesson.path.resolve(): f"{quote(lesson.path.stem)}.html" for lesson in lessons}
    source = source.resolve()
    lost = []
    for tag in page.select("main a[href], main img[src]"):
        attribute = "href" if tag.name == "a" else "src"
        address = str(tag[attribute])
        parts = urlsplit(address)
        if parts.scheme or parts.netloc or not parts.path:
            continue
        target = (source / unquote(parts.path)).resolve()
        if target in pages:
            tag[attribute] = pages[target] + (f"#{parts.fragment}" if parts.fragment else "")
        elif target.is_file() and target.is_relative_to(source):
            name = target.relative_to(source)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(target, folder / name)
            tag[attribute] = quote(name.as_posix())
        else:
            lost.append(address)
            if tag.name == "a":
                tag.unwrap()
            else:
                tag.replace_with(str(tag.get("alt", "")))
    return lost
