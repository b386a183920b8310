"""`mortalis help`: the manual's pages, which are installed with the package."""

from rich.console import Console
from rich.markdown import Markdown

from mortalis.errors import MortalisError, suggest
from mortalis.locations import PROJECT

_PARTS = ("guide", "methods", "reference")


def show(name: str | None, console: Console) -> None:
    """Prints one page, or the names of all."""
    parts = {part: sorted((PROJECT / "docs" / part).glob("*.md")) for part in _PARTS}
    pages = {page.stem: page for part in reversed(parts.values()) for page in part}
    if name is None:
        for part, found in parts.items():
            console.print(f"{part.capitalize()}: {', '.join(page.stem for page in found)}")
        console.print("\nRead one with `mortalis help PAGE`. `mortalis --help` lists the commands.")
    elif name not in pages:
        raise MortalisError(f"The manual has no page {name!r}. {suggest(name, pages)}")
    elif console.is_terminal:
        console.print(Markdown(pages[name].read_text(encoding="utf-8"), hyperlinks=False))
    else:
        print(pages[name].read_text(encoding="utf-8"))
