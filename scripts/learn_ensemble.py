"""Learns the ensemble's constants from rolling forecasts of real populations, and stores them.

python scripts/learn_ensemble.py REFERENCE_FOLDER
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
from forecast_cases import HORIZON, Case, read_cases
from scipy.optimize import least_squares, minimize, nnls

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting import ensemble
from mortalis.methods.forecasting.ensemble import spread
from mortalis.methods.forecasting.ensemble.combination import History, combine
from mortalis.methods.forecasting.ensemble.constants import (
    SLOPE_KNOTS,
    SPREAD_KNOTS,
    Constants,
    ConstantSet,
    curve,
)
from mortalis.methods.forecasting.ensemble.group import groups, history_of
from mortalis.methods.forecasting.ensemble.panel import Panel, working_rates
from mortalis.methods.forecasting.ensemble.trends import MEMBERS
from mortalis.methods.forecasting.inputs.preparation import prepare
from mortalis.methods.forecasting.inputs.surface import Surface, tabulate
from mortalis.methods.forecasting.interface import Settings
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.shock_years import detection

FEWEST_DEATHS = 5  # expected in a cell, for its log rate to be about normal
SAMPLED_CELLS = 20_000
TAIL_DEGREES = 30  # of the t distribution fitted, so that a break in a series does not rule the fit
RECENT_DECADES = Settings(first_year=1970)
START = Constants(
    typical_slope=(0.0,) * len(SLOPE_KNOTS),
    weights=(1 / len(MEMBERS),) * len(MEMBERS),
    step_sd=(0.02,) * len(SPREAD_KNOTS),
    slope_sd=(0.01,) * len(SPREAD_KNOTS),
    passing_sd=0.015,
    jump_off_scale=1.0,
    prior_years=5.0,
    disagreement=1.0,
    common_share=0.3,
    correlation_length=25.0,
    series_correlation=0.5,
)


@dataclass(frozen=True)
class Run:
    """One group at one origin: what was known, and the counts that followed."""

    country: str
    is_cause: bool
    past: History
    future: Panel

    @property
    def horizons(self) -> Floats:
        return self.future.years - self.past.panel.years[-1]

    @property
    def outcome(self) -> Floats:
        """The changes in log rates from the jump-off; NaN where there were no deaths."""
        deaths = np.where(self.future.deaths > 0, self.future.deaths, np.nan)
        return np.log(deaths / self.future.exposure) - self.past.levels.log_rate[:, -1:]

    def noise(self, change: Floats) -> Floats:
        """Their Poisson variance, given the change forecast; NaN where deaths are too few."""
        deaths = np.exp(self.past.levels.log_rate[:, -1:] + change) * self.future.exposure
        return (1 + 1.5 / deaths) / np.where(deaths > FEWEST_DEATHS, deaths, np.nan)


@dataclass(frozen=True)
class Pace:
    """A group's average yearly change in log rates by age, and the precision of that."""

    country: str
    is_cause: bool
    ages: Floats
    slope: Floats
    precision: Floats


def runs_of(cases: Iterable[Case]) -> Iterator[Run]:
    for case in cases:
        for origin in case.origins:
            for group in _groups(case, Settings(last_year=origin)):
                end = origin + HORIZON
                later = [tabulate(s.key, case.series[s.key], origin + 1, end) for s in group]
                future = Panel.of([surface.on_ages(group[0].ages) for surface in later])
                yield Run(case.country, group[0].key.is_cause, history_of(group), future)


def paces_of(cases: Iterable[Case], years: Settings = RECENT_DECADES) -> Iterator[Pace]:
    for case in cases:
        for group in _groups(case, years):
            panel = Panel.of(group)
            rates = working_rates(panel)
            weight = 1 / (rates.variance.mean(axis=1) + 0.05**2)
            time = panel.years - panel.years.mean()
            slope = np.average(time @ rates.log_rate / (time @ time), axis=0, weights=weight)
            precision = weight.mean(axis=0) * len(time) / len(panel.ages)
            yield Pace(case.country, group[0].key.is_cause, panel.middle_ages, slope, precision)


