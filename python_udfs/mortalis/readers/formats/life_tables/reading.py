"""Splits a table into its life tables, and hands their death rates to the reader of counts."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa

from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables import published
from mortalis.readers.base import Format, Load
from mortalis.readers.cells import headings
from mortalis.readers.formats import counts, selection
from mortalis.readers.formats.decoded import decoded_table
from mortalis.readers.formats.life_tables import functions
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.vocabulary import normal

_USED = "mqlLTe"
_NUMBERS = ("value", "total", "valeur")
_PERIOD = re.compile(r"(?<![0-9])(1[7-9]|20)[0-9]{2}( ?[-–/] ?[0-9]{4})?(?![0-9])")
_BOTH_SEXES = re.compile(r"(?i)both sexes|ambos sexos|les deux sexes|^total\b")

# For each function, its numbers on all rows: NaN where a row is of another.
Block = dict[str, Floats]


def read(tables: Sequence[Table], load: Load) -> None:
    decoded = [found for table in tables if (found := _decoded(table))]
    counts.read(decoded, load)
    ids = [table.file.id for table in decoded]
    load.query(
        "update raw.counts set source = 'life_table' where list_contains(?::int[], file_id)", ids
    )


def _decoded(table: Table) -> Table | None:
    """The table's keys with the columns age and death_rate."""
    batches = list(table.batches())
    if not batches:
        raise table.error("it has a header but no rows. Add them.")
    rows, age = pa.concat_tables(batches).combine_chunks(), _age_column(table)
    if re.search(r"cohort|generation|kohorte", normal(" ".join(table.title[:2]))):
        table.lacks("calendar years: it is a cohort life table. Use a period life table.")
        return None
    if age is None:
        table.lacks("ages. Use a life table with a row for each age.")
        return None
    written = selection.relabelled(rows[age], lambda label: label.removeprefix("Age "))
    meant = ages.ages(written.drop_null().unique().to_pylist())
    known = {label: span for label, span in meant.items() if span and span.start is not None}
    is_age = selection.among(written, [label for label in known if known[label].width != ages.ALL])
    rows, written = rows.filter(is_age), written.filter(is_age)
    spans = np.array([known[label] for label in written.to_pylist()], float).reshape(-1, 2)
    blocks, named = _blocks(table, rows, spans)
    keys = _keys(table, rows, [age, *named])
    pieces = [
        piece
        for series in _series(rows, keys)
        for piece in _rates(table, rows, keys, series, spans, blocks)
    ]
    if not pieces:
        table.lacks("death rates, probabilities of dying or survivors. Use the whole life table.")
        return None
    table.note("life_table", "It is a life table, and is read as death rates. It holds no counts.")
    title = [re.sub(r"(?i)per \d[\d, ]*", "", line) for line in table.title]
    settled = {"columns": {}, "where": {}, "codes": {}, "header_line": None, "decimal": None}
    return decoded_table(table, pa.concat_tables(pieces), title, rate_per=1, **settled)


def _age_column(table: Table) -> str | None:
    """By its heading, or else the first column that holds ages."""

    def holds_ages(name: str) -> bool:
        cells = table.sample[name].drop_null().to_pylist()
        spans = [ages.age_of(cell) for cell in cells]
        return 2 * sum(span is not None and span.width != ages.ALL for span in spans) > len(cells)

    others = functions.in_headings(table)
    fitting = [name for name in table.positions if name not in others and holds_ages(name)]
    worded = (name for name in fitting if re.search(r"(^|_)(age|alter|edad|idade|eta)", name))
    return table.find("age") or next(worded, next(iter(fitting), None))


