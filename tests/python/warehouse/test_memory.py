"""A build's working tables leave memory once they near its budget, and lose nothing by it."""

import contextlib
import time

import duckdb

from mortalis import readers
from mortalis.build import memory

BUDGET = 100e6
ROWS = 9_000_000  # of eight bytes, so near the budget
HELD = "select sum(memory_usage_bytes) from duckdb_memory()"
LIMIT = "select parse_formatted_bytes(current_setting('memory_limit'))"


def test_tables_are_spilled_near_the_budget_and_the_limit_can_be_lifted(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "LEAST_BYTES", BUDGET)
    work = duckdb.connect(config={"threads": 2, "temp_directory": str(tmp_path)})
    readers.declare(work)

    def one(query):
        return work.sql(query).fetchall()[0][0]

    usual = one(LIMIT)
    with contextlib.closing(memory.Budget(work)) as budget:
        budget.impose()
        work.execute(f"create table numbers as from range({ROWS})")
        assert 8 * ROWS < one(HELD) < one(LIMIT) <= BUDGET

        budget.ease()
        assert 1.9 * BUDGET < one(LIMIT) < usual
        deadline = time.monotonic() + 60
        while one(HELD) > BUDGET / 10 and time.monotonic() < deadline:
            time.sleep(0.02)
        assert one(HELD) <= BUDGET / 10
        assert list(tmp_path.iterdir())
        assert one("select sum(range) from numbers") == ROWS * (ROWS - 1) // 2

        budget.lift()
        assert one(LIMIT) > 0.99 * usual
