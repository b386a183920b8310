"""A MkDocs hook that turns TeX into MathML, which a browser draws with no script or download."""

import html
import re

from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError
from mkdocs.structure.pages import Page

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_content(content: str, page: Page, **_: object) -> str:
    """The page's HTML with each formula drawn. An unknown TeX command fails the build."""

    def drawn(found: re.Match[str]) -> str:
        tex = re.sub(r"\\ln (?=\w)", r"\\ln \\, ", html.unescape(found[2]))  # or it reads "lnm"
        mathml = convert(tex, display="block" if found[1] == "div" else "inline")
        if unknown := re.search(r"\\[A-Za-z]+", mathml):
            raise PluginError(f"{page.file.src_uri}: cannot draw {unknown[0]} in {tex}")
        return mathml

    return _FORMULA.sub(drawn, content)
