"""Learns the ensemble's constants from rolling forecasts of real populations, and stores them.

python scripts/learn_ensemble.py REFERENCE_FOLDER
"""

import sys
import textwrap
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from ensemble_evidence import (
    ERA,
    Observed,
    Run,
    era_sd,
    frontier,
    hats,
    panels_of,
    runs_of,
    typical_slope,
)
from forecast_cases import LAST_YEAR, Case, read_cases
from scipy.optimize import least_squares, lsq_linear, minimize, nnls

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting import ensemble
from mortalis.methods.forecasting.ensemble import centre, spread
from mortalis.methods.forecasting.ensemble.combination import combine
from mortalis.methods.forecasting.ensemble.constants import (
    SLOPE_KNOTS,
    SPREAD_KNOTS,
    Constants,
    ConstantSet,
)
from mortalis.methods.forecasting.ensemble.trends import MEMBERS

SAMPLED_CELLS = 20_000
TAIL_DEGREES = 20  # of the t distribution fitted, so that a break in a series does not rule the fit
FEWEST_ERAS = 2.5  # that the runs must span to refit the typical slope
LEARNING_YEARS = 45  # before the last, in which origins count
# The weights of the centre's regression: an error's rough size, and how much an age matters.
USUAL_ERROR, USUAL_SLOPE_ERROR = 0.03, ((30, 60, 90), (0.019, 0.012, 0.009))
EMPHASIS = (0, 1, 40, 55, 85, 100), (2, 0.5, 0.7, 1.5, 1.5, 0.5)
ROW_INDENTS: dict[str, Any] = {"initial_indent": " " * 12, "subsequent_indent": " " * 13}
CREDIT = """Written by scripts/learn_ensemble.py.

Learnt from the Human Mortality Database and the Human Cause-of-Death Database (CC BY 4.0), the
Japanese Mortality Database (IPSS), the WHO Mortality Database, and the Office for National
Statistics' deaths by deprivation decile (Open Government Licence).
"""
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
class Evidence:
    """All that constants are learnt from, with no year after `last_year`."""

    runs: Sequence[Run]
    panels: Sequence[Observed]
    last_year: int = LAST_YEAR

    def without(self, countries: Collection[str]) -> "Evidence":
        return replace(
            self,
            runs=[run for run in self.runs if run.country not in countries],
            panels=[panel for panel in self.panels if panel.country not in countries],
        )

    def until(self, year: int) -> "Evidence":
        runs = [
            replace(run, future=run.future.during(run.future.years <= year))
            for run in self.runs
            if run.future.years[0] <= year
        ]
        return replace(self, runs=runs, last_year=year)


def evidence_of(cases: Iterable[Case]) -> Evidence:
    """The peers' series are left out: they are earlier releases of some of the countries."""
    used = [case.until(LAST_YEAR) for case in cases if case.panel != "peers"]
    return Evidence(list(runs_of(used)), list(panels_of(used)))


def learn(evidence: Evidence) -> ConstantSet:
    return ConstantSet(all_causes=for_all_causes(evidence), one_cause=for_one_cause(evidence))


def for_all_causes(evidence: Evidence) -> Constants:
    runs, constants = _start(evidence, is_cause=False)
    countries = [panel for panel in evidence.panels if panel.is_national]
    years, rates = frontier(countries, evidence.last_year)
    era = era_sd(countries, evidence.last_year)
    constants = replace(constants, frontier_years=years, frontier=rates, era_sd=era)
    for step in (_with_weights, _with_centre, _with_centre, _with_spread, _with_correlations):
        constants = step(runs, constants)
    return _with_infant_scale(runs, constants)


def for_one_cause(evidence: Evidence) -> Constants:
    """Too few countries give causes to refit their centre, or to tell an era from a country."""
    runs, constants = _start(evidence, is_cause=True)
    for step in (_with_weights, _with_spread, _with_correlations):
        constants = step(runs, constants)
    return constants


def _start(evidence: Evidence, is_cause: bool) -> tuple[list[Run], Constants]:
    first = evidence.last_year - LEARNING_YEARS
    runs = [r for r in evidence.runs if r.is_cause == is_cause and r.past.panel.years[-1] > first]
    panels = [panel for panel in evidence.panels if panel.is_cause == is_cause]
    slope = typical_slope(panels, first - 4, evidence.last_year)
    return runs, replace(START, typical_slope=slope)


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


