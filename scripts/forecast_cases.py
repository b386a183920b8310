"""The real populations and origins on which forecasts are learnt and compared.

Mortalis itself reads the files, into warehouses that are kept under target/ for the next run.
"""

import json
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.warehouse import opened

WAREHOUSES = Path(__file__).parents[1] / "target" / "forecast_cases"
HORIZON = 20
LAST_YEAR = 2019
_SAME_COUNTRY = {"ENW": "GBRTENW"}
_LISTS = ", ".join(f"list({name}::double)" for name in Counts.__annotations__)
_SERIES = f"""
    with cells as (
        select *, 'all' as cause_scheme, 'all' as cause from fct_mortality
        union all by name
        from fct_cause_mortality
    )
    select columns({list(Key._fields)}), {_LISTS}
    from cells
    where year between 1950 and {LAST_YEAR} and exposure is not null
    group by all
    order by all
"""


@dataclass(frozen=True)
class Source:
    """Files of the reference folder, and what is forecast from them."""

    panel: str
    files: tuple[str, ...]
    origins: range
    open_age: int | None = None
    by_cause: bool = False
    fewest_years: int = 5
    country: str | None = None


@dataclass(frozen=True)
class Case:
    """One population of a panel. Constants are learnt without its `country` when it is scored."""

    panel: str
    country: str
    series: Mapping[Key, Counts]
    origins: list[int]
    by_cause: bool


_SECOND = ["BEL_2021*", "ESP_2022*", "PRT_2022*", "USA_2022*", "POL_*", "EST_*", "RUS_*"]
_DECILES = ("data/ses/england_imd_by_cause",)
SOURCES = (
    Source(
        "peers", ("reference/peers/11_backtest/input.csv",), range(1980, 2001, 5), fewest_years=25
    ),
    Source(
        "second",
        tuple(f"data/hmd/{name}/[DE]*_1x1*" for name in _SECOND),
        range(1985, 2011, 5),
        open_age=90,
    ),
    Source("deciles", _DECILES, range(2005, 2012, 2), country="GBRTENW"),
    Source("deciles by cause", _DECILES, range(2007, 2012, 4), by_cause=True, country="GBRTENW"),
    Source(
        "USA by cause",
        ("data/hcd/USA_d_short_idr*", "data/hcd/USA_e.*"),
        range(1993, 2009, 5),
        by_cause=True,
    ),
    Source(
        "Nordic by cause",
        ("data/who/nordic_1960_2015", "data/who/mort_pop.zip"),
        range(1980, 2006, 5),
        by_cause=True,
    ),
)


def read_cases(reference: Path) -> list[Case]:
    return [case for source in SOURCES for case in _cases(source, _built(source, reference))]


def _built(source: Source, reference: Path) -> Path:
    missing = [pattern for pattern in source.files if not any(reference.glob(pattern))]
    if missing:
        sys.exit(f"{reference} has no {missing[0]}. Name the folder of reference files.")
    paths = [path for pattern in source.files for path in sorted(reference.glob(pattern))]
    WAREHOUSES.mkdir(parents=True, exist_ok=True)
    file = WAREHOUSES / f"{source.panel.split()[0].lower()}.duckdb"
    settings = json.dumps({"open_age": source.open_age})
    options = ["--db", file, "--select", "fct_mortality fct_cause_mortality", "--vars", settings]
    command = [sys.executable, "-m", "mortalis", "build", *paths, *options]
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    return file


def _cases(source: Source, file: Path) -> Iterator[Case]:
    with opened(file) as warehouse:
        found = warehouse.sql(_SERIES).fetchall()
    series = {Key(*row[:5]): Counts(*(np.array(c, float) for c in row[5:])) for row in found}
    for population in sorted({key.population for key in series}):
        own = {
            key: counts
            for key, counts in series.items()
            if key.population == population and (source.by_cause or not key.is_cause)
        }
        first = min(counts.year.min() for counts in own.values())
        origins = [year for year in source.origins if year - first + 1 >= source.fewest_years]
        yield Case(
            source.panel,
            source.country or _SAME_COUNTRY.get(population, population),
            own,
            origins,
            source.by_cause,
        )
