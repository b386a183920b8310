"""Writes small input files and reads them into an in-memory database."""

import textwrap
from dataclasses import dataclass

import duckdb
import pytest

from mortalis import readers


@dataclass
class Read:
    connection: duckdb.DuckDBPyConnection

    def rows(self, columns, where="true"):
        query = f"select distinct {columns} from raw.counts where {where} order by all"
        rows = self.connection.sql(query).fetchall()
        return rows if "," in columns else [value for (value,) in rows]

    def deaths(self, columns="age, age_width", where="true"):
        return self.rows(f"{columns}, value", f"measure = 'deaths' and {where}")

    def notes(self, check_name):
        query = "select message from raw.notes where check_name = ? order by all"
        return " ".join(m for (m,) in self.connection.sql(query, params=[check_name]).fetchall())

    def total(self, measure="deaths", where="true"):
        query = f"select sum(value) from raw.counts where measure = '{measure}' and {where}"
        return self.connection.sql(query).fetchall()[0][0]

    def ledger(self, measure="deaths"):
        query = f"select reason, sum(amount) from raw.ledger where measure = '{measure}' group by 1"
        return dict(self.connection.sql(query).fetchall())

    def unexplained(self):
        """The measures for which the ledger does not lead to the rows that were read."""
        accounts = {measure: self.ledger(measure) for measure in self.rows("measure")}
        return [
            measure
            for measure, own in accounts.items()
            if own and 2 * own["held"] - sum(own.values()) != pytest.approx(self.total(measure))
        ]

    def files(self):
        return dict(self.connection.sql("select name, format from raw.files").fetchall())


@pytest.fixture(scope="session")
def raw():
    """One connection for all: each load replaces what the last one left."""
    with duckdb.connect(config={"threads": 1}) as connection:
        yield connection


@pytest.fixture
def read(tmp_path, raw):
    """`read({name: content}, **overrides)` loads a folder `study`; `read(text)` one named file."""

    def run(content, name="data.csv", settings=None, **overrides):
        folder = tmp_path / "study"
        files = content if isinstance(content, dict) else {name: content}
        for old in [path for path in folder.rglob("*") if path.is_file()]:
            old.unlink()
        for file, text in files.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            data = textwrap.dedent(text).lstrip("\n").encode() if isinstance(text, str) else text
            (folder / file).write_bytes(data)
        chosen = {"files": {"*": overrides} if overrides else {}, **(settings or {})}
        readers.load(raw, [folder if isinstance(content, dict) else folder / name], chosen)
        return Read(raw)

    return run
