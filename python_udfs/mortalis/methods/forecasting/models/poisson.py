"""Poisson Lee-Carter and the actuaries' cohort family: presets of one likelihood."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.fitting.age_period_cohort import (
    Fit,
    Likelihood,
    Link,
    Structure,
    maximise,
)
from mortalis.methods.forecasting.fitting.goodness_of_fit import poisson_statistics
from mortalis.methods.forecasting.inputs import thin_counts
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Surface, span
from mortalis.methods.forecasting.interface import (
    ForecastSettings,
    Index,
    Model,
    Parameter,
    Paths,
    Projection,
    each,
    require,
)
from mortalis.methods.forecasting.projection import indices, paths, residual_errors
from mortalis.methods.forecasting.time_series import arima
from mortalis.methods.forecasting.time_series.index_trends import Trend
from mortalis.methods.verdict import Withheld

_FEWEST_AGES = 5
_MOST_EMPTY_CELLS = 0.1  # a likelihood takes more zeros than a logarithm does
_FEWEST_COHORT_YEARS = 8  # with fewer, cohort and period cannot be told apart


@dataclass(frozen=True, kw_only=True)
class PoissonOptions(indices.IndexOptions):
    """`clip` gives no weight to that many of the oldest and of the youngest cohorts.

    `cohort_trend` lets the cohort effect of `renshaw_haberman` have a linear trend, which Hunt and
    Villegas (2015) forbid because it leaves the likelihood nearly flat.
    """

    link: Link = "log"
    clip: int = 0
    cohort_trend: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require("clip", self.clip, 0, 30)

    def is_thin(self, surface: Surface) -> bool:
        if surface.key.is_cause:
            return super().is_thin(surface)
        return thin_counts.is_thin(surface, _MOST_EMPTY_CELLS)


def fit(
    structure: Structure, surface: Surface, options: PoissonOptions, settings: ForecastSettings
) -> Projection:
    """Each k follows `options`; g is an ARIMA(1,1,0) with drift from the last cohort estimated."""
    structure = replace(structure, link=options.link)
    if options.cohort_trend and structure.loadings == ("free",):
        structure = replace(structure, cohort_constraints=min(structure.cohort_constraints, 1))
    is_used = _weights(structure, surface, options.clip)
    is_year, is_age = is_used.sum(axis=0) > 0, is_used.sum(axis=1) > 0
    surface, is_used = surface.in_years(is_year), is_used[:, is_year]
    data = surface.fitting_deaths[is_age], surface.exposure[is_age], is_used[is_age]
    best = maximise(Likelihood(structure, surface.ages[is_age], surface.years, *data))
    if not best.is_converged and options.may_smooth(surface) and not surface.deaths.all():
        # Zeros can draw a loading to infinity.
        return fit(structure, thin_counts.smoothed(surface), options, settings)
    if surface.key.is_cause and not best.is_converged:  # its wild rates would squeeze the others
        raise Withheld(
            "unconverged", "The cause is too sparse for the likelihood to have a maximum."
        )
    found = best.estimates

    level = np.log((surface.deaths.sum(axis=1) + 0.5) / (surface.exposure.sum(axis=1) + 1))
    loadings = np.zeros((len(found.bx), len(level)))
    level[is_age], loadings[:, is_age] = found.ax, found.bx
    is_unseen = ~surface.is_observed.any(axis=1)
    for by_age in (level, *loadings):
        by_age[is_unseen] = np.interp(surface.ages[is_unseen], surface.ages[is_age], by_age[is_age])
    terms = [
        indices.Term(bx, kt, indices.trend_of(kt, surface, options), indices.term_names(number))
        for number, (bx, kt) in enumerate(zip(loadings, found.kt, strict=True))
    ]
    fitted = level[:, None] + loadings.T @ found.kt
    central = level[:, None] + loadings.T @ np.array([term.trend.mean for term in terms])
    parameters = _parameters(best, surface.ages[is_age], surface.years, terms)
    projected = indices.projected(terms, surface, options, settings)
    cohorts = _CohortEffect.of(best, surface) if len(found.gc) else None
    if cohorts is not None:
        fitted += is_age[:, None] * cohorts.at(surface.years - surface.ages[:, None])
        central += is_age[:, None] * cohorts.at(surface.future - surface.ages[:, None])
        parameters += indices.trend_parameters(cohorts.trend, "gc")
        projected.append(cohorts.index)
    fitted = _log_rates(fitted, options.link)
    shift = indices.jump(surface, fitted, options)

    def draw() -> Paths:
        predictor = indices.varied(central, terms, surface.key, options, settings)
        if cohorts is not None:
            predictor += cohorts.deviations(surface, options, settings)
        return _log_rates(predictor, options.link) + shift.astype(np.float32)[..., None]

    rates = np.where(is_used, paths.as_rates(fitted.copy()), np.nan)
    statistics = poisson_statistics(surface, rates, best.parameters, best.iterations)
    if surface.smoothed is None and surface.spread_from not in surface.ages[:-1]:
        likelihood = best.likelihood.log_likelihood(best.deviance)
        statistics = replace(statistics, deviance=best.deviance, log_likelihood=likelihood)
    return Projection(
        surface=surface,
        rates=paths.as_rates(_log_rates(central, options.link) + shift),
        simulate=residual_errors.simulator(
            surface, fitted, draw, options.jump_off == "observed", settings
        ),
        fitted=rates,
        statistics=statistics,
        parameters=parameters,
        indices=projected,
        start_gap=indices.start_gap(surface, fitted, options),
        status="ok" if best.is_converged else "unconverged",
        notes=_notes(best, surface, is_used) + indices.trend_notes(terms, options),
    )


@dataclass(frozen=True)
class _CohortEffect:
    """g for the cohorts `born`: those estimated, then the `trend`'s, a year apart."""

    born: Ints
    values: Floats
    trend: Trend

    @classmethod
    def of(cls, best: Fit, surface: Surface) -> "_CohortEffect":
        born, gc = best.likelihood.cohorts, best.estimates.gc
        unborn = np.arange(born[-1] + 1, surface.future[-1] - surface.ages[0] + 1)
        trend = arima.fit(gc, born, (1, 1, 0)).trend(unborn)
        return cls(np.append(born, unborn), np.append(gc, trend.mean), trend)

    @property
    def index(self) -> Index:
        known = len(self.born) - len(self.trend.mean)
        past, future = self.born[:known], self.born[known:]
        return indices.as_index("gc", past, self.values[:known], future, self.trend)

    def at(self, born: Ints) -> Floats:
        return np.interp(born, self.born, self.values)

    def deviations(
        self, surface: Surface, options: PoissonOptions, settings: ForecastSettings
    ) -> Paths:
        (drawn,) = indices.deviations([self.trend], (surface.key, "gc"), options, settings)
        ahead = surface.future - surface.ages[:, None] - (self.born[-1] - len(drawn))
        return np.vstack([np.zeros_like(drawn[0]), drawn])[ahead.clip(min=0)]


