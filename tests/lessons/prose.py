"""Tie the claims tests to the lessons' prose, so that neither can change without the other.

    assert rate == rounded("where {44%} of candidates")  # to the digits shown
    assert ess == approx(said("worth about {1,200}"), rel=0.06)
    said("small steps linger longest")  # above the assertion that holds it

The number that a test uses is read from the quotation, and `check_quotations` finds each quotation
exactly once in the lesson. It ignores line breaks, `*`, `$`, braces and the targets of links.
The right choice of a `Predict` is quoted as "Answer: {44%}".
`python -m tests.lessons.prose 04` lists a lesson's stale quotations and unquoted numbers.
"""

import ast
import json
import re
import sys
from difflib import SequenceMatcher
from functools import cached_property
from pathlib import Path
from string import ascii_uppercase

from pytest import approx

HERE = Path(__file__).parent
NUMBER = r"[-−]?\d+(?:,\d{3})*(?:\.\d+)?%?"
CLAIMS = sorted(HERE.glob("lesson_*/test_claims.py"))
MARKED = re.compile(rf"\{{({NUMBER})\}}")

# Text whose numbers state no result.
NO_RESULT = re.compile(
    r"""(?ix)
    (?:^|[|←·]\s)\d+\.\s | `[^`]*`
    | \|[\d,\s]+\|$ | cores\sof\s[^|]*\|[^|]*\| | \d+\sminutes   # the map and the glossary
    | \b(?:lesson|lab|exercise|(?-i:Try)|chapter|section|step|pump|room)s?\s\d+
      (?:(?:[,–]|,?\sand)\s?\d+)*
    | \b(?:Stan|PyMC)\s[\d.]+
    | \b(?:19|20)\d\d\b                       # years
    | \b(?:N|gamma|beta|t)\([^)]*\)           # named distributions
    | (?<![\w.,])[012](?![\d%]|[.,]\d)        # too common to tell from a formula
    | (?:\b[σερβνTdk]|sigma|varepsilon|rho|beta)\s=\s[-−]?[\d.]+   # settings
    | [\d.]+\s°F
    | (?:90|95)%\s(?:credible\s|prediction\s)?(?:interval|band)
    """
)
FORMULA = re.compile(r"\$[^$]*\$")
FORMULA_WITH_VALUE = re.compile(rf"(?:^\$|=|\\approx|\\pm)\s*({NUMBER})\$$")
TASK = re.compile(r"\*\*Try|\*(?:\w+ it|Work it out|Find the bug)\.\*")


def said(phrase, *repeats):
    """The number in braces, or a list if there are several. A per cent comes as a share.

    `repeats` quote other places that make the same claim, and must mark the same numbers.
    """
    return _marked(phrase, repeats, _value)


def rounded(phrase, *repeats):
    """As `said`, but equal to whatever rounds to the digits shown."""
    return _marked(phrase, repeats, lambda n: approx(_value(n), abs=_last_digit(n) / 2))


def check_quotations(claims):
    """Fail unless the lesson says everything that this `test_claims.py` quotes."""
    stale = Prose.beside(claims).stale()
    assert not stale, "\n".join(stale)


