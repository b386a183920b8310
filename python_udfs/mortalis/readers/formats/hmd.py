"""The Human Mortality Database, and the national databases that copy its layout."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing import ages, countries
from mortalis.readers.parsing.labels import mapped, sexes, sexes_named, stated_measure, year_of
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.vocabulary import measures_named

_TITLE = re.compile(
    r"(?:(?P<place>.{0,100}?)[,\s]+)??(?P<series>Deaths|Death rates|Exposures?|Population size"
    r"|Births|Life tables|Life expectancy)\b[^(]*\((?P<shape>[^)]*)\)",
    re.I,
)
_NAME = re.compile(
    r"(?:(?P<place>.+?)[._ -])?(?P<cohort>c?)(?P<series>Deaths|Mx|Exposures|Population5?|Births"
    r"|[fmb]lt(?:per|coh)|E0(?:per|coh))(?:_(?P<shape>\d+x\d+|lexis))?(?:[._ -]?(?P<after>.+))?"
)
_LAYOUT_FOLDER = re.compile(r"(?i)stats|(c_?)?(deaths|exposures|mx|population|death_rates).*")
_DEATHS = ("deaths", "death_rate")
_SEXES = ("female", "male")


@dataclass(frozen=True)
class _Series:
    """What the title, or else the name, says that a file holds."""

    table: Table
    place: str | None
    measure: str | None
    is_cohort: bool

    @property
    def population(self) -> str:
        folders = self.table.file.location.parent.parts[::-1]
        folder = next((name for name in folders if not _LAYOUT_FOLDER.fullmatch(name)), "")
        folder = countries.country(re.sub(r"[_ .-]([0-9].*|zip)", "", folder)) or folder
        given = self.table.overrides.constants.get("population")
        return countries.population_of(str(given or self.place or folder))

    @property
    def columns(self) -> dict[str, str]:
        """The column of each sex. A life table is of one, which its title or name gives."""
        if not _is_life_table(self.table):
            has_total = self.measure == "death_rate" and self.table.has("total")  # no sum gives it
            return {sex: sex for sex in (*_SEXES, *["total"] * has_total)}
        title = " ".join(self.table.title).rpartition("x")[2].partition("Last")[0]
        letter = re.search(r"([fm])lt(per|coh)", self.table.file.stem)
        given = str(self.table.overrides.constants.get("sex") or "")
        named = [given] if given else [letter[1]] if letter else list(sexes_named(title))
        return {sexes(self.table, named)[named[0]] if len(named) == 1 else "total": "mx"}

    @property
    def detail(self) -> tuple[int, bool, bool]:
        """Sorts single years first, then single ages, and squares before triangles."""
        periods = (_period(label or "") for label in self.table.sample["year"].to_pylist())
        years = max((period["years"] for period in periods if period), default=1)
        labels = self.table.sample["age"].to_pylist()
        return years, any("-" in (label or "") for label in labels), self.table.has("cohort")


def _series(table: Table) -> _Series | None:
    titles = (_TITLE.match(line.replace('"', "")) for line in table.title)
    title, name = next(filter(None, titles), None), _NAME.fullmatch(table.file.stem)
    if title and (table.delimiter == " " or "last modified" in title.string.lower()):
        code = name and name["place"] and countries.country(name["place"])
        place = countries.country(title["place"] or "") or code or title["place"]
        series = title["series"]
        is_cohort = "cohort" in title["shape"].lower()
    elif name and (name["shape"] or table.delimiter == " "):
        after = re.sub(r"[._ -]*[0-9]{4}([_-][0-9]{4})?$", "", name["after"] or "")  # Spain2014
        place, series = name["place"] or after or None, name["series"]
        is_cohort = bool(name["cohort"]) or "coh" in series
    else:
        return None
    if _is_life_table(table):
        return _Series(table, place, "death_rate", is_cohort)
    measure = next(iter(measures_named(series)), None)
    measure = "january_1" if measure == "mid_year" else measure  # HMD's population is a stock
    return _Series(table, place, stated_measure(table) or measure, is_cohort)


def _is_life_table(table: Table) -> bool:
    has_functions = table.has("year", "age", "mx", "qx", "ax", "lx", "dx", "tx", "ex")
    return has_functions and table.find("sex") is None


def recognise(table: Table) -> bool:
    if table.has("popname", "refcode", "ldb"):  # its Input Database
        return True
    return (table.has("year", *_SEXES) or _is_life_table(table)) and _series(table) is not None


def read(tables: Sequence[Table], load: Load) -> None:
    rivals: dict[tuple[str, ...], list[_Series]] = defaultdict(list)
    found = {table: _series(table) for table in tables}
    for table, series in found.items():
        if series and not series.place:
            series = replace(series, place=_place_of_neighbours(table, found))
        if obstacle := _obstacle(table, series):
            table.file.skip(f"it is {obstacle[0]}.")
            table.lacks(f"{obstacle[1]}. Use HMD's Deaths_1x1 and Exposures_1x1.")
        elif series:
            population = "" if table.has("popname") else series.population
            rivals[population, _release(table)].append(series)
    for group in rivals.values():
        for series in _chosen(group):
            _read(series, load)


def _place_of_neighbours(table: Table, found: Mapping[Table, _Series | None]) -> str | None:
    """The one population that the other files of a folder name."""
    folder = table.file.location.parent
    beside = (series for other, series in found.items() if other.file.location.parent == folder)
    places = {series.place for series in beside if series and series.place}
    return places.pop() if len(places) == 1 else None


def _obstacle(table: Table, series: _Series | None) -> tuple[str, str] | None:
    """What a file is and what it lacks, if it gives no period counts."""
    if not (series and series.measure and table.has("year", "age", *series.columns.values())):
        return "not a table of deaths or exposures", "deaths and exposures"
    if series.is_cohort:
        return "by birth cohort", "calendar years"
    return None


def _release(table: Table) -> str:
    """The date in the title, or else the folder: files of one release repeat each other."""
    dates = re.search(r"Last modified:? *([\w -]+)", " ".join(table.title))
    return dates[1] if dates else str(table.file.location.parent)


def _chosen(group: list[_Series]) -> list[_Series]:
    """The counts of a release or, if they give no rates, its life tables too.

    Those serve better than Mx alone, which is erratic or missing at the highest ages.
    """
    tables = sorted((one for one in group if _is_life_table(one.table)), key=lambda one: one.detail)
    counts = _best([series for series in group if series not in tables])
    is_pair = len({series.measure for series in counts}) > 1
    if is_pair or not tables:
        for series in tables:
            series.table.file.skip("the counts behind this life table serve better.")
        return counts
    finest = {sex: series.detail for series in tables[::-1] for sex in series.columns}
    chosen = [series for series in tables if finest.get(min(series.columns)) == series.detail]
    chosen += [series for series in counts if series.measure != "death_rate"]
    for series in (series for series in (*tables, *counts) if series not in chosen):
        series.table.file.skip(f"{chosen[0].table.file.name} serves better.")
    return chosen


def _best(group: list[_Series]) -> list[_Series]:
    """Of one release's files, the best for deaths and the best for the denominator."""
    order: dict[str | None, int] = {"deaths": 0, "exposure": 1, "death_rate": 3}
    ranked = sorted(group, key=lambda one: (one.detail[0], order.get(one.measure, 2), one.detail))
    deaths = next((series for series in ranked if series.measure in _DEATHS), None)
    others = (s for s in ranked if s is not deaths and s.measure != "deaths")
    base = next((s for s in others if not deaths or s.detail[0] == deaths.detail[0]), None)
    chosen = [series for series in (deaths, base) if series]
    for series in ranked:
        better = deaths if series.measure in _DEATHS else base
        if better is None or series in chosen:
            continue
        if (series.measure, series.detail) == (better.measure, better.detail):
            chosen.append(series)  # an equal may hold other years
        else:
            series.table.file.skip(f"{better.table.file.name} serves better.")
    return chosen