def _blocks(
    table: Table, rows: pa.Table, spans: Floats
) -> tuple[dict[tuple[tuple[str, str], ...], Block], list[str]]:
    """The life tables that stand side by side, by the keys in their headings; and their columns."""
    named = functions.in_headings(table)
    naming = None if set(named.values()) & set("qle") else functions.naming_column(table)
    # For each function, its columns, each with the rows that hold it and the words that name it.
    places: dict[str, list[tuple[str, np.ndarray, str]]] = defaultdict(list)
    if naming:
        columns = [name for name in table.positions if _heading_keys(table.labels[name])]
        columns = columns or [name for name in ("death_rate", *_NUMBERS) if table.has(name)][:1]
        firsts = {letter: label for label, letter in sorted(naming[1].items(), reverse=True)}
        for (letter, label), name in itertools.product(firsts.items(), columns):
            is_held = np.asarray(selection.among(rows[naming[0]], [label]))
            places[letter].append((name, is_held, label))
        used = [naming[0], *columns]
    else:
        for name, letter in named.items():
            places[letter].append((name, np.ones(len(rows), bool), table.labels[name]))
        used = list(named)
    places = {letter: places[letter] for letter in _USED if places[letter]}
    first = [table.labels[name] for name, _, _ in next(iter(places.values()), [])]
    numbers = Numbers(table, list({name for own in places.values() for name, _, _ in own}), True)
    blocks: dict[tuple[tuple[str, str], ...], Block] = {}
    for at, keys in enumerate(_block_keys(table, first)):
        block = blocks[tuple(keys.items())] = {}
        for letter in (letter for letter in places if len(places[letter]) == len(first)):
            name, is_held, words = places[letter][at]
            block[letter] = np.full(len(rows), np.nan)
            block[letter][is_held] = numbers.parse(rows.filter(is_held), name)
            if letter in "mq":
                block[letter] /= _base(table, words, letter, spans, block[letter])
    return blocks, used


def _heading_keys(heading: str) -> dict[str, str]:
    """The sex and the year or period in a heading."""
    sexes = labels.sexes_named(heading)
    period = _PERIOD.search(heading)
    keys = {"sex": min(sexes)} if len(sexes) == 1 else {}
    return keys | ({"year": period[0]} if period else {})


def _block_keys(table: Table, written: Sequence[str]) -> list[dict[str, str]]:
    """What tells apart the headings of one function. Words that are no key are the subgroup."""
    found = list(map(_heading_keys, written))
    stated = {key for keys in found for key in keys}
    found = [{"sex": "total"} | keys if "sex" in stated else keys for keys in found]
    if len({tuple(keys.values()) for keys in found}) < len(found):
        shared = set.intersection(*(set(heading.split()) for heading in written))
        for keys, heading in zip(found, written, strict=True):
            own = (word for word in heading.split() if word not in shared)
            keys["subgroup"] = " ".join(word for word in own if not _heading_keys(word)) or "all"
    if len({tuple(keys.values()) for keys in found}) < len(found) or len({*map(tuple, found)}) > 1:
        raise table.error(
            "it has life tables side by side, and their headings do not tell them apart. Put the "
            "sex, year or group in each heading, as in 'Males qx'.",
            table.header_line,
        )
    return found


def _base(table: Table, words: str, letter: str, spans: Floats, risks: Floats) -> float:
    """What rates or probabilities are per: as stated, or else as their size shows."""
    words = re.sub(r"(?i)\b(pour|por|je|pro)\b", "per", words.replace("‰", " per 1000"))
    stated = table.overrides.rate_per or headings.stated_base(words) or ("%" in words and 100)
    start, width = spans[:, 0], np.abs(spans[:, 1])
    if letter == "q":  # a lone number among groups starts one
        step = np.median(np.diff(np.unique(start))) if len(set(start)) > 1 else 1
        risks = risks / np.where(spans[:, 1] == ages.BARE, step, width)
    base = stated or published.likely_base(start, width, risks)
    if base is None:
        message = f"nothing says what {words[:60]!r} is per. Give the number of people."
        raise table.error(message, config={"rate_per": 100})
    if base != 1:
        table.note("rate_unit", f"Its {letter}(x) is read as per {base:,.0f}.")
    return base


def _distinct_rows(rows: pa.Table, columns: Sequence[str]) -> int:
    return len(rows.group_by(list(columns)).aggregate([]))


