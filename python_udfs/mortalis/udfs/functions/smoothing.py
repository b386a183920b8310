"""Smooth surfaces of death rates, and single ages from age groups."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.aging import survivorship
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics.tensor_splines import Axis, TensorSplines
from mortalis.methods.smoothing import psplines, ungrouping
from mortalis.methods.smoothing.psplines import Criterion, SmoothingFit, SmoothRates
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.cause_years import age_widths
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf

MIN_AGES = 4
MIN_DEATHS = 30
LAST_AGE = 110  # where ungrouping opens its own last interval


@dataclass(frozen=True)
class SmoothingOptions:
    criterion: Criterion = "bic"
    overdispersion: bool = True
    infants_apart: bool = True
    lambda_age: float | None = None
    lambda_year: float | None = None

    def __post_init__(self) -> None:
        for name, value in (("lambda_age", self.lambda_age), ("lambda_year", self.lambda_year)):
            if value is not None and not 0 < value <= 1e10:
                raise MortalisError(f"{name} cannot be {value}. Give a number above 0, up to 1e10.")


@udf(
    required=columns(age=int, deaths=float, exposure=float),
    optional=columns(year=int, age_width=int),
    returns={
        "smoothed_rates": columns(SmoothRates, year=int, age=int, age_width=int),
        "smoothing_fits": columns(
            SmoothingFit, columns(status=str, reason=str), first_year=int, last_year=int
        ),
    },
    var_prefix="smoothing_",
    chunk_rows=20_000,
)
def smooth(batch: Batch, options: SmoothingOptions) -> Iterator[Rows]:
    """Smooths death rates over age and year with two-dimensional Poisson P-splines.

    `smoothed_rates` has a rate and its 95% interval for each cell that has exposure, and
    `smoothing_fits` the penalties and the status. A lambda that is not given is chosen by
    `criterion`. `overdispersion` widens the intervals, and smooths more, where deaths vary more
    than Poisson counts do. `infants_apart` keeps age 0 out of the smoothing over age.
    """
    for group, data in batch.groups():
        cells = _usable_cells(data)
        years, row = np.unique(np.nan_to_num(cells["year"]), return_inverse=True)
        middles, column = np.unique(cells["middle"], return_inverse=True)
        span = {
            "first_year": np.fmin.reduce(data["year"]),
            "last_year": np.fmax.reduce(data["year"]),
        }
        if fault := _fault(cells, row * len(middles) + column, len(middles)):
            yield rows(group, span, fault, table="smoothing_fits")
            continue

        deaths, exposure = np.zeros((2, len(years), len(middles)))
        deaths[row, column], exposure[row, column] = cells["deaths"], cells["exposure"]
        try:
            rates, fit = psplines.smooth(
                _splines(tuple(years), tuple(middles), options.infants_apart),
                deaths,
                exposure,
                (options.lambda_age, options.lambda_year),
                options.criterion,
                options.overdispersion,
            )
        except np.linalg.LinAlgError as error:
            reason = f"Smoothing failed: {error}."
            yield rows(group, span, status="failed", reason=reason, table="smoothing_fits")
            continue
        yield rows(group, span, fit, status="ok", table="smoothing_fits")
        yield rows(
            group,
            {name: cells[name] for name in ("year", "age", "age_width")},
            {name: surface[row, column] for name, surface in vars(rates).items()},
            table="smoothed_rates",
        )


@functools.lru_cache(maxsize=4)
def _splines(
    years: tuple[float, ...], middles: tuple[float, ...], infants_apart: bool
) -> TensorSplines:
    ages = Axis.along(np.array(middles), first_apart=infants_apart and middles[0] == 0.5)
    return TensorSplines(Axis.along(np.array(years)), ages)


def _usable_cells(data: Arrays) -> Arrays:
    """The rows with counts, by year and age, each with its width and its place on the age axis."""
    year = np.nan_to_num(data["year"])
    is_placed = (data["age"] >= 0) & (np.isfinite(data["year"]) | np.isnan(data["year"]).all())
    order = np.flatnonzero(is_placed)[np.lexsort((data["age"][is_placed], year[is_placed]))]
    cells = {name: values[order] for name, values in data.items()}
    cells["age_width"] = age_widths(cells, np.flatnonzero(np.diff(year[order], append=np.inf)))
    cells["middle"] = survivorship.usual_middles(cells["age"], cells["age_width"])
    is_usable = (cells["exposure"] > 0) & (cells["deaths"] >= 0)
    return {name: values[is_usable] for name, values in cells.items()}


def _fault(cells: Arrays, place: Ints, ages: int) -> dict[str, str] | None:
    if len(np.unique(place)) < len(place):
        reason = "Ages repeat within a year. Add the column that tells them apart to keys."
        return {"status": "repeated_ages", "reason": reason}
    if ages < MIN_AGES:
        return {"status": "too_few_ages", "reason": f"Smoothing needs {MIN_AGES} age groups."}
    if cells["deaths"].sum() < MIN_DEATHS:
        return {"status": "too_few_deaths", "reason": f"There are fewer than {MIN_DEATHS} deaths."}
    return None


@udf(
    required=columns(age=int, deaths=float),
    optional=columns(exposure=float, age_width=int),
    returns=columns(
        age=int,
        age_width=int,
        deaths=float,
        exposure=float,
        death_rate=float,
        status=str,
        reason=str,
    ),
    keys=(*SERIES, "year"),
    chunk_rows=10_000,
)
def ungroup(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """Splits deaths, and exposure if given, from age groups into single ages up to 110 and over.

    It uses the penalised composite link model. Each group's totals are kept exactly, so a group
    with no deaths stays at zero, and small counts can step at the edges of groups.
    """
    for groups, data in batch.rectangles("age", "age_width"):
        age, width = data["age"][0], data["age_width"][0]
        is_open = np.isnan(width[-1])
        edges = np.append(age, max(LAST_AGE, age[-1]) + 1 if is_open else age[-1] + width[-1])
        steps = np.diff(edges)
        if not (steps > 0).all() or np.any(np.abs(steps - width) > 0) or np.ptp(edges) > 200:
            reason = "The age groups repeat, overlap or leave a gap."
            yield rows(groups, status="bad_ages", reason=reason)
            continue

        deaths, exposure = _single_ages(data, edges.astype(np.int64))
        is_sound = np.isfinite(deaths.sum(axis=1))
        reason = "A count is missing or negative, or there are deaths without exposure."
        yield rows(groups, status="bad_counts", reason=reason, where=~is_sound)
        ages = np.arange(edges[0], edges[-1])
        yield rows(
            groups[:, None],
            age=ages,
            age_width=np.where(is_open & (ages == ages[-1]), np.nan, 1),
            deaths=deaths,
            exposure=exposure,
            death_rate=deaths / exposure,
            status="ok",
            where=is_sound[:, None],
        )


def _single_ages(data: Arrays, edges: Ints) -> tuple[Floats, Floats]:
    """Deaths and exposure. Where there is exposure, the rates are what is smooth."""
    exposure = ungrouping.ungroup(data["exposure"], edges)
    deaths = np.full_like(exposure, np.nan)
    alone = np.isnan(data["exposure"]).all(axis=1)
    deaths[alone] = ungrouping.ungroup(data["deaths"][alone], edges)
    exposed = np.isfinite(exposure[:, 0]) & ((data["exposure"] > 0) | (data["deaths"] == 0)).all(1)
    deaths[exposed] = ungrouping.ungroup(data["deaths"][exposed], edges, exposure[exposed])
    return deaths, exposure
