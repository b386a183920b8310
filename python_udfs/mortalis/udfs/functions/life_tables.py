"""Period life tables, and the measures of longevity that are read off them."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Ints
from mortalis.methods.life_tables.life_table import LifeTable
from mortalis.methods.life_tables.lifespan import Lifespans, life_lost, lifespans, open_life_lost
from mortalis.methods.life_tables.old_age import is_spread_inside
from mortalis.methods.life_tables.period_table import PeriodTables, Protocol
from mortalis.methods.life_tables.reliability import Z_95
from mortalis.methods.verdict import RATES_ONLY, Verdicts, Withheld
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.regrouping import split, with_widths
from mortalis.udfs.schedules import (
    COUNTS,
    alike,
    has_table,
    require,
    tables_of,
    verdict_of,
    without_strays,
)


@udf(
    required=columns(age=int),
    optional=COUNTS,
    returns={
        "life_table": columns(
            columns(sex=str, age=int, age_width=int),
            LifeTable,
            columns(ex_se=float, is_fitted=bool, life_lost=float),
            Verdicts,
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
            columns(closing=str, is_reliable=bool, status=str, reason=str, age_end=int),
        ),
    },
    keys=("population", "subgroup", "cause_scheme", "cause", "model", "year"),
    chunk_rows=250_000,
    order=("sex", "age"),
)
def life_table(batch: Batch, options: Protocol) -> Iterator[Rows]:
    """Period life tables by the HMD protocol, and a row of `longevity` measures for each.

    Give `deaths` and `exposure` on any contiguous grid of ages, or a `death_rate` alone, which is
    taken as it is. A NULL `age_width` marks the open age; with no widths at all, the exposure shows
    whether the last age is open. An `ax` within its interval replaces the rule's.
    Each `sex` of a group gets its own table; as in the HMD, they share the age from which rates are
    smoothed. Where no table can be built, the row of `longevity` says why.
    """
    require(batch, "life_table")
    by_sex, parent = split(with_widths(batch, "sex"), "sex")
    for members, data in alike(without_strays(by_sex)):
        group = parent[members]
        try:
            tables = tables_of(data, options, family=group)
        except Withheld as fault:
            yield rows(group, fault.columns, sex=data["sex"][:, 0], table="longevity")
        else:
            yield from _results(data, tables, group, options, batch.is_wanted("longevity"))


def _results(
    data: Arrays, tables: PeriodTables, group: Ints, protocol: Protocol, with_lifespans: bool
) -> Iterator[Rows]:
    age, table, is_fitted, sex = tables.age, tables.table, tables.rates.is_fitted, data["sex"][:, 0]
    is_counted = np.isfinite(tables.exposure).any(axis=1)
    strays = f"A few people below age {age[0]:.0f} were left out, since the ages between are empty."
    verdict = verdict_of(
        data, tables, ("ok", data["strays"][:, 0] > 0, strays), ("ok", ~is_counted, RATES_ONLY)
    )
    is_built = has_table(verdict)
    lost = life_lost(table, tables.width)
    if protocol.old_age_smoothing != "none" and is_spread_inside(age, tables.width[-1]):
        lost[:, -1] = open_life_lost(table, age)
    yield rows(
        group[:, None],
        table,
        verdict[:, None],
        sex=sex[:, None],
        age=age,
        age_width=tables.width,
        ex_se=tables.ex_se,
        is_fitted=is_fitted,
        life_lost=lost,
        where=is_built[:, None],
        table="life_table",
    )
    end = tables.last_age
    expectancy, error = table.ex[:, 0], tables.ex_se[:, 0]
    measures = vars(lifespans(table, age, tables.width)) if with_lifespans else {}
    measures |= {
        "life_expectancy": expectancy,
        "life_expectancy_se": error,
        "lower_95": np.maximum(expectancy - Z_95 * error, 0),
        "upper_95": np.minimum(expectancy + Z_95 * error, np.nan_to_num(end - age[0], nan=np.inf)),
        "life_expectancy_65": table.ex[:, age == 65].sum(axis=1) if 65 in age else np.nan,
        "fitted_from_age": np.where(is_fitted, age, np.inf).min(axis=1),
    }
    yield rows(
        group,
        {name: np.where(is_built, values, np.nan) for name, values in measures.items()},
        verdict,
        sex=sex,
        first_age=age[0],
        last_age=end,
        age_end=end,
        open_age=age[-1] if np.isnan(end) else None,
        deaths=np.where(is_counted, np.nansum(tables.deaths, axis=1), np.nan),
        exposure=np.where(is_counted, np.nansum(tables.exposure, axis=1), np.nan),
        table="longevity",
    )