def _read(series: _Series, load: Load) -> None:
    table = series.table
    numbers = Numbers(table, list(series.columns.values()), are_fractions=True)
    if not table.has("popname") and not (series.place or table.has("population")):
        table.note("population_name", f"With no title, it is read as {series.population}.")
    pieces = [piece for batch in table.batches() for piece in _rows(series, batch, numbers)]
    if not pieces:
        raise table.error("it has a header but no rows. Download it again.")
    rows = pa.concat_tables(pieces)
    last_year = pc.filter(rows["age_width"], pc.equal(rows["year"], pieces[-1]["year"][-1]))
    if rows["age_width"].null_count and not last_year.null_count:
        line = pieces[-1]["line"][-1].as_py()
        raise table.error("it ends in the middle of a year: it is truncated. Copy it again.", line)
    if series.detail[0] > 1:
        table.note("pooled_years", "Each period is read as its middle year, with all its deaths.")
    if table.has("cohort"):
        keys = [name for name in rows.column_names if name not in ("line", "value")]
        whole = pc.ScalarAggregateOptions(skip_nulls=False)
        sums = rows.group_by(keys).aggregate([("line", "min"), ("value", "sum", whole)])
        rows = sums.rename_columns({"line_min": "line", "value_sum": "value"})
        table.note("lexis_triangles", "The two Lexis triangles of each age and year are added.")
    if _is_life_table(table):
        table.note(
            "life_table", "It is a life table, and is read as death rates. It holds no counts."
        )
    load.emit(table, "life_table" if _is_life_table(table) else "hmd", rows)


def _rows(series: _Series, batch: pa.Table, numbers: Numbers) -> list[pa.Table]:
    table = series.table
    # At a change of territory, 1920- is the old one: the population at the end of 1919.
    is_old = np.asarray(pc.fill_null(pc.ends_with(batch["year"], "-"), False))
    period = mapped(table, batch, "year", _period, "a year")
    years = np.asarray(period.field("years"))
    age = mapped(table, batch, "age", _age, "an age")
    keys = {
        "line": batch[LINE],
        "year": np.asarray(period.field("first")) + (years - 1) // 2 - is_old,
        "period_years": pa.array(years, mask=years == 1),
        "age": age.field("start"),
        "age_width": age.field("width").cast(pa.int64()),
        "measure": pc.if_else(is_old, "december_31", series.measure),
        "population": mapped(table, batch, "popname", countries.population_of, "a population")
        if table.has("popname")
        else pa.repeat(series.population, len(batch)),
    }
    return [
        pa.table({**keys, "sex": pa.repeat(sex, len(batch)), "value": numbers.parse(batch, name)})
        for sex, name in series.columns.items()
    ]


def _period(label: str) -> dict[str, int] | None:
    first, last = (year_of(part) for part in (label.rstrip("+-").split("-") * 2)[:2])
    return {"first": first, "years": last + 1 - first} if first and last and first <= last else None


def _age(label: str) -> dict[str, int | None] | None:
    age = ages.age_of(label)
    if age is None or age.start is None or age.width in (ages.ALL, ages.PART, ages.REST):
        return None
    lone = None if age.start == 110 else 1
    return {"start": age.start, "width": lone if age.width == ages.BARE else age.width}


FORMAT = Format("hmd", recognise, read)
