"""The manual agrees with the product."""

import re

import pytest

import mortalis
from mortalis.locations import PACKAGE
from mortalis.settings import PROJECT
from scripts import reference, stubs

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]


def blocks(language):
    return [
        pytest.param(page.name, code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE), 1
        )
    ]


@pytest.mark.parametrize(("page", "query"), blocks("sql"))
def test_every_query_gives_rows(request, file_of, page, query):
    warehouse = request.getfixturevalue("norway" if page == "tutorial.md" else "demo")
    with mortalis.connect(file_of(warehouse)) as connection:
        assert connection.sql(query).fetchall()


@pytest.mark.parametrize(("page", "code"), [b for b in blocks("python") if "querying" in b.id])
def test_the_python_examples_run(demo, file_of, monkeypatch, capsys, page, code):
    monkeypatch.chdir(file_of(demo).parent)
    exec(code, {})
    assert capsys.readouterr().out


def test_the_readme_shows_real_output(demo, file_of, mortalis):
    pattern = r'^\$ mortalis sql "(.*?)"\n(.*?)^```'
    shown = re.findall(pattern, PAGES[0].read_text(), re.DOTALL | re.MULTILINE)
    assert len(shown) == 3
    for query, output in shown:
        assert mortalis("sql", query, "--db", file_of(demo)).stdout.strip() == output.strip()


def test_the_generated_files_are_current():
    texts = {PROJECT / "docs/reference" / name: page for name, page in reference.pages().items()}
    texts |= {PROJECT / "dbt_project.yml": reference.dbt_project()}
    texts |= {PACKAGE / "__init__.pyi": stubs.stub()}
    for path, text in texts.items():
        assert path.read_text() == text, "run python -m scripts.reference"


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    assert [
        p.name for p in PAGES[1:] if f"({p.relative_to(PROJECT)})" not in PAGES[0].read_text()
    ] == []
