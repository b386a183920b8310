"""The real populations and origins on which forecasts are learnt and compared.

Tables of counts are read as they are. Mortalis reads the publishers' files, into warehouses that
are kept under target/forecast_cases for the next run.
"""

import json
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.warehouse import opened

WAREHOUSES = Path(__file__).parents[1] / "target" / "forecast_cases"
HORIZON = 20
LAST_YEAR = 2019  # the last before the pandemic
_SAME_COUNTRY = {"ENW": "GBR"}
_COLUMNS = ("year", "age", "age_width", "deaths", "exposure")
_LISTS = ", ".join(f"list({name}::double)" for name in _COLUMNS)
_SERIES = f"""
    with cells as (
        select *, 'all' as cause_scheme, 'all' as cause from fct_mortality
        union all by name
        from fct_cause_mortality
    )
    select columns({list(Key._fields)}), {_LISTS}
    from cells
    where year >= 1950 and exposure is not null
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

    def until(self, year: int) -> "Case":
        """With nothing after `year`."""
        series = {
            key: Counts(*(column[counts.year <= year] for column in vars(counts).values()))
            for key, counts in self.series.items()
        }
        return replace(self, series=series)

    @property
    def last_year(self) -> int:
        return int(max(counts.year.max() for counts in self.series.values()))


_DECILES = ("data/ses/england_imd_by_cause",)
SOURCES = (
    Source(
        "peers", ("reference/peers/11_backtest/input.csv",), range(1980, 2001, 5), fewest_years=25
    ),
    Source("countries", ("panel/counts.csv.gz",), range(1960, 2016, 5), fewest_years=10),
    Source("Russia", ("data/hmd/RUS_*/[DE]*_1x1*",), range(1975, 2011, 5), open_age=90),
    Source("deciles", _DECILES, range(2005, 2012, 2), country="GBR"),
    Source("deciles by cause", _DECILES, range(2007, 2012, 4), by_cause=True, country="GBR"),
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
    return [case for source in SOURCES for case in _cases(source, _series(source, reference))]


def as_series(table: pd.DataFrame) -> dict[Key, Counts]:
    """From counts by population, sex, year and single age, whose last age is open."""
    table = table.assign(age_width=np.where(table.age == table.age.max(), np.nan, 1))
    return {
        Key(*key): Counts(*(rows[name].to_numpy(float) for name in _COLUMNS))
        for key, rows in table.groupby(["population", "sex"])
    }


def _series(source: Source, reference: Path) -> dict[Key, Counts]:
    missing = [pattern for pattern in source.files if not any(reference.glob(pattern))]
    if missing:
        sys.exit(f"{reference} has no {missing[0]}. Name the folder of reference files.")
    paths = [path for pattern in source.files for path in sorted(reference.glob(pattern))]
    if source.files[0].endswith((".csv", "counts.csv.gz")):
        return as_series(pd.read_csv(paths[0]))
    with opened(_built(source, paths)) as warehouse:
        found = warehouse.sql(_SERIES).fetchall()
    return {Key(*row[:5]): Counts(*(np.array(c, float) for c in row[5:])) for row in found}


def _built(source: Source, paths: list[Path]) -> Path:
    file = WAREHOUSES / f"{source.panel.split()[0].lower()}.duckdb"
    if not file.exists():
        WAREHOUSES.mkdir(parents=True, exist_ok=True)
        settings = json.dumps({"open_age": source.open_age})
        tables = "fct_mortality fct_cause_mortality"
        command = [sys.executable, "-m", "mortalis", "build", *paths, "--db", file]
        command += ["--select", tables, "--vars", settings]
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    return file


def _cases(source: Source, series: Mapping[Key, Counts]) -> Iterator[Case]:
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
