"""Period life tables, and the measures of longevity that are read off them."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Ints, Texts
from mortalis.methods.life_tables.life_table import LifeTable
from mortalis.methods.life_tables.lifespan import Lifespans, lifespans
from mortalis.methods.life_tables.period_table import PeriodTables, Protocol
from mortalis.methods.life_tables.reliability import Z_95, Verdict, judge
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.regrouping import split
from mortalis.udfs.schedules import COUNTS, UnusableError, alike, require, tables_of


@udf(
    required=columns(age=int),
    optional=COUNTS,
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
    require(batch, "life_table")
    by_sex, parent = split(batch, "sex")
    for members, data in alike(by_sex):
        group, sex = parent[members], data["sex"][:, 0]
        try:
            tables = tables_of(data, options, family=group)
        except UnusableError as fault:
            yield rows(group, fault.columns, sex=sex, table="longevity")
        else:
            yield from _results(tables, group, sex)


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
    end = tables.last_age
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
