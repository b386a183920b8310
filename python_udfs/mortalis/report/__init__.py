"""`mortalis report`: one HTML file of charts that works offline.

Each chart is a query in `queries/` and a drawing of the same name in `page/charts.js`. Those of a
query's columns that are named as the selectors are, filter it. The rows are packed by population,
and the page unpacks only the one that is chosen.
"""

import base64
import gzip
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import duckdb

from mortalis import warehouse
from mortalis.files import replacing
from mortalis.warehouse import quoted

_HERE = Path(__file__).parent
_PAGE = ("page.html", "page.css", "charts.js", "page.js")
_SELECTORS = ("population", "sex", "subgroup", "cause_scheme", "cause")
_CHOICES = """
    with series as (
        select population, sex, subgroup from longevity
        union
        select population, sex, subgroup from fct_mortality
    )
    select to_json(list({
        'value': population,
        'label': label,
        'years': last_year - first_year,
        'sexes': (
            select list({'value': sex, 'label': label} order by not is_total, sort_order)
            from dim_sex semi join series on series.sex = dim_sex.sex
                and series.population = dim_population.population
        ),
        'subgroups': (
            select list({'value': subgroup, 'label': label} order by sort_order)
            from dim_subgroup semi join series on series.subgroup = dim_subgroup.subgroup
                and series.population = dim_population.population
        ),
        'causes': (
            select list({'scheme': cause_scheme, 'value': cause, 'label': label}
                order by cause_scheme, sort_order)
            from dim_cause semi join (
                select distinct cause_scheme, cause from fct_cause_mortality
                where population = dim_population.population
            ) using (cause_scheme, cause)
        )
    } order by sort_order))
    from dim_population
"""


def write_report(source: Path, output: Path) -> None:
    """Writes the report on the warehouse `source`."""
    import vl_convert

    queries = {path.stem: path.read_text("utf-8") for path in sorted(_HERE.glob("queries/*.sql"))}
    with warehouse.opened(source) as connection:
        populations = json.loads(connection.sql(_CHOICES).fetchall()[0][0] or "[]")
        packs = _packs(connection, queries)
        is_simulated = warehouse.info(connection, "setting").get("data") == "[]"
    contents: dict[str, Any] = {
        "file": source.name,
        "isSimulated": is_simulated,
        "queries": queries,
        "populations": [entry | {"pack": packs.get(entry["value"])} for entry in populations],
    }
    libraries = vl_convert.javascript_bundle(None)  # type: ignore[arg-type]
    parts = {name: (_HERE / "page" / name).read_text("utf-8") for name in _PAGE} | {
        "contents": json.dumps(contents).replace("<", "\\u003c"),  # so no label ends the script
        "vega": re.sub("<(?=/script|!--)", r"\\x3c", libraries),
    }
    page = re.sub(r"@@([\w.]+)@@", lambda found: parts[found[1]], parts["page.html"])
    with replacing(output) as partial:
        partial.write_text(page, encoding="utf-8")


def _packs(connection: duckdb.DuckDBPyConnection, queries: dict[str, str]) -> dict[str, str]:
    """For each population, gzipped JSON: one entry of columns for each chart and selection."""
    entries = defaultdict(list)
    for chart, query in queries.items():
        rows = connection.sql(query)
        kinds = dict(zip(rows.columns, rows.types, strict=True))
        keys = [name for name in _SELECTORS if name in kinds]
        cells = [
            f"{quoted(name)} := " + (f"round({name}, 3)" if kind == "DOUBLE" else quoted(name))
            for name, kind in kinds.items()
            if name not in keys
        ]
        columns = [
            f"{quoted(name)} := list_transform(cells, lambda cell: cell.{quoted(name)})"
            for name in kinds
            if name not in keys
        ]
        packed = connection.sql(f"""
            select population, to_json({{
                'chart': '{chart}',
                'key': struct_pack({", ".join(keys)}),
                'columns': struct_pack({", ".join(columns)})
            }})
            from (
                select {", ".join(keys)}, list_sort(list(struct_pack({", ".join(cells)}))) as cells
                from ({query})
                group by all
            )
            order by all
        """)
        for population, entry in packed.iter_rows():
            entries[population].append(entry)
    return {
        population: base64.b64encode(
            gzip.compress(f"[{','.join(parts)}]".encode(), 6, mtime=0)
        ).decode()
        for population, parts in entries.items()
    }
