"""How far a period life table can be trusted: a status and a reason for each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.methods import open_age, verdict
from mortalis.methods.arrays import Flags, Floats, Texts
from mortalis.methods.life_tables.old_age import USUAL_OPEN_AGE
from mortalis.methods.life_tables.period_table import PeriodTables
from mortalis.methods.verdict import Check, Verdicts, judged

Z_95 = verdict.Z_95

# The limits below which England's public-health statistics withhold a life expectancy.
_FEWEST_PERSON_YEARS = 5000
_WIDEST_INTERVAL = 20
_LOWEST_OPEN_AGE = 80
_LOWEST_CRUDE_OPEN_AGE = 75  # below it, the crude rate of a growing open group is off by years
# Closed groups beyond these limits move life expectancy by more than 0.2 years.
_WIDEST_GROUP = 30
_WIDE_GROUP = 10
_MOST_RISK_IN_WIDE_GROUP = 24  # q times the squared width
_END_OF_CHILDHOOD = 15
_MOST_ADDED_YEARS = 1.5  # by the crude rate of a low open group
_SHRINKING = 0.95
_FEWEST_EXPECTED_DEATHS = 20
_RECORD_ERRORS = 3.0  # standard errors by which a life expectancy must pass the record


@dataclass(frozen=True)
class Verdict(Verdicts):
    """What is doubtful about each table, and how it ends."""

    closing: Texts


@np.errstate(all="ignore")
def judge(tables: PeriodTables, *further: Check) -> Verdict:
    """Each table's verdict, from every check of its own and any `further` ones."""
    is_built = tables.is_built & tables.is_possible
    of_built = (*_doubts(tables), *_limits(tables))
    checks = [
        *_faults(tables),
        *further,
        *((status, is_built & np.asarray(where), reason) for status, where, reason in of_built),
    ]
    rates = tables.rates
    closing = np.select(
        [~np.isnan([tables.last_age]), rates.is_pooled, tables.is_spread, rates.is_fitted[:, -1]],
        ["partial", "pooled", "spread", "extended" if tables.is_extended else "kannisto"],
        "observed",
    )
    return Verdict(
        **vars(judged(checks, is_built.shape)), closing=np.where(is_built, closing, np.array(None))
    )


def _faults(tables: PeriodTables) -> Iterator[Check]:
    """Why there is no table."""
    is_gap = np.isnan(tables.table.mx)
    has_gap = is_gap.any(axis=1)
    if has_gap.any():
        reason = (
            "No table: age %d has no exposure, or a missing or negative count. "
            "In a small population, pool years with pooled_years."
        )
        yield "incomplete", has_gap, np.char.mod(reason, tables.age[is_gap.argmax(axis=1)])
    yield "no_deaths", ~has_gap & ~tables.is_built, "No table: there are no deaths."
    yield (
        "impossible",
        tables.is_built & ~tables.is_possible,
        "No table: these death rates give no survival curve.",
    )


