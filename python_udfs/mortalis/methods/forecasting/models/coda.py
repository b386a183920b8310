"""Compositional Lee-Carter (Oeppen 2008), as Ribeiro applies it to causes."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.forecasting.fitting import composition
from mortalis.methods.forecasting.fitting.goodness_of_fit import jointly, poisson_statistics
from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import Key, Surface, Unfit, aligned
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
from mortalis.methods.forecasting.projection import indices, paths, residual_errors
from mortalis.methods.life_tables.life_table import life_table

Remember = Callable[[Callable[[], Paths]], Paths]


@dataclass(frozen=True, kw_only=True)
class CodaOptions(indices.IndexOptions):
    """With `decrement` multiple, all causes are the causes' sum; with single, their own fit."""

    rank: int = 2
    decrement: Literal["single", "multiple"] = "multiple"

    def __post_init__(self) -> None:
        super().__post_init__()
        require("rank", self.rank, 1, 10)


def project(block: Block, options: CodaOptions, settings: ForecastSettings) -> Outcomes:
    """One composition for each scheme's causes, and one for all causes where they need it."""
    # A scheme's causes share one simulation, and ask for it one after another.
    remember: Remember = functools.lru_cache(maxsize=1)(lambda draw: draw())
    outcomes: Outcomes = {}
    summed: set[Key] = set()
    for keys in sorted(grouped(block, "cause"), key=lambda keys: not keys[0].is_cause):
        if keys[0] in summed:
            continue
        parts = {}
        for key in keys:
            try:
                parts[key] = with_trend(block[key])
            except Unfit as failure:
                outcomes[key] = failure
        if parts:
            found = attempt(parts, _fit, list(parts.values()), options, settings, remember)
            outcomes |= found
            first, whole = next(iter(found.values())), block.get(keys[0].all_causes)
            if options.decrement == "multiple" and isinstance(first, Projection) and whole:
                summed |= {whole.key} if first.surface.years[-1] == whole.years[-1] else set()
    return outcomes


def _fit(
    causes: Sequence[Surface], options: CodaOptions, settings: ForecastSettings, remember: Remember
) -> Iterator[Projection]:
    causes = aligned(causes)
    first = causes[0]
    if len(first.ages) < 2:
        raise Unfit("no_ages", "A composition needs at least two ages.")
    rates = np.exp([cause.log_rates for cause in causes])
    total = rates.sum(axis=0)
    table = life_table(total.T, first.ages, first.key.sex, settings.convention)
    parts = (rates * table.person_years.T).reshape(-1, len(first.years))
    model = composition.decompose(parts, min(options.rank, len(first.years) - 1))
    terms = [
        indices.Term(bx, kt, indices.trend_of(kt, first, options), indices.term_names(number))
        for number, (bx, kt) in enumerate(zip(model.bx, model.kt, strict=True))
    ]
    past = np.log(model.ax)[:, None] + model.bx.T @ model.kt
    start = np.log(parts[:, -1]) if options.jump_off == "observed" else past[:, -1]
    moves = np.array([term.trend.mean - term.index[-1] for term in terms])
    central = start[:, None] + model.bx.T @ moves

    def log_rates(log_parts: NDArray[Any]) -> NDArray[Any]:
        shaped = log_parts.reshape(len(causes), len(first.ages), *log_parts.shape[1:])
        top = float(np.mean(total[-1, -5:] / total[-2, -5:]))
        return composition.log_rates(shaped, first.widths, table.ax[-1], top)

    def draw_all() -> Paths:
        return log_rates(indices.varied(central, terms, first.key, options, settings))

    def draw(number: int) -> Paths:
        return remember(draw_all)[number].copy()

    fitted, future = log_rates(past), paths.as_rates(log_rates(central))
    count = len(parts) - 1 + len(terms) * (sum(parts.shape) - 3)
    own = [poisson_statistics(c, np.exp(f), count) for c, f in zip(causes, fitted, strict=True)]
    for number, cause in enumerate(causes):
        rows = slice(number * len(cause.ages), (number + 1) * len(cause.ages))
        parameters = [Parameter("ax", model.ax[rows], age=cause.ages)]
        for term in terms:
            parameters += replace(term, loading=term.loading[rows]).parameters(
                cause.ages, cause.years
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
            notes=indices.trend_notes(terms, options) + cause.filling,
        )


MODELS = [
    Model(
        name="coda",
        label="Compositional Lee-Carter",
        family="cause",
        description="Forecasts life-table deaths by age and cause, so that causes compete.",
        project=project,
        options=CodaOptions(jump_off="observed"),
    )
]