def _keys(table: Table, rows: pa.Table, used: Sequence[str]) -> list[str]:
    """The columns that hold for a whole life table: those that are needed, or never change."""
    naming = functions.naming_column(table)
    within = [used[0], *([naming[0]] if naming and naming[0] in used else [])]
    sizes = {name: len(rows[name].unique()) for name in table.positions if name not in used}
    by_role = [table.find(role) for role in ("population", "sex", "year", "subgroup")]
    keys = [name for name in sizes if name in by_role]

    def is_coded(name: str) -> bool:
        return not any(map(str.isalpha, rows[name][0].as_py() or "")) if len(rows) else True

    for name in sorted(sizes, key=lambda name: (is_coded(name), sizes[name])):
        is_needed = _distinct_rows(rows, [*within, *keys, name]) > _distinct_rows(
            rows, within + keys
        )
        is_year = sizes[name] == 1 and _PERIOD.fullmatch(rows[name][0].as_py() or "")
        if name not in keys and ((is_needed and 3 * sizes[name] <= len(rows)) or is_year):
            keys.append(name)
    if _distinct_rows(rows, within + keys) < len(rows):
        raise table.error(
            "it has several life tables, and no column tells them apart. Add one for the year, "
            "sex or group, or put each on a sheet of its own."
        )
    return keys


def _series(rows: pa.Table, keys: Sequence[str]) -> list[np.ndarray]:
    """The rows of each life table."""
    numbered = rows.select(keys).append_column(LINE, pa.array(np.arange(len(rows))))
    if not keys or not len(rows):
        return [np.arange(len(rows))] * bool(len(rows))
    grouped = numbered.group_by(list(keys), use_threads=False).aggregate([(LINE, "list")])
    return [np.asarray(own.values) for own in grouped[f"{LINE}_list"]]


def _rates(
    table: Table,
    rows: pa.Table,
    keys: Sequence[str],
    series: np.ndarray,
    spans: Floats,
    blocks: Mapping[tuple[tuple[str, str], ...], Block],
) -> Iterator[pa.Table]:
    """The decoded rows of one series, in each of the blocks."""
    age, firsts, places = np.unique(spans[series, 0], return_index=True, return_inverse=True)
    stated, steps = spans[series[firsts], 1], np.diff(age)
    width = np.where(stated < 0, np.append(steps, steps[-1] if len(steps) else 1), stated)
    if not np.array_equal(width[:-1], steps):
        line = rows[LINE][int(series[0])].as_py()
        raise table.error("the ages of the life table that starts here overlap or have gaps.", line)
    for heading_keys, block in blocks.items():
        given = {letter: np.full(len(age), np.nan) for letter in block}
        for letter, values in block.items():
            np.fmax.at(given[letter], places, values[series])
        values, is_open = published.death_rates(age, width, given)
        named = [
            f"{start:.0f}-{start + span - 1:.0f}" for start, span in zip(age, width, strict=True)
        ]
        named[len(values) - 1] = (
            f"{age[len(values) - 1]:.0f}+" if is_open else named[len(values) - 1]
        )
        own = {_heading(table, name): _key(rows[name][int(series[0])].as_py()) for name in keys}
        columns = {
            name: pa.repeat(label, len(values))
            for name, label in {**own, **dict(heading_keys)}.items()
        }
        if len(values):
            yield pa.table({**columns, "age": named[: len(values)], "death_rate": values})


def _heading(table: Table, column: str) -> str:
    """The user's name for a column, or else its own."""
    if column in table.overrides.columns:
        return column
    cells = table.sample[column].drop_null().to_pylist()
    is_year = table.find("year") is None and all(map(_PERIOD.fullmatch, cells))
    return "year" if is_year and cells else table.labels[column] or column


def _key(label: str | None) -> str:
    return "Total" if _BOTH_SEXES.search(label or "") else label or ""


FORMAT = Format("life_table", functions.is_life_table, read, rank=80, is_read_last=True)
