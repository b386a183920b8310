"""No person reaches a file or a message."""

import base64
import gzip
import json
import os
import random
import re
import string
import struct
import tempfile

import duckdb
import pandas as pd
import pytest

from facts import replay
from mortalis import readers
from mortalis.demo.register import write_register
from mortalis.errors import MortalisError
from mortalis.report import write_report
from persons.files import cells, counted, write
from warehouse.projects import dbt_error, parsed, places

FEWEST = 5
ID, AMOUNT = "SECRET", 987654.25


@pytest.fixture(scope="module")
def register(tmp_path_factory):
    """A small simulated register in which ids and one amount are easy to search for."""
    folder = tmp_path_factory.mktemp("simulated")
    write_register(folder, 16_000, seed=1)
    frame = pd.read_parquet(folder / "register.parquet", dtype_backend="numpy_nullable")
    frame = frame[frame.year >= 2020].astype({"income": "Float64"})
    for column in ("person_id", "spouse_id"):
        frame[column] = ID + frame[column].astype("string")
    frame.loc[frame.index[::500], "income"] = AMOUNT
    return frame


def leaks(folder):
    marks = (ID.encode(), str(AMOUNT).encode(), struct.pack("d", AMOUNT))
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path for path in files if any(mark in path.read_bytes() for mark in marks)]


def test_a_protected_build_publishes_no_person_and_no_small_cell(register, tmp_path, mortalis):
    register.to_csv(tmp_path / "register.csv.gz", index=False)
    out = tmp_path / "out"
    out.mkdir()
    chosen = f"{{min_cell_deaths: {FEWEST}, affluence_groups: 3, cause_schemes: [six, eight]}}"
    environment = os.environ | {"TMPDIR": str(out)}
    result = mortalis("build", "../register.csv.gz", "--vars", chosen, cwd=out, env=environment)
    assert result.returncode == 0, result.stderr
    assert not leaks(out) and ID not in result.stdout + result.stderr

    with duckdb.connect(out / "mortalis.duckdb", read_only=True) as warehouse:

        def ask(query):
            return warehouse.execute(query).fetchall()

        tables = ask(
            "select schema_name, table_name from duckdb_columns() where column_name = 'deaths'"
        )
        assert len(tables) > 4
        for schema, table in tables:
            assert not ask(f"from {schema}.{table} where deaths between 1e-6 and {FEWEST} - 1e-6")
        assert ask("select distinct cause_scheme from fct_cause_mortality") == [("six",)]
        assert ask("select count(life_expectancy) from longevity where subgroup like '%0_'") == [
            (27,)
        ]
        # A roll-up is the sum of the published cells, so taking them from it leaves nothing.
        assert not ask(
            """select year, deaths from longevity where (sex, subgroup) = ('total', 'all')
            except select year, sum(deaths) from fct_mortality group by year"""
        )
        totals = dict(ask("select (sex, subgroup, year), deaths from longevity"))

    write_report(out / "mortalis.duckdb", out / "report.html")
    entries = report_entries(out / "report.html")
    assert not leaks(out) and not re.search(f"{ID}|{AMOUNT:.0f}", json.dumps(entries))
    # The report gives each cause's share, which the series' deaths turn back into a count.
    counts = [
        percent / 100 * totals[entry["key"]["sex"], entry["key"]["subgroup"], year]
        for entry in entries
        if entry["query"] == "causes"
        for year, percent in zip(
            entry["columns"]["year"], entry["columns"]["percent_of_deaths"], strict=True
        )
        if percent
    ]
    assert len(counts) > 20 and min(counts) > FEWEST - 0.01


def report_entries(path):
    """The rows that a report holds, which it keeps compressed."""
    packs = re.findall(r'"pack": "([^"]+)"', path.read_text("utf-8"))
    return [row for pack in packs for row in json.loads(gzip.decompress(base64.b64decode(pack)))]


@pytest.fixture(scope="module")
def parse(tmp_path_factory):
    return parsed(*places(tmp_path_factory.mktemp("parse")))