def _groups(case: Case, years: Settings) -> Iterator[list[Surface]]:
    block, _ = prepare(case.series, *configured("ensemble", years), years)
    found, _ = groups(block, detection.of_population(block, None))
    return (group for group in found if group[0].key.is_cause == case.by_cause)


def learn(runs: Sequence[Run], paces: Sequence[Pace], without: str | None = None) -> ConstantSet:
    """The constants for all causes and for one, from every country but the one named."""

    def constants(is_cause: bool) -> Constants:
        own_runs = [r for r in runs if r.is_cause == is_cause and r.country != without]
        own_paces = [p for p in paces if p.is_cause == is_cause and p.country != without]
        found = replace(START, typical_slope=typical_slope(own_paces))
        for step in (_with_weights, _with_spread, _with_correlations):
            found = step(own_runs, found)
        return found

    return ConstantSet(all_causes=constants(False), one_cause=constants(True))


def typical_slope(paces: Sequence[Pace]) -> tuple[float, ...]:
    """The curve through the groups' paces. A small penalty holds knots that have no data."""
    ages, slope, precision = (
        np.concatenate([getattr(pace, name) for pace in paces])
        for name in ("ages", "slope", "precision")
    )
    identity = np.eye(len(SLOPE_KNOTS))
    design = np.stack([curve(ages, SLOPE_KNOTS, tuple(knot)) for knot in identity])
    design_weighted = design * precision / precision.sum()
    steps = np.diff(identity, axis=0)
    normal = design_weighted @ design.T + 1e-3 * steps.T @ steps
    return tuple(np.linalg.solve(normal, design_weighted @ slope))


def _with_weights(runs: Sequence[Run], constants: Constants) -> Constants:
    """Halfway between equal weights and those that best predict ten years' changes.

    The best weights lean on the typical slope, which has seen the other countries' future.
    """
    designs, targets = [], []
    for run in runs:
        at = np.abs(run.horizons - 10).argmin()
        combination = combine(run.past, constants)
        slopes = combination.slopes[:, :, -1] * run.horizons[at]
        noise = run.noise(combination.change(run.horizons))
        weight = 1 / np.sqrt((noise[:, at] + 0.1**2) * slopes[0].size)
        target = (run.outcome[:, at] - slopes[-1]) * weight
        is_used = np.isfinite(target)
        designs.append(((slopes[:-1] - slopes[-1]) * weight)[:, is_used].T)
        targets.append(target[is_used])
    design, target = np.concatenate(designs), np.concatenate(targets)
    scale = np.ones(len(target))
    for _ in range(10):  # least absolute errors, by reweighting
        best, _ = nnls(design * scale[:, None], target * scale)
        errors = np.abs(target - design @ best)
        scale = 1 / np.sqrt(np.maximum(errors, np.median(errors)))
    best = np.append(best, max(1 - best.sum(), 0))
    return replace(constants, weights=tuple((best / best.sum() + 1 / len(best)) / 2))


def _errors(run: Run, constants: Constants) -> tuple[Floats, Floats, spread.Record]:
    """A run's errors and their Poisson variance as (horizon, series, age), and its record."""
    combination = combine(run.past, constants)
    change = combination.change(run.horizons)
    errors, noise = (values.swapaxes(0, 1) for values in (run.outcome - change, run.noise(change)))
    return errors, noise, spread.record(run.past, combination)