def _weights(structure: Structure, surface: Surface, clip: int) -> Flags:
    """The cells to fit: not those of an age, year or cohort whose parameter would be infinite."""
    born = surface.years - surface.ages[:, None]
    cohorts, cohort = np.unique(born, return_inverse=True)
    is_used = surface.is_observed & (cohort >= clip) & (cohort < len(cohorts) - clip)
    has_deaths = surface.fitting_deaths > 0
    is_used &= (is_used & has_deaths).sum(axis=1, keepdims=True) >= FEWEST_YEARS
    is_used &= (is_used & has_deaths).any(axis=0)
    fewest_ages = 1 if structure.loadings == ("free",) else _FEWEST_AGES
    if structure.cohort_constraints:
        step = np.gcd.reduce(np.diff(surface.years))
        if (np.diff(surface.ages) != step).any():
            raise Withheld(
                "unmatched_steps",
                f"A cohort model needs age intervals as wide as the step between years ({step}). "
                "Ungroup the ages, or choose a model with no cohort term.",
            )
        is_used &= np.isin(born, born[is_used & has_deaths])
        fewest_ages = _FEWEST_AGES
        if len(surface.years) < _FEWEST_COHORT_YEARS:
            raise Withheld("too_short", f"A cohort model needs {_FEWEST_COHORT_YEARS} years.")
    if is_used.any(axis=1).sum() < fewest_ages or is_used.any(axis=0).sum() < FEWEST_YEARS:
        raise Withheld("few_deaths", "Too few ages and years have deaths for this model.")
    return is_used


