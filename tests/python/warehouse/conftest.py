"""A warehouse whose labels are hostile to SQL, Jinja, HTML, shells and spreadsheets."""

import csv

import filelock
import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pytest

LABELS = {
    "population": "</script><img src=x onerror=console.error(1)>",
    "subgroup": ["O'Brien", "{{ x }}"],
    "cause": ["=1+1", '{=A1} "$(id)"'],
}


@pytest.fixture(scope="session")
def labels():
    return LABELS


@pytest.fixture(scope="session")
def hostile_counts(shared_folder):
    """Simulated counts under those labels, in a file with an awkward name."""
    path = shared_folder / "it's {{ y }} [1].csv"
    random = np.random.default_rng(0)
    rows = [
        (LABELS["population"], subgroup, cause, year, f"{age}+" if age == 90 else age, deaths, 2e5)
        for subgroup in LABELS["subgroup"]
        for cause in LABELS["cause"]
        for year in range(2000, 2020)
        for age in range(50, 95, 5)
        for deaths in [random.poisson(400 * np.exp(0.09 * (age - 50) - 0.02 * (year - 2000)))]
    ]
    with filelock.FileLock(shared_folder / "hostile.lock"):
        if not path.exists():
            with path.open("w", newline="") as file:
                csv.writer(file).writerows([[*LABELS, "year", "age", "deaths", "exposure"], *rows])
    return path


@pytest.fixture(scope="session")
def hostile(build, hostile_counts):
    return build(hostile_counts)


@pytest.fixture(scope="session")
def assert_same():
    """Compares every published table of two warehouses: its rows, its types and its comments."""
    catalogue = """
        select schema_name, table_name, column_name, data_type, c.comment, t.comment
        from duckdb_columns() as c
        join (
            select schema_name, table_name, comment from duckdb_tables()
            union all select schema_name, view_name, comment from duckdb_views()
        ) as t using (schema_name, table_name)
        where schema_name in ('main', 'bi') and not internal
        order by schema_name, table_name, column_index
    """

    def compare(one, other):
        columns = one.sql(catalogue).fetchall()
        assert columns == other.sql(catalogue).fetchall()
        names = {f"{schema}.{table}" for schema, table, *_ in columns} - {"main.warehouse_info"}
        assert len(names) > 50
        for name in sorted(names):
            first, second = (
                c.sql(f"from {name} order by all").to_arrow_table() for c in (one, other)
            )
            assert len(first) == len(second), name
            for column in (c for c in first.column_names if not first[c].equals(second[c])):
                # BLAS rounds by a series' place in its batch. pandas is slow on whole tables.
                differs = pc.not_equal(first[column], second[column]).fill_null(True)
                values = (table[column].filter(differs).to_pandas() for table in (first, second))
                pd.testing.assert_series_equal(
                    *values, rtol=1e-9, atol=1e-12, obj=f"{name}.{column}"
                )

    return compare


@pytest.fixture(scope="session")
def regions(shared_folder):
    """Simulated counts of four regions, whose levels of mortality differ."""
    path = shared_folder / "regions.csv"
    random = np.random.default_rng(1)
    rows = [
        (f"Region {region}", sex, year, f"{age}+" if age == 95 else age, random.poisson(mean), 5e4)
        for region in range(1, 5)
        for level, sex in enumerate(("female", "male"))
        for year in range(2000, 2020)
        for age in range(50, 100, 5)
        for mean in [np.exp(5 + region / 8 + level / 3 + 0.09 * (age - 50) - 0.02 * (year - 2000))]
    ]
    with filelock.FileLock(shared_folder / "regions.lock"):
        if not path.exists():
            heading = ["population", "sex", "year", "age", "deaths", "exposure"]
            pd.DataFrame(rows, columns=heading).to_csv(path, index=False)
    return path


@pytest.fixture(scope="session")
def scenarios():
    return {"stall": {"long_term_rate": 0}}


@pytest.fixture(scope="session")
def regional(build, regions, scenarios):
    """The warehouse of the four regions, with a scenario."""
    return build(regions, scenarios=scenarios)