def _with_centre(runs: Sequence[Run], constants: Constants) -> Constants:
    """The typical slope, convergence and the cohort term, by one robust step of regression.

    No typical rate rises, no population is pushed from the frontier, and no cohort is reversed.
    Runs that span few eras would teach only their own era's pace, and leave the typical slope be.
    """
    values = np.array([*constants.typical_slope, *constants.convergence, constants.cohort])
    normal, right = np.zeros((len(values),) * 2), np.zeros(len(values))
    for run in runs:
        past, horizons, ages = run.past, run.every_horizon, run.past.panel.middle_ages
        combination = combine(past, constants)
        per_typical = replace(combination, slopes=past.trends.from_prior).change(horizons)
        design = np.concatenate(
            [
                per_typical[..., None] * hats(ages, SLOPE_KNOTS).T,
                -centre.summed_gap(past, combination, constants, horizons)[..., None]
                * hats(ages, SPREAD_KNOTS).T,
                centre.carried_by_cohorts(past, combination, horizons)[..., None],
            ],
            axis=-1,
        )[:, run.horizons.astype(int) - 1]
        change = run.change(combination, constants)
        error = run.outcome - change
        usual = run.horizons[:, None] * np.interp(ages, *USUAL_SLOPE_ERROR)
        variance = run.noise(change) + USUAL_ERROR**2 + usual**2
        weight = np.interp(ages, *EMPHASIS) / np.sqrt(variance * (variance + error**2)) / len(error)
        is_used = np.isfinite(weight)
        weighted = design[is_used].T * weight[is_used]
        normal += weighted @ design[is_used]
        right += weighted @ error[is_used]
    is_slope = np.arange(len(values)) < len(SLOPE_KNOTS)
    span = max(run.future.years[-1] for run in runs) - min(run.future.years[0] for run in runs) + 1
    stiffness = np.where(is_slope & (span < FEWEST_ERAS * ERA), 1e3, 1e-3)
    root = np.linalg.cholesky(normal + np.diag(stiffness * np.diag(normal))).T
    bounds = np.where(is_slope, -np.inf, -values), np.where(is_slope, -values, np.inf)
    values += lsq_linear(root, np.linalg.solve(root.T, right), bounds, "bvls").x
    slope, pull = np.split(values[:-1], [len(SLOPE_KNOTS)])
    return replace(
        constants, typical_slope=tuple(slope), convergence=tuple(pull), cohort=values[-1]
    )


def _errors(run: Run, constants: Constants) -> tuple[Floats, Floats, spread.Record]:
    """A run's errors and their Poisson variance as (horizon, series, age), and its record."""
    combination = combine(run.past, constants)
    change = run.change(combination, constants)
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


def _with_infant_scale(runs: Sequence[Run], constants: Constants) -> Constants:
    """The least scale under which infants' 95% intervals hold as they should."""
    cells = []
    for run in (run for run in runs if run.past.panel.middle_ages[0] == 0):
        errors, noise, record = _errors(run, constants)
        ages, horizons = run.past.panel.middle_ages, run.horizons[:, None, None]
        variance = spread.variance(record, ages, horizons, constants)
        cells.append((((errors / 1.96) ** 2 - noise) / variance)[..., 0].ravel())
    return replace(constants, infant_scale=np.nanquantile(np.concatenate(cells), 0.95) ** 0.5)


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
        if isinstance(value, tuple) and value and isinstance(value[0], tuple):
            rows = (textwrap.fill(written(row) + ",", 100, **ROW_INDENTS) for row in value)
            return "\n".join(["(", *rows, "        )"])
        if isinstance(value, tuple):
            return f"({', '.join(map(written, value))})"
        if abs(value) > 1000:  # a year
            return f"{value:.0f}"
        return repr(float(f"{round(value, 5):.3g}"))

    lines = [
        f'"""{CREDIT}"""',
        "",
        f"from {Constants.__module__} import Constants, ConstantSet",
        "",
        "# fmt: off",
        "LEARNT = ConstantSet(",
    ]
    for kind, values in asdict(constants).items():
        fields = (f"        {name}={written(value)}," for name, value in values.items())
        lines += [f"    {kind}=Constants(", *fields, "    ),"]
    return "\n".join([*lines, ")", ""])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    source = as_module(learn(evidence_of(read_cases(Path(sys.argv[1])))))
    Path(ensemble.__file__).with_name("learnt.py").write_text(source)
    print(source)
