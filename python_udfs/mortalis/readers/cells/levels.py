"""Settles what labels leave open by the level of old-age mortality, which varies little."""

import math

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import HEAD_COUNTS, Layout
from mortalis.readers.io.tables import Table

_TYPICAL_RATE = 0.045  # at ages 65 to 79, within a factor of 5 in any human population
_TYPICAL_SPREAD = 5
# The first age, the last, and the lowest and highest yearly rates of all causes at those ages.
_OLDEST = (85, 150, 0.1, 0.34)
_OLD = (65, 79, 0.007, 0.12)
_USUAL_WHEN_OLD = 0.015  # the lowest rate of all causes at those ages in most countries

_RATE = f"""
    with sums as (
        select
            fsum(value) filter (measure = 'deaths') as deaths,
            fsum(value) filter (measure = 'exposure' or measure in {HEAD_COUNTS})
                / count(distinct measure) filter (measure != 'deaths') as people,
            period_years
        from cells
        where age between ? and ? and cause = 0 and measure != 'death_rate' and period_years >= ?
        group by population, sex, subgroup, year, period_years
    )

    select sum(deaths) / sum(people), avg(period_years) from sums where deaths > 0 and people > 0
"""
_HIGHEST_RATES = """
    select median(highest), max(causes), bool_or(has_all)
    from (
        select max(value) as highest, count(distinct cause) as causes, bool_or(cause = 0) as has_all
        from cells
        where measure = 'unscaled_rate' and age between 65 and 79 and value > 0
        group by age
    )
"""


def scale_rates(table: Table, load: Load) -> None:
    """Rates with no stated unit are per 1, 1,000 or 100,000. Beside both counts they go unused."""
    given = {measure for (measure,) in load.query("select distinct measure::varchar from cells")}
    if "unscaled_rate" not in given:
        return
    if "deaths" in given and given & {"exposure", *HEAD_COUNTS}:
        load.query("delete from cells where measure = 'unscaled_rate'")
        return
    [(highest, causes, has_all)] = load.query(_HIGHEST_RATES)
    for per in (1, 1_000, 100_000) if highest and (has_all or causes > 1) else ():
        if abs(math.log(highest / per / _TYPICAL_RATE)) < math.log(_TYPICAL_SPREAD):
            table.note("rate_unit", f"Its rates are read as deaths per {per:,} person-years.")
            load.query(
                "update cells set value = value / ?, measure = 'death_rate' "
                "where measure = 'unscaled_rate'",
                per,
            )
            return
    raise table.error(
        "nothing says what its rates are per. Give the number of person-years.",
        config={"rate_per": "<1, 1000 or 100000>"},
    )


def is_too_low_for_all_causes(load: Load) -> bool:
    first, last, lowest, _ = _OLD
    [(rate, _)] = load.query(_RATE, first, last, 1)
    return rate is not None and rate < lowest / 2


def is_usual_for_all_causes(load: Load) -> bool:
    """Whether the rates are too high to be those of one kind of death among several."""
    for first, last, lowest in ((*_OLDEST[:2], _OLDEST[2]), (*_OLD[:2], _USUAL_WHEN_OLD)):
        [(rate, _)] = load.query(_RATE, first, last, 1)
        if rate is not None:
            return bool(rate >= lowest)
    return False


def refuse_added_head_counts(layout: Layout, load: Load, parts: int, unit: str) -> None:
    """Exposures that were added over months may have been the population of each month."""
    first, last, lowest, highest = _OLD
    [(rate, _)] = load.query(_RATE, first, last, 1)
    if rate is not None and rate < lowest < rate * parts < highest:
        raise layout.table.error(
            f"its exposures, added over the {unit}s, give impossibly low rates. If they count "
            "people, and not person-years, say so. If its deaths are of one cause, name that "
            "under `constants`.",
            config={"columns": {"mid_year": _heading(layout, "exposure")}},
        )


def settle_pooled_people(layout: Layout, load: Load) -> None:
    """The population beside a period's deaths is either its mean, or the sum over its years."""
    pooled = "period_years > 1 and measure"
    both = f"select count(distinct measure) from cells where {pooled} in ('mid_year', 'deaths')"
    if load.query(both) != [(2,)]:
        return
    is_sum = is_mean = False
    for first, last, lowest, highest in (_OLDEST, _OLD):
        [(rate, years)] = load.query(_RATE, first, last, 2)
        if rate is not None and is_sum == is_mean:
            is_sum, is_mean = lowest < rate < highest, lowest < rate / years < highest
    if is_sum and not is_mean:
        load.query(f"update cells set measure = 'exposure' where {pooled} = 'mid_year'")
        message = "By the rates that it gives, the population is summed over each period."
        layout.table.note("pooled_years", message)
    elif is_sum == is_mean and layout.units.counted_on is None:
        raise layout.table.error(
            "its population could be the mean of each period, or the sum over its years. Name "
            "its column as mid_year for the mean, or as exposure for the sum.",
            config={"columns": {"<mid_year or exposure>": _heading(layout, "mid_year")}},
        )


def _heading(layout: Layout, measure: str) -> str:
    columns = (value.column for value in layout.values if value.keys.get("measure") == measure)
    return layout.table.labels.get(next(columns, ""), "<its heading>")