def _doubts(tables: PeriodTables) -> Iterator[Check]:
    """Why a table should not be quoted."""
    age, table, is_partial = tables.age, tables.table, not np.isnan(tables.last_age)
    is_counted = np.isfinite(tables.exposure).any(axis=1)
    is_small = is_counted & (np.nansum(tables.exposure, axis=1) < _FEWEST_PERSON_YEARS)
    is_uncertain = 2 * Z_95 * tables.ex_se[:, 0] > _WIDEST_INTERVAL
    remedy = "; pool years with pooled_years."
    yield "unreliable", is_small, f"Under {_FEWEST_PERSON_YEARS:,} person-years{remedy}"
    yield (
        "unreliable",
        is_uncertain & ~is_small,
        f"The 95% interval is over {_WIDEST_INTERVAL} years wide{remedy}",
    )

    is_impossible = verdict.is_impossible_life(table.ex, age, is_partial=is_partial)
    is_long = (is_impossible & (table.ex > verdict.shortest_life(age))).any(axis=1)
    least = table.ex - _RECORD_ERRORS * tables.ex_se  # NaN without counts
    is_long |= verdict.is_beyond_record(least, age, np.reshape(tables.sex, (-1, 1))).any(axis=1)
    fewest = np.nansum(tables.exposure * verdict.lowest_rate(age), axis=1)
    is_long |= (fewest > _FEWEST_EXPECTED_DEATHS) & (np.nansum(tables.deaths, axis=1) < fewest / 2)
    status = np.where(is_small | is_uncertain, "unreliable", "implausible")
    yield status, is_long, verdict.BEYOND_RECORD
    is_short = is_impossible[:, 0] & ~is_long
    is_short |= ~is_counted & (table.mx > 2 * verdict.highest_rate(age + 5))[:, age < 90].any(
        axis=1
    )
    yield (
        "implausible",
        is_short,
        "Death rates are above any on record: look for rates per 1,000, or exposure in thousands.",
    )
    for _, falls, reason in verdict.falling_rates(tables.deaths, tables.exposure, age):
        yield "falling_rates", falls, reason
    yield (
        "inflated",
        _added_by_open_group(tables) > _MOST_ADDED_YEARS,
        f"The open group {age[-1]:.0f}+ is growing fast, so its crude rate adds over "
        f"{_MOST_ADDED_YEARS} years to life expectancy. Four years of counts allow a correction.",
    )

    yield of_wide_groups(table.qx, tables.width)
    if not is_partial:
        is_crude = is_counted & ~tables.is_spread & (age[-1] < _LOWEST_CRUDE_OPEN_AGE)
        yield (
            "wide_ages",
            is_crude | (age[-1] < open_age.YOUNGEST_OPEN_AGE) | (len(age) == 1),
            f"One death rate stands for all ages from {age[-1]:.0f}, which can add years to life "
            "expectancy.",
        )


def _limits(tables: PeriodTables) -> Iterator[Check]:
    """What to know of a table that can be used."""
    age, rates, end = tables.age, tables.rates, tables.last_age
    yield (
        "partial",
        not np.isnan(end),
        f"The data stop at age {end:.0f}: years lived up to it only.",
    )
    yield (
        "coarse",
        np.isnan(end) and open_age.YOUNGEST_OPEN_AGE <= age[-1] < _LOWEST_OPEN_AGE,
        f"The open age group starts at {age[-1]:.0f}, so life expectancy can be off by a year.",
    )
    yield (
        "unsmoothed",
        rates.fit_failed,
        "Kannisto's law could not be fitted, so the oldest ages share one rate.",
    )
    yield (
        "corrected",
        tables.has_bad_ax,
        "An ax below 0 or above its age group's width was replaced; see is_corrected.",
    )
    yield (
        "ok",
        rates.is_pooled & ~rates.fit_failed,
        "The oldest ages lack deaths or exposure, so they share one rate.",
    )
    yield (
        "ok",
        tables.table.is_corrected.any(axis=1) & ~tables.has_bad_ax,
        "A rate too high for its ax was given a constant hazard.",
    )
    yield (
        "ok",
        0 < age[0] <= _END_OF_CHILDHOOD,
        f"The data start at age {age[0]:.0f}, so this is not life expectancy at birth.",
    )


def of_wide_groups(qx: Floats, width: Floats) -> tuple[str, Flags, str]:
    """The status of tables with too wide an age group, which tables have one, and the reason."""
    width = np.nan_to_num(width)
    is_wide = (width > _WIDE_GROUP) & (qx * width**2 > _MOST_RISK_IN_WIDE_GROUP)
    return (
        "wide_ages",
        np.any(is_wide | (width > _WIDEST_GROUP), axis=1),
        f"With age groups up to {width.max(initial=0):.0f} years wide, life expectancy may be "
        "off by over 0.2 years.",
    )


def _added_by_open_group(tables: PeriodTables) -> Floats:
    """The years that 1/m adds to life expectancy in a low open group whose growth is not known.

    The growth is read from the group's size, which tells only where the ages before it shrink.
    """
    age, table, added = tables.age, tables.table, np.zeros(len(tables.deaths))
    if len(age) < 3 or age[-1] >= USUAL_OPEN_AGE or not open_age.applies(age, tables.width[-1]):
        return added
    people = tables.exposure[:, -3:-1] / tables.width[-3:-1]
    if (rows := ~tables.is_spread & (people[:, 1] < _SHRINKING * people[:, 0])).any():
        spread = open_age.spread(tables.deaths[rows], tables.exposure[rows], age)
        reaching = table.lx[rows, -1] / table.lx[rows, 0]
        added[rows] = reaching * (table.ex[rows, -1] - spread.expectancy)
    return added
