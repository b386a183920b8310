"""The verdict on a central forecast: its data, its fit, its level, and its step from the past."""

from collections.abc import Iterator, Mapping

import numpy as np

from mortalis.methods import open_age, verdict
from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.surface import Key, Surface
from mortalis.methods.forecasting.inputs.top_ages import OLD_AGE
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.life_tables.life_table import Convention, life_table
from mortalis.methods.life_tables.reliability import of_wide_groups
from mortalis.methods.screening.grid import Grid
from mortalis.methods.screening.whole_series import unbalanced
from mortalis.methods.verdict import Verdict

_RECENT_YEARS = 5
_STALE_YEARS = 12  # without counts at an age, after which its level is no longer known
_FEWEST_DEATHS = 200  # in all the years fitted
_WIDEST_GAP = 10  # years of age that can be read from the ages beside them
_SPREAD_OF_AGE_AT_DEATH = 15.0  # years; over the root of the deaths, the error of life expectancy
_TELLING_SHARE = 0.1  # of a sum's deaths: a doubtful part so large puts the sum in doubt
# A cause's deaths may step to twice or half the recent ones, beyond chance.
_LARGEST_CAUSE_STEP = 2.0
# A cause has run away if its share of deaths grows by so much, and so many times over.
_RUNAWAY_GAIN, _RUNAWAY_RATIO = 0.2, 3.0


def of_schedule(schedule: Schedule, convention: Convention) -> Verdict:
    """Every doubt about one series' central forecast. Treatments of its data are no doubts."""
    projection = schedule.projection
    surface = projection.surface
    found = [verdict.of_rates(schedule.rates, schedule.ages[:, None], surface.key.is_cause)]
    if projection.status != "ok":
        found.append(Verdict(projection.status, " ".join(projection.notes[:1]) or None))
    if projection.statistics.explained_variance < 0:
        found.append(Verdict("poor_fit", "The fit is further from the log rates than their means."))
    if surface.key.is_cause:
        return verdict.combined(*found, _of_cause_step(schedule))
    return verdict.combined(*found, *_of_data(schedule), *_of_life(schedule, convention))


def of_causes(causes: Mapping[Key, Schedule]) -> Verdict:
    """A doubt for all of a scheme's causes if one runs away, since the others must give way."""
    deaths = np.array([cause.exposure @ cause.rates[:, [0, -1]] for cause in causes.values()])
    for key, (first, last) in zip(causes, deaths / deaths.sum(axis=0), strict=True):
        if last > first + _RUNAWAY_GAIN and last > first * _RUNAWAY_RATIO:
            return Verdict(
                "implausible",
                f"The cause {key.cause!r} grows from {first:.0%} to {last:.0%} of all deaths; "
                "try other years.",
            )
    return verdict.OK


def of_members(members: Mapping[Key, Schedule], verdicts: Mapping[Key, Verdict]) -> Verdict:
    """What a roll-up inherits from the members whose mean it is."""
    deaths = {key: member.exposure @ member.rates[:, -1] for key, member in members.items()}
    doubtful = [key for key in members if not verdicts[key].is_reliable]
    if not doubtful or sum(deaths[key] for key in doubtful) < _TELLING_SHARE * sum(deaths.values()):
        return verdict.OK
    largest = max(doubtful, key=lambda key: deaths[key])
    return verdicts[largest].inherited(f"Its member {largest.sex}, {largest.subgroup}")