def _with_spread(runs: Sequence[Run], constants: Constants) -> Constants:
    """The variance's terms, by maximum likelihood on a sample with as many cells from each run."""
    random, samples = np.random.default_rng(0), []
    for run in runs:
        errors, noise, record = _errors(run, constants)
        horizons, ages = run.horizons[:, None, None], run.past.panel.middle_ages
        columns = errors, noise, horizons, ages, *vars(record).values()
        cells = np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, len(columns))
        cells = cells[np.isfinite(cells).all(axis=1)]
        samples.append(random.permutation(cells)[: SAMPLED_CELLS // len(runs)])
    error, noise, horizon, age, *own = np.concatenate(samples).T.copy()

    def trial(logs: Floats) -> Constants:
        step, slope, rest = np.split(np.exp(logs), [len(SPREAD_KNOTS), 2 * len(SPREAD_KNOTS)])
        others = dict(zip(scalars, rest, strict=True))
        return replace(constants, step_sd=tuple(step), slope_sd=tuple(slope), **others)

    scalars = "passing_sd", "jump_off_scale", "prior_years", "disagreement"
    start = np.log([*START.step_sd, *START.slope_sd, *(getattr(START, name) for name in scalars)])

    def loss(logs: Floats) -> float:
        variance = spread.variance(spread.Record(*own), age, horizon, trial(logs)) + noise
        misfit = (TAIL_DEGREES + 1) * np.log1p(error**2 / variance / TAIL_DEGREES)
        return np.mean(np.log(variance) + misfit) + 0.003 * np.sum((logs - start) ** 2)

    # A larger jump-off error would make nonsense of ages with next to no deaths.
    bounds = [(None, None)] * (len(start) - 3) + [(None, 0), (None, None), (None, None)]
    return trial(minimize(loss, start, bounds=bounds, options={"ftol": 1e-6}).x)


def _with_correlations(runs: Sequence[Run], constants: Constants) -> Constants:
    """The correlations of standardised errors over ages and series, with Poisson noise taken out.

    Ages count by their deaths, since it is their correlation that sizes life expectancy's bounds.
    """
    distances = np.arange(0.0, 200, 5)
    by_distance, between_series = np.zeros((2, len(distances))), np.zeros(2)
    at_same_age = np.zeros(2)
    for run in runs:
        errors, noise, record = _errors(run, constants)
        panel = run.past.panel
        signal = spread.variance(record, panel.middle_ages, run.horizons[:, None, None], constants)
        total = signal + noise
        emphasis = np.nan_to_num(np.sqrt(signal / noise / np.nansum(signal / noise) / total))
        scores = np.nan_to_num(np.clip(errors / np.sqrt(total), -3, 3) * np.sqrt(total)) * emphasis
        sizes = np.sqrt(signal) * emphasis
        is_pair = panel.distances > 0
        bins = np.rint(panel.distances[is_pair] / 5).astype(int)
        for row, values in enumerate((scores, sizes)):
            products = np.einsum("hsa,hsb->ab", values, values)[is_pair]
            by_distance[row] += np.bincount(bins, products, len(distances))
            own = np.sum(values**2)
            between_series[row] += (np.sum(values.sum(axis=1) ** 2) - own) / max(
                len(errors[0]) - 1, 1
            )
        at_same_age += np.sum(scores**2) - np.nansum(noise * emphasis**2), np.sum(sizes**2)
    products, weights = by_distance
    scale = at_same_age[0] / at_same_age[1]

    def misfit(values: Floats) -> Floats:
        fitted = scale * spread.age_correlation(distances, *values) * weights
        return (products - fitted) / np.sqrt(weights + 1e-12)

    start = START.common_share, START.correlation_length
    share, length = least_squares(misfit, start, bounds=([0, 1], [1, 200])).x
    series = between_series[0] / between_series[1] / scale
    return replace(
        constants,
        common_share=share,
        correlation_length=length,
        series_correlation=np.clip(series, 0, 0.95),
    )


def as_module(constants: ConstantSet) -> str:
    """The source of the module that holds the constants, at three significant digits."""

    def written(value: float | tuple[float, ...]) -> str:
        if isinstance(value, tuple):
            return f"({', '.join(map(written, value))})"
        return repr(float(f"{round(value, 5):.3g}"))

    lines = [
        '"""Written by scripts/learn_ensemble.py."""',
        "",
        f"from {Constants.__module__} import Constants, ConstantSet",
        "",
        "LEARNT = ConstantSet(",
    ]
    for kind, values in asdict(constants).items():
        fields = (f"        {name}={written(value)}," for name, value in values.items())
        lines += [f"    {kind}=Constants(", *fields, "    ),"]
    return "\n".join([*lines, ")", ""])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    cases = read_cases(Path(sys.argv[1]))
    source = as_module(learn(list(runs_of(cases)), list(paces_of(cases))))
    Path(ensemble.__file__).with_name("learnt.py").write_text(source)
    print(source)
