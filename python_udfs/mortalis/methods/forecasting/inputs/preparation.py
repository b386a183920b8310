"""Applies a model's choice of years and ages to the series of a block, without doubtful counts."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods import open_age, screening
from mortalis.methods.arrays import Ints
from mortalis.methods.forecasting.inputs import open_group, top_ages
from mortalis.methods.forecasting.inputs.surface import (
    Counts,
    Key,
    NominalCounts,
    Surface,
    among,
    in_all,
    span,
    tabulate,
)
from mortalis.methods.forecasting.interface import (
    ForecastSettings,
    Model,
    Options,
    failure_of,
)
from mortalis.methods.numerics.sorting import as_index
from mortalis.methods.remembering import remembered
from mortalis.methods.verdict import Withheld

SHORTEST_HISTORY = 5  # with fewer years, one odd year sets the trend
LONGEST_LIFE = 120
# The years ahead that are projected beyond the horizon, for cohorts that outlive it.
_LATER_STEPS = np.array([2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 125, 155, 220, 330])


_screen = remembered(screening.screen)  # every model asks for the same years


@dataclass(frozen=True)
class _Choice:
    """All of the options and settings that a series' years and ages rest on."""

    first_year: int | None
    last_year: int | None
    horizon: int
    excluded_years: tuple[int, ...]
    first_age: int | None
    last_age: int | None
    open_age: int | None
    for_cohorts: bool
    sums_causes: bool


# What has been prepared from one set of series, for the next model that makes the same choice.
Prepared = dict[tuple[_Choice, tuple[Key, ...]], "_Surfaces"]


def prepare(
    series: Mapping[Key, Counts],
    model: Model,
    options: Options,
    settings: ForecastSettings,
    for_cohorts: bool = False,
    prepared: Prepared | None = None,
) -> tuple[dict[Key, Surface], dict[Key, Withheld]]:
    """The surfaces to fit, and the series that have none.

    With `for_cohorts`, the years to forecast go on, ever sparser, for a lifetime past the horizon.
    """
    first_year = max(filter(None, (options.first_year, settings.first_year)), default=None)
    choice = _Choice(
        first_year and first_year - model.lead_years,
        min(filter(None, (options.last_year, settings.last_year)), default=None),
        settings.horizon,
        tuple(options.excluded_years),
        options.first_age,
        options.last_age,
        options.open_age,
        for_cohorts,
        model.sums_causes,
    )
    prepared, name = {} if prepared is None else prepared, (choice, tuple(sorted(series)))
    if name not in prepared:
        prepared[name] = _Surfaces(series, choice)
    return prepared[name].closed(model, options, settings)


class _Surfaces:
    """A block's series on the years and ages of one choice, before their top ages are closed."""

    def __init__(self, series: Mapping[Key, Counts], choice: _Choice) -> None:
        surfaces, self._failures = _tabulated(series, choice)
        self._surfaces = dict(sorted(surfaces.items()))
        # A cause's top ages are treated as those of all causes are.
        self._whole = {k: k.all_causes if k.all_causes in surfaces else k for k in surfaces}
        self._curves = {k: top_ages.recent_curve(surfaces[k]) for k in set(self._whole.values())}
        self._thin = {key: top_ages.thin_from(surfaces[key]) for key in self._curves}
        self._closed: dict[Hashable, Surface] = {}

    def closed(
        self, model: Model, options: Options, settings: ForecastSettings
    ) -> tuple[dict[Key, Surface], dict[Key, Withheld]]:
        thin = self._thin if options.pool_thin_ages else dict.fromkeys(self._thin)
        if model.oldest_age and options.pool_thin_ages:
            thin = {k: min(age or model.oldest_age, model.oldest_age) for k, age in thin.items()}
        if model.is_joint:
            thin = dict.fromkeys(thin, min(filter(None, thin.values()), default=None))
        block, failures = {}, dict(self._failures)
        for key, surface in self._surfaces.items():
            curve, thin_from = self._curves[self._whole[key]], thin[self._whole[key]]
            name = key, thin_from, options.spreads, settings.smooths_old_ages
            try:
                if name not in self._closed:
                    self._closed[name] = _with_top(surface, curve, thin_from, options, settings)
                block[key] = self._closed[name]
            except Exception as error:
                failures[key] = failure_of(error)
        return block, failures


def _tabulated(
    series: Mapping[Key, Counts], choice: _Choice
) -> tuple[dict[Key, Surface], dict[Key, Withheld]]:
    surfaces, failures = {}, {}
    screenings: dict[Key, screening.Screening] = {}
    for key in sorted(series, key=lambda key: (key.is_cause, key)):
        try:
            counts = _on_real_scale(series[key])
            if not key.is_cause:
                screenings[key] = screened(counts, choice.last_year)
            found = screenings.get(key.all_causes, screening.Screening())
            surface = _chosen(key, counts, found, choice)
        except Exception as error:
            failures[key] = failure_of(error)
            continue
        is_whole = not key.is_cause or choice.sums_causes or key.all_causes not in series
        if choice.for_cohorts and is_whole:
            surface = replace(surface, future=_for_a_lifetime(surface.future))
        surfaces[key] = surface
    for key, surface in surfaces.items():
        whole = surfaces.get(key.all_causes, surface)
        if whole is surface or np.array_equal(whole.edges, surface.edges):
            continue
        shared = in_all([surface.edges, whole.edges])
        if 1 < len(shared) < len(surface.edges):
            surfaces[key] = surface.between(shared).noting("Put on the ages of all causes.")
    return surfaces, failures


