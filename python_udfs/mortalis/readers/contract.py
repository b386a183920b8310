"""The tables that the readers hand to dbt. Their columns are those of the project's sources."""

import functools

import yaml

from mortalis.locations import PROJECT


@functools.cache
def columns(source: str) -> dict[str, dict[str, str]]:
    """Each table of a dbt source, with the type of each of its columns."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    files = sorted((PROJECT / "models/staging").glob("*sources.yml"))
    return {
        table["name"]: {column["name"]: column["data_type"] for column in table["columns"]}
        for file in files
        for declared in yaml.load(file.read_bytes(), loader)["sources"]
        for table in declared["tables"]
        if declared["name"] == source
    }


TABLES = {
    name: ", ".join(f'"{column}" {kind}' for column, kind in kinds.items())
    for name, kinds in columns("raw").items()
    if name != "build"  # which records the run, and is not the readers'
}
