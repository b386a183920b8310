"""`mortalis report`: one HTML file of charts that works offline.

Each query in `queries/` gives rows, and those of its columns that are named as the selectors are,
filter it. `page/charts.js` turns the rows into charts, with the drawings in `drawings/`.
"""

import contextlib
import datetime
import json
import re
from pathlib import Path
from typing import Any

import duckdb

from mortalis import __version__, warehouse
from mortalis.errors import MortalisError
from mortalis.files import replacing
from mortalis.report.packing import packs
from mortalis.report.specs import specs

_HERE = Path(__file__).parent
_PAGE = (
    "page.html",
    "page.css",
    "drawing.js",
    "charts.js",
    "choices.js",
    "downloads.js",
    "page.js",
)
# The publishers that a chart credits, by the kind of file. Other kinds are credited by file name.
_PUBLISHERS = {
    "datasus": "DATASUS",
    "eurostat": "Eurostat",
    "hcd": "Human Cause-of-Death Database",
    "hmd": "Human Mortality Database",
    "ihme": "Institute for Health Metrics and Evaluation",
    "kannisto_thatcher": "Kannisto-Thatcher Database",
    "ons": "Office for National Statistics",
    "statcan": "Statistics Canada",
    "stmf": "Human Mortality Database (weekly series)",
    "un_wpp": "UN World Population Prospects",
    "who": "WHO Mortality Database",
    "wonder": "CDC WONDER",
}
_MOST_FILES_NAMED = 2
_INCOMPLETE = (
    "Some charts are missing: the warehouse is of an earlier release, or only partly built. "
    "Build it again to see them."
)


def write_report(source: Path, output: Path) -> str:
    """Writes the report on the warehouse `source`, and returns a notice, which may be empty."""
    import vl_convert

    with warehouse.opened(source) as connection:
        try:
            contents = _contents(connection, source)
        except (duckdb.BinderException, duckdb.CatalogException):
            contents = None
    if contents is None:
        raise MortalisError(f"{source} lacks tables that the report needs. Run `mortalis build`.")
    libraries = vl_convert.javascript_bundle(None)  # type: ignore[arg-type]
    parts = {name: (_HERE / "page" / name).read_text("utf-8") for name in _PAGE} | {
        "contents": json.dumps(contents).replace("<", "\\u003c"),  # so no label ends the script
        "vega": re.sub("<(?=/script|!--)", r"\\x3c", libraries),
    }
    page = re.sub(r"@@([\w.]+)@@", lambda found: parts[found[1]], parts["page.html"])
    with replacing(output) as partial:
        partial.write_text(page, encoding="utf-8")
    return contents["notice"]


def _contents(connection: duckdb.DuckDBPyConnection, source: Path) -> dict[str, Any]:
    wanted = {path.stem: path.read_text("utf-8") for path in sorted(_HERE.glob("queries/*.sql"))}
    queries = _runnable(connection, wanted)
    choices = connection.sql((_HERE / "choices.sql").read_text("utf-8")).fetchall()[0][0]
    packed, recorded = packs(connection, queries), warehouse.info(connection, "setting")
    is_simulated = recorded.get("data") == "[]" and recorded.get("input_tables", "[]") == "[]"
    own = _own_files(connection)
    populations = json.loads(choices or "[]")
    for population in populations:
        names = dict.fromkeys(_PUBLISHERS.get(kind, own) for kind in population["sources"] or [""])
        population["sources"] = ["simulated data"] if is_simulated else list(names)
        population["pack"] = packed.get(population["value"])
    models = """
        select {'value': model, 'label': label, 'isScenario': family = 'scenario'} from dim_model
        order by list_position(?::varchar[], model) nulls last, sort_order
    """
    named = json.loads(recorded.get("forecast_models", "[]"))
    return {
        "file": source.name,
        "version": __version__,
        "date": str(datetime.date.fromtimestamp(source.stat().st_mtime)),
        "isSimulated": is_simulated,
        "firstYearFitted": json.loads(recorded.get("forecast_first_year", "null")),
        "notice": _INCOMPLETE if len(queries) < len(wanted) else "",
        "drawings": specs(),
        "queries": queries,
        "models": [model for (model,) in connection.execute(models, [named]).fetchall()],
        "populations": populations,
    }


def _runnable(connection: duckdb.DuckDBPyConnection, queries: dict[str, str]) -> dict[str, str]:
    """The queries that this warehouse can answer. One of an earlier release lacks some columns."""
    found = {}
    for name, query in queries.items():
        with contextlib.suppress(duckdb.BinderException, duckdb.CatalogException):
            connection.execute(f"describe {query}").fetchall()
            found[name] = query
    return found


def _own_files(connection: duckdb.DuckDBPyConnection) -> str:
    query = "select name from source_files where format != 'skipped' order by name"
    names = [Path(name).name for (name,) in connection.sql(query).fetchall()]
    more = len(names) - _MOST_FILES_NAMED
    return ", ".join(names[:_MOST_FILES_NAMED]) + f" and {more} more files" * (more > 0)
