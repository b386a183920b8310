"""Fixtures of the tests of person-level files."""

import duckdb
import pytest


@pytest.fixture
def database():
    """An empty database for the readers, which need no UDF."""
    with duckdb.connect(config={"threads": 1}) as connection:
        yield connection
