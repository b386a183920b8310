"""Deaths in shock years, against those that the years before would have led one to expect."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.preparation import prepare
from mortalis.methods.forecasting.inputs.surface import Counts, Key, among
from mortalis.methods.forecasting.interface import Block, ForecastSettings
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.projection import paths, reconciliation
from mortalis.methods.forecasting.shock_years import detection
from mortalis.methods.numerics.sorting import distinct
from mortalis.methods.screening import Screening
from mortalis.methods.verdict import Verdict, Withheld

_MODEL = "ensemble"
_BAD_COUNTS = ("suspect_counts", "unfinished", "bad_counts")


@dataclass(frozen=True)
class Excess:
    """Deaths at all ages by year. `bounds` are for the expected count, as [year, 4]."""

    years: Ints
    deaths: Floats
    expected: Floats
    bounds: Floats
    verdicts: Sequence[Verdict] = ()


def in_shock_years(
    series: Mapping[Key, Counts], settings: ForecastSettings
) -> Iterator[tuple[Key, Ints, Excess | Withheld]]:
    """For each run of shock years in one population's all-cause series, each series' excess.

    The expected deaths are the ensemble's rates, forecast from the year before the run without any
    shock year, times the exposure observed. A roll-up's are the sum of its members'.
    """
    model, options = configured(_MODEL, settings)
    block, _ = prepare(series, model, options, settings)
    chosen = detection.of_population(block, settings.shock_years)
    counted = {key: _counted_years(series[key], settings) for key in block}
    years = np.array([y for y in chosen if any(y in own for own in counted.values())])
    if not len(years):
        return
    doubts = backtest.screenings(series)
    calm = model, replace(options, excluded_years=(*options.excluded_years, *chosen))
    for run in np.split(years, np.flatnonzero(np.diff(years) > 1) + 1):
        own = {key: run[among(run, counted[key])].astype(float) for key in block}
        before = replace(settings, shock_years=[], horizon=len(run) + _gap(block, run[0]))
        outcomes = dict(backtest.trials(calm, series, int(run[0]) - 1, before))
        found: dict[Key, Excess] = {}
        for key in sorted((key for key in block if len(own[key])), key=reconciliation.bottom_up):
            outcome = outcomes[key]
            if isinstance(outcome, Withheld):
                status = "too_short" if outcome.status == "no_data" else outcome.status
                reason = f"There is no forecast from before {run[0]}. {outcome.reason}"
                yield key, own[key], Withheld(status, reason)
                continue
            parts = [found.get(part) for part in reconciliation.parts(key, block)]
            found[key] = _as_sum_of(parts, _excess(outcome, run, doubts[key]))
            yield key, found[key].years, found[key]


def _counted_years(counts: Counts, settings: ForecastSettings) -> Floats:
    years = distinct(counts.year[(counts.exposure > 0) & (counts.deaths >= 0)])[0]
    return years[(years >= (settings.first_year or 0)) & (years <= (settings.last_year or np.inf))]


def _gap(block: Block, year: int) -> int:
    """The most years that any series lacks just before `year`."""
    earlier = (surface.years[surface.years < year] for surface in block.values())
    return max((int(year - 1 - years[-1]) for years in earlier if len(years)), default=0)


def _excess(trial: backtest.Trial, run: Ints, doubts: Screening) -> Excess:
    forecast, is_shock = trial.forecast, among(trial.observed.years, run)
    years, columns = trial.observed.years[is_shock], trial.columns[is_shock]
    deaths, exposure = (counts[:, is_shock] for counts in trial.on_forecast_ages())
    random = forecast.settings.random(trial.observed.key, "expected deaths")
    counts = random.poisson(np.einsum("ay,ayp->yp", exposure, forecast.paths[:, columns]))
    expected = np.sum(exposure * forecast.schedule.rates[:, columns], axis=0)
    bounds = paths.around(expected, paths.quantiles(counts))

    baseline = forecast.doubts.inherited("The baseline")
    is_usual = forecast.schedule.exposure * forecast.schedule.rates[:, 0] >= 1
    is_usual &= forecast.schedule.ages < trial.observed.edges[-1]
    lacking = Verdict("partial", "Ages that lack their deaths or exposure are not counted.")
    verdicts = [
        verdict.combined(baseline, doubts.of_year(year), lacking if has_gap else verdict.OK)
        for year, has_gap in zip(years, (exposure[is_usual] == 0).any(axis=0), strict=True)
    ]
    return Excess(years, deaths.sum(axis=0), expected, bounds, verdicts)


def _as_sum_of(parts: list[Excess | None], own: Excess) -> Excess:
    """`own` moved to the sum of `parts`, if those hold just its deaths."""
    alike = [part for part in parts if part and np.array_equal(part.years, own.years)]
    if not alike or not np.allclose(sum(part.deaths for part in alike), own.deaths):
        return own
    expected = np.sum([part.expected for part in alike], axis=0)
    # A doubtful year of a member is in the sum too, though there it may be too small to be seen.
    verdicts = [
        verdict.combined(
            whole, *(v.inherited("A part") for v in of_parts if v.status in _BAD_COUNTS)
        )
        for whole, *of_parts in zip(own.verdicts, *(part.verdicts for part in alike), strict=True)
    ]
    bounds = own.bounds * (expected / own.expected)[:, None]
    return replace(own, expected=expected, bounds=bounds, verdicts=verdicts)
