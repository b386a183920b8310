"""A dashboard for Apache Superset to import: the views of `bi`, with metrics that are right."""

import uuid
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from mortalis import catalogue, warehouse
from mortalis.files import replacing

_VERSION = "1.0.0"  # of Superset's import format
_TYPES = {"varchar": "VARCHAR", "integer": "INTEGER", "double": "DOUBLE", "date": "DATE"}
_CHART_WIDTH, _CHART_HEIGHT = 6, 55  # on Superset's grid, which is 12 wide
_RATES = {
    "mortality": {
        "Deaths": "SUM(deaths)",
        "Person-years": "SUM(exposure)",
        "Deaths per 1,000": "1000 * SUM(deaths) / NULLIF(SUM(exposure), 0)",
    },
    "causes": {
        "Deaths": "SUM(deaths)",
        "Deaths per 100,000, of one cause": "CASE WHEN COUNT(DISTINCT cause) = 1 THEN 100000"
        " * SUM(deaths) FILTER (WHERE exposure_no_sum_over_causes IS NOT NULL)"
        " / NULLIF(SUM(exposure_no_sum_over_causes), 0) END",
    },
    "quality": {"Findings": "COUNT(*)"},
}


class Chart(NamedTuple):
    title: str
    view: str
    kind: str
    x: str
    metric: str
    series: tuple[str, ...]


CHARTS = (
    Chart(
        "Life expectancy",
        "life_expectancy",
        "line",
        "date",
        "Life expectancy",
        ("population", "from_age", "kind"),
    ),
    Chart(
        "Crude death rate", "mortality", "line", "date", "Deaths per 1,000", ("population", "sex")
    ),
    Chart("Deaths by cause", "causes", "area", "date", "Deaths", ("cause",)),
    Chart("Years gained, by age", "years_gained", "bar", "age", "Years gained", ("population",)),
    Chart(
        "Life expectancy by subgroup",
        "inequality",
        "line",
        "date",
        "Life expectancy",
        ("population", "subgroup"),
    ),
    Chart("Findings on data quality", "quality", "bar", "severity", "Findings", ("population",)),
)


def write_dashboard(source: Path, output: Path) -> list[str]:
    """Writes the zip file that Superset imports, connected read-only to the warehouse `source`."""
    place = source.resolve().as_posix()

    def identity(name: str) -> str:  # the same for one warehouse, so an import can overwrite
        return str(uuid.uuid5(uuid.NAMESPACE_URL, f"mortalis:{place}:{name}"))

    with warehouse.opened(source) as connection:
        schema = warehouse.schema_prefix(connection) + "bi"
    documents: dict[str, dict[str, Any]] = {
        "metadata": {"type": "Dashboard"},
        "databases/mortalis": {
            "database_name": f"Mortalis ({source.name})",
            "sqlalchemy_uri": f"duckdb:///{place}",
            "expose_in_sqllab": True,
            "extra": {"engine_params": {"connect_args": {"read_only": True}}},
            "uuid": identity("database"),
        },
        "dashboards/mortalis": _dashboard(identity),
    }
    for model in catalogue.tables()["bi"]:
        view = model["config"]["alias"]
        links = {"uuid": identity(view), "database_uuid": identity("database")}
        documents[f"datasets/mortalis/{view}"] = _dataset(schema, view, model) | links
    for number, chart in enumerate(CHARTS):
        links = {"uuid": identity(chart.title), "dataset_uuid": identity(chart.view)}
        documents[f"charts/{number}"] = _chart(chart) | links
    with replacing(output) as partial, zipfile.ZipFile(partial, "w") as bundle:
        for name, document in documents.items():
            bundle.writestr(
                f"mortalis/{name}.yaml", yaml.safe_dump(document | {"version": _VERSION})
            )
    return [f"Wrote {output}. In Superset, choose Dashboards, then Import."]


def _dataset(schema: str, view: str, model: dict[str, Any]) -> dict[str, Any]:
    metrics = dict(_RATES.get(view, {}))
    for name in (column["name"] for column in model["columns"]):
        if name.endswith(("_no_sum", "years_gained")):
            label = name.removesuffix("_no_sum").replace("_", " ").capitalize()
            metrics[label] = f"{'AVG' if name.endswith('_no_sum') else 'SUM'}({name})"
    return {
        "table_name": view,
        "schema": schema,
        "description": model["description"],
        "main_dttm_col": None if view == "quality" else "date",
        "metrics": [{"metric_name": name, "expression": sql} for name, sql in metrics.items()],
        "columns": [
            {
                "column_name": column["name"],
                "type": _TYPES[column["data_type"]],
                "description": column["description"],
                "is_dttm": column["data_type"] == "date",
                "groupby": column["data_type"] != "double",
                "filterable": True,
            }
            for column in model["columns"]
        ],
    }


def _chart(chart: Chart) -> dict[str, Any]:
    kind = "echarts_area" if chart.kind == "area" else f"echarts_timeseries_{chart.kind}"
    return {
        "slice_name": chart.title,
        "viz_type": kind,
        "params": {
            "viz_type": kind,
            "x_axis": chart.x,
            "metrics": [chart.metric],
            "groupby": list(chart.series),
            "stack": "Stack" if chart.kind == "area" else None,
            "truncateYAxis": chart.kind == "line",
            "show_legend": True,
            "rich_tooltip": True,
            "row_limit": 50_000,
            "y_axis_title": chart.metric,
            "y_axis_title_margin": 45,
            "y_axis_title_position": "Left",
        },
    }


def _dashboard(identity: Callable[[str], str]) -> dict[str, Any]:
    layout: dict[str, Any] = {
        "DASHBOARD_VERSION_KEY": "v2",
        "ROOT_ID": {"id": "ROOT_ID", "type": "ROOT", "children": ["GRID_ID"]},
        "GRID_ID": {"id": "GRID_ID", "type": "GRID", "children": [], "parents": ["ROOT_ID"]},
    }
    for number, chart in enumerate(CHARTS):
        row, cell = f"ROW-{number // 2}", f"CHART-{number}"
        if row not in layout:
            layout["GRID_ID"]["children"].append(row)
            layout[row] = {
                "id": row,
                "type": "ROW",
                "children": [],
                "parents": ["ROOT_ID", "GRID_ID"],
            }
            layout[row]["meta"] = {"background": "BACKGROUND_TRANSPARENT"}
        layout[row]["children"].append(cell)
        layout[cell] = {
            "id": cell,
            "type": "CHART",
            "children": [],
            "parents": ["ROOT_ID", "GRID_ID", row],
        }
        layout[cell]["meta"] = {
            "chartId": number + 1,
            "uuid": identity(chart.title),
            "sliceName": chart.title,
            "width": _CHART_WIDTH,
            "height": _CHART_HEIGHT,
        }
    population = {
        "id": "NATIVE_FILTER-population",
        "name": "Population",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "targets": [{"column": {"name": "population"}, "datasetUuid": identity("mortality")}],
        "controlValues": {"multiSelect": True},
        "defaultDataMask": {"extraFormData": {}, "filterState": {}},
        "cascadeParentIds": [],
        "scope": {"rootPath": ["ROOT_ID"], "excluded": []},
    }
    return {
        "dashboard_title": "Mortalis",
        "uuid": identity("dashboard"),
        "published": True,
        "position": layout,
        "metadata": {"native_filter_configuration": [population]},
    }
