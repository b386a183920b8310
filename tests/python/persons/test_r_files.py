"""R's classes of dates and long integers, in files written by R's documented XDR layout."""

import datetime
import struct

import pytest

from mortalis import readers

pytest.importorskip("rdata")

NA, NAN, DAY = -(2**31), float("nan"), 86_400
STRINGS, INTEGERS, DOUBLES, LIST = 16, 13, 14, 19
START = b"X\n" + struct.pack(">3i", 2, 0x40300, 0x20300)


def integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def text(value):
    return integers(0x40009, len(value)) + value.encode()


def vector(kind, cells, attributes=None):
    """`cells` are already packed. Attributes are a list of pairs, each tagged by a symbol."""
    pairs = [integers(0x402, 1) + text(name) + v for name, v in (attributes or {}).items()]
    start = integers(kind | 0x300 * bool(pairs), len(cells))
    return start + b"".join(cells + pairs) + integers(254) * bool(pairs)


def strings(*values):
    return vector(STRINGS, list(map(text, values)))


def column(form, values, *classes, **attributes):
    attributes |= {"class": strings(*classes)} if classes else {}
    cells = [struct.pack(f">{form}", value) for value in values]
    return vector(INTEGERS if form == "i" else DOUBLES, cells, attributes)


def data_frame(columns, rows):
    attributes = {
        "names": strings(*columns),
        "row.names": column("i", [NA, -rows]),
        "class": strings("data.table", "data.frame"),
    }
    return vector(LIST, list(columns.values()), attributes)


def days(*dates):
    return [(datetime.date(*date) - datetime.date(1970, 1, 1)).days for date in dates]


def test_a_workspace_may_hold_a_function_and_a_list_column(tmp_path, database):
    columns = {name: column("d", [2000 + at]) for at, name in enumerate(("birth", "entry", "exit"))}
    columns |= {"died": column("i", [1]), "tags": vector(LIST, [strings("a", "b")])}
    function = integers(0x403, 253, 254, 254)  # function() NULL, in the global environment
    objects = {"f": function, "fund": data_frame(columns, 1)}
    pairs = b"".join(integers(0x402, 1) + text(name) + value for name, value in objects.items())
    path = tmp_path / "work.RData"
    path.write_bytes(b"RDX2\n" + START + pairs + integers(254))
    readers.load(database, [path], {})
    assert database.execute("select exit, died from scratch.persons.spells").fetchall() == [
        (2002, True)
    ]


def test_dates_times_and_long_ids_keep_their_values(tmp_path, database):
    midnights = [day * DAY - 3600 for day in days((2010, 1, 1), (2011, 1, 1))]
    times = ("POSIXct", "POSIXt")
    columns = {
        "person_id": column("q", [7_300_000_001, 7_300_000_002], "integer64"),
        "birth": column("d", days((1930, 1, 1), (1940, 1, 1)), "Date"),
        "entry": column("d", midnights, *times, tzone=strings("Europe/Copenhagen")),
        "exit": column("d", [days((2014, 1, 1))[0] * DAY - 7200, NAN], *times, tzone=strings("")),
        "death_date": column("i", [NA, *days((2013, 1, 1))], "IDate", "Date"),
    }
    path = tmp_path / "fund.rds"
    path.write_bytes(START + data_frame(columns, 2))
    readers.load(database, [path], {})
    found = "select person, birth, entry, exit, died from scratch.persons.spells order by all"
    assert database.execute(found).fetchall() == [
        (7_300_000_001, 1930, 2010, 2014, False),
        (7_300_000_002, 1940, 2011, 2013, True),
    ]
