"""Markdown as Jupyter reads it, with its maths as MathML, which a browser sets with no script."""

import html
import re

from bs4 import BeautifulSoup
from math_core import LatexError, LatexToMathML
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

_MATHS = LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)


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
    """Markdown as HTML."""
    renderer = _Renderer(escape=False, exclude_anchor_links=True)
    return MarkdownWithMath(renderer=renderer).render(source)


def without_jupyter_advice(source: str) -> str:
    """HTML without its elements of class `jupyter-only`, or a paragraph that held nothing else."""
    page = BeautifulSoup(source, "html.parser")
    for advice in page.select(".jupyter-only"):
        around = advice.parent
        advice.extract()
        if around and around.name in ("p", "li") and not around.decode_contents().strip():
            around.extract()
    return str(page)


def python(source: str) -> str:
    """Code as highlighted HTML."""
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
