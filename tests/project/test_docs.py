"""The manual names everything that is exported, its links work, and its examples run."""

import importlib
import re
from pathlib import Path
from unittest import mock

import pytest

from mcmc_workbook.lab import Lab
from tests.lessons.course import NAMES

ROOT = Path(__file__).parents[2]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TEXTS = {name: page.read_text(encoding="utf-8") for name, page in PAGES.items()}


@pytest.mark.parametrize(
    "package",
    ["mcmc_core", "mcmc_core.models", *(f"mcmc_workbook.{n}" for n in ("lab", "checkers", "io"))],
)
def test_every_export_is_described(package):
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", "".join(TEXTS.values()), flags=re.S))
    exported = importlib.import_module(package).__all__
    assert set(exported) - set(re.findall(r"\w+", code)) == set()


@pytest.mark.parametrize("name", PAGES)
def test_local_links_lead_somewhere(name):
    links = re.findall(r"\]\((?!https?://|#)([^)#\s]+)", TEXTS[name])
    assert [link for link in links if not (PAGES[name].parent / link).exists()] == []


def test_the_readme_links_to_every_page_and_lesson():
    wanted = [f"docs/{name}" for name in PAGES if name != "README.md"]
    wanted += [f"notebooks/{name}.ipynb" for name in NAMES]
    assert [link for link in wanted if f"({link})" not in TEXTS["README.md"]] == []


@pytest.mark.parametrize("name", [name for name in PAGES if "\n```python" in TEXTS[name]])
def test_the_examples_run(name, tmp_path, monkeypatch):
    if "to_arviz(" in TEXTS[name]:
        pytest.importorskip("arviz")
    monkeypatch.chdir(tmp_path)
    examples, variables = re.findall(r"^```python\n(.*?)^```", TEXTS[name], re.S | re.M), {}
    assert examples
    with mock.patch.object(Lab, "show"):
        for example in examples:
            exec(compile(example, name, "exec"), variables)
