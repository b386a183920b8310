"""The way of rows into a UDF and out of it, against plain lists."""

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from mortalis.udfs import arrow, gathering, sql
from mortalis.udfs.batch import rows

KINDS = {"name": "varchar", "age": "integer", "rate": "double", "is_open": "boolean"}


@pytest.mark.parametrize("block_rows", [1, 5, 1000])
def test_parts_give_the_same_rows_in_blocks_of_any_size(block_rows, monkeypatch):
    monkeypatch.setattr(gathering, "_BLOCK_ROWS", block_rows)
    names, ages = np.array([["b"], [None]], object), np.array([0, 1])
    gathered = gathering.Gathered(KINDS)
    for part in (
        rows(2, name=names, age=ages, rate=[[0.5, np.inf], [np.nan, 2]], is_open=ages == 1),
        rows([1, 0], name="a", age=[np.nan, 5.0], is_open=np.array([None, True])),
        rows(0, name=np.array([]), age=np.array([])),
        rows(0, name=["c", "d"], age=ages, rate=3, where=ages == 1),
    ):
        gathered.add(part)
    found = arrow._lists(gathered.whole(), KINDS, 4).to_pylist()
    assert [[tuple(row.values()) for row in group] for group in found] == [
        [("a", 5, None, True), ("d", 1, 3, None)],
        [("a", None, None, None)],
        [("b", 0, 0.5, False), ("b", 1, None, True), (None, 0, None, False), (None, 1, 2, True)],
        [],
    ]


@pytest.mark.parametrize(
    "texts",
    [["ab"] * 3, ["ab", "ab", "ac"], ["a", "aa", "a"], ["aa", "a", "aaa"], ["a", None], [None] * 2],
)
def test_a_column_of_one_text_is_told_from_others(texts):
    column = pa.array(["other", *texts, "other"], pa.string())[1:-1]
    assert arrow._is_one_text(column) == (len(set(texts)) == 1)


def test_a_table_macro_gives_the_table_that_the_function_does():
    age = np.arange(101)
    exposure = 1e5 * np.exp(-((age / 85) ** 6))
    counts = pd.DataFrame(
        {"AGE": age, "Deaths": exposure * 4e-5 * np.exp(0.09 * age), "exposure": exposure}
    ).assign(year="2000 to 2004", note="unused")
    with duckdb.connect() as connection:
        sql.register(connection)
        connection.register("counts", counts)
        for table in ("life_table", "longevity"):
            whole = (
                f"select unnest(life_table(list(counts)).{table}, recursive := true) from counts"
            )
            alone = f"select * exclude (year) from {table}(counts)"
            assert connection.sql(alone).fetchall() == connection.sql(whole).fetchall()
