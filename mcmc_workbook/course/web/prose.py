"""Markdown as Jupyter reads it, with its maths as MathML, which a browser sets with no script."""

import html
import re

from math_core import LatexError, LatexToMathML
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

_MATHS = LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)
# From the sentence that says to run the notebook, to the end of its paragraph; or such a table row.
_RUN_ALL = re.compile(
    r"^\|.*Run All.*\n?|(?:^|(?<=[.?!]) |(?<=[.?!]\*\*) )[^.?!\n]*Run All(?:.|\n(?=.))*",
    re.MULTILINE,
)
_ASKS_FOR_SOLUTION = re.compile(r" ?[A-Z][^.?!\n]*`\w+\.solution\(\)`[^.]*\.")  # pages fold it in
_INVITES_AN_EDIT = re.compile(r"(?::|, so) change a line, run the cell[^.]*")
_PROMISES_A_CHECK = re.compile(r"^[A-Z](?=.*checks your answer)", re.MULTILINE)


class _Renderer(IPythonRenderer):
    def block_math(self, body: str) -> str:
        """A browser never breaks a formula, so it is set in parts that can wrap on a phone."""
        parts = [_mathml(part, display=True) for part in body.split(r"\qquad") if part.strip()]
        if not all(part.startswith("<math") for part in parts):  # a gap was inside a group
            parts = [_mathml(body, display=True)]
        return f'<span class="formula">{"".join(parts)}</span>'

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def inline_math(self, body: str) -> str:
        return _mathml(body, display=False)


def markdown(source: str) -> str:
    renderer = _Renderer(escape=False, exclude_anchor_links=True)
    return MarkdownWithMath(renderer=renderer).render(source)


def without_jupyter_advice(source: str) -> str:
    for advice in (_RUN_ALL, _ASKS_FOR_SOLUTION, _INVITES_AN_EDIT):
        source = advice.sub("", source)
    return _PROMISES_A_CHECK.sub(lambda start: f"In the notebook, {start[0].lower()}", source)


def python(source: str) -> str:
    return highlight(source, PythonLexer(), HtmlFormatter())


def _mathml(latex: str, *, display: bool) -> str:
    """A formula that cannot be read is shown as it was typed."""
    try:
        mathml = _MATHS.convert_with_local_state(latex, displaystyle=display)
    except LatexError as error:
        return f'<code class="unset" title="{html.escape(str(error))}">{html.escape(latex)}</code>'
    # Chromium sizes no bracket that stands alone under a power, and raises a raised prime again.
    mathml = re.sub(
        r"(<msu[bp]>)(<mo [^>]*minsize[^>]*>.</mo>)", r"\1<mrow>\2<mi></mi></mrow>", mathml
    )
    return re.sub(r"<mo([^>]*>[′″‴])", r'<mo class="prime"\1', mathml)
