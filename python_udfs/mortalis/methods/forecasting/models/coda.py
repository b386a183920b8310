"""Compositional Lee-Carter (Oeppen 2008), as Ribeiro applies it to causes."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.fitting import composition, svd
from mortalis.methods.forecasting.fitting.goodness_of_fit import jointly, poisson_statistics
from mortalis.methods.forecasting.inputs import open_group
from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import Key, Surface, aligned
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Outcomes,
    Parameter,
    Paths,
    Projection,
    attempt,
    grouped,
    require,
)
from mortalis.methods.forecasting.projection import cause_limits, indices, paths, residual_errors
from mortalis.methods.forecasting.time_series import index_trends
from mortalis.methods.life_tables.life_table import life_table
from mortalis.methods.numerics.special import softmax
from mortalis.methods.verdict import Withheld

Remember = Callable[[Callable[[], Paths]], Paths]

_MOST_TERMS = 10
_LEAST_PERSISTENCE = 0.7  # the AR(1) coefficient below which an index is taken as noise
_OPEN_SLOPES = (-0.02, 0.0)  # the range of the yearly change in the last age's log rate
_RECENT_YEARS = 3
_LARGEST_GAIN = np.log(3.0)  # of a cause on the mean of the causes at its age


@dataclass(frozen=True, kw_only=True)
class CodaOptions(indices.IndexOptions):
    """With `decrement` multiple, all causes are the causes' sum; with single, their own fit."""

    rank: int = 2
    decrement: Literal["single", "multiple"] = "multiple"

    def __post_init__(self) -> None:
        super().__post_init__()
        require("rank", self.rank, 1, _MOST_TERMS)


def project(block: Block, options: CodaOptions, settings: ForecastSettings) -> Outcomes:
    """One composition for each scheme's causes, and one for all causes where they need it."""
    # A scheme's causes share one simulation, and ask for it one after another.
    remember: Remember = functools.lru_cache(maxsize=1)(lambda draw: draw())
    outcomes: Outcomes = {}
    summed: set[Key] = set()
    causes_end: dict[Key, int] = {}
    for keys in sorted(grouped(block, "cause"), key=lambda keys: not keys[0].is_cause):
        if keys[0] in summed:
            continue
        parts = {}
        for key in keys:
            try:
                parts[key] = with_trend(block[key])
            except Withheld as failure:
                outcomes[key] = failure
        if not parts:
            continue
        longest = max(len(part.years) for part in parts.values())
        for key in [key for key, part in parts.items() if len(part.years) < longest]:
            outcomes |= attempt([key], _alone, parts.pop(key), options, settings)
        if options.decrement == "multiple" and keys[0] in causes_end:
            parts[keys[0]] = parts[keys[0]].noting(
                f"The causes end in {causes_end[keys[0]]}, so all causes are a fit of their own "
                "(single decrement); set forecast_last_year to that year to make them the sum."
            )
        found = attempt(parts, _fit, list(parts.values()), options, settings, remember)
        outcomes |= found
        first, whole = next(iter(found.values())), block.get(keys[0].all_causes)
        if options.decrement == "multiple" and isinstance(first, Projection) and whole:
            causes_end[whole.key] = first.surface.years[-1]
            summed |= {whole.key} if causes_end[whole.key] == whole.years[-1] else set()
    return outcomes


def _alone(cause: Surface, options: CodaOptions, settings: ForecastSettings) -> list[Projection]:
    """A cause with a short history, which would cut that of the whole composition."""
    cause = options.smoothed(cause).noting(
        "The cause has fewer years than the others, so it has a Lee-Carter index of its own."
    )
    model = svd.fit(cause, "none")
    term = indices.Term(model.bx, model.kt, _trend_of(model.kt, cause, options))
    return [indices.project(cause, model.ax, [term], options, settings)]