def _with_top(
    surface: Surface,
    curve: top_ages.Curve,
    thin_from: int | None,
    options: Options,
    settings: ForecastSettings,
) -> Surface:
    """With its oldest ages as they are fitted: spread along a curve, pooled or left out."""
    is_low = surface.ages[-1] <= open_age.OLDEST_OPEN_AGE
    if options.spreads and not surface.key.is_cause and (is_low or options.last_age is None):
        spread = open_group.spread(surface, thin_from, settings.smooths_old_ages)
        if spread is not surface:
            curve = top_ages.recent_curve(spread)
            closed = top_ages.closed(spread, curve, open_group.TOP_AGE, options.last_age)
            return _with_exposure(
                closed if options.last_age else replace(closed, notes=spread.notes)
            )
    closed = _with_exposure(top_ages.closed(surface, curve, thin_from, options.last_age))
    return top_ages.extended(closed, curve) if settings.smooths_old_ages else closed


def _with_exposure(surface: Surface) -> Surface:
    """Without the deaths in cells that have no exposure even after pooling."""
    if surface.exposure.min() > 0 or not (stray := surface.deaths[~surface.is_observed].sum()):
        return surface
    surface = replace(surface, deaths=surface.deaths * surface.is_observed)
    amount = f": {stray:g}" if surface.has_counts else ""
    return surface.noting(f"Deaths in cells with no exposure were left out{amount}.")


def _for_a_lifetime(future: Ints) -> Ints:
    last = np.searchsorted(_LATER_STEPS, len(future) + LONGEST_LIFE + 1)
    steps = _LATER_STEPS[: last + 1]
    return np.append(future, future[0] - 1 + steps[steps > len(future)])


def screened(counts: Counts, last_year: int | None = None) -> screening.Screening:
    """The doubts about the counts up to `last_year`.

    Nominal counts cannot tell a fault from chance, so of those only a year of zeros is doubted.
    """
    is_seen = counts.year <= (last_year or np.inf)
    if not isinstance(counts, NominalCounts):
        seen = as_index(is_seen)
        return _screen(**{name: values[seen] for name, values in vars(counts).items()})
    is_given = is_seen & (counts.exposure > 0) & (counts.deaths >= 0)
    empty = np.setdiff1d(counts.year[is_given], counts.year[counts.deaths > 0])
    return screening.Screening(
        tuple(screening.Finding("no_deaths", y, f"Every rate of {y:.0f} is zero.") for y in empty)
    )


def _on_real_scale(counts: Counts) -> Counts:
    """Nominal counts at the size that their zeros imply: the least rate beside one is one death."""
    if not isinstance(counts, NominalCounts):
        return counts
    beside_zeros = (
        counts.deaths[(counts.age == age) & (counts.deaths > 0)]
        for age in np.unique(counts.age[(counts.deaths == 0) & (counts.age < top_ages.OLD_AGE)])
    )
    least = [deaths.min() for deaths in beside_zeros if len(deaths)]
    unit = max(np.median(least), 1) if least else 1
    return replace(counts, deaths=counts.deaths / unit, exposure=counts.exposure / unit)


def _chosen(key: Key, counts: Counts, doubts: screening.Screening, choice: _Choice) -> Surface:
    period = choice.first_year, choice.last_year
    if mistyped := doubts.mistyped_years:
        is_dated = ~np.isin(counts.year, mistyped)
        counts = replace(counts, **{name: v[is_dated] for name, v in vars(counts).items()})
    surface = tabulate(key, counts, *period, choice.horizon)
    is_doubted = doubts.doubts(counts.year, counts.age, counts.age_width)
    if is_doubted.any() and (is_doubted & np.isin(counts.year, surface.years)).any():
        if is_doubted[np.isin(counts.year, surface.years) & (counts.exposure > 0)].all():
            last = doubts.of_year(surface.years[-1])
            raise Withheld(last.status, f"No year's counts can be believed. {last.reason}")
        sound = replace(counts, deaths=np.where(is_doubted, np.nan, counts.deaths))
        surface = replace(tabulate(key, sound, *period), future=surface.future)
        surface = surface.noting(*doubts.notes)
    elif mistyped:
        surface = surface.noting(*doubts.notes)

    is_excluded = among(surface.years, choice.excluded_years)
    if is_excluded.any():
        listed = ", ".join(map(str, surface.years[is_excluded]))
        surface = surface.in_years(~is_excluded).noting(f"Years given no weight: {listed}.")
    if len(surface.years) < SHORTEST_HISTORY:
        raise Withheld(
            "too_short",
            f"A forecast needs {SHORTEST_HISTORY} years; there are {len(surface.years)}.",
        )
    if absent := surface.years[-1] - surface.years[0] + 1 - len(surface.years):
        years = "1 year is" if absent == 1 else f"{absent} years are"
        surface = surface.noting(f"Steps are weighted by their length, as {years} absent.")

    is_start = surface.ages >= (choice.first_age or 0)
    if choice.open_age is not None:
        is_start &= surface.ages <= choice.open_age
    if not is_start.any() or surface.ages[is_start][0] > (choice.last_age or np.inf):
        raise Withheld("no_ages", "The series has none of the ages that this model is set to fit.")
    if not is_start.all():
        surface = surface.on_ages(surface.ages[is_start])
    is_unseen = ~surface.is_observed.any(axis=1) & (surface.ages < top_ages.OLD_AGE)
    if is_unseen.any():
        surface = surface.noting(
            f"No year has counts at age {span(surface.ages[is_unseen])}, whose rates are read "
            "from the ages nearby."
        )
    if not key.is_cause and not surface.deaths.any():
        raise Withheld("no_deaths", "There are no deaths in the years and ages fitted.")
    return surface
