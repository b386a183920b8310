"""What a whole series says about each of its years."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods import open_age
from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.sorting import as_index, distinct, median, sort_order, starts_run
from mortalis.methods.screening import Screening, miscounted, missing_ends, screen
from mortalis.methods.verdict import OK, Verdict, Verdicts, combined
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.registry import NoOptions, columns, udf
from mortalis.udfs.regrouping import is_among, split, with_widths
from mortalis.udfs.schedules import sexes

_CELL = ("year", "age", "age_width", "deaths", "exposure")
_FEWEST_YEARS = 4  # to measure growth
_LONGEST_STEP = 5  # years between counts, to measure growth


@udf(
    required=columns(age=int),
    optional=columns(year=int, sex=str, cause=str, age_width=int, deaths=float, exposure=float),
    returns=columns(columns(sex=str, year=int), Verdicts, columns(open_growth=float)),
    keys=("population", "subgroup", "cause_scheme"),
    chunk_rows=250_000,
    order=("sex", "cause", "year", "age"),
)
def screening(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """Whether each year's counts can be believed, beside the ages and years around them.

    Give a whole series of `deaths` and `exposure`. It finds years that are empty, unfinished or
    counted twice, impossible cells, and age groups that vanish, collapse or spike, and deaths that
    are under-registered throughout. Wars and pandemics pass. Both sexes together inherit the doubts
    of each. `open_growth` is the yearly growth of an open age group that starts below 95;
    life tables open below 85 allow for it.
    """
    by_sex, parent = split(with_widths(batch, "sex", "cause", "year"), "sex")
    found: dict[int, list[tuple[str | None, Floats, list[Verdict], Floats]]] = {}
    by_sex.columns["is_all"] = is_among(by_sex["cause"], None, "", "all")
    for member, data in by_sex.groups():
        if (cells := _all_causes(data)) is not None:
            sex = data["sex"][0]
            is_whole = bool(data["is_all"].any())
            found.setdefault(parent[member], []).append((sex, *_screened(cells, sex, is_whole)))
    for group, series in found.items():
        names = sexes(np.array([sex for sex, *_ in series], object))
        doubts: dict[float, list[Verdict]] = {}
        for name, (_, years, verdicts, _) in zip(names, series, strict=True):
            for year, verdict in zip(years.tolist(), verdicts, strict=True):
                if name in ("female", "male") and verdict.status != "ok":
                    doubts.setdefault(year, []).append(verdict.inherited(f"In the {name} counts"))
        for name, (sex, years, verdicts, growth) in zip(names, series, strict=True):
            if name == "total":
                verdicts = [
                    combined(*doubts[year]) if own.status == "ok" and year in doubts else own
                    for year, own in zip(years, verdicts, strict=True)
                ]
            published = Verdicts(
                np.array([verdict.status for verdict in verdicts], object),
                np.array([verdict.reason for verdict in verdicts], object),
                np.array([verdict.is_reliable for verdict in verdicts], bool),
            )
            when = np.where(years == 0, np.nan, years)
            yield rows(group, published, sex=sex, year=when, open_growth=growth)


def _all_causes(data: Arrays) -> Arrays | None:
    """The rows of all causes, or else the causes' sums; None if rows repeat or lack an age."""
    has_all = data["is_all"].any()
    chosen = as_index(data["is_all"] & (data["age"] >= 0) if has_all else data["age"] >= 0)
    cells = {name: data[name][chosen] for name in _CELL}
    cells["year"] = np.where(np.isnan(cells["year"]), 0, cells["year"])
    order = sort_order(cells["year"], cells["age"])
    cells = {name: values[order] for name, values in cells.items()}
    is_first = starts_run(cells["year"], cells["age"])
    if is_first.all():
        return cells if len(is_first) else None
    if has_all:
        return None
    summed = np.bincount(is_first.cumsum() - 1, cells["deaths"])
    return {name: values[is_first] for name, values in cells.items()} | {"deaths": summed}


def _screened(
    cells: Arrays, sex: str | None, is_whole: bool
) -> tuple[Floats, list[Verdict], Floats]:
    years = cells["year"][starts_run(cells["year"])]
    counts = [cells[name] for name in _CELL]
    doubts = screen(*counts)
    found = Screening(doubts.findings + missing_ends(*counts).findings)
    if is_whole:  # causes that are given without all causes may be only some
        level = miscounted(doubts, sexes(np.array([sex]))[0])
        found = Screening(found.findings + level.findings)
    doubted = {finding.year for finding in found.findings}
    verdicts = [found.of_year(year) if year in doubted else OK for year in years.tolist()]
    return years, verdicts, _open_growth(cells, years, doubts)


def _open_growth(cells: Arrays, years: Floats, doubts: Screening) -> Floats:
    """Each year's growth of its open group. The first years take that of the first measured."""
    growth = np.full(len(years), np.nan)
    year, age, is_open = cells["year"], cells["age"], np.isnan(cells["age_width"])
    starts = [start for start in sorted(set(age[is_open])) if open_age.applies([0, start])]
    if len(years) < _FEWEST_YEARS or not starts:
        return growth
    row = distinct(year)[1]
    is_sound = ~doubts.doubts(year, age, cells["age_width"])
    for start in starts:
        deaths, exposure = (
            np.bincount(row, np.where(age >= start, cells[name], 0), len(years)).astype(float)
            for name in ("deaths", "exposure")
        )
        is_used = (np.bincount(row, age == start) > 0) & (np.bincount(row, is_open) > 0)
        is_used &= (np.bincount(row, ~is_sound & (age >= start), len(years)) == 0) & (exposure > 0)
        if is_used.sum() < _FEWEST_YEARS or median(np.diff(years[is_used])) > _LONGEST_STEP:
            continue
        measured = open_age.growth_rates(years[is_used], deaths[is_used], exposure[is_used])
        if (is_known := np.isfinite(measured)).any():
            own = row[is_open & (age == start)]
            growth[own] = np.interp(years[own], years[is_used][is_known], measured[is_known])
    return growth
