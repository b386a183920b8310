"""PC-Axis and JSON-stat, in small simulated files."""

import itertools
import json
from random import Random

import pytest

from mortalis.errors import MortalisError
from mortalis.readers.formats.cubes import cube

DIMENSIONS = {
    "sex": ["women", "men"],
    "age": ["0 years", "1-4 years", "5+ years"],
    "contents": ["Deaths", "Mean population", "Deaths, %"],
    "time": ["2000", "2001"],
}


def number(cell):
    """A number that tells its cell."""
    places = [DIMENSIONS[name].index(cell[name]) + 1 for name in ("contents", "sex", "age", "time")]
    return int("".join(map(str, places)))


def numbers(order):
    cells = itertools.product(*map(DIMENSIONS.get, order))
    return [number(dict(zip(order, cell, strict=True))) for cell in cells]


EXPECTED = sorted(
    (measure, sex, age, 1999 + t, 1000 * c + 100 * s + 10 * a + t)
    for c, measure in enumerate(("deaths", "people"), 1)
    for s, sex in enumerate(("female", "male"), 1)
    for a, age in enumerate((0, 1, 5), 1)
    for t in (1, 2)
)


def facts(found):
    return found.rows("if(measure = 'deaths', measure, 'people'), sex, age, year, value")


def quoted(labels):
    return ",".join(f'"{label}"' for label in labels)


def pc_axis(order, stub=2, is_keyed=False):
    lines = ['CHARSET="ANSI"', 'TITLE="Simulated; a table"\n" in two pieces"']
    lines += [f"STUB={quoted(order[:stub])}", f"HEADING={quoted(order[stub:])}"]
    lines += [f'VALUES("{name}")={quoted(DIMENSIONS[name])}' for name in order]
    lines += ['CONTVARIABLE="contents"', 'TIMEVAL("time")=TLIST(A1),"2000","2001"']
    lines += [f'KEYS("{name}")=VALUES' for name in order[:stub] if is_keyed]
    keys, values = list(itertools.product(*map(DIMENSIONS.get, order[:stub]))), numbers(order)
    width = len(values) // len(keys)
    rows = [
        f"{quoted(key)}, " * is_keyed + " ".join(map(str, values[at * width : (at + 1) * width]))
        for at, key in enumerate(keys)
    ]
    return ";\n".join([*lines, "DATA=\n" + "\n".join(rows[::-1] if is_keyed else rows)]) + ";\n"


def json_stat(order, version=2, is_sparse=False):
    described = {
        name: {
            "label": name,
            "category": {
                "index": {f"c{at}": at for at in reversed(range(len(DIMENSIONS[name])))},
                "label": {f"c{at}": label for at, label in enumerate(DIMENSIONS[name])},
            },
        }
        for name in order
    }
    layout = {"id": order, "size": [len(DIMENSIONS[name]) for name in order]}
    layout["role"] = {"time": ["time"], "metric": ["contents"]}
    values = dict(list(enumerate(numbers(order)))[::-1]) if is_sparse else numbers(order)
    if version == 1:
        return json.dumps({"dataset": {"dimension": described | layout, "value": values}})
    return json.dumps({"class": "dataset", **layout, "dimension": described, "value": values})


@pytest.mark.parametrize("seed", range(6))
def test_any_order_of_dimensions_reads_back(read, seed):
    random = Random(seed)
    order = random.sample(list(DIMENSIONS), 4)
    files = {"t.px": pc_axis(order, random.randint(1, 3), is_keyed=seed % 2)}
    assert facts(read(files)) == EXPECTED
    assert facts(read({"t.json": json_stat(order, 1 + seed % 2, is_sparse=seed > 2)})) == EXPECTED


TRANSLATED = """CODEPAGE="iso-8859-2";
LANGUAGES="sl","en";
CONTENTS="Umrli"; CONTENTS[en]="{contents}"; UNITS[en]="{unit}";
STUB="spol","starost"; STUB[en]="sex","underlying cause of death","age";
HEADING="leto"; HEADING[en]="year";
VALUES[en]("sex")="Sex - in all";
VALUES[en]("underlying cause of death")="Žalost";
VALUES[en]("age")="Everyone","0","1-4","5+";
VALUES[en]("year")="2000";
ELIMINATION[en]("age")="Everyone";
DATA=
7 "-" ".." 7;
""".replace("Sex - in all", "Total")


def test_pc_axis_language_code_page_totals_and_symbols(read):
    found = read(TRANSLATED.format(contents="Deaths", unit="number").encode("iso-8859-2"))
    assert found.deaths("cause, age") == [("Žalost", 0, 0), ("Žalost", 1, None), ("Žalost", 5, 7)]


@pytest.mark.parametrize(("contents", "unit"), [("Deaths", "%"), ("Deaths", "per 100 000")])
def test_shares_and_rates_never_pass_for_deaths(read, contents, unit):
    text = TRANSLATED.format(contents=contents, unit=unit)
    found = read({"deaths.px": text, "other.csv": "country,year,age,deaths\nA,1990,0+,1\n"})
    assert found.rows("year", "measure = 'deaths'") == [1990]


def test_eurostat_json_is_read_by_its_codes(read):
    codes = {
        "unit": ["NR"],
        "sex": ["F"],
        "age": ["Y_LT1", "Y_OPEN"],
        "geo": ["EL"],
        "time": ["2000"],
    }
    dataset = {"version": "2.0", "label": "Deaths by age and sex", "source": "ESTAT"}
    dataset |= {
        "value": {"1": 9, "0": 5},
        "id": list(codes),
        "size": list(map(len, codes.values())),
    }
    dataset["dimension"] = {name: {"category": {"index": own}} for name, own in codes.items()}
    found = read({"answer.json": json.dumps(dataset)})
    assert found.deaths("source, population, age") == [
        ("eurostat", "GRC", 0, 5),
        ("eurostat", "GRC", 1, 9),
    ]


ORDER = list(DIMENSIONS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pc_axis(ORDER)[:-12], "34 of the 36 numbers due: it is truncated"),
        (pc_axis(ORDER)[:150], "truncated"),
        (pc_axis(ORDER).replace("1111", "1111 5"), "more than the 36"),
        (pc_axis(ORDER).replace("1111", "11x1"), "'11x1' in its DATA is not a number"),
        (
            pc_axis(ORDER, is_keyed=True).replace('\n"men"', '\n"boys"'),
            "keys that it does not list",
        ),
        (json_stat(ORDER)[:-20], "truncated"),
        (json_stat(ORDER).replace("[1111, ", "["), "35 of the 36"),
        (json_stat(ORDER, is_sparse=True).replace('"35"', '"36"'), "outside"),
        (json_stat(ORDER).replace("[2, 3, 3, 2]", "[2000, 3000, 3000, 2]"), "limit of 50,000,000"),
    ],
    ids=range(9),
)
def test_a_damaged_cube_is_refused(read, text, message):
    with pytest.raises(MortalisError, match=message):
        read(text)


def test_a_cube_past_the_limit_of_bytes_is_refused(read, monkeypatch):
    monkeypatch.setattr(cube, "CUBE_BYTES", 100)
    for text in (pc_axis(ORDER), json_stat(ORDER)):
        with pytest.raises(MortalisError, match="over the limit"):
            read(text)


def test_other_json_is_passed_over(read):
    found = read({"t.px": pc_axis(ORDER), "notes.json": '{"version": "2.0", "value": [1]}'})
    assert facts(found) == EXPECTED
