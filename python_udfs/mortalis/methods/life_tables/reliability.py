"""How far a period life table can be trusted: a status and a reason for each."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Texts
from mortalis.methods.life_tables.period_table import PeriodTables

Z_95 = 1.959963984540054

# The limits below which England's public-health statistics withhold a life expectancy.
_FEWEST_PERSON_YEARS = 5000
_WIDEST_INTERVAL = 20
# Remaining years, by age, well beyond those of any population with complete registration.
_CEILING = ((0, 65, 85, 90), (100, 36, 18, 15))
_LOWEST_OPEN_AGE = 80


@dataclass(frozen=True)
class Verdict:
    """How each table ends, and what is doubtful about it."""

    closing: Texts
    is_reliable: Flags
    status: Texts
    reason: Texts


@np.errstate(all="ignore")
def judge(tables: PeriodTables) -> Verdict:
    """Each table's gravest fault. One that is only partial, coarse or unsmoothed is reliable."""
    age, table, rates = tables.age, tables.table, tables.rates
    end = tables.last_age
    is_partial = not np.isnan(end)
    has_gap = np.isnan(table.mx).any(axis=1)
    gap = age[np.isnan(table.mx).argmax(axis=1)]
    too_long = (table.ex > np.interp(age, *_CEILING)) & (age <= _CEILING[0][-1])
    interval = 2 * Z_95 * tables.ex_se[:, 0]

    grave = [
        (
            "incomplete",
            has_gap,
            np.char.mod(
                "No table: age %d has no exposure, or a missing or negative count. "
                "In a small population, pool years with pooled_years.",
                gap,
            ),
        ),
        ("no_deaths", ~tables.is_built, "No table: there are no deaths."),
        (
            "unreliable",
            (np.nansum(tables.exposure, axis=1) < _FEWEST_PERSON_YEARS)
            & np.isfinite(tables.exposure).any(axis=1),
            f"Under {_FEWEST_PERSON_YEARS:,} person-years; pool years with pooled_years.",
        ),
        (
            "unreliable",
            interval > _WIDEST_INTERVAL,
            f"The 95% interval is over {_WIDEST_INTERVAL} years wide; "
            "pool years with pooled_years.",
        ),
        (
            "implausible",
            too_long.any(axis=1),
            "Remaining life is beyond any on record: deaths are few or under-registered, or "
            "exposure is overstated.",
        ),
        (
            "falling_rates",
            _rates_fall(tables),
            "Death rates are lower from age 80 than at 70 to 79, a sign of poor registration.",
        ),
    ]
    mild = [
        ("partial", is_partial, f"The data stop at age {end:.0f}: years lived up to it only."),
        (
            "coarse",
            not is_partial and age[-1] < _LOWEST_OPEN_AGE,
            f"The open interval starts at {age[-1]:.0f}, so 1/m can be off by years.",
        ),
        (
            "unsmoothed",
            rates.fit_failed,
            "Kannisto's law could not be fitted, so the oldest ages share one rate.",
        ),
        ("ok", rates.is_pooled, "The oldest ages lack deaths or exposure, so they share one rate."),
        (
            "ok",
            table.is_corrected.any(axis=1),
            "A rate too high for its ax was given a constant hazard.",
        ),
    ]
    statuses, faults, reasons = zip(*grave, *mild, strict=True)
    found = [np.broadcast_to(fault, has_gap.shape) for fault in faults]
    closing = np.select(
        [found[len(grave)], rates.is_pooled, rates.is_fitted[:, -1]],
        ["partial", "pooled", "extended" if tables.is_extended else "kannisto"],
        "observed",
    )
    return Verdict(
        closing=np.where(tables.is_built, closing, np.array(None)),
        is_reliable=~np.any(found[: len(grave)], axis=0),
        status=np.select(found, statuses, "ok").astype(object),
        reason=np.select(found, [np.array(text, object) for text in reasons], np.array(None)),
    )


def _rates_fall(tables: PeriodTables) -> Flags:
    """Whether the rate from age 80 is below that at 70 to 79 by more than chance allows."""

    def totals(ages: Flags) -> tuple[Floats, Floats]:
        deaths, exposure = tables.deaths[:, ages], tables.exposure[:, ages]
        return np.nansum(deaths, axis=1), np.nansum(exposure, axis=1)

    younger, younger_exposure = totals((tables.age >= 70) & (tables.age < 80))
    older, older_exposure = totals(tables.age >= 80)
    share = older_exposure / (younger_exposure + older_exposure)
    expected = (younger + older) * share
    return older < expected - Z_95 * np.sqrt(expected * (1 - share))
