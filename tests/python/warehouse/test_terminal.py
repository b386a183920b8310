"""The command line as a person meets it: on a real terminal, and after a mistake."""

import contextlib
import fcntl
import json
import os
import pty
import re
import shutil
import struct
import sys
import termios
import threading

import pytest

from mortalis import shell
from mortalis.cli import main
from mortalis.files import safe_names


@pytest.fixture
def db(regional, file_of):
    return "--db", str(file_of(regional))


def on_terminal(columns, *arguments):
    """The lines that a command shows on a pseudo-terminal of that width."""
    reader, writer = pty.openpty()
    fcntl.ioctl(writer, termios.TIOCSWINSZ, struct.pack("4H", 50, columns, 0, 0))
    shown = bytearray()

    def read():
        with contextlib.suppress(OSError):  # Linux's end of file on a terminal
            while chunk := os.read(reader, 65536):
                shown.extend(chunk)

    listener = threading.Thread(target=read)
    listener.start()
    standard_input = os.dup(0)
    os.dup2(writer, 0)  # where the width is asked for first
    with os.fdopen(writer, "w") as screen, pytest.MonkeyPatch.context() as patch:
        patch.delenv("COLUMNS", raising=False)
        patch.setenv("TERM", "xterm")
        patch.setattr(sys, "stdout", screen)
        status = main(arguments)
    os.dup2(standard_input, 0)
    listener.join()
    assert status == 0
    return re.sub(r"\x1b\[[0-9;]*m", "", shown.decode()).splitlines()


@pytest.mark.parametrize("columns", [80, 120])
def test_every_column_fits_the_screen_with_rounded_numbers(db, columns):
    for query in ("from longevity", "from life_expectancy_timeline", "from forecast_fits"):
        lines = on_terminal(columns, "sql", query, *db)
        assert max(map(len, lines)) <= columns and "…" not in "".join(lines)
    lines = on_terminal(columns, "sql", "from longevity where year = 2019", *db)
    assert "life_expectancy" in " ".join(lines).split() and "gini" in " ".join(lines).split()
    assert not re.search(r"\.[0-9]{7}", "".join(lines))
    assert max(map(len, on_terminal(columns, "tables", *db))) <= columns


@pytest.mark.parametrize("columns", [80, 120])
def test_long_text_is_wrapped_and_whole(columns):
    words = [f"word{number}" for number in range(60)]
    query = f"select range as n, repeat('x', 35) || n as a, a || n as b, '{' '.join(words)} ' || n"
    lines = on_terminal(columns, "sql", f"{query} as message from range(2)")
    assert max(map(len, lines)) <= columns
    assert re.findall(r"word\d+", " ".join(lines)) == words * 2


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("from life_expectancy", "Try longevity"),
        ("from deaths", "Try fct_mortality"),
        ("from forecast(fct_mortality)", "forecast_life_expectancy(...)"),
        ("from life_table((from fct_mortality))", "with recent as"),
        ("from life_table(fct_mortality, infant_rul := 'none')", "Did you mean 'infant_rule'?"),
        ("from longevity where population = 'region 1'", "population = 'Region 1'"),
        ("from longevity where sex in ('Women')", "Write sex = 'female'"),
        ("from bi.mortality where sex = 'female'", "Write sex = 'Women'"),
        ("from longevity where population = 'Regoin 2'", "Try 'Region 2'"),
        ('from longevity where population = "Region 1"', "single quotes: 'Region 1'"),
        ("select life_expectancy from life_tables", "it is called ex"),
        ("from bi.longevity", "no table bi.longevity. Try longevity"),
        ("longevity", '"from longevity"'),
        ("create table mine as select 1", "read_only=False"),
        ("from fct_mortality where sex = 'total'", "no total beside its parts"),
        ("from cause_deleted_life_expectancy", "It needs deaths by cause"),
    ],
)
def test_a_wrong_or_empty_query_gets_a_hint(db, capsys, query, hint):
    main(["sql", query, *db])
    assert hint in capsys.readouterr().err


def test_misplaced_arguments_get_a_hint(db, capsys):
    for arguments, hint in (
        (["sql", db[1]], "is a warehouse, not a query"),
        (["report", "demo.duckdb"], "--db demo.duckdb"),
        (["tables", "demo.duckdb"], "--db demo.duckdb"),
        (["report", *db, "-o", "."], "is a folder"),
        (["build", "--horizon", "50"], "--vars '{forecast_horizon: VALUE}'"),
        (["build", "--vars", "{forecast_horizon:50}"], "Add a space"),
        ([], "tables"),
    ):
        assert main(arguments)
        assert hint in capsys.readouterr().err


@pytest.mark.parametrize("command", [["report"], ["export", "--format", "superset"]])
def test_no_output_replaces_a_warehouse(db, tmp_path, capsys, command):
    file = str(shutil.copy(db[1], tmp_path))
    assert main([*command, "--db", file, "-o", file]) == 1
    assert "is kept" in capsys.readouterr().err
    assert main(["sql", "from dim_sex", "--db", file]) == 0


def test_tables_starts_with_five_and_says_what_an_empty_one_needs(db, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    assert main(["tables", *db]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].split()[:2] == ["longevity", "240"]  # 4 regions, 3 sexes and 20 years
    assert any(re.search("fct_cause_mortality +empty .*Needs deaths by cause", x) for x in lines)
    assert not [line for line in lines if "Needs deaths with exposures" in line]  # it has those
    assert main(["tables", "aging", *db]) == 0
    assert "fct_mortality" not in capsys.readouterr().out
    assert main(["help", "inputs"]) == 0
    assert capsys.readouterr().out.startswith("# ")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_of_sql_in_any_encoding_gives_valid_json(tmp_path, capsys, encoding):
    query = "select 'é' as letter, 'inf'::double as a, ['nan'::double] as b"
    (tmp_path / "query.sql").write_text(query, encoding)
    assert main(["sql", str(tmp_path / "query.sql"), "--format", "json"]) == 0
    rows = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert rows == [{"letter": "é", "a": None, "b": [None]}]


def test_a_long_query_is_not_taken_for_a_path(capsys):
    assert main(["sql", f"select length('{'я' * 200}') as n", "--format", "csv"]) == 0
    assert capsys.readouterr().out == "n\n200\n"


def test_hints_and_file_names_suit_windows():
    assert shell.quote(r"C:\my data\a.duckdb", is_windows=True) == r'"C:\my data\a.duckdb"'
    assert shell.quote(r"C:\data\a.duckdb", is_windows=True) == r"C:\data\a.duckdb"
    assert shell.quote('{"a":1}', is_windows=True) == r'"{\"a\":1}"'
    assert safe_names(["CON", "nul", "Congo"]) == ["CON_", "nul_", "Congo"]