def _of_data(schedule: Schedule) -> Iterator[Verdict]:
    surface = schedule.projection.surface
    if surface.has_counts and surface.deaths.sum() < _FEWEST_DEATHS:
        yield Verdict("unreliable", f"All the years together have under {_FEWEST_DEATHS} deaths.")
    counts = Grid(surface.years.astype(float), surface.edges, surface.deaths.T, surface.exposure.T)
    if surface.has_counts and (found := next(unbalanced(counts.bands), None)):
        yield Verdict(found.status, found.reason)
    is_unseen = surface.exposure.sum(axis=1) <= 0
    if is_unseen[[0, -1]].any() or np.nansum(surface.widths[is_unseen]) > _WIDEST_GAP:
        yield Verdict(
            "unreliable",
            f"No year has counts at age {surface.ages[is_unseen][0]}, and the ages near it do not "
            "tell its rate.",
        )
    is_stale = ~surface.is_observed[:, -_STALE_YEARS:].any(axis=1) & ~is_unseen
    yearly = surface.deaths.sum(axis=1) / surface.is_observed.sum(axis=1).clip(min=1)
    if yearly[is_stale].sum() > _TELLING_SHARE * yearly.sum():
        yield Verdict(
            "unreliable",
            f"The last {_STALE_YEARS} years have no sound counts at age "
            f"{surface.ages[is_stale][0]}, where many people die.",
        )
    top = surface.published_ages[-1]
    if not np.isnan(schedule.last_width):
        end = top + schedule.last_width
        yield Verdict("partial", f"The data stop at age {end:.0f}: years lived up to it only.")
    elif top < OLD_AGE:
        status = "coarse" if top >= open_age.YOUNGEST_OPEN_AGE else "inflated"
        yield Verdict(status, f"The open age group starts at {top}, so old ages are a guess.")
    deaths = schedule.rates[:, 0] * schedule.exposure
    for start, split in ((70, OLD_AGE), (OLD_AGE, 85)):
        is_older = schedule.ages >= split
        younger, older = (
            deaths @ is_in / (schedule.exposure @ is_in or np.nan)
            for is_in in ((schedule.ages >= start) & ~is_older, is_older)
        )
        if older < 0.99 * younger:
            reason = f"Death rates are lower from age {split} than at {start} to {split - 1}."
            yield Verdict("falling_rates", reason)


def _of_life(schedule: Schedule, convention: Convention) -> Iterator[Verdict]:
    surface = schedule.projection.surface
    sex, is_partial = surface.key.sex, not np.isnan(schedule.last_width)
    ages, ahead = schedule.ages, surface.steps[: len(schedule.years)]
    table = schedule.life_table(convention)
    forecast = table.ex.T
    yield verdict.of_forecast(forecast, ages, ahead, is_partial)
    status, is_wide, reason = of_wide_groups(table.qx[:1, :-1], np.diff(ages))
    if is_wide.any():
        yield Verdict(status, reason)
    recent = _recent_rates(surface).copy()
    recent[-1] *= schedule.closing if schedule.beyond is None else surface.closing
    observed = life_table(
        recent.T,
        surface.published_ages,
        sex,
        convention,
        last_width=schedule.last_width,
    ).ex[:, 0]
    deaths = max(surface.deaths[:, -_RECENT_YEARS:].sum(axis=0).mean(), 1)
    # Years that were left out at the end give the forecast time to move on.
    allowed = _SPREAD_OF_AGE_AT_DEATH / np.sqrt(deaths) + (ahead[0] - 1) * verdict.RECORD_PACE / 3
    yield verdict.of_step(observed, forecast[0, 0], allowed)
    if (
        surface.has_counts
        and verdict.is_beyond_record(forecast[:, 0] - 3 * allowed, ages, sex).any()
    ):
        yield Verdict(
            "implausible",
            "Remaining life starts beyond any on record: deaths are under-registered, or exposure "
            "is overstated.",
        )


def _of_cause_step(schedule: Schedule) -> Verdict:
    surface = schedule.projection.surface
    observed = surface.published_exposure @ _recent_rates(surface)
    first = schedule.exposure @ schedule.rates[:, 0]
    chance = 3 * np.sqrt(observed.max()) + 3
    low, high = observed.min() / _LARGEST_CAUSE_STEP, observed.max() * _LARGEST_CAUSE_STEP
    if low - chance <= first <= high + chance:
        return verdict.OK
    if not surface.has_counts:
        return Verdict("implausible", "The cause's rates jump in the first year forecast.")
    return Verdict(
        "implausible",
        f"The cause's deaths jump from {observed[-1]:,.0f}, as last observed, to {first:,.0f} in "
        "the first year forecast.",
    )


def _recent_rates(surface: Surface) -> Floats:
    return surface.as_published(surface.known_rates[:, -_RECENT_YEARS:])
