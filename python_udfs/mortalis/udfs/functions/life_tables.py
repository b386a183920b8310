"""Period life tables, and the measures of longevity that are read off them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mortalis.methods.arrays import Ints, Texts
from mortalis.methods.life_table import LifeTable
from mortalis.methods.lifespan import Lifespans, lifespans
from mortalis.methods.period_table import PeriodTables, Protocol, period_tables
from mortalis.methods.reliability import Z_95, Verdict, judge
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.schedules import grid_fault, require, split


@udf(
    required=columns(age=int),
    optional=columns(
        deaths=float, exposure=float, death_rate=float, age_width=int, sex=str, ax=float
    ),
    returns={
        "life_table": columns(
            columns(sex=str, age=int, age_width=int),
            LifeTable,
            columns(ex_se=float, is_fitted=bool),
        ),
        "longevity": columns(
            columns(
                sex=str,
                first_age=int,
                last_age=int,
                life_expectancy=float,
                life_expectancy_se=float,
                lower_95=float,
                upper_95=float,
                life_expectancy_65=float,
            ),
            Lifespans,
            columns(deaths=float, exposure=float, open_age=int, fitted_from_age=int),
            Verdict,
        ),
    },
    keys=("population", "subgroup", "cause_scheme", "cause", "model", "year"),
    chunk_rows=250_000,
)
def life_table(batch: Batch, options: Protocol) -> Iterator[Rows]:
    """Period life tables by the HMD protocol, and a row of `longevity` measures for each.

    Give `deaths` and `exposure` on any contiguous grid of ages, or a `death_rate` alone, which is
    taken as it is. The last age is open unless it has an `age_width`. An `ax` replaces the rule's.
    Each `sex` of a group gets its own table; as in the HMD, they share the age from which rates are
    smoothed. Where no table can be built, the row of `longevity` says why.
    """
    require(batch, "life_table", ("deaths", "exposure"), ("death_rate",))
    by_sex, parent = split(batch, "sex")
    for members, data in by_sex.rectangles("age", "age_width"):
        group, sex = parent[members], data["sex"][:, 0]
        if fault := grid_fault(data["age"][0], data["age_width"][0]):
            failure = {"status": "bad_ages", "reason": fault, "is_reliable": False}
            yield rows(group, failure, sex=sex, table="longevity")
            continue
        only_rates = np.isnan(data["deaths"] + data["exposure"]).all(axis=1)
        for chosen, build in ((~only_rates, _from_counts), (only_rates, _from_rates)):
            if chosen.any():
                part = {name: values[chosen] for name, values in data.items()}
                yield from _results(build(part, group[chosen], options), group[chosen], sex[chosen])


def _from_counts(data: Arrays, group: Ints, protocol: Protocol) -> PeriodTables:
    return period_tables(
        data["deaths"],
        data["exposure"],
        data["age"][0],
        data["sex"][:, 0],
        protocol,
        last_width=data["age_width"][0, -1],
        family=group,
        ax=data["ax"],
    )


def _from_rates(data: Arrays, group: Ints, protocol: Protocol) -> PeriodTables:
    """Tables of rates with no counts behind them: unsmoothed, and with no sampling error."""
    counts = {"deaths": data["death_rate"], "exposure": np.ones_like(data["death_rate"])}
    tables = _from_counts(data | counts, group, replace(protocol, old_age_smoothing="none"))
    unknown = np.full(tables.deaths.shape, np.nan)
    return replace(tables, deaths=unknown, exposure=unknown, ex_se=unknown)


def _results(tables: PeriodTables, group: Ints, sex: Texts) -> Iterator[Rows]:
    age, table, is_fitted = tables.age, tables.table, tables.rates.is_fitted
    yield rows(
        group[:, None],
        table,
        sex=sex[:, None],
        age=age,
        age_width=tables.width,
        ex_se=tables.ex_se,
        is_fitted=is_fitted,
        where=tables.is_built[:, None],
        table="life_table",
    )
    end = age[-1] + tables.width[-1]
    expectancy, error = table.ex[:, 0], tables.ex_se[:, 0]
    measures = vars(lifespans(table, age, tables.width)) | {
        "life_expectancy": expectancy,
        "life_expectancy_se": error,
        "lower_95": np.maximum(expectancy - Z_95 * error, 0),
        "upper_95": np.minimum(expectancy + Z_95 * error, np.nan_to_num(end - age[0], nan=np.inf)),
        "life_expectancy_65": table.ex[:, age == 65].sum(axis=1) if 65 in age else np.nan,
        "fitted_from_age": np.where(is_fitted, age, np.inf).min(axis=1),
    }
    is_counted = np.isfinite(tables.exposure).any(axis=1)
    yield rows(
        group,
        {name: np.where(tables.is_built, values, np.nan) for name, values in measures.items()},
        judge(tables),
        sex=sex,
        first_age=age[0],
        last_age=end,
        open_age=age[-1] if np.isnan(end) else None,
        deaths=np.where(is_counted, np.nansum(tables.deaths, axis=1), np.nan),
        exposure=np.where(is_counted, np.nansum(tables.exposure, axis=1), np.nan),
        table="longevity",
    )
