"""A consumer price index, which deflates a register's amounts."""

from collections.abc import Sequence

import pyarrow as pa

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing.countries import population_of
from mortalis.readers.parsing.labels import year_of
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.persons.contract import SCHEMA

_NAMES = ("consumer_price_index", "price_index", "kpi", "ipc", "hicp")


def _recognise(table: Table) -> bool:
    return bool(table.find("year") and table.find("cpi", *_NAMES) and not table.find("age"))


def _read(tables: Sequence[Table], load: Load) -> None:
    index: dict[tuple[str | None, int], float] = {}
    for table in tables:
        if not load.query(f"select 1 from {SCHEMA}.register limit 1"):
            table.lacks("a register whose amounts it could deflate.")
        column, years = table.find("cpi", *_NAMES), table.find("year")
        if not column or not years:
            raise table.error("a price index needs the columns year and cpi. Rename them.")
        numbers, names = Numbers(table, [column]), table.find("population")
        for batch in table.batches():
            for row, cpi in zip(
                batch.to_pylist(), numbers.parse(batch, column).tolist(), strict=True
            ):
                if cpi is None:
                    continue
                year, name = year_of(row[years]), row.get(names)
                if year is None or cpi == 0:
                    raise table.error("give a calendar year and a cpi above zero.", row[LINE])
                if index.setdefault((name and population_of(name), year), cpi) != cpi:
                    raise table.error(f"{year} has two different prices. Keep one.", row[LINE])
    prices = {
        "population": pa.array([name for name, _ in index], pa.string()),
        "year": pa.array([year for _, year in index], pa.int32()),
        "cpi": pa.array(index.values(), pa.float64()),
    }
    with load.viewing(read=pa.table(prices)):
        load.query(f"drop view {SCHEMA}.prices; create table {SCHEMA}.prices as from read")


FORMAT = Format("cpi", _recognise, _read, rank=22)