class Prose:
    """The Markdown cells of one lesson, and the texts of its `Predict` questions."""

    def __init__(self, notebook, claims):
        self.notebook, self.claims = notebook, claims

    @classmethod
    def beside(cls, claims):
        name = Path(claims).parent.name.removeprefix("lesson_")
        return cls(HERE.parents[1] / "notebooks" / f"{name}.ipynb", Path(claims))

    def find(self, phrase):
        """The span in `text` of each occurrence of the phrase."""
        words = _plain(phrase)
        # "5" is no part of "15", "0.5", "−5", "5,000" or "5%".
        before = r"(?<![\d−-])(?<!\d[.,])" if words[0].isdigit() else ""
        after = r"(?![\d%]|[.,]\d)" if words[-1].isdigit() else ""
        return [found.span() for found in re.finditer(before + re.escape(words) + after, self.text)]

    def stale(self):
        """A message for each quotation that does not occur exactly once."""
        messages = []
        for line, phrase in self.quotations:
            if (count := len(self.find(phrase))) != 1:
                words = _plain(phrase)
                nearest = sorted(self.sentences, key=lambda each: -_likeness(words, each))
                heading = f'{self.claims}:{line}: "{phrase}" occurs {count} times. Nearest:'
                messages.append("\n    ".join([heading, *nearest[: count or 1]]))
        return messages

    def unquoted(self):
        """Each result that no claim quotes, in braces among the words around it."""
        spans = [span for _, phrase in self.quotations for span in self.find(phrase)]
        text = self.text.replace("\n", " ")
        return [
            f"{text[max(start - 40, 0) : start]}{{{text[start:end]}}}{text[end : end + 25]}"
            for start, end in self.results()
            if not any(first <= start and end <= last for first, last in spans)
        ]

    @cached_property
    def cells(self):
        cells = json.loads(self.notebook.read_text(encoding="utf-8"))["cells"]
        return [text for cell in cells for text in _texts(cell)]

    @cached_property
    def paragraphs(self):
        """Each paragraph or item, and whether it may state a result, as no task or heading does."""
        found = []
        for cell, true in self.cells:
            stating = true and not re.match(r"#+ Further reading", cell)
            words = re.sub(r"(?s)```.*?```", "", cell).strip()
            for paragraph in re.split(r"\n\s*\n|\n(?=\d+\. |- |\|)", words):
                if TASK.match(paragraph):
                    stating = False
                elif paragraph.startswith("<details>"):
                    stating = True
                aside = paragraph.startswith(("#", "$$"))
                found.append((paragraph, stating and not aside))
        return found

    @cached_property
    def text(self):
        return "\n".join(_plain(paragraph) for paragraph, _ in self.paragraphs)

    @property
    def sentences(self):
        return re.split(r"\n|(?<=[^\d][.?]) |(?<=\d\d[.?]) ", self.text)

    def results(self):
        """The span in `text` of every number that seems to state a result."""
        start = 0
        for paragraph, stating in self.paragraphs:
            masked = _plain(FORMULA.sub(_mask_formula, paragraph.replace("{,}", ",")))
            masked = NO_RESULT.sub(lambda match: "_" * len(match[0]), masked)
            if stating:
                for match in re.finditer(rf"(?<![\w.]){NUMBER}", masked):
                    yield start + match.start(), start + match.end()
            start += len(masked) + 1

    @cached_property
    def quotations(self):
        """The line and text of each phrase that the claims quote, found without running them."""
        return [
            (phrase.lineno, ast.literal_eval(phrase))
            for node in ast.walk(ast.parse(self.claims.read_text(encoding="utf-8")))
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("said", "rounded")
            for phrase in node.args
        ]


def _marked(phrase, repeats, convert):
    numbers = MARKED.findall(phrase)
    for repeat in repeats:
        same = list(map(_value, MARKED.findall(repeat))) == list(map(_value, numbers))
        assert same, f'"{repeat}" disagrees with "{phrase}"'
    values = [convert(number) for number in numbers]
    return values[0] if len(values) == 1 else values


def _texts(cell):
    """Each text of a cell, and whether it is meant to be true: a wrong choice is not."""
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        yield source, True
    elif "Predict(" in source:
        for call in ast.walk(ast.parse(source)):
            if isinstance(call, ast.Call) and ast.unparse(call.func).endswith("Predict"):
                yield from _predict_texts(call)


def _predict_texts(call):
    values = [*call.args, *(keyword.value for keyword in call.keywords)]
    question, choices, right = map(ast.literal_eval, values)
    yield question, True
    for letter, (choice, reply) in zip(ascii_uppercase, choices.items(), strict=False):
        yield (f"Answer: {choice}", True) if letter == right else (choice, False)
        yield reply, True


def _plain(text):
    text = re.sub(r"\[([^\[\]]*)\]\([^)]*\)", r"\1", text)
    return " ".join(re.sub(r"[*${}]", "", text).split())


def _mask_formula(match):
    """Hide the digits of a formula, but for a value at its end, as in r = 0.92."""
    value = FORMULA_WITH_VALUE.search(match[0])
    end = value.start(1) if value else len(match[0])
    return re.sub(r"\d", "_", match[0][:end]) + match[0][end:]


def _value(number):
    digits = number.replace(",", "").replace("−", "-").replace("%", "e-2")
    return int(digits) if digits.lstrip("-").isdigit() else float(digits)


def _last_digit(number):
    decimals = len(number.rstrip("%").partition(".")[2])
    return 10.0 ** -(decimals + 2 * number.endswith("%"))


def _likeness(words, sentence):
    blocks = SequenceMatcher(None, words, sentence, autojunk=False).get_matching_blocks()
    return sum(block.size**2 for block in blocks)


if __name__ == "__main__":
    wanted = tuple(f"lesson_{number:0>2}" for number in sys.argv[1:]) or "lesson_"
    lessons = [Prose.beside(claims) for claims in CLAIMS if claims.parent.name.startswith(wanted)]
    for prose in lessons:
        for number in prose.unquoted():
            print(f"{prose.notebook.stem}: unquoted: {number}")
    sys.exit("\n".join(message for prose in lessons for message in prose.stale()) or None)
