"""The manual agrees with the product."""

import re
import shlex
from numbers import Real

import pytest
import yaml

import mortalis
from mortalis import cli, settings
from mortalis.locations import PACKAGE
from mortalis.settings import PROJECT
from scripts import model_yaml, reference

README, DOCS = PROJECT / "README.md", PROJECT / "docs"
PAGES = [README, PROJECT / "CONTRIBUTING.md", *sorted(DOCS.glob("**/*.md"))]
HALF_HOUR_OF_WORDS = 7000


def blocks(language):
    """Each block of code, with the paragraph after it."""
    pattern = rf"^```{language}\n(.*?)^```\n(?=(?:\n(.*?)(?:\n\n|\Z))?)"
    return [
        pytest.param(code, after, id=f"{page.parent.name}-{page.stem}-{number}")
        for page in PAGES
        for number, (code, after) in enumerate(
            re.findall(pattern, page.read_text(), re.S | re.M), 1
        )
    ]


@pytest.fixture(scope="module")
def warehouse(demo, file_of):
    with mortalis.connect(file_of(demo)) as connection:
        yield connection


@pytest.mark.parametrize(("query", "after"), blocks("sql"))
def test_every_query_gives_rows_and_the_figures_in_bold_after_it(warehouse, query, after):
    rows = warehouse.sql(query).fetchall()
    assert rows
    for figure in re.findall(r"\*\*(-?[\d.]+)\*\*", after):
        digits = len(figure.partition(".")[2])
        assert figure in {f"{x:.{digits}f}" for row in rows for x in row if isinstance(x, Real)}


@pytest.mark.parametrize(("code", "after"), [b for b in blocks("python") if "guide" in b.id])
def test_the_python_examples_run(demo, file_of, tmp_path, monkeypatch, capsys, code, after):
    (tmp_path / "mortalis.duckdb").symlink_to(file_of(demo))
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize(("config", "after"), blocks("yaml"))
def test_every_config_is_accepted(config, after):
    assert settings.resolve(settings.parse(config, "the manual")) != settings.resolve({})


def test_every_command_is_accepted():
    scripts = "\n".join(block.values[0] for block in blocks("sh"))
    commands = re.findall(r'^mortalis ((?:"[^"]*"|[^"\n>&])*)', scripts, re.M)
    assert len(commands) > 20
    for command in (c for c in commands if "[--" not in c):
        options = cli.parser().parse_args(shlex.split(command, comments=True))
        settings.resolve(settings.parse(getattr(options, "vars", None) or "", "--vars"))


def test_the_readme_shows_real_output(demo, file_of, in_process):
    shown = re.findall(r'^\$ mortalis sql "(.*?)"\n(.*?)^```', README.read_text(), re.S | re.M)
    assert len(shown) == 3
    for query, output in shown:
        assert in_process("sql", query, "--db", file_of(demo)).stdout.strip() == output.strip()


def test_the_generated_files_are_current():
    for path, text in reference.files().items():
        assert path.read_text() == text, "run python -m scripts.reference"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("description: A table", "description: A: table", "line 3: not valid YAML"),
        ("models:", "model:", "the file lacks `models`"),
        ("columns:", "colums:", "the model own lacks `columns`"),
        ("data_type: integer, ", "", "the column year lacks `data_type`"),
        ("{name: year, ", "{", "a column lacks `name`"),
        ("A table", "[A table]", "in the model own, `description` must be text"),
        ("doc('year')", "doc('yaer')", "no docs block is named 'yaer'. Did you mean 'year'?"),
    ],
)
def test_a_slip_in_a_tables_yaml_is_one_message_that_names_the_file(tmp_path, old, new, message):
    sound = """models:
      - name: own
        description: A table
        columns: [{name: year, data_type: integer, description: "{{ doc('year') }}"}]
    """
    (tmp_path / "columns.md").write_text("{% docs year %} The year. {% enddocs %}")
    (tmp_path / "own.yml").write_text(sound)
    model_yaml.check(tmp_path)
    (tmp_path / "own.yml").write_text(sound.replace(old, new))
    with pytest.raises(mortalis.MortalisError, match=rf"own\.yml.*{re.escape(message)}"):
        model_yaml.check(tmp_path)


def test_links_lead_to_files():
    """`make docs` checks the anchors too, but does not see the pages outside the site."""
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_contents_and_the_site_list_every_page():
    pages = {page.relative_to(DOCS).as_posix() for page in PAGES if DOCS in page.parents}
    navigation = str(yaml.safe_load((PROJECT / "mkdocs.yml").read_text())["nav"])
    assert set(re.findall(r"[\w/-]+\.md", navigation)) == pages
    assert {"index.md", *re.findall(r"[\w/-]+\.md", (DOCS / "index.md").read_text())} == pages


def test_help_can_tell_the_pages_apart():
    names = [page.stem for page in DOCS.glob("*/*.md") if page.parent.name != "validation"]
    assert len(names) == len(set(names))


def test_the_guide_takes_half_an_hour():
    text = " ".join(page.read_text() for page in DOCS.glob("guide/*.md"))
    assert sum(bool(re.search(r"\w", word)) for word in text.split()) <= HALF_HOUR_OF_WORDS


def test_every_cited_work_is_in_the_bibliography():
    entries = (DOCS / "reference/bibliography.md").read_text().splitlines()
    citation = r"([A-ZČ][a-zíüč][\w-]*)(?:'s| et al\.| and others)? \(((?:18|19|20)\d\d)\)"
    in_brackets = r"[(;] ?(?:after )?([A-ZČ][a-zíüč][\w-]*)[\w\s,.-]*?[a-z.],? (\d{4})(?=[);])"
    missing = {
        (file.name, author, year)
        for file in [*DOCS.glob("methods/*.md"), *PACKAGE.glob("methods/**/*.py")]
        for pattern in (citation, in_brackets)
        for author, year in re.findall(pattern, " ".join(file.read_text().split()))
        if not any(author in entry and f"({year})" in entry for entry in entries)
    }
    assert missing == set()
