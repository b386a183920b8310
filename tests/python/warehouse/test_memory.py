"""A build's working tables leave memory once they pass its budget, and lose nothing by it."""

import contextlib
import time

import duckdb

from mortalis import readers
from mortalis.build import memory

ROWS = 3_000_000  # of eight bytes, so over the budget below, and under twice that
HELD = "select sum(memory_usage_bytes) from duckdb_memory()"
LIMIT = "select parse_formatted_bytes(current_setting('memory_limit'))"


def test_tables_are_spilled_past_the_budget_and_the_limit_can_be_lifted(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "LEAST_BYTES", 20e6)
    work = duckdb.connect(config={"threads": 2, "temp_directory": str(tmp_path)})
    readers.declare(work)

    def one(query):
        return work.sql(query).fetchall()[0][0]

    usual = one(LIMIT)
    with contextlib.closing(memory.Budget(work)) as budget:
        budget.impose()
        imposed = one(LIMIT)
        budget.ease()
        assert imposed < 21e6 < 39e6 < one(LIMIT) < usual

        work.execute(f"create table numbers as from range({ROWS})")
        deadline = time.monotonic() + 60
        while one(HELD) > imposed and time.monotonic() < deadline:
            time.sleep(0.02)
        assert one(HELD) <= imposed
        assert list(tmp_path.iterdir())
        assert one("select sum(range) from numbers") == ROWS * (ROWS - 1) // 2

        budget.lift()
        assert one(LIMIT) > 0.99 * usual