@pytest.mark.parametrize("has_conflict", [True, False])
def test_plain_dbt_leaves_no_person_behind(
    register, parse, tmp_path, monkeypatch, capfd, has_conflict
):
    conflict = register[register.income == AMOUNT].head(int(has_conflict)).assign(wealth=1)
    pd.concat([register, conflict]).to_csv(tmp_path / "register.csv", index=False)
    out = tmp_path / "out"
    out.mkdir()
    monkeypatch.chdir(out)
    monkeypatch.setattr(tempfile, "tempdir", str(out))
    command = ["run", "--no-write-json", "--select", "+int_person_counts", *places(out)]
    command += ["--vars", f"data: ['{tmp_path}/register.csv']"]
    error = dbt_error(*command, parse=parse, log_level="debug")
    printed = "".join(capfd.readouterr())
    assert (error is not None) == ("differ for one person" in printed) == has_conflict, printed
    assert "int_person_counts" in (out / "dbt.log").read_text()
    assert not leaks(out) and ID not in printed
    with duckdb.connect(out / "mortalis.duckdb", read_only=True) as warehouse:
        assert not warehouse.execute(
            "from duckdb_columns() where column_name = 'person'"
        ).fetchall()


def layouts(seed):
    """Each layout of person-level rows, with ids and amounts under headings made up at random."""
    rng = random.Random(seed)
    key, money = ("".join(rng.choices(string.ascii_lowercase, k=7)) for _ in range(2))
    mark = rng.choice(["{}", "P-{}", "{}.0"])
    found = {name: [] for name in ("years", "bands", "spells", "register", "deaths")}
    for number in range(60):
        own = {key: mark.format(77_100_000 + number), "sex": rng.choice("FM")}
        pension, last = {money: 55_200.25 + number}, rng.randrange(2001, 2004)
        died = int(rng.random() < 0.6)
        for year in range(2000, last + 1):
            row = own | {"year": year, "age": year - 1930, "deaths": died * (year == last)}
            found["years"].append(row | {"exposure": 1 - row["deaths"] / 2})
            found["bands"].append(found["years"][-1] | {"age": "70-74"})
            found["register"].append(row | {"person_id": 77_200_000 + number} | pension)
        found["spells"].append(own | {"birth": 1930.5, "entry": 2000, "exit": last, "died": died})
        found["deaths"].append(own | {"age": 70, "date_of_death": f"{last}-07-01"} | pension)
    return found, key, money


PLANTED = re.compile(r"77[12]0\d{4}|552\d\d[.]25")


@pytest.mark.parametrize("threshold", [0, FEWEST])
def test_ids_under_any_heading_reach_no_table(tmp_path, threshold):
    names = iter(string.ascii_lowercase)
    for seed in (threshold, threshold + 1):
        for rows in layouts(seed)[0].values():
            write(tmp_path / f"fund_{next(names)}.csv", rows)
    found = replay.from_files(tmp_path, min_cell_deaths=threshold)
    assert found.execute("select count(distinct population) from fct_mortality").fetchall() == [
        (10,)
    ]
    stored = "select schema_name, table_name from duckdb_tables() where database_name != 'scratch'"
    for schema, table in found.execute(stored).fetchall():
        if table.startswith(("fct_", "int_input")) or schema == "raw":
            texts = found.execute(f"select distinct t::varchar from {schema}.{table} t").fetchall()
            assert not PLANTED.search(re.sub(r"\d\.\d{6,}|\w{64}", "", str(texts))), table


@pytest.mark.parametrize("role", ["subgroup", "population"])
@pytest.mark.parametrize("layout", ["years", "bands", "spells", "register", "deaths"])
def test_an_id_or_an_amount_is_refused_as_a_label(tmp_path, database, layout, role):
    found, key, money = layouts(7)
    path = write(tmp_path / "f.csv", found[layout])
    for heading in {key, money} & found[layout][0].keys():
        with pytest.raises(MortalisError, match="behaves like") as error:
            readers.load(database, [path], {"files": {"f.csv": {"columns": {role: heading}}}})
        assert not PLANTED.search(str(error.value))


def test_a_table_of_counts_with_a_subgroup_for_each_person_is_refused(tmp_path, database):
    found, *_ = layouts(8)
    weighted = [row | {n: 900 * row[n] for n in ("deaths", "exposure")} for row in found["years"]]
    path = write(tmp_path / "f.csv", weighted)
    for options, message in (({}, "an id"), ({"format": "counts"}, "one person")):
        with pytest.raises(MortalisError, match=f"behaves like {message}") as error:
            readers.load(database, [path], {"files": {"f.csv": options}})
        assert not PLANTED.search(str(error.value))


def test_areas_with_long_codes_are_groups(tmp_path):
    rows = [
        {
            "id": n,
            "birth": 1930.5,
            "entry": 70,
            "exit": 70.25,
            "died": 0,
            "subgroup": 310000 + n % 30,
        }
        for n in range(300)
    ]
    assert len(cells(counted(write(tmp_path / "f.csv", rows)))) == 30