def _fit(
    causes: Sequence[Surface], options: CodaOptions, settings: ForecastSettings, remember: Remember
) -> Iterator[Projection]:
    causes = [options.smoothed(cause) for cause in aligned(causes)]
    first = causes[0]
    if len(first.ages) < 2:
        raise Withheld("no_ages", "A composition needs at least two ages.")
    grid, rates = _spread(causes, options, settings)
    total = rates.sum(axis=0)
    table = life_table(total.T, grid.ages, first.key.sex, settings.convention)
    parts = (rates * table.person_years.T).reshape(-1, len(first.years))
    model = composition.decompose(parts, min(options.rank, len(first.years) - 1))
    terms = [
        indices.Term(bx, kt, _trend_of(kt, first, options), indices.term_names(number))
        for number, (bx, kt) in enumerate(zip(model.bx, model.kt, strict=True))
    ]
    past = np.log(model.ax)[:, None] + model.bx.T @ model.kt
    start = np.log(parts[:, -1]) if options.jump_off == "observed" else past[:, -1]
    moves = np.array([term.trend.mean - term.index[-1] for term in terms])
    central = start[:, None] + model.bx.T @ moves
    if settings.intervals != "classic":
        central += _levelling(start, central, len(causes))
    past_top, future_top = _open_rates(total[-1], first)

    def log_rates(log_parts: NDArray[Any], open_rates: Floats) -> NDArray[Any]:
        shaped = log_parts.reshape(len(causes), len(grid.ages), *log_parts.shape[1:])
        top = len(first.ages) - 1
        return composition.log_rates(
            shaped, grid.widths, table.ax[-1], open_rates=open_rates, pool_from=top
        )

    # Forecasts are of crude rates, which in a growing open group are below a life table's.
    crude = sum(np.exp(cause.log_rates[-1]) for cause in causes)
    to_crude = np.log(crude * table.ex[:, len(first.ages) - 1])

    def ahead(log_parts: NDArray[Any], open_rates: Floats) -> NDArray[Any]:
        found = log_rates(log_parts, open_rates)
        found[:, -1] += to_crude[-1]
        return found

    def draw_all() -> Paths:
        varied = indices.varied(central, terms, first.key, options, settings)
        return ahead(varied, future_top[:, None])

    def draw(number: int) -> Paths:
        return remember(draw_all)[number].copy()

    fitted, future = log_rates(past, past_top), paths.as_rates(ahead(central, future_top))
    fitted[:, -1] += to_crude
    count = len(parts) - 1 + len(terms) * (sum(parts.shape) - 3)
    own = [poisson_statistics(c, np.exp(f), count) for c, f in zip(causes, fitted, strict=True)]
    for number, cause in enumerate(causes):
        rows = slice(number * len(grid.ages), (number + 1) * len(grid.ages))
        parameters = [Parameter("ax", model.ax[rows], age=grid.ages), *_singular_values(model)]
        for term in terms:
            parameters += replace(term, loading=term.loading[rows]).parameters(
                grid.ages, cause.years
            )
        yield Projection(
            surface=cause,
            rates=future[number],
            simulate=residual_errors.simulator(
                cause,
                fitted[number],
                functools.partial(draw, number),
                options.jump_off == "observed",
                settings,
            ),
            fitted=np.exp(fitted[number]),
            statistics=jointly(own[number], own, count),
            parameters=parameters,
            indices=indices.projected(terms, first, options, settings),
            start_gap=indices.start_gap(cause, fitted[number], options),
            notes=_trend_notes(terms, options) + cause.filling,
        )


def _spread(
    causes: Sequence[Surface], options: CodaOptions, settings: ForecastSettings
) -> tuple[Surface, Floats]:
    """The grid of the composition, and the rates on it as [cause, age, year].

    A low open group is spread along the curve of the causes' sum, and each keeps its share.
    """
    first, rates = causes[0], np.exp([cause.log_rates for cause in causes])
    if not (first.key.is_cause and options.spreads):
        return first, rates
    total = rates.sum(axis=0)
    whole = replace(first, deaths=total * first.exposure, smoothed=None, tail=None)
    grid = open_group.spread(whole, grows=settings.smooths_old_ages)
    source = np.searchsorted(first.ages, grid.ages, side="right") - 1
    return grid, (rates / total)[:, source] * np.exp(grid.log_rates)


def _levelling(start: Floats, central: Floats, causes: int) -> Floats:
    """What keeps a cause from gaining without limit on the others at its age.

    In a composition, a cause that runs away draws the others' deaths, and the age at death with it.
    """
    shares = softmax(start.reshape(causes, -1, 1), axis=0)
    moves = (central - start[:, None]).reshape(causes, -1, central.shape[1])
    gains = moves - np.sum(shares * moves, axis=0)
    return cause_limits.levelled(gains, _LARGEST_GAIN).reshape(central.shape)


def _open_rates(observed: Floats, surface: Surface) -> tuple[Floats, Floats]:
    """The last age's rate, fitted and forecast by its own trend: deaths alone do not tell it."""
    time, logs = surface.years - surface.years[-1], np.log(observed)
    slope = np.clip(np.polyfit(time, logs, 1)[0], *_OPEN_SLOPES)
    levels = logs - slope * time
    recent = levels[-_RECENT_YEARS:].mean()
    return np.exp(levels.mean() + slope * time), np.exp(recent + slope * surface.steps)


def _trend_of(index: Floats, surface: Surface, options: CodaOptions) -> index_trends.Trend:
    """As asked, but an index that is mostly noise returns to zero instead of walking off."""
    if options.is_random_walk:
        passing = index_trends.autoregression(index, surface.years, surface.future)
        if passing.parameters["ar1"][0] < _LEAST_PERSISTENCE:
            return passing
    return indices.trend_of(index, surface, options)


def _trend_notes(terms: Sequence[indices.Term], options: CodaOptions) -> tuple[str, ...]:
    noise = (term.names[1] for term in terms if term.trend.name == "AR(1)")
    passing = tuple(f"{name} is mostly noise, and follows AR(1)." for name in noise)
    return indices.trend_notes(terms, options) + passing


def _singular_values(model: composition.Composition) -> Iterator[Parameter]:
    squares = model.singular_values**2
    for number, square in enumerate(squares[:_MOST_TERMS], start=1):
        yield Parameter(f"singular_value_{number}", np.sqrt(square))
        yield Parameter(f"variance_share_{number}", square / squares.sum())


MODELS = [
    Model(
        name="coda",
        label="Compositional Lee-Carter",
        family="cause",
        description="Forecasts life-table deaths by age and cause, so that causes compete.",
        project=project,
        options=CodaOptions(jump_off="observed"),
        sums_causes=True,
        oldest_age=open_group.TOP_AGE,
    )
]
