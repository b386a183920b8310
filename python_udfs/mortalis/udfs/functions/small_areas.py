"""Life expectancy of small areas."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.life_tables.period_table import EXTENDABLE_END, Protocol
from mortalis.methods.numerics.sorting import numbered
from mortalis.methods.open_age import YOUNGEST_OPEN_AGE
from mortalis.methods.small_areas import counts, estimates
from mortalis.methods.small_areas.estimates import Estimates
from mortalis.methods.verdict import Verdict, Verdicts, Withheld
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.doubted_counts import KNOWN, doubted
from mortalis.udfs.functions.life_tables import life_table
from mortalis.udfs.registry import columns, registry, udf
from mortalis.udfs.regrouping import codes, split, with_widths

_TABLE = ("population", "subgroup", "year")
_DIRECT = ("life_expectancy", "lower_95", "upper_95", "status")
_RANKED_BY = ("life_expectancy", "life_expectancy_se", "lower_95", "upper_95")
_REPEATED = Verdict(
    "repeated_ages",
    "Ages repeat or overlap. Name the areas in the column population or subgroup, and put other "
    "columns that tell rows apart in keys.",
)
_OPEN_TOO_YOUNG = Verdict(
    "too_few_ages",
    f"The open age group starts below {YOUNGEST_OPEN_AGE}, so ages at death are unknown.",
)
_TOO_LOW = Verdict("implausible", "A death rate is far lower than any on record.")
_SPARE_DEATHS = 15  # so that chance cannot make a rate too low
_NO_DATA = Verdict("no_data", "No age has both deaths and exposure in this year.")


@dataclass(frozen=True)
class SmallAreaOptions(Protocol):
    with_direct: bool = True


@udf(
    required=columns(age=int, deaths=float, exposure=float),
    optional=columns(KNOWN, population=str, subgroup=str, year=int, age_width=int, sex=str),
    returns=columns(
        columns(population=str, subgroup=str, year=int, first_age=int),
        Estimates,
        columns(direct_life_expectancy=float, direct_lower_95=float, direct_upper_95=float),
        columns(direct_status=str, rank=int, rank_lower_95=int, rank_upper_95=int),
        columns(areas_ranked=int),
        Verdicts,
    ),
    keys=("sex",),
    chunk_rows=1,
    order=(*_TABLE, "age"),
)
def small_area_longevity(batch: Batch, options: SmallAreaOptions) -> Iterator[Rows]:
    """Life expectancy of each `population` and `subgroup`, borrowing strength from the others.

    Give all the areas together, for one year or many; their age groups may differ. Populations
    borrow from populations and are ranked among them. Subgroups borrow from subgroups, and are
    ranked within their population. `with_direct` adds each area's own life table's figure.
    """
    for group, data in with_widths(batch, *_TABLE).groups():
        data["exposure"] = np.where(data["has_counts"] == 0, np.nan, data["exposure"])
        is_placed = (data["age"] >= 0) & (np.isfinite(data["year"]) | np.isnan(data["year"]).all())
        if not is_placed.any():
            continue
        placed = {name: values[is_placed] for name, values in data.items()}
        tables = split(Batch(placed, np.array([0, is_placed.sum()])), *_TABLE)[0]
        result = _Areas(tables).results(options)
        yield rows(group, result | (_direct(tables, options) if options.with_direct else {}))


class _Areas:
    """The rows of each area and year, as the groups of `tables`."""

    def __init__(self, tables: Batch) -> None:
        self.tables, self.table, first = tables, tables.group, tables.offsets[:-1]
        self.key = {name: tables[name][first] for name in _TABLE}
        self.area = numbered(codes(self.key["population"]), codes(self.key["subgroup"]))
        self.year = np.nan_to_num(tables["year"])
        self.end = np.nan_to_num(tables["age"] + tables["age_width"], nan=np.inf)
        self.is_subgroup = ~np.isin(self.key["subgroup"], np.array([None, "all"]))
        self.area_rows = first[np.flatnonzero(np.diff(self.area, prepend=-1))]
        self.first_age = np.minimum.reduceat(tables["age"], self.area_rows)[self.area]

    def results(self, protocol: Protocol) -> Arrays:
        size = len(self.tables)
        values = {name: np.full(size, np.nan) for name in columns(Estimates)}
        exposure, doubts = self._believable()
        has_data = np.bincount(self.table, exposure) > 0
        top = np.maximum.reduceat(self.end, self.area_rows)[self.area]
        top = np.where(top >= EXTENDABLE_END, np.inf, top)
        family = numbered(self.is_subgroup.astype(int), codes(top))
        for one in range(family.max() + 1):
            members = np.flatnonzero(family == one)
            try:
                found, judged = self._family(members, exposure, top[members[0]], protocol)
            except Withheld as fault:
                found, judged = {}, [fault.verdict] * len(members)
            for name, column in found.items():
                values[name][members] = np.where(has_data[members], column, np.nan)
            for member, own in zip(members, judged, strict=True):
                if has_data[member]:
                    doubts[member] = verdict.combined(doubts[member], own)
                elif doubts[member].status == "ok":
                    doubts[member] = _NO_DATA
        published = {
            name: np.array([d.columns[name] for d in doubts]) for name in columns(Verdicts)
        }
        pool = numbered(
            family,
            codes(self.key["population"]) * self.is_subgroup,
            self.first_age,
            codes(self.key["year"]),
        )
        ranks = _ranks(values, pool, published["is_reliable"])
        return self.key | {"first_age": self.first_age} | values | ranks | published

    def _believable(self) -> tuple[Floats, list[Verdict]]:
        """The exposure, 0 where counts are missing or doubted, and what to say of each table."""
        age, width, deaths = (self.tables[name] for name in ("age", "age_width", "deaths"))
        exposure = np.where(
            (deaths >= 0) & (self.tables["exposure"] > 0), self.tables["exposure"], 0
        )
        doubts = [verdict.OK] * len(self.tables)
        overlaps = ((self.end[:-1] > age[1:]) | (np.diff(age) == 0)) & (np.diff(self.table) == 0)
        is_crude = np.isinf(self.end) & (age < YOUNGEST_OPEN_AGE)
        is_too_low = deaths + _SPARE_DEATHS < exposure * verdict.lowest_rate(age)
        for is_faulty, fault in (
            (is_too_low, _TOO_LOW),
            (is_crude, _OPEN_TOO_YOUNG),
            (np.append(overlaps, 0), _REPEATED),
        ):
            for table in np.unique(self.table[is_faulty > 0]):
                doubts[table] = fault
                exposure[slice(*self.tables.offsets[table : table + 2])] = 0
        for own in np.split(np.arange(len(age)), self.area_rows[1:]):
            year = self.year[own]
            cells = {name: values[own] for name, values in self.tables.columns.items()}
            found = doubted(cells | {"exposure": exposure[own]}, deaths[own])
            exposure[own[found.doubts(year, age[own], width[own])]] = 0
            for one in {finding.year for finding in found.findings}:
                doubts[self.table[own[year == one][0]]] = found.of_year(one)
        return exposure, doubts

    def _family(
        self, members: Ints, exposure: Floats, top: float, protocol: Protocol
    ) -> tuple[Arrays, list[Verdict]]:
        """The estimates and verdicts of tables that borrow from each other."""
        _, first, area = np.unique(self.area[members], return_index=True, return_inverse=True)
        own = np.isin(self.table, members)
        tabulated = counts.tabulate(
            area[np.searchsorted(members, self.table[own])],
            self.year[own],
            self.tables["age"][own],
            self.end[own],
            self.tables["deaths"][own],
            exposure[own],
            top,
        )
        sex = self.tables["sex"][0] or "total"
        found, checks = estimates.estimate(tabulated, self.first_age[members][first], sex, protocol)
        cell = area, np.searchsorted(tabulated.years, np.nan_to_num(self.key["year"][members]))
        judged = verdict.judged(checks)[cell]
        return (
            {name: values[cell] for name, values in vars(found).items()},
            list(map(Verdict, judged.status, judged.reason)),
        )


def _ranks(values: Arrays, pool: Ints, is_ranked: Flags) -> Arrays:
    names = (*columns(estimates.Ranks), "areas_ranked")
    result = {name: np.full(len(pool), np.nan) for name in names}
    ranked = np.flatnonzero(is_ranked)[np.argsort(pool[is_ranked], kind="stable")]
    for peers in np.split(ranked, np.flatnonzero(np.diff(pool[ranked])) + 1):
        if len(peers):
            found = estimates.ranks(*(values[name][peers] for name in _RANKED_BY))
            for name, column in (vars(found) | {"areas_ranked": len(peers)}).items():
                result[name][peers] = column
    return result


def _direct(tables: Batch, protocol: Protocol) -> Arrays:
    """What the function `longevity` says of each table."""
    missing = {
        name: np.full(len(tables["age"]), None if kind == "varchar" else np.nan)
        for name, kind in registry()["life_table"].inputs.items()
    }
    result: Arrays = {name: np.full(len(tables), np.nan) for name in _DIRECT}
    result["status"] = np.full(len(tables), None)
    for part in life_table(Batch(missing | tables.columns, tables.offsets), protocol):
        for name in part.columns.keys() & _DIRECT if part.table == "longevity" else ():
            result[name][part.group] = part.columns[name]
    return {f"direct_{name}": column for name, column in result.items()}
