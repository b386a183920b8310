"""`python -m scripts.reference` writes the reference pages from the project itself."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import ModuleType

import yaml

from mortalis import catalogue, settings
from mortalis.errors import MortalisError
from mortalis.frames import docstrings
from mortalis.locations import PACKAGE
from mortalis.settings.schema import SUBJECTS
from mortalis.udfs.registry import option_defaults, registry
from scripts import model_yaml, statuses, stubs

_NOTICE = "<!-- Written by `python -m scripts.reference`; edit the source, not this page. -->"


def pages() -> dict[str, str]:
    """The text of each page, by file name."""
    parts = {"settings.md": _settings(), "tables.md": _tables(), "functions.md": _functions()}
    return {name: "\n\n".join([_NOTICE, *part]) + "\n" for name, part in parts.items()}


def _table(header: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)


def _settings() -> Iterator[str]:
    yield "# Settings"
    yield (
        "Every setting is a dbt var. Give them with `--vars '{forecast_horizon: 50}'`, or as "
        "`name: value` lines in a YAML file named with `--config`, whose paths are relative to "
        "its own folder. `--vars` wins over the file. An unknown name is an error. A warehouse "
        "records its settings in `warehouse_info`."
    )
    for subject in SUBJECTS:
        yield f"## {_title(subject)}"
        rows = [(f"`{s.name}`", f"`{_yaml(s.default)}`", s.meaning) for s in subject.SETTINGS]
        yield _table(["Setting", "Default", "Meaning"], rows)


def dbt_project() -> str:
    """The text of `dbt_project.yml`, with its vars written from the schema."""
    text = (settings.PROJECT / "dbt_project.yml").read_text(encoding="utf-8")
    sections = (
        f"  # {_title(subject)}\n"
        + "".join(f"  {s.name}: {_yaml(s.default)}  # {s.meaning}\n" for s in subject.SETTINGS)
        for subject in SUBJECTS
    )
    return text.partition("\nvars:\n")[0] + "\nvars:\n" + "\n".join(sections)


def _title(subject: ModuleType) -> str:
    return (subject.__doc__ or "").splitlines()[0].rstrip(".")


def _yaml(value: object) -> str:
    return yaml.safe_dump([value], default_flow_style=True, width=1000).strip()[1:-1]


def _tables() -> Iterator[str]:
    yield "# Tables"
    yield (
        "The key of a series is `population, sex, subgroup`. Facts hold disjoint rows, so they can "
        "be summed (causes within one scheme). Result tables add both sexes (`total`) and all "
        "subgroups (`all`) as series of their own, so filter on all three. Rates are per "
        "person-year. A table is empty when the input has nothing for it. These descriptions are "
        "also the comments in the file."
    )
    subjects = catalogue.tables()
    yield "Start with these five. `mortalis tables` lists what a warehouse holds."
    yield _table(["Table", "Answers"], ((f"[{n}](#{n})", q) for n, q in catalogue.FIRST.items()))
    yield "\n".join(
        f"- **{'BI' if subject == 'bi' else subject.replace('_', ' ').capitalize()}**: "
        + ", ".join(f"[{n}](#{n.replace('.', '')})" for n in map(catalogue.name_of, models))
        for subject, models in subjects.items()
    )
    for models in subjects.values():
        for model in models:
            yield f"## {catalogue.name_of(model)}\n\n{model['description']}"
            rows = [(f"`{c['name']}`", c["data_type"], c["description"]) for c in model["columns"]]
            yield _table(["Column", "Type", "Meaning"], rows)


def _functions() -> Iterator[str]:
    yield "# Functions"
    yield (
        "Each method is a table macro in SQL and a function of the same name in Python; "
        "[SQL and Python](../guide/querying.md) shows how to call them. An option is written "
        "`name := value` in SQL. The examples are in Python, on simulated counts."
    )
    for function in registry().values():
        yield f"## {function.name}\n\n{function.description}"
        facts = {
            "Needs the columns": function.required,
            "Also reads": function.optional,
            "One result for each": function.keys,
            **{f"`{table}(source)` gives": found for table, found in function.results.items()},
        }
        yield "\n".join(
            f"- {label}: {', '.join(f'`{item}`' for item in items)}"
            for label, items in facts.items()
            if items
        )
        if options := [
            (f"`{name}`", f"`{_sql(default)}`", docstrings.meaning(function, name) or "")
            for name, default in option_defaults(function).items()
        ]:
            yield _table(["Option", "Default", "Meaning"], options)
        example = docstrings.example(function, next(iter(function.results)))
        yield "\n".join(["```text", *(f">>> {line}" for line in example), "```"])


def _sql(value: object) -> str:
    return json.dumps(value, default=vars).replace('"', "'")


def files() -> dict[Path, str]:
    """The text of every generated file."""
    return {
        settings.PROJECT / "dbt_project.yml": dbt_project(),
        PACKAGE / "__init__.pyi": stubs.stub(),
        **{settings.PROJECT / "docs/reference" / name: page for name, page in pages().items()},
        **statuses.files(),
    }


if __name__ == "__main__":
    try:
        model_yaml.check(settings.PROJECT / "models")
    except MortalisError as error:
        raise SystemExit(f"Error: {error}") from None
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
