"""Deaths in shock years, against those that the years before would have led one to expect."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.preparation import prepare
from mortalis.methods.forecasting.inputs.surface import Counts, Key, Unfit
from mortalis.methods.forecasting.interface import Block, ForecastSettings
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.projection import paths, reconciliation
from mortalis.methods.forecasting.shock_years import detection

_MODEL = "ensemble"


@dataclass(frozen=True)
class Excess:
    """Deaths at all ages by year. `bounds` are for the expected count, as [year, 4]."""

    years: Ints
    deaths: Floats
    expected: Floats
    bounds: Floats


def in_shock_years(
    series: Mapping[Key, Counts], settings: ForecastSettings
) -> Iterator[tuple[Key, Ints, Excess | Unfit]]:
    """For each run of shock years in one population's all-cause series, each series' excess.

    The expected deaths are the ensemble's rates, forecast from the year before the run, times the
    exposure observed. A roll-up's are the sum of its members'.
    """
    block, _ = prepare(series, *configured(_MODEL, settings), settings)
    chosen = detection.of_population(block, settings.shock_years)
    years = np.array([y for y in chosen if any(y in surface.years for surface in block.values())])
    if not len(years):
        return
    for run in np.split(years, np.flatnonzero(np.diff(years) > 1) + 1):
        own = {key: np.intersect1d(run, surface.years) for key, surface in block.items()}
        before = replace(settings, shock_years=chosen, horizon=len(run) + _gap(block, run[0]))
        outcomes = dict(backtest.trials(_MODEL, series, int(run[0]) - 1, before))
        found: dict[Key, Excess] = {}
        for key in sorted((key for key in block if len(own[key])), key=reconciliation.bottom_up):
            outcome = outcomes[key]
            if isinstance(outcome, Unfit):
                reason = f"Too few years before {run[0]} to forecast from."
                yield key, own[key], Unfit("too_short", reason)
                continue
            parts = [found.get(part) for part in reconciliation.parts(key, block)]
            found[key] = _as_sum_of(parts, _excess(outcome, run))
            yield key, found[key].years, found[key]


def _gap(block: Block, year: int) -> int:
    """The most years that any series lacks just before `year`."""
    earlier = (surface.years[surface.years < year] for surface in block.values())
    return max((int(year - 1 - years[-1]) for years in earlier if len(years)), default=0)


def _excess(trial: backtest.Trial, run: Ints) -> Excess:
    forecast, is_shock = trial.forecast, np.isin(trial.observed.years, run)
    deaths, exposure = (counts[:, is_shock] for counts in trial.on_forecast_ages())
    columns = trial.columns[is_shock]
    random = forecast.settings.random(trial.observed.key, "expected deaths")
    counts = random.poisson(np.einsum("ay,ayp->yp", exposure, forecast.paths[:, columns]))
    expected = np.sum(exposure * forecast.schedule.rates[:, columns], axis=0)
    bounds = paths.around(expected, paths.quantiles(counts))
    return Excess(trial.observed.years[is_shock], deaths.sum(axis=0), expected, bounds)


def _as_sum_of(parts: list[Excess | None], own: Excess) -> Excess:
    """`own` moved to the sum of `parts`, if those hold just its deaths."""
    alike = [part for part in parts if part and np.array_equal(part.years, own.years)]
    if not alike or not np.allclose(sum(part.deaths for part in alike), own.deaths):
        return own
    expected = np.sum([part.expected for part in alike], axis=0)
    return replace(own, expected=expected, bounds=own.bounds * (expected / own.expected)[:, None])
