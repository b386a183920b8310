"""Finds the day of head counts that no label dates, from the deaths of the same people.

Old people seldom migrate, so their number falls between two counts by the deaths in between.
Deaths vary from year to year, which shows whether those are the deaths of the later count's year
(31 December), of the earlier's (1 January), or half of each (mid-year).
"""

from collections.abc import Sequence

import numpy as np

from mortalis.readers.base import Load
from mortalis.readers.io.files import File

_FROM_AGE = 70
_FEWEST_YEARS = 8
_CLEARLY = 0.4  # a day's error must be under this share of mid-year's
_LATER_YEARS_SHARE = {"december_31": 1.0, "mid_year": 0.5, "january_1": 0.0}
_DAYS = {"december_31": "31 December", "january_1": "1 January"}

_SURVIVAL = f"""
    with sums as (
        select
            population, year, measure, file_id,
            sum(value) filter (age >= {_FROM_AGE}) as from_age,
            sum(value) filter (age > {_FROM_AGE}) as above_age
        from raw.counts
        where cause is null and period_years is null
            and (measure = 'deaths' or (measure = 'mid_year' and file_id = $1))
            and population in (select population from raw.counts where file_id = $1)
        group by all
        having bool_or(age = {_FROM_AGE} and age_width = 1)
            and bool_or(age_width is null and age > {_FROM_AGE})
    ),

    deaths as (
        select population, year, max(from_age + above_age) / 2 as deaths
        from sums
        where measure = 'deaths'
        group by all
    ),

    people as (
        select * from sums inner join deaths using (population, year) where measure = 'mid_year'
    )

    select
        sum(earlier.from_age - later.above_age) as lost,
        sum(earlier.deaths) as earlier_deaths,
        sum(later.deaths) as later_deaths
    from people as earlier
    inner join people as later
        on earlier.population = later.population and earlier.year + 1 = later.year
    group by later.year
    order by later.year
"""


def settle_population_dates(files: Sequence[File], load: Load) -> None:
    """Says what is assumed for each file's undated head counts, unless the deaths tell."""
    for file in files:
        own = "from raw.counts where file_id = ? and measure = 'mid_year'"
        [(amount,)] = load.query(f"select fsum(value) {own}", file.id)
        if not amount:
            continue
        measure = _best_fit(np.array(load.query(_SURVIVAL, file.id), dtype=float))
        remedy = "If that is wrong, name it as january_1, mid_year or december_31 under `files`."
        if measure == "mid_year":
            message = "Its population has no date, and is taken as that of mid-year."
            file.note("population_date", f"{message} {remedy}")
            continue
        load.query(
            "update raw.counts set measure = ? where file_id = ? and measure = 'mid_year'",
            measure,
            file.id,
        )
        detail = f"Head counts that the deaths show to be of {_DAYS[measure]}"
        file.ledger.hold(measure, 0)
        file.ledger.leave_out("mid_year", amount, "reread", detail)
        file.ledger.leave_out(measure, -amount, "reread", detail)
        message = (
            f"Its population has no date. It falls with the deaths as one of {_DAYS[measure]} does,"
        )
        file.note("population_date", f"{message} and is read so. {remedy}")


def _best_fit(years: np.ndarray) -> str:
    if len(years) < _FEWEST_YEARS:
        return "mid_year"
    lost, earlier, later = years.T
    errors = {
        measure: np.median(np.abs(np.diff(lost - share * later - (1 - share) * earlier)))
        for measure, share in _LATER_YEARS_SHARE.items()
    }
    best = min(errors, key=errors.__getitem__)
    is_noticeable = errors["mid_year"] > 0.002 * np.median(later)
    return best if is_noticeable and errors[best] < _CLEARLY * errors["mid_year"] else "mid_year"