def _log_rates(predictor: Paths | Floats, link: Link) -> Any:
    """From the logit of q = D / (E + D/2), m = q / (1 - q/2)."""
    return predictor if link == "log" else -np.logaddexp(-predictor, float(np.log(0.5)))


def _parameters(best: Fit, ages: Ints, years: Ints, terms: list[indices.Term]) -> list[Parameter]:
    found, errors, model = best.estimates, best.std_errors(), best.likelihood
    listed = [Parameter("gc", found.gc, year=model.cohorts, std_error=errors.gc)]
    if model.structure.has_level:
        listed.append(Parameter("ax", found.ax, age=ages, std_error=errors.ax))
    for number, term in enumerate(terms):
        loading, index = term.names
        listed += [
            Parameter(loading, found.bx[number], age=ages, std_error=errors.bx[number]),
            Parameter(index, term.index, year=years, std_error=errors.kt[number]),
            *indices.trend_parameters(term.trend, index),
        ]
    return listed


def _notes(best: Fit, surface: Surface, is_used: Flags) -> tuple[str, ...]:
    notes = []
    if not best.is_converged:
        notes.append(f"The likelihood was still rising after {best.iterations} steps.")
    if not is_used.all():
        notes.append(f"Cells given no weight: {np.sum(~is_used)}.")
    if len(rare := surface.ages[~is_used.any(axis=1) & surface.is_observed.any(axis=1)]):
        notes.append(
            f"Ages with too few deaths keep their mean rate: {len(rare)}, in {span(rare)}."
        )
    return tuple(notes)


_PENSION_AGES = PoissonOptions(first_age=55, last_age=89, clip=3)


def _preset(
    name: str,
    label: str,
    description: str,
    structure: Structure,
    options: PoissonOptions = _PENSION_AGES,
) -> Model:
    return Model(
        name=name,
        label=label,
        family="single" if options.first_age is None else "cohort",
        description=description,
        project=each(functools.partial(fit, structure)),
        options=options,
    )


MODELS = [
    _preset(
        "poisson_lee_carter",
        "Poisson Lee-Carter",
        "Lee-Carter by maximum likelihood, which takes zero and missing cells as they are.",
        Structure(True, ("free",)),
        PoissonOptions(),
    ),
    _preset(
        "apc",
        "Age-period-cohort",
        "An effect each of age, calendar year and year of birth, at ages 55 to 89.",
        Structure(True, ("level",), cohort_constraints=2),
    ),
    _preset(
        "cbd",
        "Cairns-Blake-Dowd",
        "A straight line in age for each year, at ages 55 to 89.",
        Structure(False, ("level", "slope")),
        replace(_PENSION_AGES, clip=0),
    ),
    _preset(
        "m7",
        "M7",
        "A parabola in age for each year and an effect of the year of birth, at ages 55 to 89.",
        Structure(False, ("level", "slope", "curvature"), cohort_constraints=3),
    ),
    _preset(
        "plat",
        "Plat",
        "An age curve, a yearly level and slope and a cohort effect, at ages 55 to 89.",
        Structure(True, ("level", "falling_slope"), cohort_constraints=3),
    ),
    _preset(
        "renshaw_haberman",
        "Renshaw-Haberman",
        "Lee-Carter with an effect of the year of birth, at ages 55 to 89.",
        Structure(True, ("free",), cohort_constraints=2),
    ),
]
